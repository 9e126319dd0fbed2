"""Runs the compiled kernels on a batch of samples of one slope."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers
from slopedsl.mechanics.pipeline import solve_on_trials
from slopedsl.mechanics.runtime.compiling import address_of, is_ready, make_ready, run
from slopedsl.mechanics.runtime.memory import own_memory
from slopedsl.mechanics.runtime.packing import Batch, Samples
from slopedsl.mechanics.runtime.threads import on_threads
from slopedsl.mechanics.search.trials import Trials
from slopedsl.mechanics.slope import Slope, SlopePacker

Progress = Callable[[int], None]
"""Is told how many more samples are done."""


def no_progress(count: int) -> None:
    pass


@dataclass(frozen=True)
class Answers:
    """By sample."""

    factors: Floats
    """NaN where there is none."""
    notes: Integers
    surfaces: Integers
    """Of a search, the number in its pool of the one that governs."""

    @classmethod
    def blank(cls, count: int) -> "Answers":
        return cls(np.full(count, math.nan), np.zeros(count, np.int64), np.zeros(count, np.int64))

    def take(self, chosen: Integers) -> "Answers":
        return Answers(self.factors[chosen], self.notes[chosen], self.surfaces[chosen])

    def put(self, chosen: Integers | slice, other: "Answers") -> None:
        self.factors[chosen], self.notes[chosen], self.surfaces[chosen] = other.factors, other.notes, other.surfaces


class Engine:
    def __init__(self, nominal: Slope) -> None:
        self.slope, self.method, self._packer = nominal, nominal.solver, SlopePacker(nominal)
        self.datum, self.nominal = self._packer.datum, self._packer.nominal

    @property
    def reads_terms_only(self) -> bool:
        """Whether F needs no more of the slices than their soils and the terms of the simplified methods."""
        shared = self.nominal.shared
        return (
            self.method.reads_terms_only
            and shared.stage_counts["strengthening"] == shared.stage_counts["solving"] == 1
            and not (self.slope.surface.is_free or self.slope.takes_the_weaker)
        )

    def pack(self, slope: Slope, count: int = 1) -> Samples:
        return self._packer.pack(slope, count)

    def spread(
        self,
        loop: Callable[..., None],
        samples: Samples,
        per_part: float,
        arguments: Callable[[Integers], tuple[object, ...]],
        on_progress: Progress = no_progress,
        items: Integers | None = None,
    ) -> None:
        """Runs `loop(work, batch, chosen, *arguments(chosen))` over the solvable samples, or other `items`, on threads.

        `per_part` is about what takes a hundredth of a second. If there is only one part, it is
        run in the calling thread's own memory.
        """
        solvable, stages = samples.solvable if items is None else items, [stage for _, stage in samples.shared.stages]
        # Compiling on this thread keeps Ctrl-C prompt.
        if not is_ready(loop, stages):
            batch = Batch(np.zeros(0), samples.places, samples.values, 0)
            make_ready(loop, stages, (batch, solvable, *arguments(solvable[:0])))

        def task(chosen: Integers) -> None:
            memory = own_memory()
            with np.errstate(all="ignore"):
                run(loop, memory, memory.hold(samples, address_of), chosen, *arguments(chosen))
            on_progress(len(chosen))

        size = max(1, int(per_part * min(1, 50 / self.slope.slices)))
        on_threads(task, np.array_split(solvable, max(1, math.ceil(len(solvable) / size))))

    def solve(self, samples: Samples, trial: Trials) -> Answers:
        """All on one surface, or each on a trial of its own."""
        answers, trials = Answers.blank(len(samples)), np.array(trial).reshape(-1)
        self.spread(solve_on_trials, samples, 8192, lambda _: (trials, answers.factors, answers.notes))
        return answers
