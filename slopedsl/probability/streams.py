"""Random numbers. Each variable has a stream of its own, keyed by the seed and its name.

So a result depends neither on the order of the statements nor on the size of a batch, and a variable gets the same
numbers in every analysis and in every row of a sweep.
"""

import hashlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from slopedsl.machine import thread_limit
from slopedsl.probability.gaussian import Floats

_WORTH_THREADS, _LONG_ROW = 400_000, 2_000


def stream(seed: int, name: str, purpose: str = "") -> np.random.Generator:
    key = int.from_bytes(hashlib.sha256(f"{name}\n{purpose}".encode()).digest()[:16], "little")
    return np.random.Generator(np.random.PCG64(np.random.SeedSequence([seed, key])))


class Streams:
    def __init__(self, seed: int, names: Sequence[str], purpose: str = "") -> None:
        self.generators = [stream(seed, name, purpose) for name in names]

    def normals(self, count: int) -> Floats:
        """One row a variable."""
        rows = np.empty((len(self.generators), count))

        def fill(first: int, step: int) -> None:
            for generator, row in zip(self.generators[first::step], rows[first::step], strict=True):
                generator.standard_normal(out=row)

        # The setting that limits the solver's threads limits these too.
        threads = min(thread_limit(), len(rows))
        if threads < 2 or rows.size < _WORTH_THREADS or count < _LONG_ROW:
            fill(0, 1)
            return rows
        with ThreadPoolExecutor(threads) as executor:
            list(executor.map(fill, range(threads), [threads] * threads))
        return rows
