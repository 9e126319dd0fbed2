"""Two arcs that are joined by a level bar, as in the Uplift-Van method."""

import math
from dataclasses import dataclass
from typing import Self

from slopedsl.mechanics.arrays import Point, Values
from slopedsl.mechanics.faults import ABOVE_GROUND, LEAVES_SECTION, MISSES_GROUND, OVERHANGS, SOUND
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, height_beside, segment_at
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import GROUND, Work
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.surfaces.family import Fields, GivenSurface, typed
from slopedsl.mechanics.surfaces.given import check_depth, slack_of


class Center(Struct):
    x: OfForces
    radius: OfForces
    level: OfForces


_center = reader(Center)


@dataclass(frozen=True)
class DoubleCircle(GivenSurface):
    left: Point
    right: Point
    level: Values
    has_bar = True

    @classmethod
    def read(cls, fields: Fields) -> Self:
        return cls(fields.pair("left"), fields.pair("right"), fields.number("level"))

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        level = self.level - packer.origin[1]
        places = [
            packer.add(Center, x=x - packer.origin[0], radius=y - self.level, level=level)
            for x, y in (self.left, self.right)
        ]
        packer.add_stage("slicing", place_double_circle, places[0])

    def text(self) -> str:
        return f"double_circle(left = {typed(self.left)}, right = {typed(self.right)}, level = {typed(self.level)})"


@kernel
def set_double_circle(work: Work, ends: tuple[float, float, float, float]) -> None:
    """From `slices.bar`, and the x and y of its two ends."""
    surface, bar, count = work.surface, work.slices.bar, 0
    surface.x[0], surface.y[0] = ends[0], ends[1]
    for part in range(3):
        if part != 1 or bar.end > bar.start + work.inputs.tolerance:
            radius = 0.0 if part == 1 else (bar.active_radius if part else bar.passive_radius)
            surface.center_x[count], surface.center_y[count] = bar.end if part else bar.start, bar.level + radius
            surface.radius[count], surface.soil[count], count = radius, -1, count + 1
            surface.x[count], surface.y[count] = (
                (ends[2], ends[3]) if part == 2 else (surface.center_x[count - 1], bar.level)
            )
    surface.pieces = count


def place_double_circle(work: Work, own: int) -> int:
    """Each arc runs from the bar to where it first comes out of the ground."""
    frame, bar, tolerance = frame_of(work), work.slices.bar, work.inputs.tolerance
    passive, active = _center(work.extras, own, int(frame.sign < 0)), _center(work.extras, own, int(frame.sign > 0))
    bar.start, bar.end, bar.level = frame.sign * passive.x, frame.sign * active.x, passive.level
    bar.passive_radius, bar.active_radius = passive.radius, active.radius
    xs, ys, last = frame.points.x, frame.points.y, frame.traces[GROUND].last
    if bar.end < bar.start or min(passive.radius, active.radius) <= 0:
        return OVERHANGS
    if bar.start <= xs[0] or bar.end >= xs[last]:
        return LEAVES_SECTION
    if (
        min(height_beside(frame, GROUND, bar.start, 0.0), height_beside(frame, GROUND, bar.end, 0.0))
        <= bar.level + tolerance
    ):
        return MISSES_GROUND
    for point in range(last + 1):
        if bar.start < xs[point] < bar.end and ys[point] < bar.level:
            return ABOVE_GROUND
    (x1, y1, fault), (x2, y2, open_fault) = (
        _way_out(work, bar.start, passive.radius, -1),
        _way_out(work, bar.end, active.radius, 1),
    )
    set_double_circle(work, (x1, y1, x2, y2))
    work.surface.open_fault = open_fault
    return fault or check_depth(work)


@kernel
def _way_out(work: Work, center_x: float, radius: float, way: int) -> tuple[float, float, int]:
    """Its x and y, and the fault if the arc ends without coming out."""
    frame, center_y = frame_of(work), work.slices.bar.level + radius
    points, ground = frame.points, frame.traces[GROUND]
    point = segment_at(points, ground, center_x) + (way > 0)
    x, y = 0.0, height_beside(frame, GROUND, center_x, 0.0) - center_y
    while 0 <= point <= ground.last:
        run, rise = points.x[point] - center_x - x, points.y[point] - center_y - y
        squared = run * run + rise * rise
        middle = -(x * run + y * rise) / squared if squared > 0 else 0.0
        room = middle * middle - (x * x + y * y - radius * radius) / squared if squared > 0 else -1.0
        share = middle + math.sqrt(room) if room >= 0 else -1.0
        if 0 <= share <= 1 and y + share * rise <= slack_of(work) and way * (x + share * run) > 0:
            return center_x + x + share * run, center_y + min(y + share * rise, 0.0), SOUND
        x, y, point = x + run, y + rise, point + way
        if abs(x) >= radius:
            return center_x + way * radius, center_y, OVERHANGS
    return center_x + x, center_y - math.sqrt(radius * radius - x * x), LEAVES_SECTION
