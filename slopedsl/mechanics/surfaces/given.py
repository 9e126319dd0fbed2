"""The checks that given surfaces share."""

import math

from slopedsl.mechanics.faults import LEAVES_SECTION, OVERHANGS, SOUND, UNDER_BOTTOM
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.slicing.surface import lowest_level

# Typed coordinates are rounded. This share of the section's size is let pass.
_ROUNDING = 1e-4


@kernel
def slack_of(work: Work) -> float:
    return _ROUNDING * work.inputs.extent


@kernel
def check_depth(work: Work) -> int:
    return UNDER_BOTTOM if lowest_level(work.surface) < work.inputs.bottom - slack_of(work) else SOUND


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
