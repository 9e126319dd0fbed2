"""Loads on the ground. A level one is positive to the right."""

from collections.abc import Mapping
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
    spread: Values | None = None
    """In degrees."""
    consolidation: Mapping[str, Values] | None = None
    """By soil; 1 for those left out. Without it the load is no part of the vertical effective stress."""


@dataclass(frozen=True)
class LineLoad:
    at: Values
    force: Values
    level: Values | None = None
