"""One solved surface of the nominal section: where it runs, and its slices."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.search.trials import Trials

if TYPE_CHECKING:
    from slopedsl.mechanics.methods.block_table import BlockTable


@dataclass(frozen=True)
class SliceTable:
    """From the exit to the entry. Angles are in degrees; the base angle is positive where the base drives the slide."""

    width: Floats
    base_angle: Floats
    base_length: Floats
    weight: Floats
    pore_pressure: Floats
    cohesion: Floats
    friction: Floats
    soil: tuple[str, ...]


@dataclass(frozen=True)
class SideForces:
    """Those between the slices, at their edges from the exit to the entry. They leave out the still water of a pond."""

    inclination: float
    """Lambda: the shear over the normal force, at its peak. NaN where the method takes the leans as given."""
    leans: Floats
    """The same at each edge."""
    normal: Floats
    """Negative for tension."""
    levels: Floats
    """Of the line of thrust; NaN where there is no compression to speak of."""
    ground: Floats


@dataclass(frozen=True)
class BarAndCenters:
    centers: tuple[tuple[float, float], tuple[float, float]]
    """The left, then the right."""
    level: float


@dataclass(frozen=True)
class Solution:
    factor: float
    toward: str
    points: Floats
    """The edges of the slices on the base, from the exit to the entry."""
    corners: Floats
    """Of a polyline; the two ends of an arc or a composite, before any crack cuts it short."""
    center: tuple[float, float] | None
    radius: float | None
    is_composite: bool
    """Whether it leaves its circle for the bottom."""
    bar: BarAndCenters | None
    """Of a double circle."""
    depth: float
    slices: SliceTable
    side_forces: SideForces | None
    """Of a method that finds them, where they balance."""
    trial: Trials
    pulls: dict[str, float]
    """The force in each anchor, before any division by F; 0 where it does not cross the surface."""
    piles: dict[str, float]
    """The same of each pile."""
    blocks: "BlockTable | None"
    drawdown: tuple[float, ...]
    """F in each of its stages."""
    warnings: tuple[str, ...] = ()
