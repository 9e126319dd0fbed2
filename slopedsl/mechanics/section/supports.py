"""What holds a slope."""

from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Point, Values


@dataclass(frozen=True)
class Anchor:
    name: str
    head: Point
    tail: Point
    force: Values
    is_passive: bool = False
    bond: Values | None = None
    front_bond: Values | None = None
    plate: Values | None = None
    interface: Values | None = None
    """In degrees."""
    is_tangent: bool = False


@dataclass(frozen=True)
class Pile:
    name: str
    head: Point
    tip: Point
    force: Values | None
    row: tuple[Values, Values] | None = None
    """The diameter and the spacing."""
    is_passive: bool = False

    @property
    def downward(self) -> tuple[Point, Point]:
        return (self.head, self.tip) if np.mean(self.head[1]) >= np.mean(self.tip[1]) else (self.tip, self.head)
