"""The families of slip surfaces, a file a family."""

from slopedsl.mechanics.surfaces.arc import Arc
from slopedsl.mechanics.surfaces.blocks import Blocks
from slopedsl.mechanics.surfaces.circle import Circle
from slopedsl.mechanics.surfaces.circles import Circles
from slopedsl.mechanics.surfaces.composite import Composite, Composites
from slopedsl.mechanics.surfaces.double_circle import DoubleCircle
from slopedsl.mechanics.surfaces.double_circles import DoubleCircles
from slopedsl.mechanics.surfaces.family import GivenSurface, Search
from slopedsl.mechanics.surfaces.polyline import Polyline
from slopedsl.mechanics.surfaces.polylines import Polylines

FAMILIES: dict[str, type[GivenSurface] | type[Search]] = {
    "circle": Circle,
    "arc": Arc,
    "polyline": Polyline,
    "composite": Composite,
    "double_circle": DoubleCircle,
    "blocks": Blocks,
    "circles": Circles,
    "composites": Composites,
    "double_circles": DoubleCircles,
    "polylines": Polylines,
}
"""By their names in the vocabulary."""
