"""The seepage of a case: nominal, or for batches of samples."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from slopedsl.interpreter.results import SeepageUse
from slopedsl.language.case import Case
from slopedsl.language.terms import Evaluator, Values, leaves
from slopedsl.language.values import Record
from slopedsl.mechanics.seepage.flow import Flow, FlowSolver
from slopedsl.mechanics.seepage.flow_table import TOLERANCES, Flows, FlowTable
from slopedsl.mechanics.seepage.problem import NoFlowError
from slopedsl.model.seepage import geometry_terms, seepage_variables
from slopedsl.model.slopes import SlopeBuilder
from slopedsl.reliability.problem import NoResultError

_MESH_DOUBT = 0.05
_OVERTOPPED = "the water is over the crest, and is taken to stand at it; overtopping needs a limit state of its own"


def _solver(case: Case, record: Record, evaluate: Evaluator) -> FlowSolver:
    builder = SlopeBuilder(case, evaluate)
    length = record.number("gradient_length") if "gradient_length" in record else None
    return FlowSolver(builder.outline(), builder.conditions(record), record.number("refinement"), length)


class NominalSeepage:
    def __init__(self, case: Case, record: Record, nominal: Evaluator) -> None:
        self.case, self.record, self.evaluate = case, record, nominal
        builder = SlopeBuilder(case, nominal)
        self.conditions, self._is_overtopped = builder.conditions(record), builder.is_overtopped
        try:
            self.solver = _solver(case, record, nominal)
            self.flow = self.solver.solve(self.conditions)
        except NoFlowError as error:
            raise NoResultError(f"`{record.name}` has no solution: {error}") from None

    def use(self) -> SeepageUse:
        return SeepageUse(self.record.name, self.flow, 1, self.flow.imbalance)

    def warnings(self, wanted: Collection[str]) -> list[str]:
        found, flow = [f"`{self.record.name}`: {_OVERTOPPED}"] if self._is_overtopped else [], self.flow
        if flow.draining_side:
            found.append(
                f"`{self.record.name}`: the {flow.draining_side} side drains water that would well up beyond it, so "
                f"pressures may be too low; extend the ground, unless a drain or a channel is there"
            )
        for key in sorted({"discharge", "exit_gradient"}.intersection(wanted)) if flow.coarser else ():
            fine, coarse = getattr(flow, key), getattr(flow.coarser, key)
            if abs(fine - coarse) > _MESH_DOUBT * max(fine, coarse, 0.02 * (key == "exit_gradient")):
                found.append(
                    f"`{self.record.name}`: `{key}` is {coarse:.3g} on elements twice the size, so the mesh is too "
                    f"coarse for it; raise `refinement`"
                )
        return found


@dataclass(frozen=True)
class SeepageLedger:
    """What it has counted in one chunk of samples."""

    held: Counter[str]
    solves: int
    imbalance: float
    errors: dict[str, float]


class SampledSeepage:
    """Serves one analysis. `wanted` names the values that it uses, and `pressure` if it has a slope."""

    def __init__(self, nominal: NominalSeepage, wanted: Collection[str]) -> None:
        self._nominal, self._wanted = nominal, wanted
        self._moving = [term for term in geometry_terms(nominal.case) if leaves(term)]
        geometry = [nominal.evaluate(term) for term in self._moving]
        self._table = FlowTable(nominal.flow, nominal.conditions, geometry, wanted)
        self._held: Counter[str] = Counter()
        self._other_solves = 0

    def flows(self, values: Mapping[str, Values], count: int, are_few: bool) -> Flows:
        case, record = self._nominal.case, self._nominal.record

        def solve(sample: int) -> Flow:
            evaluate = Evaluator(lambda leaf: float(np.broadcast_to(values[leaf.name], count)[sample]))
            solver = _solver(case, record, evaluate) if self._moving else self._nominal.solver
            return solver.solve(SlopeBuilder(case, evaluate).conditions(record))

        with Evaluator(lambda leaf: values[leaf.name]) as evaluate:
            builder = SlopeBuilder(case, evaluate)
            conditions, geometry = builder.conditions(record), [evaluate(term) for term in self._moving]
        for held in builder.held:
            text = f"`{held.field}` of `{held.owner}` left its physical range, and was held at the edge"
            self._held[text] += int(np.broadcast_to(held.samples, count).sum())
        self._held[_OVERTOPPED] += int(np.broadcast_to(builder.is_overtopped, count).sum())
        try:
            return self._table(conditions, geometry, count, solve, are_few)
        except NoFlowError as error:
            raise NoResultError(f"`{record.name}` has no solution in some samples: {error}") from None

    @property
    def is_random(self) -> bool:
        return bool(seepage_variables(self._nominal.case, self._nominal.record))

    def nominal_flows(self) -> Flows:
        geometry = [self._nominal.evaluate(term) for term in self._moving]
        return self._table(self._nominal.conditions, geometry, 1, lambda _: self._nominal.flow, True)

    def ledger(self) -> SeepageLedger:
        return SeepageLedger(self._held, self._table.solves - 1, self._table.imbalance, self._table.errors)

    def absorb(self, ledger: SeepageLedger) -> None:
        table = self._table
        self._held.update(ledger.held)
        self._other_solves += ledger.solves
        table.imbalance = max(table.imbalance, ledger.imbalance)
        table.errors |= {key: max(error, table.errors.get(key, 0.0)) for key, error in ledger.errors.items()}

    def use(self) -> SeepageUse:
        table, solves = self._table, self._table.solves + self._other_solves
        return SeepageUse(self._nominal.record.name, self._nominal.flow, solves, table.imbalance, table.errors)

    def warnings(self) -> list[str]:
        found = self._nominal.warnings(self._wanted)
        found += [f"in {count:,} evaluations {text}" for text, count in self._held.items() if count]
        return found + [
            f"`{self._nominal.record.name}`: the interpolated {key.replace('_', ' ')} is up to {100 * error:.2g} % off "
            f"a direct solution; `fragility` solves each level directly"
            for key, error in self._table.errors.items()
            if error > 3 * TOLERANCES[key]
        ]
