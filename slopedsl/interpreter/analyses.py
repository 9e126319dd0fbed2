"""Runs the analyses that need only one set of values of the case."""

import math
from collections.abc import Callable
from dataclasses import replace

from slopedsl.interpreter.limit_state import LimitState
from slopedsl.interpreter.results import Estimate, Outcome, SlopeResult, ValueResult
from slopedsl.interpreter.sampling import monte_carlo
from slopedsl.interpreter.workbench import Workbench
from slopedsl.language.terms import Leaf
from slopedsl.language.values import Condition, Entity, Record, Scalar
from slopedsl.reliability import moment_methods
from slopedsl.reliability.form import form
from slopedsl.reliability.importance import importance_sampling
from slopedsl.reliability.problem import NoResultError
from slopedsl.reliability.subset import subset_simulation


def deterministic(bench: Workbench, analysis: Record) -> Outcome:
    subject = analysis.fields["of"]
    if isinstance(subject, Entity):
        slope, required = (
            bench.nominal_slope(subject.name),
            analysis.number("required_fs") if "required_fs" in analysis else None,
        )
        solution = slope.solution
        blocks = solution.blocks.at_factor(required or solution.factor) if solution.blocks else None
        return Outcome(
            analysis,
            SlopeResult(solution.factor, slope.slope.method, slope.surface, blocks, required),
            warnings=(*solution.warnings, *bench.seepage_warnings(Leaf("slope", subject.name))),
            seepage=bench.nominal_seepage_uses(Leaf("slope", subject.name)),
            units=bench.case.units,
        )
    scalar = analysis.get("of", Scalar)
    value, warnings = bench.nominal_value(scalar.term)
    if not math.isfinite(value):
        raise NoResultError(
            "the value is not a finite number: check for a division by zero, or the root of a negative number"
        )
    return Outcome(
        analysis,
        ValueResult(value),
        warnings=tuple(warnings),
        unit=bench.case.units.label(scalar.dimension),
        seepage=bench.nominal_seepage_uses(scalar.term),
    )


def limit_surface(bench: Workbench, analysis: Record) -> Outcome:
    fit = bench.limit_surface(analysis.name)
    return Outcome(analysis, fit.result(), warnings=tuple(fit.warnings()), units=bench.case.units)


def reliability(bench: Workbench, analysis: Record) -> Outcome:
    condition = analysis.get("limit_state", Condition)
    problem = LimitState(bench, condition, analysis.fields["surface"])
    result = _METHODS[analysis.kind](bench, problem, analysis)
    warnings = (*result.warnings, *problem.warnings())
    return Outcome(
        analysis,
        replace(result, warnings=()),
        None,
        warnings,
        problem.uses(),
        bench.case.units.label(condition.dimension),
        problem.layouts,
        tuple(seepage.use() for seepage in problem.seepages.values()),
        problem.kept.samples(),
        problem.kept.realisation,
    )


_METHODS: dict[str, Callable[[Workbench, LimitState, Record], Estimate]] = {
    "monte_carlo": monte_carlo,
    "taylor": lambda _, problem, __: moment_methods.taylor(problem),
    "fosm": lambda _, problem, __: moment_methods.fosm(problem),
    "point_estimate": lambda _, problem, __: moment_methods.point_estimate(problem),
    "form": lambda _, problem, __: form(problem),
    "sorm": lambda _, problem, __: form(problem, is_second_order=True),
    "importance_sampling": lambda bench, problem, options: importance_sampling(
        problem, options.number("cov"), bench.seed_of(options), int(options.number("samples"))
    ),
    "subset_simulation": lambda bench, problem, options: subset_simulation(
        problem, int(options.number("samples")), bench.seed_of(options)
    ),
}
