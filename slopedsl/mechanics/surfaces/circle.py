"""A given circle."""

import math
from dataclasses import dataclass
from typing import Self

from slopedsl.mechanics.arrays import Point, Values
from slopedsl.mechanics.faults import MISSES_GROUND, SEVERAL_MASSES
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of
from slopedsl.mechanics.runtime.kernels import reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import GROUND, Work
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.surfaces.family import Fields, GivenSurface, typed
from slopedsl.mechanics.surfaces.given import check_arc, slack_of


class CircleInput(Struct):
    x: OfForces
    y: OfForces
    radius: OfForces


_circle = reader(CircleInput)


@dataclass(frozen=True)
class Circle(GivenSurface):
    center: Point
    radius: Values

    @classmethod
    def read(cls, fields: Fields) -> Self:
        return cls(fields.pair("center"), fields.number("radius"))

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        x, y = (value - shift for value, shift in zip(self.center, packer.origin, strict=True))
        packer.add_stage("slicing", place_circle, packer.add(CircleInput, x=x, y=y, radius=self.radius))

    def text(self) -> str:
        return f"circle(center = {typed(self.center)}, radius = {typed(self.radius)})"


def place_circle(work: Work, own: int) -> int:
    """Each stretch of ground inside the circle is the top of one mass. Takes the deepest."""
    frame, surface, circle, tolerance = (
        frame_of(work),
        work.surface,
        _circle(work.extras, own, 0),
        work.inputs.tolerance,
    )
    cx, cy, radius = frame.sign * circle.x, circle.y, circle.radius
    surface.pieces, surface.soil[0], surface.center_x[0], surface.center_y[0], surface.radius[0] = 1, -1, cx, cy, radius
    xs, ys, segments = frame.points.x, frame.points.y, frame.traces[GROUND].last
    masses, deepest, depth, start_x, start_y = 0, 0.0, 0.0, 0.0, 0.0
    for first in range(segments):
        x, y, dx, dy = xs[first] - cx, ys[first] - cy, xs[first + 1] - xs[first], ys[first + 1] - ys[first]
        squared = dx * dx + dy * dy
        if squared == 0:
            if first < segments - 1 or depth == 0:
                continue
            squared = 1.0
        nearest = -(x * dx + y * dy) / squared
        half = math.sqrt(max(0.0, nearest * nearest - (x * x + y * y - radius * radius) / squared))
        enters, leaves = max(0.0, nearest - half), min(1.0, nearest + half)
        if leaves <= enters:
            continue
        if depth == 0:
            start_x, start_y = cx + x + enters * dx, cy + y + enters * dy
        nearest = min(leaves, max(enters, nearest))
        depth = max(depth, radius - math.sqrt((x + nearest * dx) ** 2 + (y + nearest * dy) ** 2))
        if first == segments - 1 or math.sqrt((x + dx) ** 2 + (y + dy) ** 2) > radius - tolerance:
            masses += depth > slack_of(work)
            if depth > deepest:
                deepest, surface.x[0], surface.y[0] = depth, start_x, start_y
                surface.x[1], surface.y[1] = cx + x + leaves * dx, cy + y + leaves * dy
            depth = 0.0
    surface.notes = SEVERAL_MASSES if masses > 1 else 0
    return check_arc(work) if deepest > tolerance else MISSES_GROUND
