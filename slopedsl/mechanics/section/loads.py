"""Loads on the ground. A level one is positive to the right."""

from dataclasses import dataclass

from slopedsl.mechanics.arrays import Values


@dataclass(frozen=True)
class StripLoad:
    start: Values
    end: Values
    start_pressure: Values
    end_pressure: Values
    level: tuple[Values, Values] | None = None
    """At its two ends, for each unit of width."""


@dataclass(frozen=True)
class LineLoad:
    at: Values
    force: Values
    level: Values | None = None
