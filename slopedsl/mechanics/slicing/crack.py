"""A tension crack, which ends the surface, and the push of the water in it."""

import math

from slopedsl.mechanics.faults import INADMISSIBLE, SOUND, UNCRACKED
from slopedsl.mechanics.geometry.traces import frame_of, height_beside, height_on, segment_at, table_beside
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import GROUND, Work
from slopedsl.mechanics.section import Crack
from slopedsl.mechanics.slicing.ponds import push_with_water
from slopedsl.mechanics.slicing.surface import circle_crossings, surface_height


class CrackInput(Struct):
    depth: OfForces
    water_depth: OfForces
    """Negative where the water stands as high as it does in the ground."""


_crack = reader(CrackInput)


def pack_crack(packer: Packer, crack: Crack) -> int:
    water_depth = -1.0 if crack.water_depth is None else crack.water_depth
    return packer.add(CrackInput, depth=crack.depth, water_depth=water_depth)


def end_at_crack(work: Work, own: int) -> int:
    """Moves the entry down to the last place where the surface is as deep as the crack, if there is one."""
    surface, frame, tolerance = work.surface, frame_of(work), work.inputs.tolerance
    depth, points, last = _crack(work.extras, own, 0).depth, frame.points, surface.pieces
    if depth <= 0:
        return SOUND
    if work.trial.is_whole:
        surface.notes |= UNCRACKED
        return SOUND
    right, piece = surface.x[last], last - 1
    while right > surface.x[0] + tolerance:
        segment = segment_at(points, frame.traces[GROUND], right - tolerance)
        while piece > 0 and surface.x[piece] > right - tolerance:
            piece -= 1
        left = max(points.x[segment], surface.x[piece])
        spare = height_on(points, segment, right) - depth - surface_height(surface, piece, right)
        if spare >= 0 and right == surface.x[last] and (surface.open_fault or spare > 100 * tolerance):
            return SOUND
        foot = right if spare >= 0 else _foot(work, piece, segment, left, right, depth)
        if left - tolerance <= foot <= right and foot > surface.x[0] + 10 * tolerance:
            surface.entry_x, surface.entry_y = surface.x[last], surface.y[last]
            surface.y[piece + 1] = surface_height(surface, piece, foot)
            surface.x[piece + 1], surface.pieces, surface.crack_depth, surface.open_fault = (
                foot,
                piece + 1,
                depth,
                SOUND,
            )
            return SOUND
        right = min(left, right - tolerance)
    surface.notes |= UNCRACKED
    # A search has the same surface among its whole trials.
    return INADMISSIBLE if work.inputs.is_searched else SOUND


@kernel
def _foot(work: Work, piece: int, segment: int, left: float, right: float, depth: float) -> float:
    """Where the piece rises through that depth under that segment of the ground; infinite if it does not."""
    surface, points = work.surface, frame_of(work).points
    if surface.radius[piece] > 0:
        return circle_crossings(surface, piece, points.x[segment], points.y[segment] - depth, points.slope[segment])[1]
    at_left = height_on(points, segment, left) - depth - surface_height(surface, piece, left)
    at_right = height_on(points, segment, right) - depth - surface_height(surface, piece, right)
    return left + (right - left) * at_left / (at_left - at_right) if at_left >= 0 else math.inf


def fill_crack(work: Work, own: int) -> int:
    """As high as the water stands in the ground, unless its depth is given. A pond over it fills it in any case."""
    slices, frame, tolerance, depth = work.slices, frame_of(work), work.inputs.tolerance, work.surface.crack_depth
    if depth > 0:
        x, foot, given = slices.x[slices.count], slices.y[slices.count], _crack(work.extras, own, 0).water_depth
        top, table = height_beside(frame, GROUND, x, -tolerance), table_beside(frame, x, -tolerance)
        level = max(table, foot + work.surface.crack_water)
        if given >= 0:
            level = table if table > top else foot + min(given, depth)
        push_with_water(slices, slices.count - 1, work.inputs.water_weight, level, foot, top)
    return SOUND
