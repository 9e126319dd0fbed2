"""Cuts a searched polyline off at its floor: where it would go under a guide or the bottom, it runs along that."""

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.geometry.outcrops import cover_over, next_outcrop
from slopedsl.mechanics.geometry.traces import frame_of, ground_point, height_on, segment_at, segment_onward
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import BOTTOM, ENTRY, EXIT, GROUND, NO_LINE, Points, Trace, Work
from slopedsl.mechanics.surfaces.floors import MOST_GUIDES
from slopedsl.mechanics.surfaces.searched import Limits, guide_of


@kernel
def end_at_outcrops(work: Work, limits: Limits) -> int:
    """Moves an end that is under the floor inward, to the outcrop. Returns a bit for each end that is then on one."""
    frame, axes, tolerance, on_outcrop = frame_of(work), work.trial.axes, work.inputs.tolerance, 0
    for place in range(MOST_GUIDES):
        number = guide_of(work, limits, place)
        is_near = number != NO_LINE and frame.traces[number].highest > frame.traces[GROUND].lowest - tolerance
        for end in range(2 if is_near else 0):
            line, (x, y, _) = frame.traces[number], ground_point(frame, axes[end])
            cover = cover_over(frame, line, x, y)
            if cover < -tolerance:
                station = next_outcrop(frame, line, axes[end], 1 - 2 * end, tolerance)
                is_allowed = station <= frame.exit_to if end == EXIT else station >= frame.entry_from
                axes[end] = station if is_allowed and axes[EXIT] < station < axes[ENTRY] else axes[end]
            on_outcrop |= (cover < 10 * tolerance) << end
    return on_outcrop


@kernel
def cut_off_at_floor(work: Work, limits: Limits, count: int) -> int:
    """Of the surface in hand, given how many corners it has. Returns how many it then has; 0 if it cannot be done."""
    frame, surface = frame_of(work), work.surface
    for place in range(MOST_GUIDES + 1):
        number = guide_of(work, limits, place) if place < MOST_GUIDES else BOTTOM
        if number != NO_LINE and _reaches(surface.y, count, frame.traces[number].highest + work.inputs.tolerance):
            # A polyline has no use for the centres, so they serve as a second set of corners.
            xs, ys = surface.center_x, surface.center_y
            for corner in range(count):
                xs[corner], ys[corner] = surface.x[corner], surface.y[corner]
            count = _cut_off(
                xs, ys, count, frame.points, frame.traces[number], surface.x, surface.y, work.inputs.tolerance
            )
    return count


@kernel
def _reaches(ys: Floats, count: int, level: float) -> bool:
    under = 0
    for corner in range(count):
        under += ys[corner] < level
    return under > 0


@kernel
def _cut_off(
    xs: Floats, ys: Floats, count: int, points: Points, floor: Trace, new_xs: Floats, new_ys: Floats, tolerance: float
) -> int:
    """The higher of a polyline and a floor. Returns its corners; 0 where an end is under the floor."""
    x, end, own, other = xs[0], xs[count - 1], 0, segment_at(points, floor, xs[0] + tolerance)
    if ys[0] < height_on(points, other, x) - tolerance:
        return 0
    found, after = 1, 0.0
    while x < end - tolerance:
        own, other = (
            segment_onward(xs, own, count - 1, x + tolerance),
            segment_onward(points.x, other, floor.last, x + tolerance),
        )
        following = max(min(xs[own + 1], points.x[other + 1]), x + tolerance)
        slope = (ys[own + 1] - ys[own]) / (xs[own + 1] - xs[own])
        before = ys[own] + slope * (x - xs[own]) - height_on(points, other, x)
        if found > 1 and min(before, after) < -tolerance and abs(before - after) > 100 * tolerance:
            return 0
        height = ys[own] + slope * (following - xs[own])
        after = height - height_on(points, other, following)
        if before * after < 0 and min(abs(before), abs(after)) > tolerance:
            crossing = x + (following - x) * before / (before - after)
            if x + tolerance < crossing < following - tolerance:
                new_xs[found], new_ys[found], found = crossing, height_on(points, other, crossing), found + 1
        is_corner = following >= xs[own + 1] - tolerance if after > 0 else following >= points.x[other + 1]
        if abs(after) <= tolerance or is_corner:
            new_xs[found], new_ys[found], found = following, height - min(after, 0.0), found + 1
        x = following
    return found if after >= -tolerance else 0
