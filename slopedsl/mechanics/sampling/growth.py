"""Grows a pool: descends from its surfaces in chosen samples, and adds what gains enough."""

import numpy as np

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.engine import Answers
from slopedsl.mechanics.runtime.packing import Samples
from slopedsl.mechanics.sampling.forecast import Forecast
from slopedsl.mechanics.sampling.oddness import lowest
from slopedsl.mechanics.sampling.pool import PoolMinima, SurfacePool
from slopedsl.mechanics.sampling.self_check import excess
from slopedsl.mechanics.search.searcher import Minima, Searcher
from slopedsl.mechanics.search.trials import Trials, unlike

# A surface joins the pool if it gains this share of F.
_WORTH_ADDING = 7e-4
MOST_SURFACES = 3000
# Multiples of a sample's F. Within the first, an unlike surface is descended from too. Within the second, one that
# seldom governs is.
_RIVAL, _CHALLENGER = 1.06, 1.3
_RIVALS_OF_A_PROBE, _MOST_CHALLENGERS = 2, 200


class Growth:
    """Each way of growing returns the greatest share of F that it gained."""

    def __init__(self, pool: SurfacePool, searcher: Searcher) -> None:
        self._pool, self._searcher = pool, searcher

    def probe(self, samples: Samples, forecast: Forecast, answers: Answers) -> float:
        """Descends from each sample's best surface, and from its rivals. Lowers the answers to what it reaches."""
        trials = self._pool.trials
        forecast.catch_up(len(trials))
        best, starts, is_start = answers.factors, [trials[answers.surfaces]], [np.isfinite(answers.factors)]
        rivals, everyone = forecast.factors(samples.values), np.arange(len(samples))
        bar = _RIVAL * rivals[everyone, answers.surfaces]
        for _ in range(_RIVALS_OF_A_PROBE):
            rivals = np.where(unlike(starts[-1], trials), rivals, np.inf)
            surfaces = rivals.argmin(axis=1)
            starts.append(trials[surfaces])
            is_start.append(is_start[0] & (rivals[everyone, surfaces] <= bar))
        reached = self._searcher.descend(samples, np.stack(starts, axis=1), np.stack(is_start, axis=1))
        gain = self._add_gains(samples, best, reached.least, reached.trials[:, 0])
        answers.factors[:] = np.fmin(best, reached.least)
        return gain

    def challenge(self, samples: Samples, minima: PoolMinima) -> float:
        """Descends from each surface that seldom governs, in the sample where it comes closest to doing so."""
        wins = np.bincount(minima.answers.surfaces, minlength=len(minima.closest))
        surfaces = np.flatnonzero((wins <= len(samples) // 1000) & (minima.closest < _CHALLENGER))
        surfaces = surfaces[lowest(minima.closest[surfaces], _MOST_CHALLENGERS)]
        chosen = minima.closest_sample[surfaces]
        reached = self._searcher.descend(samples.take(chosen), self._pool.trials[surfaces, None])
        factors = minima.answers.factors
        gain = self._add_gains(samples.take(chosen), factors[chosen], reached.least, reached.trials[:, 0])
        np.fmin.at(factors, chosen, reached.least)
        return gain

    def add_minima(self, samples: Samples, minima: Minima) -> None:
        """Of full searches. The runners-up too, where they are unlike the best: another sample may fail that way."""
        self._add_gains(samples, self._pool.table(samples).min(axis=1), minima.least, minima.trials[:, 0])
        self._pool.add_if_new(minima.trials[:, 1:][np.isfinite(minima.factors[:, 1:])])

    def _add_gains(self, samples: Samples, pooled: Floats, reached: Floats, trials: Trials) -> float:
        """Adds the fewest of the trials that bring each sample close to what it reached."""
        gains = excess(pooled, reached)
        wanting = np.flatnonzero(gains > _WORTH_ADDING)
        if len(wanting) and len(self._pool) <= MOST_SURFACES:
            table = self._pool.table(samples.take(wanting), trials[wanting])
            serves, is_served, added = (
                excess(table, reached[wanting, None]) <= _WORTH_ADDING / 2,
                np.zeros(len(wanting), bool),
                [],
            )
            for place in np.argsort(-gains[wanting], kind="stable"):
                if not is_served[place]:
                    added.append(wanting[place])
                    is_served |= serves[:, place]
            self._pool.add(trials[added])
        return float(gains.max(initial=0.0))
