"""What holds a slope."""

from dataclasses import dataclass

from slopedsl.mechanics.arrays import Point, Values


@dataclass(frozen=True)
class Anchor:
    name: str
    head: Point
    tail: Point
    force: Values
    is_passive: bool = False
    bond: Values | None = None
