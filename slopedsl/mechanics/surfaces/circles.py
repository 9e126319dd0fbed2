"""The search over circular arcs.

An arc is told by its two ends on the ground and by its sag: the height of the arc over half its chord. With no
guide, the third axis runs from 0 to 1 over the sags that are admissible between those ends. With a guide, it is 0 for
the arc that touches it. So F has its kinks along the axes of the search, where a pattern search can follow them.
"""

import math
from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Point, Values
from slopedsl.mechanics.faults import INADMISSIBLE, SOUND
from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.geometry.guides import guides_of
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, height_beside, segment_at
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.work import BOTTOM, GROUND, SAG, Frame, Points, Trace, Work
from slopedsl.mechanics.search.effort import Effort, Round
from slopedsl.mechanics.search.evolution import Evolution, evolve
from slopedsl.mechanics.search.pattern import follow_pattern
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.slicing.surface import set_arc
from slopedsl.mechanics.solution import Solution
from slopedsl.mechanics.supports.piles import under_tips
from slopedsl.mechanics.surfaces.arc import Arc
from slopedsl.mechanics.surfaces.family import GivenSurface, Search, rounded_corners
from slopedsl.mechanics.surfaces.searched import guide_of, limits_of, move_ends, pack_search, place_ends

_FLATTEST = 0.005
Chord = tuple[float, float, float, float, float]
"""Its middle, the cosine and sine of its slope, and half its length."""


@dataclass(frozen=True)
class Circles(Search):
    rounds = (
        Round(0.1, 0.02, within=math.inf, starts=1000.0, is_rough=True, evolves=False),
        Round(0.02, 0.002, within=1.04, starts=3.0),
        Round(0.02, 0.0, within=1.04, starts=0.5),
    )
    local_round = rounds[-1]
    roughness = 1e-3
    descents_a_part = 16

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        packer.add_stage(
            "slicing",
            place_trial_arc,
            pack_search(packer, lines, section, self, further=under_tips(section.piles, lines.relief)),
        )
        packer.add_stage("improving", follow_pattern)
        # F jumps where an arc passes the end of a support, along a line that runs slantwise to the axes.
        if section.supports:
            packer.add_stage("improving", evolve, packer.add(Evolution))

    def shapes(self, effort: Effort, section: Section) -> list[tuple[int, float]]:
        guides = range(1, 1 + len(guides_of(section)) + len(section.piles))
        return [*((0, sag) for sag in effort.sags), *((guide, 0.0) for guide in guides)]

    def as_given(self, solution: Solution, datum: Datum, digits: int) -> GivenSurface:
        ground = datum.ground
        faces = ground[1:, 0][(np.diff(ground[:, 0]) == 0) & (np.diff(ground[:, 1]) != 0)] + datum.origin[0]

        def end(corner: tuple[float, float]) -> Values | Point:
            return corner if np.any(np.abs(faces - corner[0]) < 1e-4 * datum.extent) else corner[0]

        exit, entry = map(end, rounded_corners(solution, digits))
        return Arc(exit, entry, round(solution.radius or 0.0, digits))


def place_trial_arc(work: Work, own: int) -> int:
    """The range of sags comes from the ground's outline, so that the scatter of a survey does not shake it."""
    frame, trial, limits, tolerance = frame_of(work), work.trial, limits_of(work.extras, own, 0), work.inputs.tolerance
    move_ends(work)
    (x1, y1, x2, y2), length, first, last = place_ends(work, limits)
    bottom, is_bounded = frame.traces[BOTTOM], not work.inputs.follows_bottom
    if length == 0 or (is_bounded and min(y1, y2) < bottom.highest and _is_under(frame, x1, y1, x2, y2, tolerance)):
        return INADMISSIBLE
    points, outline, half = frame.points, frame.traces[frame.outline], length / 2
    chord = ((x1 + x2) / 2, (y1 + y2) / 2, (x2 - x1) / length, (y2 - y1) / length, half)
    corners = (
        (segment_at(points, outline, x1) + 1, segment_at(points, outline, x2)) if frame.roughness else (first, last)
    )
    flattest = _clearing_sag(points, corners[0], corners[1], chord, tolerance)
    if limits.min_depth > frame.roughness:
        flattest = max(flattest, _touching_sag(points, outline, chord, limits.min_depth - frame.roughness))
    # Deeper than the first, the upper end would overhang.
    deepest = _sag(half, half * abs(y2 - y1) / (x2 - x1))
    if is_bounded:
        deepest = min(deepest, _touching_sag(points, bottom, chord, tolerance / 10))
    if trial.is_whole:
        deepest = min(deepest, _touching_sag(points, outline, chord, limits.deepest_whole))
    if trial.guide == 0:
        trial.axes[SAG] = min(1.0, max(0.0, trial.axes[SAG]))
        sag = flattest + trial.axes[SAG] * (deepest - flattest)
    else:
        touching = _touching_sag(points, frame.traces[guide_of(work, limits, 0)], chord, tolerance / 10)
        if not _FLATTEST < touching < 1:
            return INADMISSIBLE
        sag = min(deepest, max(flattest, touching * (1 + trial.axes[SAG])))
    if frame.roughness and deepest >= flattest:
        emerges, is_deep = _against_ground(points, first, last, chord, sag, limits.min_depth)
        if emerges:
            flattest = max(flattest, _clearing_sag(points, first, last, chord, tolerance))
        if limits.min_depth > 0 and not is_deep:
            flattest = max(flattest, _touching_sag(points, frame.traces[GROUND], chord, limits.min_depth))
    if deepest < flattest:
        return INADMISSIBLE
    set_arc(work.surface, x1, y1, x2, y2, _rise(half, max(sag, flattest)))
    return SOUND


@kernel
def _is_under(frame: Frame, x1: float, y1: float, x2: float, y2: float, tolerance: float) -> bool:
    """Whether one of the two ends is under the bottom."""
    left, right = height_beside(frame, BOTTOM, x1, tolerance), height_beside(frame, BOTTOM, x2, -tolerance)
    return min(y1 - left, y2 - right) < -tolerance


@kernel
def _in_chord_axes(chord: Chord, x: float, y: float) -> tuple[float, float]:
    """From the middle of the chord: along it, and square to it downward."""
    middle_x, middle_y, cos, sin, _ = chord
    return (x - middle_x) * cos + (y - middle_y) * sin, (x - middle_x) * sin - (y - middle_y) * cos


@kernel
def _sag(half: float, rise: float) -> float:
    """Of the arc whose centre is `rise` above the chord. Past a half circle, 2."""
    return half / (math.sqrt(rise * rise + half * half) + rise) if rise >= 0 else 2.0


@kernel
def _rise(half: float, sag: float) -> float:
    return half * (1 - sag * sag) / (2 * sag)


@kernel
def _against_ground(points: Points, first: int, last: int, chord: Chord, sag: float, depth: float) -> tuple[bool, bool]:
    """Whether the arc passes over one of these points, and whether it is that deep under one."""
    middle_x, middle_y, cos, sin, half = chord
    rise, over, under = _rise(half, sag), 0, 0
    center_x, center_y, squared = middle_x - rise * sin, middle_y + rise * cos, rise * rise + half * half
    for point in range(first, last + 1):
        room, below = squared - (points.x[point] - center_x) ** 2, center_y - points.y[point]
        over += below * abs(below) > room
        under += (below + depth) * abs(below + depth) <= room
    return over > 0, under > 0


@kernel
def _clearing_sag(points: Points, first: int, last: int, chord: Chord, tolerance: float) -> float:
    """The least that passes under all these points."""
    half = chord[4]
    lowest = _rise(half, _FLATTEST)
    for point in range(first, last + 1):
        along, under = _in_chord_axes(chord, points.x[point], points.y[point])
        if under > tolerance and half * half - along * along - under * under < 2 * under * lowest:
            lowest = (half * half - along * along - under * under) / (2 * under)
    return _sag(half, lowest)


@kernel
def _touching_sag(points: Points, line: Trace, chord: Chord, drop: float) -> float:
    """The least sag that reaches the line, lowered by `drop`.

    The arc through a point (along, under) has its centre at the rise (half^2 - along^2 - under^2) / (2 under). On a
    segment that is greatest at an end or where the arc is tangent.
    """
    half, reach = chord[4], chord[2] * chord[4]
    highest, near, start = -1.0, 1e-12 * half, segment_at(points, line, chord[0] - reach)
    end_along, end_under = _in_chord_axes(chord, points.x[start], points.y[start] - drop)
    for first in range(start, line.last):
        if points.x[first] > chord[0] + reach:
            break
        along, under = end_along, end_under
        end_along, end_under = _in_chord_axes(chord, points.x[first + 1], points.y[first + 1] - drop)
        squared = (end_along - along) ** 2 + (end_under - under) ** 2
        nearest = min(along**2 + (under + highest) ** 2, end_along**2 + (end_under + highest) ** 2)
        # Most segments of a surveyed line lie too far outside the best circle so far to dip into it.
        if max(under, end_under) <= near or squared == 0 or nearest - squared / 4 > half * half + highest * highest:
            continue
        length = math.sqrt(squared)
        cos, sin = (end_along - along) / length, (end_under - under) / length
        begins = (near - under) / sin if under < near else 0.0
        ends = (near - under) / sin if end_under < near else length
        linear = 2 * (along * cos + under * sin) * under + sin * (half * half - along * along - under * under)
        root = math.sqrt(max(0.0, under * under - sin * linear))
        tangent = -linear / (under + root) if under > 0 else (root - under) / sin
        for way in (begins, ends, min(ends, max(begins, tangent))):
            x, y = along + way * cos, max(near, under + way * sin)
            highest = max(highest, (half * half - x * x - y * y) / (2 * y))
    return _sag(half, highest)
