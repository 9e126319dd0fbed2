"""The least F over a search, for samples with random fields.

Each realisation has weak zones of its own, so the critical surfaces never settle on a few. The pool grows to thousands,
until a descent from it gains little on average. Samples that need more, such as those near failure, get that descent.
"""

import math

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers
from slopedsl.mechanics.engine import Answers, Engine, Progress
from slopedsl.mechanics.runtime.packing import Samples
from slopedsl.mechanics.sampling.linear_pool import Likeliest, LinearForecast
from slopedsl.mechanics.sampling.oddness import in_turn, lowest
from slopedsl.mechanics.sampling.sample_search import SampleSearch
from slopedsl.mechanics.sampling.self_check import CHECKED_EVERY, TOLERANCE, excess
from slopedsl.mechanics.search.effort import ROUTINE
from slopedsl.mechanics.search.trials import Trials

# Shares of F: the mean gain of a descent at which the pool is large enough, and the gain for which a surface joins it.
_MEAN_GAIN, _WORTH_ADDING = 1e-3, 1e-3
# Past this many terms, ranking the pool takes longer than a descent.
_MOST_TERMS = 500_000
_ALIKE_CHECKED_EVERY = 12_000
_PILOTS, _ROUNDS = 128, 3
_FIRST_WAVE, _LARGEST_WAVE = 256, 2048


class FieldSearch(SampleSearch):
    def __init__(self, engine: Engine, nominal_minima: Trials) -> None:
        super().__init__(engine, nominal_minima)
        self._forecast: LinearForecast | None = None
        self._margin = 0.0
        self._descends_always = False

    def descended(self, samples: Samples, answers: Answers) -> tuple[Floats, Trials]:
        """F and the trial after a descent from each sample's governing surface."""
        starts, is_start = self.pool.trials[answers.surfaces, None], np.isfinite(answers.factors)[:, None]
        reached = self.searcher.descend(samples, starts, is_start)
        return np.fmin(answers.factors, reached.least), reached.trials[:, 0]

    def _likeliest(self, samples: Samples, margin: float) -> Likeliest:
        assert self._forecast
        return self._forecast.solve_likeliest(samples, self.pool.trials, margin)

    def _through_pool(self, samples: Samples, on_progress: Progress) -> Answers:
        is_first = self._forecast is None
        if not (self._forecast and self._forecast.suits(samples)):
            self._forecast = LinearForecast(self._engine, samples)
        if is_first:
            pilots = self.searcher.search(samples.take(slice(-_PILOTS, None)), ROUTINE)
            self.pool.add(pilots.trials[np.isfinite(pilots.factors)])
        self._unchecked += len(samples)
        is_audited = is_first or self._unchecked >= (_ALIKE_CHECKED_EVERY if self.are_batches_alike else CHECKED_EVERY)
        is_probed = is_audited or not self.are_batches_alike
        for round_number in range(_ROUNDS):
            answers = self._minimised(samples, is_probed or not self._is_grown, round_number > 0 or not self._is_grown)
            if not is_audited:
                break
            self._unchecked, count = 0, 24 if is_first or round_number else 8
            errors = self._errors(samples, answers, count)
            if errors.mean() <= TOLERANCE or round_number == _ROUNDS - 1 or count < 24:
                self.check.add(errors)
                break
        on_progress(len(samples))
        return answers

    def _minimised(self, samples: Samples, is_probed: bool, is_growing: bool) -> Answers:
        """The first samples are descended in waves, for as long as the pool has much to learn from them."""
        whole, done, wave = Answers.blank(len(samples)), 0, _FIRST_WAVE if is_growing else _FIRST_WAVE // 4
        while is_probed and done < len(samples) and not self._descends_always:
            answers, gain = self._probed(samples.take(slice(done, done + wave)))
            whole.put(slice(done, done + wave), answers)
            # A small wave may gain twice the mean by chance.
            self._is_grown = gain <= _MEAN_GAIN * (1 if is_growing else 2)
            done, wave = done + wave, min(2 * wave, _LARGEST_WAVE)
            if self._is_grown:
                break
        if done < len(samples):
            rest = samples.take(slice(done, None))
            answers = self._likeliest(rest, self._margin).answers()
            chosen = np.arange(len(rest)) if self._descends_always else lowest(answers.factors, len(rest) // 200)
            answers.factors[chosen] = self.descended(rest.take(chosen), answers.take(chosen))[0]
            whole.put(slice(done, None), answers)
        return whole

    def _probed(self, samples: Samples) -> tuple[Answers, float]:
        """Their answers after a descent, and its mean gain. The margin of the forecast is learnt on the way."""
        likeliest = self._likeliest(samples, 4 * self._margin + 0.01)
        self._margin = max(likeliest.margin_needed(_WORTH_ADDING), 0.8 * self._margin)
        answers = likeliest.answers()
        factors, trials = self.descended(samples, answers)
        gains = excess(answers.factors, factors)
        is_full = self._forecast is not None and self._forecast.terms > _MOST_TERMS
        self._descends_always = is_full and gains.mean() > _MEAN_GAIN
        if not is_full:
            self.pool.add(trials[gains > _WORTH_ADDING])
        answers.factors[:] = factors
        return answers, float(gains.mean())

    def _errors(self, samples: Samples, answers: Answers, count: int) -> Floats:
        """Against full searches of the lowest samples, of those won by rare surfaces, and of ordinary ones."""
        winners = answers.surfaces
        audited: Integers = in_turn(
            lowest(np.nan_to_num(answers.factors, nan=math.inf), count),
            lowest(np.bincount(winners)[winners] - np.linspace(0, 0.5, len(winners)), count),
            np.arange(len(samples))[::-1][:count],
        )[:count]
        found = self.searcher.search(samples.take(audited))
        errors = np.maximum(excess(answers.factors[audited], found.least), 0)
        answers.factors[audited] = np.fmin(answers.factors[audited], found.least)
        self.pool.add(found.trials[np.isfinite(found.factors) & (errors > TOLERANCE)[:, None]])
        return errors
