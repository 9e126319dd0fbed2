"""Vertical loads on the ground."""

from dataclasses import dataclass

from slopedsl.mechanics.arrays import Values


@dataclass(frozen=True)
class StripLoad:
    start: Values
    end: Values
    start_pressure: Values
    end_pressure: Values


@dataclass(frozen=True)
class LineLoad:
    at: Values
    force: Values
