"""Soils, whose strength and weight may change from place to place."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeGuard

from slopedsl.mechanics.arrays import Floats, Values


@dataclass(frozen=True)
class Local:
    """A value at the base of a slice: see `strength.programs`. `gradient` drives; `rise` is to the right."""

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


def is_uniform(value: Strength) -> TypeGuard[Values]:
    return not isinstance(value, Local | Formula | Patches)


@dataclass(frozen=True)
class Soil:
    name: str
    unit_weight: Values | Patches
    saturated_unit_weight: Values | Patches
    cohesion: Strength = 0.0
    friction: Strength = 0.0
    """In degrees."""
    ru: Values = 0.0
    envelope: Strength | None = None
    """The strength as a formula of the normal stress, in place of cohesion and friction."""
    by_suction: Formula | None = None
    """What suction adds."""
    friction_share: Formula | None = None
    """It multiplies tan(phi)."""
    first_stage: int = 0
    """Of its history."""
    undrained: tuple[Values, Values] | None = None
    """In a drawdown: d, and psi in degrees."""
    b_bar: Values | None = None

    def with_suction(self, strength: Strength) -> Strength:
        if self.by_suction is None and not isinstance(strength, Local):
            return strength
        return Formula("+", (strength, self.by_suction or 0.0))

    @property
    def has_uniform_strength(self) -> bool:
        return (
            is_uniform(self.cohesion)
            and is_uniform(self.friction)
            and self.envelope is None
            and not (self.by_suction or self.friction_share)
        )

    @property
    def is_heavier_wet(self) -> bool:
        return self.saturated_unit_weight is not self.unit_weight
