"""The search over non-circular surfaces.

Nodes hang under the chord between two ends on the ground; each has two axes, its share of the span and its drop. The
surface is their lower convex hull, cut off by the guide and the bottom: where it would go under either, it runs along
it. That is how a thin layer is followed, however it bends.
"""

import math
from dataclasses import dataclass

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.faults import INADMISSIBLE, SOUND
from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, ground_point, height_on, segment_at, segment_onward
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.work import BOTTOM, ENTRY, EXIT, SAG, Points, Surface, Trace, Trial, Work
from slopedsl.mechanics.search.effort import Effort, Round
from slopedsl.mechanics.search.evolution import Evolution, evolve
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.slicing.surface import set_straight
from slopedsl.mechanics.solution import Solution
from slopedsl.mechanics.surfaces.family import Search, rounded_corners
from slopedsl.mechanics.surfaces.node_moves import move_nodes
from slopedsl.mechanics.surfaces.nodes import FIRST_NODE, NARROWEST, Nodes, renew_nodes
from slopedsl.mechanics.surfaces.polyline import Polyline
from slopedsl.mechanics.surfaces.searched import guide_of, limits_of, pack_search, place_ends

_STEEPEST_EXIT, _STEEPEST_ENTRY = math.tan(math.radians(50)), math.tan(math.radians(85))
_USUAL_EXIT, _USUAL_ENTRY = math.tan(math.radians(30)), math.tan(math.radians(55))
_SHARPEST_TURN = math.cos(math.radians(70))
_THINNEST = 1e-3


@dataclass(frozen=True)
class Polylines(Search):
    # A straight base needs few slices: it is the nodes that cut it finely.
    rounds = (
        Round(0.1, 0.02, within=math.inf, starts=1000.0, is_rough=True, evolves=False),
        Round(0.03, 0.004, within=1.15, starts=4.0, adds_detail=True, is_rough=True, evolves=False),
        Round(0.015, 0.002, within=1.08, starts=2.0, adds_detail=True, is_rough=True, evolves=False),
        Round(0.01, 0.001, within=1.03, starts=1.0, adds_detail=True, is_rough=True),
        Round(0.01, 0.0, within=1.01, starts=0.5, adds_detail=True),
    )
    local_round = Round(0.01, 0.0, within=1.0, starts=1.0, adds_detail=True, is_rough=True, evolves=False)
    is_free = True
    roughness = 2e-2
    descents_a_part = 2

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        own = pack_search(packer, lines, section, self)
        packer.add_stage("slicing", place_trial_polyline, own)
        packer.add_stage("starting", start_polyline)
        packer.add_stage("improving", renew_nodes, nodes := packer.add(Nodes))
        packer.add_stage("improving", move_nodes, nodes)
        packer.add_stage("improving", scale_by_room)
        packer.add_stage("improving", evolve, packer.add(Evolution))

    def shapes(self, effort: Effort, guides: int) -> list[tuple[int, float]]:
        return [*((0, sag) for sag in effort.sags), *((guide, 0.0) for guide in range(guides))]

    def as_given(self, solution: Solution, datum: Datum, digits: int) -> Polyline:
        return Polyline(rounded_corners(solution, digits))


def start_polyline(work: Work, own: int) -> int:
    """A passive wedge and an active wedge, which the guide cuts off; or with a sag, a rough arc."""
    trial, frame = work.trial, frame_of(work)
    (x1, y1, _), (x2, y2, _) = ground_point(frame, trial.axes[EXIT]), ground_point(frame, trial.axes[ENTRY])
    sag, slope = trial.axes[SAG], (y2 - y1) / max(x2 - x1, work.inputs.tolerance)
    meeting = min(0.9, max(0.1, (_USUAL_ENTRY - slope) / (_USUAL_ENTRY + _USUAL_EXIT)))
    for node in range(2):
        share = 0.3 + 0.45 * node if sag > 0 else 0.9 * meeting + 0.1 * node
        drop = sag * share * (1 - share) if sag > 0 else 0.9 * meeting * (slope + _USUAL_EXIT)
        trial.axes[FIRST_NODE + 2 * node], trial.axes[FIRST_NODE + 2 * node + 1] = share, drop
    trial.axis_count = FIRST_NODE + 4
    return SOUND


def place_trial_polyline(work: Work, own: int) -> int:
    frame, surface, limits, tolerance = (
        frame_of(work),
        work.surface,
        limits_of(work.extras, own, 0),
        work.inputs.tolerance,
    )
    ends, length, first, last = place_ends(work, limits)
    if length == 0:
        return INADMISSIBLE
    # A polyline has no use for the centres, so they serve as a second set of corners.
    xs, ys, other_xs, other_ys = surface.x, surface.y, surface.center_x, surface.center_y
    count = _hang_nodes(work.trial, ends, xs, ys)
    count = _cut_off(xs, ys, count, frame.points, guide_of(work, limits), other_xs, other_ys, tolerance)
    count = _cut_off(other_xs, other_ys, count, frame.points, frame.traces[BOTTOM], xs, ys, tolerance)
    if count == 0:
        return INADMISSIBLE
    set_straight(surface, count)
    is_deep = _depth(surface, frame.points, first, last, tolerance) >= max(limits.min_depth, _THINNEST * length)
    return SOUND if is_deep and _is_well_shaped(surface) else INADMISSIBLE


@kernel
def _height(xs: Floats, ys: Floats, first: int, x: float) -> float:
    """On the segment from that corner, carried on straight."""
    run = xs[first + 1] - xs[first]
    return float(ys[first] + ((x - xs[first]) / run if run > 0 else 0.0) * (ys[first + 1] - ys[first]))


@kernel
def _hang_nodes(trial: Trial, ends: tuple[float, float, float, float], xs: Floats, ys: Floats) -> int:
    """Keeps the nodes in order and on their hull. It moves them in the trial too, so that none gets lost inside."""
    axes, nodes, share, count = trial.axes, (trial.axis_count - FIRST_NODE) // 2, 0.0, 1
    xs[0], ys[0] = 0.0, 0.0
    for node in range(nodes + 1):
        place = FIRST_NODE + 2 * node
        if node < nodes:
            axes[place] = min(1 - (nodes - node) * NARROWEST, max(share + NARROWEST, axes[place]))
        share, drop = (axes[place], axes[place + 1]) if node < nodes else (1.0, 0.0)
        while count > 1 and _height(xs, ys, count - 2, share) <= drop + 1e-12:
            count -= 1
        xs[count], ys[count], count = share, drop, count + 1
    segment = 0
    for place in range(FIRST_NODE, trial.axis_count if count < nodes + 2 else 0, 2):
        while xs[segment + 1] < axes[place]:
            segment += 1
        axes[place + 1] = _height(xs, ys, segment, axes[place])
    x1, y1, x2, y2 = ends
    for corner in range(count):
        xs[corner], ys[corner] = x1 + xs[corner] * (x2 - x1), y1 + xs[corner] * (y2 - y1) - ys[corner] * (x2 - x1)
    return count


@kernel
def _cut_off(
    xs: Floats, ys: Floats, count: int, points: Points, floor: Trace, new_xs: Floats, new_ys: Floats, tolerance: float
) -> int:
    """The higher of a polyline and a floor. Returns its corners; 0 where an end is under the floor."""
    under = 0
    for corner in range(count):
        new_xs[corner], new_ys[corner] = xs[corner], ys[corner]
        under += ys[corner] < floor.highest + tolerance
    if under == 0:
        return count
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


@kernel
def _depth(surface: Surface, ground: Points, point: int, last: int, tolerance: float) -> float:
    """The greatest, under those points of the ground; negative if the surface comes out between its ends."""
    deepest, shallowest = 0.0, 0.0
    for piece in range(surface.pieces):
        x, y, end = surface.x[piece], surface.y[piece], surface.x[piece + 1]
        slope = (surface.y[piece + 1] - y) / (end - x)
        if piece > 0:
            depth = height_on(ground, point - 1, x) - y
            deepest, shallowest = max(deepest, depth), min(shallowest, depth - 2 * tolerance)
        while point <= last and (ground.x[point] <= end or piece == surface.pieces - 1):
            depth = ground.y[point] - y - slope * (ground.x[point] - x)
            deepest, shallowest, point = max(deepest, depth), min(shallowest, depth), point + 1
    return deepest if shallowest >= -tolerance else -1.0


@kernel
def _is_well_shaped(surface: Surface) -> bool:
    last_run, last_rise, faults = 0.0, 0.0, 0
    for piece in range(surface.pieces):
        run, rise = surface.x[piece + 1] - surface.x[piece], surface.y[piece + 1] - surface.y[piece]
        along, lengths = run * last_run + rise * last_rise, (run * run + rise * rise) * (last_run**2 + last_rise**2)
        faults += (
            rise < -_STEEPEST_EXIT * run
            or rise > _STEEPEST_ENTRY * run
            or along * abs(along) < _SHARPEST_TURN**2 * lengths
        )
        last_run, last_rise = run, rise
    return faults == 0


def scale_by_room(work: Work, own: int) -> int:
    """A node is to move by a share of the room between its neighbours."""
    trial, scales = work.descent.best, work.descent.scales
    for place in range(FIRST_NODE, trial.axis_count, 2):
        room = (trial.axes[place + 2] if place + 2 < trial.axis_count else 1.0) - (
            trial.axes[place - 2] if place > FIRST_NODE else 0.0
        )
        scales[place], scales[place + 1] = room + 0.03, (room + 0.03) / 2
    return SOUND
