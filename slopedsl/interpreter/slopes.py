"""The factor of safety of one slope of a case: nominal, or for batches of samples."""

import math
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from slopedsl.interpreter.progress import Progress
from slopedsl.interpreter.results import Mechanism, SlopeUse, Surface
from slopedsl.language.case import Case
from slopedsl.language.terms import Evaluator, names
from slopedsl.language.values import Record, leaves_of, terms_of
from slopedsl.mechanics.arrays import Floats, Integers, Values
from slopedsl.mechanics.engine import Answers, Engine
from slopedsl.mechanics.faults import HELD_STRENGTH, LIFTED, NOTES, UNCRACKED, NoSolutionError
from slopedsl.mechanics.runtime.packing import Samples
from slopedsl.mechanics.sampling.field_search import FieldSearch
from slopedsl.mechanics.sampling.known import KnownSurfaces
from slopedsl.mechanics.sampling.mechanisms import mechanisms
from slopedsl.mechanics.sampling.sample_search import SampleSearch
from slopedsl.mechanics.sampling.self_check import NEVER_EXCEEDED, TOLERANCE, SelfCheck
from slopedsl.mechanics.search.critical import as_given, critical, pasteable
from slopedsl.mechanics.search.doubts import reaches_side
from slopedsl.mechanics.search.effort import ROUTINE, THOROUGH
from slopedsl.mechanics.search.trials import Trials
from slopedsl.mechanics.slope import Slope
from slopedsl.mechanics.solution import Solution
from slopedsl.mechanics.surfaces.family import GivenSurface, Search
from slopedsl.mechanics.water.mesh import MOST_MODES, Pressures
from slopedsl.model.slopes import SlopeBuilder, records_of
from slopedsl.probability.fields import Pieces, RandomField
from slopedsl.reliability.problem import Manner, NoResultError

_NOTED = {
    LIFTED: "pore pressure exceeds the overburden on part of the base",
    HELD_STRENGTH: NOTES[HELD_STRENGTH],
    UNCRACKED: NOTES[UNCRACKED],
}
_LISTED_MECHANISMS = 6
# More points than this are not searched one by one.
_MOST_IN_FULL = 600
Layouts: TypeAlias = Mapping[str, RandomField | Pieces]


class NominalSlope:
    def __init__(self, case: Case, record: Record, nominal: Evaluator, flow: Pressures | None = None) -> None:
        self.case, self.record, self.evaluate, self.flow = case, record, nominal, flow
        self.slope = SlopeBuilder(case, nominal).slope(record, flow)
        self.engine = Engine(self.slope)
        try:
            found = critical(self.engine)
        except NoSolutionError as error:
            raise NoResultError(f"`{record.name}` has no factor of safety: {error}") from None
        self.solution, self.minima = found.solution, found.minima

    @property
    def is_searched(self) -> bool:
        return isinstance(self.slope.surface, Search)

    @cached_property
    def random_numbers(self) -> int:
        """About how many of its numbers differ between samples."""
        return bool(self.flow) * MOST_MODES + sum(
            bool(names(term, "random")) for record in records_of(self.case, self.record) for term in terms_of(record)
        )

    @cached_property
    def surface(self) -> Surface:
        return self.described(self.solution)

    def described(self, solution: Solution) -> Surface:
        return Surface(pasteable(self.engine, solution).text(), solution)


@dataclass(frozen=True)
class SlopeLedger:
    """What a slope has counted in one chunk of samples."""

    samples: int
    incidents: Counter[str]
    check: SelfCheck = field(default_factory=SelfCheck)
    failures: tuple[tuple[Trials, int], ...] = ()
    """By trial."""
    fit_errors: tuple[float, ...] = ()


class SampledSlope(ABC):
    """Serves one analysis, and keeps count of what its report must say."""

    slack = 0.0
    """The share of F that `refined` may take off."""

    def __init__(self, nominal: NominalSlope, layouts: Layouts | None = None) -> None:
        self.nominal, self._layouts = nominal, layouts
        self._slope, self._engine = nominal.slope, nominal.engine
        if layouts:
            self._slope = SlopeBuilder(nominal.case, nominal.evaluate, layouts).slope(nominal.record, nominal.flow)
            self._engine = Engine(self._slope)
        self.samples = 0
        self._incidents: Counter[str] = Counter()

    @property
    def roughness(self) -> float:
        """See `Problem.roughness`."""
        return 1e-5

    def expect_like_batches(self) -> None:
        return

    def factors(self, evaluate: Evaluator, count: int, manner: Manner, flow: Pressures | None) -> Floats:
        builder = SlopeBuilder(self.nominal.case, evaluate, self._layouts)
        with np.errstate(all="ignore"):
            factors = self._solve(builder.slope(self.nominal.record, flow), count, manner)
        self.samples += count
        for held in builder.held:
            text = f"`{held.field}` of `{held.owner}` left its physical range, and was held at the edge"
            self._incidents[text] += int(np.broadcast_to(held.samples, count).sum())
        return factors

    def candidates(self) -> Integers:
        """The numbers of the surfaces on which it may fail; none unless it is searched."""
        return np.zeros(0, np.int64)

    def factors_on(self, evaluate: Evaluator, surfaces: Integers, flow: Pressures | None) -> Floats:
        """Each sample on one of the candidates. These are no samples of the analysis, and are not counted."""
        samples, incidents = self.samples, self._incidents.copy()
        factors = self.factors(evaluate, len(surfaces), Manner.NEIGHBOURS, flow)
        self.samples, self._incidents = samples, incidents
        return factors

    def settled(self, evaluate: Evaluator, surfaces: Integers, flow: Pressures | None) -> Integers:
        """See `Problem.settled`."""
        return surfaces

    def note_design_points(self, points: Mapping[int, tuple[float, float]]) -> None:
        """By candidate, the nearest first: beta, and the probability that falls to it."""
        return

    @abstractmethod
    def _solve(self, slope: Slope, count: int, manner: Manner) -> Floats: ...

    def refined(self, factors: Floats, chosen: NDArray[np.int64]) -> Floats:
        """The factors of the last batch, with more care spent on the chosen samples."""
        return factors

    @abstractmethod
    def use(self) -> SlopeUse: ...

    def count_failures(self, has_failed: NDArray[np.bool_]) -> None:
        """Told, after a batch, which of its samples the slope made fail."""
        return

    @property
    def missed_a_mechanism(self) -> bool:
        return False

    def forget_samples(self) -> None:
        self.samples = 0
        self._incidents.clear()

    def ledger(self) -> SlopeLedger:
        return SlopeLedger(self.samples, self._incidents)

    def absorb(self, ledger: SlopeLedger) -> None:
        self.samples += ledger.samples
        self._incidents.update(ledger.incidents)

    def warnings(self) -> list[str]:
        counted = [
            f"in {count:,} of {self.samples:,} evaluations {text}" for text, count in self._incidents.items() if count
        ]
        return [*(f"`{self.nominal.record.name}`: {text}" for text in self.nominal.solution.warnings), *counted]

    def _note(self, answers: Answers) -> Floats:
        if answers.notes.any():
            for bit, text in _NOTED.items():
                self._incidents[text] += int(np.count_nonzero(answers.notes & bit))
        return answers.factors


class KeptSurface(SampledSlope):
    """A given surface, or the nominal critical one. Where the ground or the bottom moves, that one rides along."""

    def __init__(self, nominal: NominalSlope, layouts: Layouts) -> None:
        super().__init__(nominal, layouts)
        rides = any(leaves_of(geometry) for geometry in nominal.case.all("geometry").values())
        self._trial = nominal.solution.trial
        self._surface: GivenSurface | None = None
        if nominal.is_searched and not (rides or self._trial["is_whole"]):
            self._surface = as_given(nominal.engine, nominal.solution)
            self._engine = Engine(replace(self._slope, surface=self._surface))

    def _solve(self, slope: Slope, count: int, manner: Manner) -> Floats:
        samples = self._engine.pack(replace(slope, surface=self._surface or slope.surface), count)
        return self._note(self._engine.solve(samples, self._trial))

    def use(self) -> SlopeUse:
        return SlopeUse(
            self.nominal.record.name, "fixed" if self.nominal.is_searched else "given", self.nominal.surface
        )


class SearchedSurface(SampledSlope):
    _search_type = SampleSearch

    def __init__(self, nominal: NominalSlope, layouts: Layouts, progress: Progress) -> None:
        super().__init__(nominal, layouts)
        self.search = self._search_type(self._engine, nominal.minima)
        self._known = KnownSurfaces(self.search.searcher, nominal.minima)
        self._progress = progress
        self._winners = np.zeros(0, int)
        self._failures: Counter[int] = Counter()
        self._design_points: Mapping[int, tuple[float, float]] = {}

    def _solve(self, slope: Slope, count: int, manner: Manner) -> Floats:
        answers = self._search(self._engine.pack(slope, count), manner)
        self._winners = answers.surfaces
        return self._note(answers)

    def _search(self, samples: Samples, manner: Manner) -> Answers:
        if manner is Manner.NEIGHBOURS:
            return self._known.as_neighbours(samples)
        if manner is Manner.MANY or len(samples) > _MOST_IN_FULL:
            return self.search(samples, self._progress.advance)
        if manner is Manner.FROM_KNOWN:
            return self._known.descended(samples)
        return self._known.searched(samples, THOROUGH if manner is Manner.IN_FULL else ROUTINE)

    def candidates(self) -> Integers:
        return self._known.candidates()

    def _packed(self, evaluate: Evaluator, count: int, flow: Pressures | None) -> Samples:
        with np.errstate(all="ignore"):
            slope = SlopeBuilder(self.nominal.case, evaluate, self._layouts).slope(self.nominal.record, flow)
            return self._engine.pack(slope, count)

    def factors_on(self, evaluate: Evaluator, surfaces: Integers, flow: Pressures | None) -> Floats:
        return self._known.held(self._packed(evaluate, len(surfaces), flow), surfaces).factors

    def settled(self, evaluate: Evaluator, surfaces: Integers, flow: Pressures | None) -> Integers:
        return self._known.settled(self._packed(evaluate, len(surfaces), flow), surfaces)

    def note_design_points(self, points: Mapping[int, tuple[float, float]]) -> None:
        self._design_points = points
        self.search.pool.add(self._known.pool.trials[list(points)])

    def count_failures(self, has_failed: NDArray[np.bool_]) -> None:
        numbers, counts = np.unique(self._winners[has_failed], return_counts=True)
        self._failures.update(dict(zip(numbers.tolist(), counts.tolist(), strict=True)))

    @property
    def roughness(self) -> float:
        return self.search.searcher.family.roughness

    def expect_like_batches(self) -> None:
        self.search.are_batches_alike = True

    @property
    def missed_a_mechanism(self) -> bool:
        return self.search.check.late_error > NEVER_EXCEEDED

    def forget_samples(self) -> None:
        super().forget_samples()
        self._failures.clear()
        self.search.check = SelfCheck()

    def ledger(self) -> SlopeLedger:
        failures = tuple((self.search.pool.trials[[number]], count) for number, count in self._failures.items())
        return replace(super().ledger(), check=self.search.check, failures=failures)

    def absorb(self, ledger: SlopeLedger) -> None:
        super().absorb(ledger)
        self.search.check.absorb(ledger.check)
        if ledger.failures:
            trials, counts = zip(*ledger.failures, strict=True)
            self._failures.update(dict(zip(self.search.pool.add(np.concatenate(trials)).tolist(), counts, strict=True)))

    def _shares(self) -> tuple[Trials, Mapping[int, float]]:
        """Trials, and the failures that fall to some of them."""
        if self._design_points:
            return self._known.pool.trials, {number: share for number, (_, share) in self._design_points.items()}
        return self.search.pool.trials, self._failures

    def use(self) -> SlopeUse:
        found = mechanisms(self.nominal.engine, *self._shares(), is_ranked=bool(self._design_points))
        betas = {number: beta for number, (beta, _) in self._design_points.items()}
        listed = [
            Mechanism(
                mechanism.share, mechanism.soil, self.nominal.described(mechanism.solution), betas.get(mechanism.number)
            )
            for mechanism in found[:_LISTED_MECHANISMS]
            if mechanism.solution
        ]
        if len(listed) < len(found):
            listed.append(Mechanism(1 - math.fsum(mechanism.share for mechanism in listed), "", None))
        check = self.search.check
        return SlopeUse(
            self.nominal.record.name,
            "search",
            None,
            check.samples,
            check.worst_error if check.samples else None,
            tuple(listed),
        )

    def warnings(self) -> list[str]:
        found, name = super().warnings(), self.nominal.record.name
        found += self._doubts()
        trials, shares = self._shares()
        at_side = reaches_side(self.nominal.engine, trials)
        share = sum(own for number, own in shares.items() if at_side[number]) / (sum(shares.values()) or 1)
        if share > 0.02 and not at_side[0]:
            found.append(
                f"`{name}`: {100 * share:.0f} % of the failures end at a side of the section, so pf may be "
                f"too low: extend the ground"
            )
        return found

    def _doubts(self) -> list[str]:
        check, name = self.search.check, self.nominal.record.name
        if check.last_error <= TOLERANCE and check.worst_error <= NEVER_EXCEEDED:
            return []
        error = f"{100 * check.worst_error:.2g} %"
        return [f"`{name}`: a full search found F up to {error} lower in some samples, so pf may be too low"]


class SearchedField(SearchedSurface):
    """A search through random fields. It is the mean error that moves pf, as each sample errs by its own chance."""

    slack = 0.03
    search: FieldSearch
    _last: tuple[Samples, Answers] | None = None
    _search_type = FieldSearch

    def _search(self, samples: Samples, manner: Manner) -> Answers:
        # The winners of any other manner are not surfaces of the pool, and have had their descent.
        answers = super()._search(samples, manner)
        self._last = (samples, answers) if manner is Manner.MANY else None
        return answers

    def refined(self, factors: Floats, chosen: NDArray[np.int64]) -> Floats:
        if self._last is None:
            return factors
        samples, answers = self._last
        factors[chosen] = self.search.descended(samples.take(chosen), answers.take(chosen))[0]
        return factors

    @property
    def _mean_error(self) -> float:
        return self.search.check.total_error / max(self.search.check.samples, 1)

    def use(self) -> SlopeUse:
        return replace(super().use(), mean_error=self._mean_error if self.search.check.samples else None)

    def _doubts(self) -> list[str]:
        name, error = self.nominal.record.name, f"{100 * self._mean_error:.2g} %"
        doubt = f"`{name}`: a full search found F {error} lower on average, so pf may be too low"
        return [doubt] if self._mean_error > TOLERANCE else []


def strengths(slope: Slope, soil: str) -> tuple[Values, Values]:
    """C and tan(phi) of a soil whose strength is the same everywhere."""
    own = next(candidate for candidate in slope.section.soils if candidate.name == soil)
    return np.asarray(own.cohesion, dtype=float), np.tan(np.radians(np.asarray(own.friction, dtype=float)))
