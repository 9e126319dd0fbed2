"""The search over two arcs and a level bar.

Beside its ends, a trial has the depth of its bar, and for each arc how much wider it is than a quarter circle. With no
guide the depth runs from 0 to 1 down to the bottom. With one, it is 0 for the bar that lies on that guide.
"""

import math
from dataclasses import dataclass

from slopedsl.mechanics.faults import INADMISSIBLE, SOUND
from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.geometry.guides import guides_of
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, height_on, segment_at
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.work import SAG, Frame, Trace, Work
from slopedsl.mechanics.search.effort import Effort, Round
from slopedsl.mechanics.search.evolution import Evolution, evolve
from slopedsl.mechanics.search.pattern import follow_pattern
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.slicing.surface import surface_height
from slopedsl.mechanics.solution import Solution
from slopedsl.mechanics.surfaces.double_circle import DoubleCircle, set_double_circle
from slopedsl.mechanics.surfaces.family import Search
from slopedsl.mechanics.surfaces.given import stay_over_bottom
from slopedsl.mechanics.surfaces.searched import guide_of, limits_of, move_ends, pack_search, place_ends

_PASSIVE, _ACTIVE = SAG + 1, SAG + 2
# An arc is 1 + this many times its axis as wide as it is deep.
_WIDENING = 4.0
# As a share of the chord: how far under the lower end the bar lies at least.
_SHALLOWEST = 0.005


@dataclass(frozen=True)
class DoubleCircles(Search):
    rounds = (
        Round(0.1, 0.02, within=math.inf, starts=1000.0, is_rough=True, evolves=False),
        Round(0.03, 0.003, within=1.06, starts=3.0, evolves=False),
        Round(0.02, 0.0, within=1.03, starts=0.5),
    )
    local_round = Round(0.02, 0.0, within=1.04, starts=0.5, evolves=False)
    roughness = 5e-3
    descents_a_part = 8
    has_bar = True

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        packer.add_stage("slicing", place_trial_double_circle, pack_search(packer, lines, section, self))
        packer.add_stage("slicing", stay_over_bottom)
        packer.add_stage("starting", start_double_circle)
        packer.add_stage("improving", follow_pattern)
        packer.add_stage("improving", evolve, packer.add(Evolution))

    def shapes(self, effort: Effort, section: Section) -> list[tuple[int, float]]:
        return [*((0, sag) for sag in effort.sags), *((guide, 0.0) for guide in range(1, 1 + len(guides_of(section))))]

    def as_given(self, solution: Solution, datum: Datum, digits: int) -> DoubleCircle:
        assert solution.bar
        (x1, y1), (x2, y2), level = *solution.bar.centers, solution.bar.level
        return DoubleCircle(
            (round(x1, digits), round(y1, digits)), (round(x2, digits), round(y2, digits)), round(level, digits)
        )


def start_double_circle(work: Work, own: int) -> int:
    """The passive arc comes out at about 50 degrees, and the active one at 65."""
    work.trial.axes[_PASSIVE], work.trial.axes[_ACTIVE], work.trial.axis_count = 0.28, 0.14, _ACTIVE + 1
    return SOUND


def place_trial_double_circle(work: Work, own: int) -> int:
    frame, trial, limits, bar = frame_of(work), work.trial, limits_of(work.extras, own, 0), work.slices.bar
    move_ends(work)
    ends, length, first, last = place_ends(work, limits)
    (x1, y1, x2, y2), guide = ends, frame.traces[guide_of(work, limits, 0)]
    # Under the second level, the arcs would overhang.
    highest, lowest = min(y1, y2) - _SHALLOWEST * length, (y1 + y2 - (x2 - x1)) / 2
    if length == 0 or lowest >= highest:
        return INADMISSIBLE
    for axis in range(SAG + (trial.guide != 0), _ACTIVE + 1):
        trial.axes[axis] = min(1.0 if axis == SAG else 5.0, max(0.0, trial.axes[axis]))
    bar.start = bar.end = (x1 + x2) / 2
    for _ in range(2):
        floor = _top_of(frame, guide, bar.start, bar.end) - work.inputs.tolerance / 10
        if trial.guide == 0:
            bar.level = highest - trial.axes[SAG] * (highest - max(lowest, floor))
        else:
            bar.level = floor - trial.axes[SAG] * (highest - floor)
        if not lowest <= bar.level <= highest:
            return INADMISSIBLE
        passive, active = y1 - bar.level, y2 - bar.level
        wider = _WIDENING * (passive * trial.axes[_PASSIVE] + active * trial.axes[_ACTIVE])
        share = _WIDENING * min(1.0, (x2 - x1 - passive - active) / wider if wider > 0 else 1.0)
        bar.start, bar.end = (
            x1 + passive * (1 + share * trial.axes[_PASSIVE]),
            x2 - active * (1 + share * trial.axes[_ACTIVE]),
        )
    for axis in (_PASSIVE, _ACTIVE):
        trial.axes[axis] *= share / _WIDENING
    bar.end = max(bar.end, bar.start)
    bar.passive_radius = ((bar.start - x1) ** 2 + passive**2) / (2 * passive)
    bar.active_radius = ((x2 - bar.end) ** 2 + active**2) / (2 * active)
    set_double_circle(work, ends)
    depth = _depth(work, first, last)
    is_allowed = depth >= limits.min_depth and not (trial.is_whole and depth > limits.deepest_whole)
    return SOUND if is_allowed else INADMISSIBLE


@kernel
def _top_of(frame: Frame, line: Trace, start: float, end: float) -> float:
    points = frame.points
    first, last = segment_at(points, line, start), segment_at(points, line, end)
    top = max(height_on(points, first, start), height_on(points, last, end))
    for point in range(first + 1, last + 1):
        top = max(top, points.y[point])
    return top


@kernel
def _depth(work: Work, first: int, last: int) -> float:
    """The greatest under those points of the ground, and under the ends; negative if it comes out between them."""
    surface, points, piece = work.surface, frame_of(work).points, 0
    deepest = min(surface.y[0], surface.y[surface.pieces]) - work.slices.bar.level
    for point in range(first, last + 1):
        while piece + 1 < surface.pieces and surface.x[piece + 1] < points.x[point]:
            piece += 1
        depth = points.y[point] - surface_height(surface, piece, points.x[point])
        if depth < -10 * work.inputs.tolerance and surface.x[0] < points.x[point] < surface.x[surface.pieces]:
            return -1.0
        deepest = max(deepest, depth)
    return float(deepest)
