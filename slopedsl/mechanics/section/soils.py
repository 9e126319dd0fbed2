"""Soils, whose strength and weight may change from place to place."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

from slopedsl.mechanics.arrays import Floats, Values


@dataclass(frozen=True)
class Local:
    """A value at the base of a slice: `x`, `y`, `depth`, `effective_stress` or `suction`."""

    name: str


@dataclass(frozen=True, eq=False)
class Formula:
    """A strength that changes from place to place. Conditions are margins, negative where true."""

    operator: str
    operands: tuple["Strength", ...]


@dataclass(frozen=True, eq=False)
class Patches:
    """A value at each node of a grid (y fastest), or on each piece of the slip surface: a row each."""

    values: Floats
    grid: tuple[tuple[float, float, int], tuple[float, float, int]] | None = None
    """The left edge, width and number of its columns; the lowest node, step and number of nodes of each."""
    edges: Sequence[float] = ()
    """The x of the pieces' edges, rising."""


Strength: TypeAlias = Values | Local | Formula | Patches


@dataclass(frozen=True)
class Soil:
    name: str
    unit_weight: Values | Patches
    saturated_unit_weight: Values | Patches
    cohesion: Strength = 0.0
    friction: Strength = 0.0
    """In degrees."""
    ru: Values = 0.0

    @property
    def is_heavier_wet(self) -> bool:
        return self.saturated_unit_weight is not self.unit_weight
