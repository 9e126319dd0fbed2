"""A thread's memory, as Python sees it."""

import threading
from collections.abc import Callable

import numpy as np

from slopedsl.mechanics.runtime.kernels import Stage
from slopedsl.mechanics.runtime.packing import Batch, Samples, Shared
from slopedsl.mechanics.runtime.structs import allocate
from slopedsl.mechanics.runtime.work import Work

_THREADS_OWN = threading.local()


class Memory:
    def __init__(self) -> None:
        self._numbers = allocate(Work)
        self.work, self._words = Work(self._numbers), self._numbers.view(np.int64)
        self.work.frames[0].sign, self.work.frames[1].sign = 1.0, -1.0
        self.address = self._words.ctypes.data
        self._held: Shared | None = None

    def hold(self, samples: Samples, address_of: Callable[[Stage], int]) -> Batch:
        """Writes what the samples share."""
        if (shared := samples.shared) is not self._held:
            self._held = None
            self._words[shared.places] = shared.words
            for word, run in shared.runs:
                self._words[word : word + len(run)] = run
            for word, stage in shared.stages:
                self._words[word] = address_of(stage)
            self._held = shared
        return Batch(self._numbers, samples.places, samples.values, int(samples.change))


def own_memory() -> Memory:
    """The calling thread's, which all slopes share."""
    if not hasattr(_THREADS_OWN, "memory"):
        _THREADS_OWN.memory = Memory()
    memory: Memory = _THREADS_OWN.memory
    return memory
