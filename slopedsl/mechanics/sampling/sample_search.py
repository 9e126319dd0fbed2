"""The least F over a search, for every sample of a batch.

A full search of each sample would take milliseconds. Instead a pool of surfaces is grown until descents from it
find no more to gain, and each sample takes the least F over the pool. Then the lowest and the oddest samples are
searched in full, with no help from the pool. Where that finds a lower F, the pool grows and the batch is done again.
"""

import math
from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Flags, Floats, Integers
from slopedsl.mechanics.engine import Answers, Engine, Progress, no_progress
from slopedsl.mechanics.runtime.packing import Samples
from slopedsl.mechanics.runtime.threads import one_blas_thread
from slopedsl.mechanics.sampling.forecast import Forecast
from slopedsl.mechanics.sampling.growth import MOST_SURFACES, Growth
from slopedsl.mechanics.sampling.oddness import Oddness, in_turn, lowest
from slopedsl.mechanics.sampling.pool import PoolMinima, SurfacePool
from slopedsl.mechanics.sampling.self_check import CHECKED_EVERY, TOLERANCE, SelfCheck, excess
from slopedsl.mechanics.search.effort import ROUTINE
from slopedsl.mechanics.search.searcher import Searcher
from slopedsl.mechanics.search.trials import Trials

_SEARCHED_IN_FULL = 48
_MOST_PASSES = 7
_LARGEST_WAVE = 384


@dataclass(frozen=True)
class Care:
    """How many samples are spent on growing the pool and on checking it."""

    odd: int
    """Far from the middle, and from each other."""
    first_wave: int
    least_probes: int
    outliers: int
    """Probed after a pass."""
    audits: int
    """Searched in full after a pass."""


_FIRST_BATCH = Care(odd=200, first_wave=32, least_probes=400, outliers=200, audits=24)
_LATER_BATCH = Care(odd=64, first_wave=128, least_probes=128, outliers=32, audits=8)
_AFTER_A_FAULT = Care(odd=200, first_wave=128, least_probes=256, outliers=200, audits=24)
_EXTREME_PILOTS, _FAR_PILOTS = 40, 12


class SampleSearch:
    def __init__(self, engine: Engine, nominal_minima: Trials) -> None:
        self._engine, self.searcher = engine, Searcher(engine)
        self.pool = SurfacePool(engine, nominal_minima[:1])
        self.pool.add_if_new(nominal_minima[1:])
        self._growth = Growth(self.pool, self.searcher)
        self.check = SelfCheck()
        self.are_batches_alike = False
        self._is_grown = False
        self._unchecked = 0
        self._descends_always = False

    def __call__(self, samples: Samples, on_progress: Progress = no_progress) -> Answers:
        answers, solvable = Answers.blank(len(samples)), samples.solvable
        if len(solvable) < len(samples):
            samples = samples.take(solvable)
        if not len(solvable):
            return answers
        if samples.are_all_equal:
            answers.put(solvable, self._search_each(samples.take(slice(1))))
        elif len(samples) <= _SEARCHED_IN_FULL:
            answers.put(solvable, self._search_each(samples))
        else:
            with one_blas_thread():
                answers.put(solvable, self._with_strays_searched(samples, self._through_pool(samples, on_progress)))
        return answers

    def _search_each(self, samples: Samples) -> Answers:
        found, answers = self.searcher.search(samples), self._engine.solve(samples, self.pool.trials[0])
        better = np.flatnonzero(~(answers.factors <= found.least) & np.isfinite(found.least))
        answers.factors[better] = found.least[better]
        if self.are_batches_alike:
            answers.surfaces[better] = self.pool.add(found.trials[better, 0])
        return answers

    def _through_pool(self, samples: Samples, on_progress: Progress) -> Answers:
        is_first, oddness = not self._is_grown, Oddness(samples.values)
        care = _FIRST_BATCH if is_first else _LATER_BATCH
        odd = in_turn(oddness.extremes, oddness.spread_out(oddness.farthest, care.odd), oddness.farthest[:200])
        self._unchecked += len(samples)
        if not (is_first or self.are_batches_alike or self._unchecked >= CHECKED_EVERY):
            return self._minimise(samples, self.pool.forecast(samples, odd), None, on_progress).answers
        self._is_grown, self._unchecked = True, 0
        probes, is_searched = (
            in_turn(odd, np.arange(min(len(samples), 4000)), oddness.farthest),
            np.zeros(len(samples), bool),
        )
        if is_first:
            pilots = in_turn(oddness.extremes[:_EXTREME_PILOTS], oddness.spread_out(oddness.farthest, _FAR_PILOTS))
            self._growth.add_minima(samples.take(pilots), self.searcher.search(samples.take(pilots), ROUTINE))
            is_searched[pilots] = True
        forecast, minima = self.pool.forecast(samples, odd), None
        self._grow(samples, forecast, probes, care)
        for number in range(_MOST_PASSES):
            minima, is_last = (
                self._minimise(samples, forecast, minima, no_progress if number else on_progress),
                number == _MOST_PASSES - 1,
            )
            answers, outliers = minima.answers, oddness.outliers(minima.answers.surfaces)
            # Descents are cheap, so they go first. Full searches check a pool in which those find no more fault.
            error = self._growth.challenge(samples, minima)
            if not self._descends_always:
                own = answers.take(chosen := outliers[: care.outliers])
                error = max(error, self._growth.probe(samples.take(chosen), forecast, own))
                answers.put(chosen, own)
            if error <= TOLERANCE or is_last:
                suspects = _suspects(answers.factors, odd[::3] if is_first else oddness.extremes, outliers)
                error = max(error, self._audit(samples, suspects, is_searched, care, answers))
            if self.are_batches_alike and not is_first:
                self.check.late_error = max(self.check.late_error, error)
            if error <= TOLERANCE or is_last:
                break
            care = _AFTER_A_FAULT
            if number:
                self._grow(samples, forecast, probes[500 * number :], care)
        self.check.last_error = max(self.check.last_error, error)
        return answers

    def _minimise(
        self, samples: Samples, forecast: Forecast, earlier: PoolMinima | None, on_progress: Progress
    ) -> PoolMinima:
        minima = self.pool.minimise(samples, forecast, None if self._descends_always else earlier, on_progress)
        if self._descends_always:
            minima.answers.factors[:] = self.descended(samples, minima.answers)[0]
        return minima

    def descended(self, samples: Samples, answers: Answers) -> tuple[Floats, Trials]:
        """F and the trial after a descent from each sample's governing surface."""
        starts, is_start = self.pool.trials[answers.surfaces, None], np.isfinite(answers.factors)[:, None]
        reached = self.searcher.descend(samples, starts, is_start)
        return np.fmin(answers.factors, reached.least), reached.trials[:, 0]

    def _grow(self, samples: Samples, forecast: Forecast, probes: Integers, care: Care) -> None:
        """Probes in ever larger waves, until enough are done and a whole wave gains little."""
        # Past this size it is cheaper to descend in every sample than to grow the pool.
        most = MOST_SURFACES // (2 if samples.share_slices or self.searcher.family.descents_a_part < 8 else 6)
        done, wave = 0, care.first_wave
        while done < len(probes) and not self._descends_always:
            probed = samples.take(probes[done : done + wave])
            gain = self._growth.probe(probed, forecast, self.pool.minimise(probed, forecast).answers)
            done, wave = done + wave, min(2 * wave, _LARGEST_WAVE)
            if done >= care.least_probes and gain < TOLERANCE:
                return
            self._descends_always = len(self.pool) > most

    def _audit(self, samples: Samples, suspects: Integers, is_searched: Flags, care: Care, answers: Answers) -> float:
        """Searches the first that have not yet been, and returns the greatest error."""
        audited = suspects[~is_searched[suspects]][: care.audits]
        found, is_searched[audited] = self.searcher.search(samples.take(audited)), True
        error = float(excess(answers.factors[audited], found.least).max(initial=0.0))
        answers.factors[audited] = np.fmin(answers.factors[audited], found.least)
        self._growth.add_minima(samples.take(audited), found)
        self.check.samples += len(audited)
        return error

    def _with_strays_searched(self, samples: Samples, answers: Answers) -> Answers:
        """A sample that no surface of the pool fits gets a search of its own."""
        if len(strays := np.flatnonzero(np.isinf(answers.factors))):
            answers.factors[strays] = self.searcher.search(samples.take(strays), ROUTINE).least
        return answers


def _suspects(factors: Floats, odd: Integers, outliers: Integers) -> Integers:
    """In turn: samples that no surface fits, the lowest, the oddest, the outliers of a surface, and ordinary ones."""
    unfitted, factors = np.flatnonzero(np.isinf(factors))[:8], np.nan_to_num(factors, nan=math.inf)
    return in_turn(unfitted, lowest(factors, 64), odd, outliers, np.arange(len(factors))[::-1][:64])
