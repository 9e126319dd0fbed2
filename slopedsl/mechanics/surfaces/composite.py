"""A composite surface: the higher of a circle and the bottom. Every piece keeps the circle's centre."""

import math
from dataclasses import dataclass
from typing import Self

from slopedsl.mechanics.arrays import Point
from slopedsl.mechanics.faults import ABOVE_GROUND, INADMISSIBLE, MISSES_GROUND, OVERHANGS, SOUND
from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, height_beside, height_on, segment_at, station_at
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import BOTTOM, GROUND, Surface, Work
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.slicing.surface import circle_crossings, surface_height
from slopedsl.mechanics.solution import Solution
from slopedsl.mechanics.surfaces.circle import Circle
from slopedsl.mechanics.surfaces.circles import Circles
from slopedsl.mechanics.surfaces.family import Fields, GivenSurface, rounded_corners, typed
from slopedsl.mechanics.surfaces.given import slack_of


class StretchInput(Struct):
    x: OfForces
    y: OfForces
    radius: OfForces
    one_end: OfForces
    other_end: OfForces


_stretch = reader(StretchInput)


@dataclass(frozen=True)
class Composite(Circle):
    between: Point | None = None
    follows_bottom = True

    @classmethod
    def read(cls, fields: Fields) -> Self:
        return cls(
            fields.pair("center"), fields.number("radius"), fields.pair("between") if fields.has("between") else None
        )

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        if self.between is None:
            super().pack(packer, lines, section)
        else:
            (x, y), (one, other) = packer.origin, self.between
            circle = {"x": self.center[0] - x, "y": self.center[1] - y, "radius": self.radius}
            packer.add_stage(
                "slicing", place_stretch, packer.add(StretchInput, **circle, one_end=one - x, other_end=other - x)
            )
        packer.add_stage("slicing", follow_bottom)

    def text(self) -> str:
        ends = f", between = [{typed(self.between)[1:-1]}]" if self.between else ""
        return f"composite(center = {typed(self.center)}, radius = {typed(self.radius)}{ends})"


@dataclass(frozen=True)
class Composites(Circles):
    follows_bottom = True

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        super().pack(packer, lines, section)
        packer.add_stage("slicing", follow_bottom)

    def as_given(self, solution: Solution, datum: Datum, digits: int) -> GivenSurface:
        (exit, _), *_, (entry, _) = rounded_corners(solution, digits)
        x, y, radius = (round(value, digits) for value in (*(solution.center or ()), solution.radius or 0.0))
        return Composite((x, y), radius, (exit, entry))


def place_stretch(work: Work, own: int) -> int:
    """Of a circle, between two x at which it or the bottom meets the ground."""
    frame, surface, given, aside = frame_of(work), work.surface, _stretch(work.extras, own, 0), 10 * slack_of(work)
    surface.pieces, surface.soil[0], surface.radius[0] = 1, -1, given.radius
    surface.center_x[0], surface.center_y[0] = frame.sign * given.x, given.y
    one, other = frame.sign * given.one_end, frame.sign * given.other_end
    for end in range(2):
        x = max(one, other) if end else min(one, other)
        surface.x[end] = x = min(max(x, surface.center_x[0] - given.radius), surface.center_x[0] + given.radius)
        surface.y[end] = surface_height(surface, 0, x)
        left, right = height_beside(frame, GROUND, x - aside, 0.0), height_beside(frame, GROUND, x + aside, 0.0)
        level = max(surface.y[end], height_beside(frame, BOTTOM, x, 0.0))
        if not min(left, right) - aside < level < max(left, right) + aside:
            return MISSES_GROUND
    return SOUND if surface.x[1] > surface.x[0] + aside else MISSES_GROUND


def follow_bottom(work: Work, own: int) -> int:
    """Turns the arc in hand into arcs and stretches of the bottom."""
    frame, surface, tolerance = frame_of(work), work.surface, work.inputs.tolerance
    points, bottom, radius = frame.points, frame.traces[BOTTOM], surface.radius[0]
    surface.circle_radius, center_y, entry_y = radius, surface.center_y[0], surface.y[1]
    if center_y - radius >= bottom.highest - tolerance:
        return SOUND
    start, end = surface.x[0], surface.x[1]
    if bottom.highest > frame.traces[GROUND].lowest - tolerance:
        start, end = _covered(work, start, end)
        if not end > start:
            return ABOVE_GROUND
        is_astray = station_at(frame, start, False) > frame.exit_to + slack_of(work)
        if work.inputs.is_searched and (is_astray or station_at(frame, end, True) < frame.entry_from - slack_of(work)):
            return INADMISSIBLE
        if end < surface.x[1] - tolerance:
            surface.open_fault, entry_y = SOUND, surface_height(surface, 0, end)
    first, count = segment_at(points, bottom, start + tolerance), 0
    on_arc = surface.y[0] if start == surface.x[0] else surface_height(surface, 0, start)
    surface.x[0], surface.y[0] = start, max(on_arc, height_on(points, first, start))
    for segment in range(first, segment_at(points, bottom, end - tolerance) + 1):
        surface.radius[0], kept = radius, surface.radius[0]
        left, right = _over_arc(surface, points.x[segment], points.y[segment], points.slope[segment])
        surface.radius[0] = kept
        left, right = max(left, points.x[segment], surface.x[count]), min(right, points.x[segment + 1], end)
        if right > left + tolerance:
            level = height_on(points, segment, left)
            is_step = left <= surface.x[count] + tolerance and abs(level - surface.y[count]) > slack_of(work)
            if left > surface.x[count] + tolerance:
                count = _add_piece(surface, count, left, level, radius)
                is_step = not (_is_on_circle(work, count - 1) and _is_on_circle(work, count))
            if is_step:
                return OVERHANGS
            count = _add_piece(surface, count, right, height_on(points, segment, right), 0.0)
    if end > surface.x[count] + tolerance:
        if count and not _is_on_circle(work, count):
            return OVERHANGS
        count = _add_piece(surface, count, end, entry_y, radius)
    surface.pieces = count
    return SOUND


@kernel
def _over_arc(surface: Surface, x: float, y: float, slope: float) -> tuple[float, float]:
    """The range of x over which that line is above the lower half of the circle."""
    left, right = circle_crossings(surface, 0, x, y, slope)
    center_y = surface.center_y[0]
    if left == math.inf:
        return (-math.inf, math.inf) if y + slope * (surface.center_x[0] - x) > center_y else (left, -math.inf)
    return -math.inf if y + slope * (left - x) > center_y else left, math.inf if y + slope * (
        right - x
    ) > center_y else right


@kernel
def _add_piece(surface: Surface, count: int, x: float, y: float, radius: float) -> int:
    surface.center_x[count], surface.center_y[count] = surface.center_x[0], surface.center_y[0]
    surface.radius[count], surface.soil[count], surface.x[count + 1], surface.y[count + 1] = radius, -1, x, y
    return count + 1


@kernel
def _is_on_circle(work: Work, corner: int) -> bool:
    """If not, the bottom has a step there."""
    surface = work.surface
    distance = math.hypot(surface.x[corner] - surface.center_x[0], surface.y[corner] - surface.center_y[0])
    return abs(distance - surface.circle_radius) < 2 * slack_of(work)


@kernel
def _covered(work: Work, x: float, stop: float) -> tuple[float, float]:
    """The part of that range in which soil lies over the bottom; NaN unless there is just one."""
    frame, tolerance, start, end = frame_of(work), work.inputs.tolerance, math.nan, math.nan
    points, ground, bottom = frame.points, frame.traces[GROUND], frame.traces[BOTTOM]
    while x < stop - tolerance:
        over, under = segment_at(points, ground, x + tolerance), segment_at(points, bottom, x + tolerance)
        following = min(points.x[over + 1], points.x[under + 1], stop)
        following = following if following > x + tolerance else stop
        before = height_on(points, over, x) - height_on(points, under, x)
        after = height_on(points, over, following) - height_on(points, under, following)
        if max(before, after) > 10 * tolerance:
            crossing = x + (following - x) * before / (before - after) if before * after < 0 else x
            begins = crossing if before < 0 else x
            if begins > end + 10 * tolerance:
                return math.nan, math.nan
            start, end = begins if math.isnan(start) else start, crossing if after < 0 else following
        x = following
    return start, end
