"""The least F of each sample by descents, where the critical surfaces move too much for any pool to hold them.

That is so where the ground or a seam moves far. A few surfaces then stand for each hollow. A sample solves them all,
and descends from the lowest that lie apart.
"""

import math

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers
from slopedsl.mechanics.engine import Answers, Progress, no_progress
from slopedsl.mechanics.runtime.packing import Samples
from slopedsl.mechanics.sampling.pool import SurfacePool
from slopedsl.mechanics.sampling.self_check import NEVER_EXCEEDED, TOLERANCE, excess
from slopedsl.mechanics.search.effort import ROUTINE
from slopedsl.mechanics.search.searcher import Searcher
from slopedsl.mechanics.search.trials import Trials, apart, thinned, unlike

# A descent starts from so many surfaces at most, if they are within this multiple of the least F.
_STARTS, _RIVAL = 8, 1.25
_WAVE, _AT_ONCE = 128, 2048
# The most that are searched in full to learn from: this share of a batch, or so many.
_SHARE_LEARNT_FROM, _LEAST_LEARNT_FROM = 0.05, 1500
# If descents still miss by over 1 % in this share of the last few waves, they are not trusted.
_MOST_MISSED, _LAST_WAVES = 0.005, 4


class Basins:
    """Its surfaces are members of the pool that it is given."""

    def __init__(self, pool: SurfacePool, searcher: Searcher) -> None:
        self._pool, self._searcher, self._members = pool, searcher, np.zeros(1, np.int64)
        self._are_all_searched = False

    def learn(self, samples: Samples, probes: Integers, clean_waves: int) -> Floats:
        """From full searches of these samples, until so many waves on end teach nothing. Returns their F by sample."""
        most, clean, errors = max(_LEAST_LEARNT_FROM, _SHARE_LEARNT_FROM * len(samples)), 0, []
        searched = np.full(len(samples), math.nan)
        for start in range(0, 0 if self._are_all_searched else int(min(len(probes), most)), _WAVE):
            probed = samples.take(chosen := probes[start : start + _WAVE])
            found = self._searcher.search(probed, ROUTINE)
            errors.append(excess(self.solve(probed).factors, found.least))
            self.add(found.trials[errors[-1] > TOLERANCE / 2, 0])
            rivals = found.trials[found.factors < _RIVAL * found.least[:, None]]
            self.add(thinned(rivals[apart(rivals, self._pool.trials[self._members]).all(axis=1)], apart))
            searched[chosen], clean = found.least, 0 if errors[-1].max() > TOLERANCE else clean + 1
            if clean == clean_waves:
                return searched
        if len(errors) > _LAST_WAVES:
            self._are_all_searched = bool((np.hstack(errors[-_LAST_WAVES:]) > NEVER_EXCEEDED).mean() > _MOST_MISSED)
        return searched

    def add(self, trials: Trials) -> None:
        self._members = np.append(self._members, self._pool.add(thinned(trials, unlike)))

    def solve(self, samples: Samples, on_progress: Progress = no_progress) -> Answers:
        answers = Answers.blank(len(samples))
        for start in range(0, len(samples), _AT_ONCE):
            part = slice(start, start + _AT_ONCE)
            answers.put(part, self._solve_part(samples.take(part)))
            on_progress(len(answers.factors[part]))
        return answers

    def _solve_part(self, samples: Samples) -> Answers:
        """F is infinite where no surface fits."""
        members, everyone, starts, is_start = self._pool.trials[self._members], np.arange(len(samples)), [], []
        table = rivals = self._pool.table(samples, members)
        least, are_apart = table.min(axis=1), apart(members, members)
        for _ in range(_STARTS):
            starts.append(rivals.argmin(axis=1))
            is_start.append(rivals[everyone, starts[-1]] < _RIVAL * least + 1e-9)
            rivals = np.where(are_apart[starts[-1]], rivals, math.inf)
        trials = members[starts[0]]
        found = [self._searcher.descend(samples, members[np.stack(starts, axis=1)], np.stack(is_start, axis=1))]
        # The sample may be spoilt, which a full search will tell.
        least[np.isnan(found[0].least)] = math.inf
        for minima in found + ([self._searcher.search(samples, ROUTINE)] if self._are_all_searched else []):
            is_lower = minima.least < least
            least[is_lower], trials[is_lower] = minima.least[is_lower], minima.trials[is_lower, 0]
        alike = np.where(apart(trials, members), math.inf, table)
        winners = np.where(np.isfinite(alike.min(axis=1)), alike.argmin(axis=1), starts[0])
        return Answers(least, self._searcher.engine.solve(samples, trials).notes, self._members[winners])
