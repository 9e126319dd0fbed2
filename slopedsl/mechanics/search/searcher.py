"""Searches each sample of a batch in full, or descends in each from known surfaces."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from slopedsl.mechanics.arrays import Flags, Floats, Integers
from slopedsl.mechanics.engine import Engine
from slopedsl.mechanics.runtime.memory import own_memory
from slopedsl.mechanics.runtime.packing import Samples
from slopedsl.mechanics.runtime.threads import on_threads
from slopedsl.mechanics.search.effort import ROUTINE, THOROUGH, Effort
from slopedsl.mechanics.search.movers import MOST_FURTHER_STATIONS
from slopedsl.mechanics.search.rounds import search_samples
from slopedsl.mechanics.search.scan import Hollows, Scan
from slopedsl.mechanics.search.stations import key_stations, scan_stations
from slopedsl.mechanics.search.trials import Trials, blank_trials
from slopedsl.mechanics.surfaces.family import Search

# So many local minima are kept, if F is within this multiple of the best: in another sample they may govern.
_MINIMA_KEPT, _WORTH_KEEPING = 16, 1.8
_LAST_STEP_OF_A_DESCENT = 3e-3


@dataclass(frozen=True)
class Minima:
    """Local minima by sample and rank, the lowest first."""

    factors: Floats
    """NaN where there are no more."""
    trials: Trials

    @property
    def least(self) -> Floats:
        return self.factors[:, 0]


class Searcher:
    def __init__(self, engine: Engine) -> None:
        assert isinstance(engine.slope.surface, Search)
        self.engine, self.family = engine, engine.slope.surface
        self._scans: dict[Effort, Scan] = {}

    @cached_property
    def _keys(self) -> Floats:
        return key_stations(self.engine.datum, self.engine.slope.section, self.family)

    def scan(self, effort: Effort) -> Scan:
        if effort not in self._scans:
            section, datum = self.engine.slope.section, self.engine.datum
            stations, end = scan_stations(datum, self._keys, effort), datum.stations[-1]
            shapes, wholes = self.family.shapes(effort, section), (False, True) if section.crack else (False,)
            self._scans[effort] = Scan(
                stations=np.array([stations, end - stations[::-1]]),
                keys=np.array([self._keys, end - self._keys[::-1]]),
                shapes=np.array([(*shape, is_whole) for is_whole in wholes for shape in shapes], float),
                rounds=np.array(self.family.rounds, float),
                starts=effort.starts,
                last_step=effort.last_step,
                patience=effort.patience,
                spacing=effort.spacing,
                promise=effort.promise,
                worth_keeping=_WORTH_KEEPING,
                skips_uphill=not (
                    section.strip_loads or section.line_loads or section.horizontal_seismic or section.crack
                ),
            )
        return self._scans[effort]

    def search(self, samples: Samples, effort: Effort = THOROUGH) -> Minima:
        return self.search_by(samples, self.scan(effort))

    def hollows(self, sample: Samples) -> Trials:
        """Those of its scan, as they are."""
        scan = self.scan(ROUTINE)
        scan, room = scan._replace(rounds=scan.rounds[:0], worth_keeping=math.inf), 2 * len(scan.shapes) * scan.starts
        minima = self._run(sample, scan, Minima(np.full((1, room), math.nan), blank_trials(1, room)), room, 1)
        return np.asarray(minima.trials[np.isfinite(minima.factors)])

    def search_together(self, sample: Samples, efforts: Sequence[Effort]) -> Minima:
        """One sample with each effort, the first in two halves, on all the threads."""
        first, *others = map(self.scan, efforts)
        scans = [*(first._replace(shapes=first.shapes[half::2].copy()) for half in range(2)), *others]
        self.search_by(sample.take(slice(0)), first)
        found = on_threads(partial(self.search_by, sample), scans)
        factors, trials = np.hstack([one.factors for one in found]), np.hstack([one.trials for one in found])
        order = np.argsort(factors[0], kind="stable")
        return Minima(factors[:, order], trials[:, order])

    def spoiling_fault(self, sample: Samples) -> int:
        """Why a search of it finds nothing, if that is not for want of surfaces."""
        self.search(sample, ROUTINE)
        return int(own_memory().work.answer.spoiling_fault)

    def search_by(self, samples: Samples, scan: Scan) -> Minima:
        minima = Minima(np.full((len(samples), _MINIMA_KEPT), math.nan), blank_trials(len(samples), _MINIMA_KEPT))
        return self._run(samples, scan, minima, 2 * len(scan.shapes) * scan.starts, 1)

    def descend(
        self,
        samples: Samples,
        starts: Trials,
        is_start: Flags | bool = True,
        last_step: float = _LAST_STEP_OF_A_DESCENT,
    ) -> Minima:
        """From each sample's row of starts to their nearest minima."""
        scan = self.scan(ROUTINE)
        scan = scan._replace(
            shapes=scan.shapes[:0], rounds=np.array([self.family.local_round], float), last_step=last_step
        )
        minima = Minima(np.where(np.broadcast_to(is_start, starts.shape), 0.0, math.nan), starts.copy())
        return self._run(samples, scan, minima, starts.shape[1], self.family.descents_a_part)

    def _run(self, samples: Samples, scan: Scan, minima: Minima, room: int, per_part: int) -> Minima:
        size = scan.stations.shape[1] + MOST_FURTHER_STATIONS if len(scan.shapes) else 0

        def arguments(chosen: Integers) -> tuple[object, ...]:
            return (
                scan,
                Hollows(np.zeros(size), np.empty((size, size)), blank_trials(room), np.zeros(room)),
                minima.trials,
                minima.factors,
            )

        self.engine.spread(search_samples, samples, per_part, arguments)
        return minima
