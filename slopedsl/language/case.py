"""The checked case: every name resolved, every dimension checked, every param folded in."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TypeAlias

from slopedsl.language import syntax
from slopedsl.language.data.log import DataLog
from slopedsl.language.program import Program
from slopedsl.language.source import Span
from slopedsl.language.terms import Term
from slopedsl.language.units import Dimension, System
from slopedsl.language.values import Condition, Record, Value

Override: TypeAlias = syntax.Expression | syntax.Random | Value


@dataclass(frozen=True)
class Variable:
    name: str
    span: Span
    distribution: Record
    bounds: tuple[Term, Term]
    bounds_span: Span
    dimension: Dimension | None
    data: tuple[float, ...] = ()
    """The values that it was fitted to."""


@dataclass(frozen=True)
class Correlation:
    pair: tuple[str, str]
    kind: str
    coefficient: float
    span: Span


@dataclass(frozen=True)
class Sweep:
    name: str
    values: tuple[Value, ...]
    is_of_scenarios: bool = False


@dataclass(frozen=True)
class Requirement:
    text: str
    condition: Condition
    span: Span


@dataclass
class Case:
    """Where the file has errors, what they touch is left out, so that lint can still check the rest."""

    program: Program
    overrides: Mapping[str, Override]
    title: str
    units: System
    params: dict[str, Value] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)
    correlations: list[Correlation] = field(default_factory=list)
    spatial: dict[str, Record] = field(default_factory=dict)
    """The model of each spatial variable. Those of one statement share one record."""
    blocks: dict[str, dict[str, Record]] = field(default_factory=dict)
    """By kind, then by name. A block without a name goes by its kind."""
    layers: list[Record] = field(default_factory=list)
    limit_states: dict[str, Condition] = field(default_factory=dict)
    analyses: dict[str, Record] = field(default_factory=dict)
    sweeps: dict[str, tuple[Sweep, ...]] = field(default_factory=dict)
    """By the name of the analysis."""
    scenarios: dict[str, Mapping[str, Override]] = field(default_factory=dict)
    requirements: list[Requirement] = field(default_factory=list)
    taken_as: dict[str, Dimension] = field(default_factory=dict)
    """The dimension that a param or variable without a unit took from its place."""
    data: DataLog = field(default_factory=DataLog)
    faulty_kinds: set[str] = field(default_factory=set)
    """The kinds of statement of which one was left out."""

    def all(self, kind: str) -> dict[str, Record]:
        return self.blocks.get(kind, {})

    def only(self, kind: str) -> Record | None:
        return self.all(kind).get(kind)
