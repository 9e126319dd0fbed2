"""The ground, its layers and its water."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol

from slopedsl.mechanics.arrays import Line, Values
from slopedsl.mechanics.section.loads import LineLoad, StripLoad
from slopedsl.mechanics.section.soils import Soil
from slopedsl.mechanics.section.supports import Anchor

if TYPE_CHECKING:
    from slopedsl.mechanics.runtime.packing import Packer


@dataclass(frozen=True)
class Layer:
    """With neither `below` nor `inside`, it fills the section."""

    soil: str
    below: Values | Line | None = None
    inside: Line | None = None


@dataclass(frozen=True)
class Crack:
    depth: Values
    water_depth: Values | None = None


class PoreWater(Protocol):
    """A model of `water/`. Its stage runs after the water table's, and sets the heads and wet tops of the slices."""

    def pack(self, packer: "Packer") -> None: ...


@dataclass(frozen=True)
class Section:
    ground: Line
    bottom: Values
    soils: Sequence[Soil]
    layers: Sequence[Layer]
    water_weight: Values
    water_table: Values | Line | None = None
    """It makes the ponds, and the pore pressures that `pore_water` leaves as they are."""
    pore_water: Sequence[PoreWater] = ()
    strip_loads: Sequence[StripLoad] = ()
    line_loads: Sequence[LineLoad] = ()
    horizontal_seismic: Values = 0.0
    vertical_seismic: Values = 0.0
    crack: Crack | None = None
    anchors: Sequence[Anchor] = ()

    def soil_number(self, name: str) -> int:
        return [soil.name for soil in self.soils].index(name)
