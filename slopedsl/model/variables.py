"""Builds the distributions of a case, and maps standard normals to the values of its variables."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from slopedsl.language.case import Case, Correlation, Variable
from slopedsl.language.diagnostics import fault
from slopedsl.language.terms import Evaluator, Leaf, Values, names
from slopedsl.language.values import terms_of
from slopedsl.probability import dependence
from slopedsl.probability import distributions as families
from slopedsl.probability.distributions import Constant, Distribution
from slopedsl.probability.fields import Pieces, RandomField
from slopedsl.probability.gaussian import Floats
from slopedsl.probability.truncation import Truncated

_BY_MOMENTS: dict[str, Callable[[Values, Values], Distribution]] = {
    "normal": families.Normal,
    "lognormal": families.Lognormal,
    "gumbel": families.Gumbel,
    "exponential": families.Exponential,
    "gamma": families.Gamma,
    "weibull": families.Weibull,
}
POSITIVE_FAMILIES = ("lognormal", "gamma", "weibull")


def parents_of(variable: Variable) -> set[str]:
    """The variables that its parameters or bounds depend on."""
    return {name for term in (*terms_of(variable.distribution), *variable.bounds) for name in names(term, "random")}


def parameters(variable: Variable, evaluate: Evaluator) -> dict[str, Values]:
    """With `sd` filled in where the family has one."""
    law = variable.distribution
    given: dict[str, Values] = {name: np.float64(1) * evaluate(law.term(name)) for name in law.fields}
    if "mean" in given and "sd" not in given:
        given["sd"] = np.abs(given["mean"]) * given.get("cov", 1.0)
    return given


def broken_rules(kind: str, given: dict[str, Values]) -> Iterable[tuple[Any, str, str, str]]:
    """Each rule of the family: where it is broken, the field to blame, the message and the fix."""
    for name, value in given.items():
        yield ~np.isfinite(value), name, f"`{name}` is not a finite number", "check for a division by zero"
    if "sd" in given:
        yield given["sd"] < 0, "sd" if "cov" not in given else "cov", "the spread is negative", "give 0 or more"
    if kind in POSITIVE_FAMILIES:
        is_broken = (given["mean"] < 0) | ((given["mean"] == 0) & (given["sd"] > 0))
        yield is_broken, "mean", f"a {kind} variable needs a mean above 0", "use `normal`, or declare its negative"
    if "min" in given:
        yield given["min"] > given["max"], "min", "`min` is above `max`", "swap the two"
        for name in given.keys() & {"mode", "mean"}:
            is_outside = (given[name] < given["min"]) | (given[name] > given["max"])
            yield is_outside, name, f"`{name}` is not between `min` and `max`", "check the three values"
    if kind == "beta":
        is_too_wide = (given["sd"] > 0) & (
            given["sd"] ** 2 >= (given["mean"] - given["min"]) * (given["max"] - given["mean"])
        )
        yield (
            is_too_wide,
            "sd",
            "no beta distribution between these bounds is this wide",
            "lower `sd`, or widen the bounds",
        )


def untruncated(variable: Variable, evaluate: Evaluator) -> Distribution:
    """Where a sample's parameters are impossible, its value is NaN."""
    kind, given = variable.distribution.kind, parameters(variable, evaluate)
    for is_broken, *_ in list(broken_rules(kind, given)):
        if np.any(is_broken):
            given = {name: np.where(is_broken, math.nan, value) for name, value in given.items()}
    if kind == "frequency_curve":
        return families.FrequencyCurve(*np.array(list(given.values())).reshape(2, -1))
    if np.all(given["sd"] == 0 if "sd" in given else given["min"] == given["max"]):
        return Constant(given["mean" if "sd" in given else "min"])
    if kind == "uniform":
        return families.Uniform(given["min"], given["max"])
    if kind == "triangular":
        return families.Triangular(given["min"], given["mode"], given["max"])
    if kind == "beta":
        return families.Beta(given["mean"], given["sd"], given["min"], given["max"])
    return _BY_MOMENTS[kind](given["mean"], given["sd"])


def distribution(variable: Variable, evaluate: Evaluator) -> Distribution:
    parent = untruncated(variable, evaluate)
    if variable.bounds == (-math.inf, math.inf) or isinstance(parent, Constant):
        return parent
    return Truncated(parent, *map(evaluate, variable.bounds))


class Variables:
    def __init__(self, case: Case) -> None:
        self._case = case
        self.nominal = Evaluator(self._declared_mean)
        """Evaluates a term with every variable at its declared mean."""

    def _declared_mean(self, leaf: Leaf) -> Values:
        if leaf.kind != "random" or leaf.name not in self._case.variables:
            return math.nan
        variable = self._case.variables[leaf.name]
        if variable.distribution.kind == "frequency_curve":
            return untruncated(variable, self.nominal).moments()[0]
        given = parameters(variable, self.nominal)
        return float(given["mean"] if "mean" in given else sum(given.values()) / len(given))

    def marginal(self, name: str) -> Distribution:
        """Any variables that it depends on are at their nominal values."""
        return distribution(self._case.variables[name], self.nominal)

    def needed_by(self, direct: Iterable[str]) -> list[str]:
        needed, waiting = set[str](), list(direct)
        while waiting:
            name = waiting.pop()
            if name not in needed:
                needed.add(name)
                waiting += parents_of(self._case.variables[name])
        return sorted(needed)

    def normal_correlation(self, correlation: Correlation) -> float:
        first, second = map(self.marginal, correlation.pair)
        if isinstance(first, Constant) or isinstance(second, Constant):
            return 0.0
        if correlation.kind == "normal_space":
            return correlation.coefficient
        if any(parents_of(self._case.variables[name]) for name in correlation.pair):
            message = "the parameters of one of these are random, so only their normals can be correlated"
            raise fault(
                "impossible-correlation",
                correlation.span,
                message,
                f"write `normal_space({correlation.coefficient:g})`",
            )
        if correlation.kind == "spearman":
            return dependence.normal_from_spearman(correlation.coefficient)
        try:
            return dependence.normal_from_pearson(first, second, correlation.coefficient)
        except dependence.UnreachableError as reach:
            message = f"these two distributions cannot have a correlation of {correlation.coefficient:g}"
            fix = f"they reach from {reach.least:.3f} to {reach.most:.3f}; for a rank correlation write `spearman(...)`"
            raise fault("impossible-correlation", correlation.span, message, fix) from None

    @cached_property
    def _normal_correlations(self) -> list[tuple[tuple[str, str], float]]:
        return [(correlation.pair, self.normal_correlation(correlation)) for correlation in self._case.correlations]

    def normal_matrix(self, chosen: list[str]) -> Floats:
        matrix = np.eye(len(chosen))
        for (first, second), coefficient in self._normal_correlations:
            if first in chosen and second in chosen:
                matrix[chosen.index(first), chosen.index(second)] = matrix[
                    chosen.index(second), chosen.index(first)
                ] = coefficient
        return matrix

    def pearson_matrix(self, chosen: list[str]) -> Floats:
        matrix = self.normal_matrix(chosen)
        for row, column in zip(*np.nonzero(matrix - np.eye(len(chosen))), strict=True):
            matrix[row, column] = dependence.pearson_series(self.marginal(chosen[row]), self.marginal(chosen[column]))(
                matrix[row, column]
            )
        return matrix


class Joint:
    """Some of a case's variables, as a function of independent standard normals.

    A plain variable takes one normal, and a spatial one as many as its layout has modes.
    """

    def __init__(
        self,
        case: Case,
        variables: Variables,
        direct: Iterable[str],
        layouts: Mapping[str, RandomField | Pieces] | None = None,
    ) -> None:
        self._case, self._layouts = case, layouts or {}
        self.variable_names = variables.needed_by(direct)
        by_layout: dict[int, list[str]] = {}
        for name in self.variable_names:
            by_layout.setdefault(id(self._layouts.get(name)), []).append(name)
        self._groups = [(group, dependence.square_root(variables.normal_matrix(group))) for group in by_layout.values()]
        self.names = [
            f"{name}#{mode}" if name in self._layouts else name
            for group, _ in self._groups
            for name in group
            for mode in range(self._layouts[name].modes if name in self._layouts else 1)
        ]
        """Of the normals."""

    def values(self, normals: Floats) -> dict[str, Values]:
        """A variable without spread comes out as one float, and a spatial one with a row a node."""
        rows, start = dict[str, Floats](), 0
        for group, root in self._groups:
            layout = self._layouts.get(group[0])
            own = normals[start : (start := start + len(group) * (layout.modes if layout else 1))]
            mixed = dependence.correlated(root, own.reshape(len(group), layout.modes, -1) if layout else own)
            rows |= {name: layout.expand(row) if layout else row for name, row in zip(group, mixed, strict=True)}

        def draw(leaf: Leaf) -> Values:
            marginal = distribution(self._case.variables[leaf.name], evaluate)
            if isinstance(marginal, Constant):
                return marginal.value
            if isinstance(self._layouts.get(leaf.name), RandomField) and not parents_of(
                self._case.variables[leaf.name]
            ):
                return marginal.from_many_normals(rows[leaf.name])
            return marginal.from_normal(rows[leaf.name])

        with Evaluator(draw) as evaluate, np.errstate(all="ignore"):
            return {name: evaluate(Leaf("random", name)) for name in self.variable_names}
