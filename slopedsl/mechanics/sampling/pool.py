"""A pool of candidate surfaces, and the least F over it for each sample of a batch."""

import math
from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers, Singles
from slopedsl.mechanics.engine import Answers, Engine, Progress, no_progress
from slopedsl.mechanics.runtime.packing import WORK, Samples
from slopedsl.mechanics.sampling.forecast import Forecast
from slopedsl.mechanics.sampling.pooled import Outcomes, Pool, minimise, tabulate
from slopedsl.mechanics.search.trials import Trials, thinned, unlike

_SLICES = WORK.of("slices")
_TERMS = ("soil", "per_cohesion", "per_friction", "tangent")
_LOCAL_VALUES = ("depth", "effective_stress", "suction", "submersion")
# Room for the cuts at corners and boundaries. A surface with more is sliced anew for each sample.
_FURTHER_SLICES = 46
_MOST_FORECASTS = 2**21


@dataclass(frozen=True)
class PoolMinima:
    answers: Answers
    """F is NaN for a spoilt sample, and infinite where no surface fits."""
    closest: Singles
    """By surface, about the least multiple of a sample's F that it gives, and that sample."""
    closest_sample: Integers


class SurfacePool:
    """It only grows, so the number of a surface holds from batch to batch."""

    def __init__(self, engine: Engine, first: Trials) -> None:
        self._engine = engine
        self.trials: Trials = first.copy()

    def __len__(self) -> int:
        return len(self.trials)

    def add(self, trials: Trials) -> Integers:
        self.trials = np.concatenate([self.trials, trials])
        return np.arange(len(self) - len(trials), len(self))

    def add_if_new(self, trials: Trials) -> None:
        """Those that are unlike all before them."""
        self.add(thinned(trials[unlike(trials, self.trials).all(axis=1)], unlike))

    def table(self, samples: Samples, trials: Trials | None = None) -> Floats:
        """F by sample and surface; infinite where there is none."""
        surfaces = self.trials if trials is None else trials
        table = np.full((len(samples), len(surfaces)), math.inf)
        per_part = (16000 if samples.share_slices else 3000) // max(1, len(surfaces))
        self._engine.spread(tabulate, samples, per_part, lambda _: (self._for(samples, surfaces), table))
        return table

    def forecast(self, samples: Samples, odd: Integers) -> Forecast:
        return Forecast(samples, odd, lambda fitted, first: self.table(fitted, self.trials[first:]))

    def minimise(
        self,
        samples: Samples,
        forecast: Forecast,
        earlier: PoolMinima | None = None,
        on_progress: Progress = no_progress,
    ) -> PoolMinima:
        """It takes over the minima of any earlier pass over these samples, and tries only the new surfaces."""
        forecast.catch_up(len(self))
        answers, settled = (earlier.answers, len(earlier.closest)) if earlier else (Answers.blank(len(samples)), 0)
        parts = []

        def arguments(chosen: Integers) -> tuple[object, ...]:
            closest = np.full(len(self), np.inf, np.float32), np.zeros(len(self), np.int64)
            parts.append(outcomes := Outcomes(answers.factors, answers.notes, answers.surfaces, settled, *closest))
            return self._for(samples, self.trials), forecast.outlook(samples.values[chosen]), outcomes

        most = min(4096 if samples.share_slices else 1024, _MOST_FORECASTS // len(self))
        self._engine.spread(minimise, samples, min(most, max(64, len(samples) / 4)), arguments, on_progress)
        closest = np.min([part.closest for part in parts], axis=0)
        places = [np.where(part.closest == closest, part.closest_sample, len(samples)) for part in parts]
        return PoolMinima(answers, closest, np.min(places, axis=0))

    def _for(self, samples: Samples, trials: Trials) -> Pool:
        arrays = [name for name, member in _SLICES.kind.MEMBERS.items() if member.length]
        slope = self._engine.slope
        unused = {
            _LOCAL_VALUES: all(soil.has_uniform_strength for soil in slope.section.soils),
            ("first_stress", "past_stress"): not slope.section.reads_history,
            ("rival",): not slope.takes_the_weaker,
            (
                "vertical_before",
                "horizontal_before",
                "moment_before",
                "uplift_before",
            ): not slope.section.before_drawdown,
        }
        arrays = [name for name in arrays if not any(name in names and is_so for names, is_so in unused.items())]
        # The scalars come first, and make a run of their own.
        starts = [_SLICES.word, *map(_SLICES.words, _TERMS if self._engine.reads_terms_only else arrays)]
        count, width = len(trials) if samples.share_slices else 0, self._engine.slope.slices + _FURTHER_SLICES
        return Pool(trials, np.array(starts), np.zeros(count, np.int64), np.empty((count, len(starts), width)))
