"""The least F over a search, for every sample of a batch.

A full search of each sample would take milliseconds. Instead a pool of surfaces is grown until descents from it
find no more to gain, and each sample takes the least F over the pool. Then the lowest and the oddest samples are
searched in full, with no help from the pool. Where that finds a lower F, the pool grows and the batch is done again.
"""

import math
from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers
from slopedsl.mechanics.engine import Answers, Engine, Progress, no_progress
from slopedsl.mechanics.runtime.packing import Samples
from slopedsl.mechanics.runtime.structs import Change
from slopedsl.mechanics.runtime.threads import one_blas_thread
from slopedsl.mechanics.sampling.basins import Basins
from slopedsl.mechanics.sampling.forecast import Forecast
from slopedsl.mechanics.sampling.growth import MOST_SURFACES, Growth
from slopedsl.mechanics.sampling.oddness import Oddness, in_turn, lowest
from slopedsl.mechanics.sampling.pool import SurfacePool
from slopedsl.mechanics.sampling.self_check import CHECKED_EVERY, TOLERANCE, SelfCheck, excess
from slopedsl.mechanics.search.effort import ROUTINE
from slopedsl.mechanics.search.searcher import Minima, Searcher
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
        self._basins: Basins | None = None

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
            if self._basins:
                return self._basins.solve(samples, on_progress)
            return self.pool.minimise(samples, self.pool.forecast(samples, odd), None, on_progress).answers
        self._is_grown, self._unchecked = True, 0
        probes = in_turn(odd, np.arange(min(len(samples), 4000)), oddness.farthest)
        answers = None if self._basins else self._over_pool(samples, oddness, odd, probes, care, on_progress)
        return answers or self._by_descents(samples, odd, probes, care, on_progress)

    def _over_pool(
        self, samples: Samples, oddness: Oddness, odd: Integers, probes: Integers, care: Care, on_progress: Progress
    ) -> Answers | None:
        """None if the pool grows without end."""
        is_first, is_searched = care is _FIRST_BATCH, np.zeros(len(samples), bool)
        if is_first:
            pilots = in_turn(oddness.extremes[:_EXTREME_PILOTS], oddness.spread_out(oddness.farthest, _FAR_PILOTS))
            self._growth.add_minima(samples.take(pilots), self.searcher.search(samples.take(pilots), ROUTINE))
            is_searched[pilots] = True
        forecast, minima = self.pool.forecast(samples, odd), None
        for number in range(_MOST_PASSES):
            if number != 1 and not self._grow(samples, forecast, probes[500 * max(number - 1, 0) :], care):
                return None
            minima = self.pool.minimise(samples, forecast, minima, no_progress if number else on_progress)
            answers, outliers = minima.answers, oddness.outliers(minima.answers.surfaces)
            # Descents are cheap, so they go first. Full searches check a pool in which those find no more fault.
            error = self._growth.challenge(samples, minima)
            own = answers.take(chosen := outliers[: care.outliers])
            error = max(error, self._growth.probe(samples.take(chosen), forecast, own))
            answers.put(chosen, own)
            if error <= TOLERANCE or number == _MOST_PASSES - 1:
                suspects = _suspects(answers.factors, odd[::3] if is_first else oddness.extremes, outliers)
                audited = suspects[~is_searched[suspects]][: care.audits]
                found, errors = self._audit(samples, audited, answers)
                self._growth.add_minima(samples.take(audited), found)
                error, is_searched[audited] = max(error, float(errors.max(initial=0.0))), True
            if self.are_batches_alike and not is_first:
                self.check.late_error = max(self.check.late_error, error)
            if error <= TOLERANCE:
                break
            care = _AFTER_A_FAULT
        self.check.last_error = max(self.check.last_error, error)
        return answers

    def _by_descents(
        self, samples: Samples, odd: Integers, probes: Integers, care: Care, on_progress: Progress
    ) -> Answers:
        """A second pass would cost as much as the first, so what the check finds is reported and not mended."""
        clean_waves, self._basins = 1 if self._basins else 3, self._basins or Basins(self.pool, self.searcher)
        searched = self._basins.learn(samples, probes, clean_waves)
        answers = self._basins.solve(samples, on_progress)
        np.fmin(answers.factors, searched, out=answers.factors)
        audited = _suspects(answers.factors, odd, np.flatnonzero(np.isnan(searched))[:256])[: 8 * care.audits]
        found, errors = self._audit(samples, audited, answers)
        self._basins.add(found.trials[errors > TOLERANCE, 0])
        self.check.last_error = max(self.check.last_error, float(errors.max(initial=0.0)))
        return answers

    def _grow(self, samples: Samples, forecast: Forecast, probes: Integers, care: Care) -> bool:
        """Probes in ever larger waves, until enough are done and a whole wave gains little. False if it gives up."""
        # Past this size it is cheaper to descend in every sample than to grow the pool.
        are_descents_slow = self.searcher.family.descents_a_part < 8 and samples.change < Change.GEOMETRY
        most = MOST_SURFACES // (2 if samples.share_slices or are_descents_slow else 6)
        done, wave = 0, care.first_wave
        while done < len(probes) and len(self.pool) <= most:
            probed = samples.take(probes[done : done + wave])
            gain = self._growth.probe(probed, forecast, self.pool.minimise(probed, forecast).answers)
            done, wave = done + wave, min(2 * wave, _LARGEST_WAVE)
            if done >= care.least_probes and gain < TOLERANCE:
                return True
        return len(self.pool) <= most

    def _audit(self, samples: Samples, audited: Integers, answers: Answers) -> tuple[Minima, Floats]:
        """Their full searches, and the errors of their answers, which it mends."""
        found = self.searcher.search(samples.take(audited))
        errors = excess(answers.factors[audited], found.least)
        answers.factors[audited] = np.fmin(answers.factors[audited], found.least)
        self.check.samples += len(audited)
        return found, errors

    def _with_strays_searched(self, samples: Samples, answers: Answers) -> Answers:
        """A sample that no surface of the pool fits gets a search of its own."""
        if len(strays := np.flatnonzero(np.isinf(answers.factors))):
            answers.factors[strays] = self.searcher.search(samples.take(strays), ROUTINE).least
        return answers


def _suspects(factors: Floats, odd: Integers, outliers: Integers) -> Integers:
    """In turn: samples that no surface fits, the lowest, the oddest, the outliers of a surface, and ordinary ones."""
    unfitted, factors = np.flatnonzero(np.isinf(factors))[:8], np.nan_to_num(factors, nan=math.inf)
    return in_turn(unfitted, lowest(factors, 64), odd, outliers, np.arange(len(factors))[::-1][:64])
