"""The search over non-circular surfaces.

Nodes hang under the chord between two ends on the ground; each has two axes, its share of the span and its drop. The
surface is their lower convex hull, cut off by a floor of guides and by the bottom. That is how thin layers are
followed, however they bend.
"""

import math
from dataclasses import dataclass

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.faults import INADMISSIBLE, SOUND
from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, ground_point, height_on
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.work import ENTRY, EXIT, NO_LINE, SAG, Points, Surface, Trial, Work
from slopedsl.mechanics.search.effort import Effort, Round
from slopedsl.mechanics.search.evolution import Evolution, evolve
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.slicing.surface import set_straight
from slopedsl.mechanics.solution import Solution
from slopedsl.mechanics.surfaces.cutting import cut_off_at_floor, end_at_outcrops
from slopedsl.mechanics.surfaces.family import Search, rounded_corners
from slopedsl.mechanics.surfaces.floors import floors_of
from slopedsl.mechanics.surfaces.node_moves import move_nodes
from slopedsl.mechanics.surfaces.nodes import FIRST_NODE, NARROWEST, Nodes, renew_nodes
from slopedsl.mechanics.surfaces.polyline import Polyline
from slopedsl.mechanics.surfaces.searched import guide_of, limits_of, move_ends, pack_search, place_ends

_STEEPEST_EXIT, _STEEPEST_ENTRY = math.tan(math.radians(50)), math.tan(math.radians(85))
_USUAL_EXIT, _USUAL_ENTRY = math.tan(math.radians(30)), math.tan(math.radians(55))
# The cosines of the sharpest turns: as a rule, and on a floor of several guides.
_SHARPEST_TURN, _SHARPEST_JUNCTION = math.cos(math.radians(70)), 0.0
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
        own = pack_search(packer, lines, section, self, packer.as_nominal("floors", lambda: floors_of(section).members))
        packer.add_stage("slicing", place_trial_polyline, own)
        packer.add_stage("starting", start_polyline, own)
        packer.add_stage("improving", renew_nodes, nodes := packer.add(Nodes))
        packer.add_stage("improving", move_nodes, nodes)
        packer.add_stage("improving", scale_by_room)
        packer.add_stage("improving", evolve, packer.add(Evolution))

    def shapes(self, effort: Effort, section: Section) -> list[tuple[int, float]]:
        floors = len(floors_of(section).members)
        return [*((0, sag) for sag in effort.sags), *((floor, 0.0) for floor in range(floors))]

    def as_given(self, solution: Solution, datum: Datum, digits: int) -> Polyline:
        return Polyline(rounded_corners(solution, digits))


def start_polyline(work: Work, own: int) -> int:
    """A passive wedge and an active wedge, which the floor cuts off; or with a sag, a rough arc.

    From an outcrop it dives steeply, so as to follow the guide from there.
    """
    trial, frame = work.trial, frame_of(work)
    move_ends(work)
    on_outcrop = end_at_outcrops(work, limits_of(work.extras, own, 0))
    exit = _STEEPEST_EXIT if on_outcrop >> EXIT & 1 else _USUAL_EXIT
    entry = _STEEPEST_ENTRY if on_outcrop >> ENTRY & 1 else _USUAL_ENTRY
    (x1, y1, _), (x2, y2, _) = ground_point(frame, trial.axes[EXIT]), ground_point(frame, trial.axes[ENTRY])
    sag, slope = trial.axes[SAG], (y2 - y1) / max(x2 - x1, work.inputs.tolerance)
    meeting = min(0.9, max(0.1, (entry - slope) / (entry + exit)))
    for node in range(2):
        share = 0.3 + 0.45 * node if sag > 0 else 0.9 * meeting + 0.1 * node
        drop = sag * share * (1 - share) if sag > 0 else 0.9 * meeting * (slope + exit)
        trial.axes[FIRST_NODE + 2 * node], trial.axes[FIRST_NODE + 2 * node + 1] = share, drop
    trial.axis_count = FIRST_NODE + 4
    return SOUND


def place_trial_polyline(work: Work, own: int) -> int:
    surface, limits = work.surface, limits_of(work.extras, own, 0)
    move_ends(work)
    end_at_outcrops(work, limits)
    ends, length, first, last = place_ends(work, limits)
    count = cut_off_at_floor(work, limits, _hang_nodes(work.trial, ends, surface.x, surface.y)) if length else 0
    if count == 0:
        return INADMISSIBLE
    set_straight(surface, count)
    depth = _depth(surface, frame_of(work).points, first, last, work.inputs.tolerance)
    if depth < max(limits.min_depth, _THINNEST * length) or (work.trial.is_whole and depth > limits.deepest_whole):
        return INADMISSIBLE
    sharpest = _SHARPEST_TURN if guide_of(work, limits, 1) == NO_LINE else _SHARPEST_JUNCTION
    return SOUND if _is_well_shaped(surface, sharpest) else INADMISSIBLE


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
def _is_well_shaped(surface: Surface, sharpest: float) -> bool:
    last_run, last_rise, faults = 0.0, 0.0, 0
    for piece in range(surface.pieces):
        run, rise = surface.x[piece + 1] - surface.x[piece], surface.y[piece + 1] - surface.y[piece]
        along, lengths = run * last_run + rise * last_rise, (run * run + rise * rise) * (last_run**2 + last_rise**2)
        faults += (
            rise < -_STEEPEST_EXIT * run or rise > _STEEPEST_ENTRY * run or along * abs(along) < sharpest**2 * lengths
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
