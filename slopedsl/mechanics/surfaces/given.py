"""The checks that given surfaces share."""

import math

from slopedsl.mechanics.faults import LEAVES_SECTION, OVERHANGS, SOUND, UNDER_BOTTOM
from slopedsl.mechanics.geometry.traces import frame_of, height_on, segment_at
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import BOTTOM, Work
from slopedsl.mechanics.slicing.surface import lowest_level, surface_height

# Typed coordinates are rounded. This share of the section's size is let pass.
_ROUNDING = 1e-4


@kernel
def slack_of(work: Work) -> float:
    return _ROUNDING * work.inputs.extent


@kernel
def check_depth(work: Work) -> int:
    """Against the lowest point of the bottom."""
    is_under = lowest_level(work.surface) < frame_of(work).traces[BOTTOM].lowest - slack_of(work)
    return UNDER_BOTTOM if is_under and not work.inputs.follows_bottom else SOUND


def stay_over_bottom(work: Work, own: int) -> int:
    """Against all of a bottom that is a line. An arc comes nearest a segment where the two are parallel."""
    surface, points, bottom = work.surface, frame_of(work).points, frame_of(work).traces[BOTTOM]
    for piece in range(surface.pieces):
        start, end = surface.x[piece] + work.inputs.tolerance, surface.x[piece + 1] - work.inputs.tolerance
        for segment in range(segment_at(points, bottom, start), segment_at(points, bottom, end) + 1):
            left, right, slope = max(start, points.x[segment]), min(end, points.x[segment + 1]), points.slope[segment]
            secant = math.sqrt(1 + slope * slope)
            parallel = (
                surface.center_x[piece] + surface.radius[piece] * slope / secant if surface.radius[piece] else left
            )
            for x in (left, right, min(max(parallel, left), right)):
                if surface_height(surface, piece, x) < height_on(points, segment, x) - slack_of(work) * secant:
                    return UNDER_BOTTOM
    return SOUND


@kernel
def check_arc(work: Work) -> int:
    """An upper end that never comes out of the ground is left open: a crack may yet end it."""
    surface, slack = work.surface, slack_of(work)
    x, y, radius = surface.center_x[0], surface.center_y[0], surface.radius[0]
    if math.hypot(surface.x[0] - x, surface.y[0] - y) < radius - slack:
        return LEAVES_SECTION
    if surface.y[0] > y + slack:
        return OVERHANGS
    if math.hypot(surface.x[1] - x, surface.y[1] - y) < radius - slack:
        surface.open_fault, surface.y[1] = LEAVES_SECTION, y - math.sqrt(radius * radius - (surface.x[1] - x) ** 2)
    elif surface.y[1] > y:
        surface.open_fault = OVERHANGS if surface.y[1] > y + slack else SOUND
        surface.x[1], surface.y[1] = x + radius, y
    return check_depth(work)
