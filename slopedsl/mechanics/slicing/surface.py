"""The slip surface in hand: setting it, its height, and where it meets a line."""

import math

from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Surface


@kernel
def set_arc(surface: Surface, x1: float, y1: float, x2: float, y2: float, rise: float) -> None:
    """The centre lies `rise` above the middle of the chord, square to it."""
    chord = math.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2)
    surface.pieces, surface.soil[0], surface.radius[0] = 1, -1, math.sqrt(rise * rise + chord * chord / 4)
    surface.x[0], surface.y[0], surface.x[1], surface.y[1] = x1, y1, x2, y2
    surface.center_x[0] = (x1 + x2) / 2 - rise * (y2 - y1) / chord
    surface.center_y[0] = (y1 + y2) / 2 + rise * (x2 - x1) / chord


@kernel
def set_straight(surface: Surface, corners: int) -> None:
    """Joins the corners that are already written."""
    surface.pieces = corners - 1
    for piece in range(corners - 1):
        surface.radius[piece], surface.soil[piece] = 0.0, -1


@kernel
def surface_height(surface: Surface, piece: int, x: float) -> float:
    radius, offset = surface.radius[piece], x - surface.center_x[piece]
    if radius > 0:
        return float(surface.center_y[piece] - math.sqrt(max(0.0, (radius - offset) * (radius + offset))))
    run = surface.x[piece + 1] - surface.x[piece]
    share = (x - surface.x[piece]) / run if run > 0 else 0.0
    return float(surface.y[piece] + share * (surface.y[piece + 1] - surface.y[piece]))


@kernel
def lowest_level(surface: Surface) -> float:
    lowest = surface.y[0]
    for piece in range(surface.pieces):
        lowest = min(lowest, surface.y[piece + 1])
        if surface.radius[piece] > 0 and surface.x[piece] < surface.center_x[piece] < surface.x[piece + 1]:
            lowest = min(lowest, surface.center_y[piece] - surface.radius[piece])
    return float(lowest)


@kernel
def circle_crossings(surface: Surface, piece: int, x: float, y: float, slope: float) -> tuple[float, float]:
    """The x, left then right, where the line through (x, y) meets the piece's circle; infinite where it does not."""
    height = y + slope * (surface.center_x[piece] - x) - surface.center_y[piece]
    steepness = 1 + slope * slope
    room = surface.radius[piece] ** 2 * steepness - height * height
    if room <= 0:
        return math.inf, math.inf
    middle, half = surface.center_x[piece] - slope * height / steepness, math.sqrt(room) / steepness
    return middle - half, middle + half
