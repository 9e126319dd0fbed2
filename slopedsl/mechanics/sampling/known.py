"""The least F of a few samples at a time, as for the steps of FORM, by descents from the surfaces met so far."""

import math
from dataclasses import replace

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers
from slopedsl.mechanics.engine import Answers
from slopedsl.mechanics.runtime.packing import Samples
from slopedsl.mechanics.sampling.pool import SurfacePool
from slopedsl.mechanics.search.effort import Effort
from slopedsl.mechanics.search.searcher import Searcher
from slopedsl.mechanics.search.trials import Trials, unlike

# A descent starts from so many unlike surfaces, if they are within this multiple of the least F.
_STARTS, _RIVAL = 4, 1.1
_LAST_STEP = 2e-4
# A surface is remembered if it gains this share of F.
_WORTH_KEEPING = 1e-6


class KnownSurfaces:
    def __init__(self, searcher: Searcher, nominal_minima: Trials) -> None:
        self._searcher, self.pool = searcher, SurfacePool(searcher.engine, nominal_minima)
        self._has_hollows = False

    def searched(self, samples: Samples, effort: Effort) -> Answers:
        """With a full search of each. The answers' surfaces are numbers in this pool."""
        found = self._searcher.search(samples, effort)
        answers = self._kept(samples, _least(self.pool.table(samples)), found.least, found.trials[:, 0])
        self.pool.add_if_new(found.trials[:, 1:][np.isfinite(found.factors[:, 1:])])
        return answers

    def descended(self, samples: Samples) -> Answers:
        table, everyone, starts, is_start = self.pool.table(samples), np.arange(len(samples)), [], []
        answers = _least(table)
        for _ in range(_STARTS):
            surfaces = table.argmin(axis=1)
            starts.append(self.pool.trials[surfaces])
            is_start.append(table[everyone, surfaces] <= _RIVAL * answers.factors)
            table = np.where(unlike(starts[-1], self.pool.trials), table, math.inf)
        reached = self._searcher.descend(samples, np.stack(starts, axis=1), np.stack(is_start, axis=1), _LAST_STEP)
        return self._kept(samples, answers, reached.least, reached.trials[:, 0])

    def as_neighbours(self, samples: Samples) -> Answers:
        """All on the critical surface of the first. At a minimum, a small move of the surface does not change F."""
        surface = self.descended(samples.take(slice(1))).surfaces[0]
        answers = self._searcher.engine.solve(samples, self.pool.trials[surface])
        answers.surfaces[:] = surface
        return answers

    def candidates(self) -> Integers:
        """The numbers of all that are known, and of every hollow of a scan of the nominal slope, however high."""
        if not self._has_hollows:
            self.pool.add(self._searcher.hollows(self._searcher.engine.nominal))
            self._has_hollows = True
        return np.arange(len(self.pool))

    def held(self, samples: Samples, surfaces: Integers) -> Answers:
        """Each sample on its own surface."""
        return self._searcher.engine.solve(samples, self.pool.trials[surfaces])

    def settled(self, samples: Samples, surfaces: Integers) -> Integers:
        """The surfaces that descents from those reach."""
        answers = replace(self.held(samples, surfaces), surfaces=surfaces.copy())
        reached = self._searcher.descend(samples, self.pool.trials[surfaces, None], last_step=_LAST_STEP)
        return self._kept(samples, answers, reached.least, reached.trials[:, 0]).surfaces

    def _kept(self, samples: Samples, answers: Answers, factors: Floats, trials: Trials) -> Answers:
        better = np.flatnonzero(~(answers.factors * (1 - _WORTH_KEEPING) <= factors) & np.isfinite(factors))
        answers.factors[better], answers.surfaces[better] = factors[better], self.pool.add(trials[better])
        answers.notes[:] = self._searcher.engine.solve(samples, self.pool.trials[answers.surfaces]).notes
        return answers


def _least(table: Floats) -> Answers:
    least = table.min(axis=1)
    return Answers(np.where(np.isfinite(least), least, math.nan), np.zeros(len(table), np.int64), table.argmin(axis=1))
