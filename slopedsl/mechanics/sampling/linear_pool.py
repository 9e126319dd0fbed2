"""A large pool of surfaces for samples with fields, which have too many numbers for a fitted forecast."""

import math
from dataclasses import dataclass, replace

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers, Singles
from slopedsl.mechanics.engine import Answers, Engine
from slopedsl.mechanics.runtime.packing import Samples
from slopedsl.mechanics.sampling.linearised import LANES, TERMS_AT_ONCE, Linear, Ranking, linearise, solve_likeliest
from slopedsl.mechanics.search.trials import Trials

_MOST_SOLVED = 40
_CHANGES_AT_ONCE = 2**24


@dataclass(frozen=True)
class Likeliest:
    """By sample and rank. The first rank is the nominal critical surface; F is infinite where none was solved."""

    surfaces: Integers
    factors: Floats
    forecasts: Floats
    notes: Integers

    def answers(self) -> Answers:
        everyone, ranks = np.arange(len(self.notes)), self.factors.argmin(axis=1)
        return Answers(self.factors[everyone, ranks], self.notes, self.surfaces[everyone, ranks])

    def margin_needed(self, slack: float) -> float:
        """With which 99 samples in 100 would have come within that share of their least F."""
        factors = self.factors[:, 1:]
        ranks = 1 + (factors <= (1 + slack) * factors.min(axis=1, keepdims=True)).argmax(axis=1)
        with np.errstate(invalid="ignore"):
            behind = self.forecasts[np.arange(len(ranks)), ranks] - self.forecasts[:, 1]
        return float(np.quantile(np.where(np.isfinite(behind), behind, 0), 0.99))


class LinearForecast:
    """Of a list of trials that only grows. It is exact at the mean of the samples that it is made with."""

    def __init__(self, engine: Engine, samples: Samples) -> None:
        center, spread = samples.values.mean(axis=0), samples.values.std(axis=0)
        self._engine, self._steps = engine, np.where(spread > 0, spread, 1)
        self._pair = replace(samples, values=np.array([center, center + spread]), is_finite=np.ones(2, bool))
        nothing = np.zeros(0, np.float32)
        self._linear = Linear(center, nothing, np.zeros(1, np.int64), np.zeros(0, np.int64), nothing)

    def suits(self, samples: Samples) -> bool:
        """Not where their numbers mean something else, as the weights of seepage do once it has a new solution."""
        return np.array_equal(self._pair.places, samples.places) and self._pair.shared.equals(samples.shared)

    @property
    def terms(self) -> int:
        return len(self._linear.columns)

    def _cover(self, trials: Trials) -> None:
        while len(new := trials[len(self._linear.at_center) :][: 1 + _CHANGES_AT_ONCE // len(self._steps)]):
            self._append(new)

    def _append(self, trials: Trials) -> None:
        factors, changes = np.zeros(len(trials)), np.zeros((len(trials), len(self._steps)), np.float32)
        self._engine.spread(
            linearise,
            self._pair,
            16,
            lambda _: (trials, factors, changes),
            items=np.arange(len(trials)),
        )
        surfaces, columns = np.nonzero(changes)
        counts, old = np.bincount(surfaces, minlength=len(trials)), self._linear
        padding = np.repeat(np.cumsum(counts), -counts % TERMS_AT_ONCE)
        slopes = (changes[surfaces, columns] / self._steps[columns]).astype(np.float32)
        self._linear = Linear(
            old.center,
            np.append(old.at_center, factors.astype(np.float32)),
            np.append(old.starts, old.starts[-1] + np.cumsum(counts + -counts % TERMS_AT_ONCE)),
            np.append(old.columns, np.insert(columns, padding, 0)),
            np.append(old.slopes, np.insert(slopes, padding, 0)),
        )

    def solve_likeliest(self, samples: Samples, trials: Trials, margin: float) -> Likeliest:
        self._cover(trials)
        surfaces, notes = np.zeros((len(samples), _MOST_SOLVED + 1), np.int64), np.zeros(len(samples), np.int64)
        table = np.full((2, *surfaces.shape), math.inf)

        def arguments(chosen: Integers) -> tuple[object, ...]:
            ranking = Ranking(
                _aligned(len(self._steps)),
                _aligned(1)[0],
                _aligned(1)[0],
                np.zeros((LANES, _MOST_SOLVED), np.int64),
                np.zeros((LANES, _MOST_SOLVED), np.float32),
            )
            return trials, self._linear, ranking, float(margin), surfaces, table, notes

        self._engine.spread(solve_likeliest, samples, LANES, arguments)
        return Likeliest(surfaces, table[0], table[1], notes)


def _aligned(rows: int) -> Singles:
    """Lanes that start on a cache line load twice as fast."""
    memory = np.zeros(rows * LANES + 16, np.float32)
    return memory[-memory.ctypes.data % 64 // 4 :][: rows * LANES].reshape(rows, LANES)
