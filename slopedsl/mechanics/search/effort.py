"""How hard a search looks."""

from dataclasses import dataclass
from typing import NamedTuple


@dataclass(frozen=True)
class Effort:
    spacing: float
    """Of the stations next to a feature, as a share of its height."""
    growth: float
    most_stations: int
    sags: tuple[float, ...]
    starts: int
    """How many hollows of each shape are followed."""
    last_step: float
    patience: int = 15
    """Of the evolution strategy."""
    promise: float = 1.4
    """A scan looks closer where F is within this multiple of the best."""


ROUTINE = Effort(
    spacing=0.35, growth=1.5, most_stations=48, sags=(0.15, 0.5, 0.95), starts=3, last_step=1e-3, patience=8
)
THOROUGH = Effort(
    spacing=0.2, growth=1.3, most_stations=90, sags=(0.03, 0.25, 0.5, 0.75, 1.0), starts=4, last_step=5e-5
)


class Round(NamedTuple):
    """One round of descents, from the best trials so far."""

    first_step: float
    last_step: float
    """0 for the effort's own."""
    within: float
    """A trial goes in if its F is within this multiple of the best."""
    starts: float
    """At most so many go in, as a multiple of the effort's `starts`."""
    adds_detail: bool = False
    is_rough: bool = False
    """With few slices. Each F is then worked out again with all."""
    evolves: bool = True
