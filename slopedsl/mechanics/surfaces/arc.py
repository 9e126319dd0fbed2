"""A given arc, between two places on the ground."""

import math
from dataclasses import dataclass
from typing import Self

from slopedsl.mechanics.arrays import Point, Values
from slopedsl.mechanics.faults import ABOVE_GROUND, LEAVES_SECTION, MISSES_GROUND, SHORT_RADIUS
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, height_beside
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import GROUND, Frame, Work
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.slicing.surface import set_arc
from slopedsl.mechanics.surfaces.family import Fields, GivenSurface, typed
from slopedsl.mechanics.surfaces.given import check_arc, slack_of


class ArcEnd(Struct):
    x: OfForces
    y: OfForces
    has_y: bool
    """If not, on a vertical face the lower end takes the foot, and the upper the top."""
    radius: OfForces


_end = reader(ArcEnd)


@dataclass(frozen=True)
class Arc(GivenSurface):
    start: Values | Point
    end: Values | Point
    radius: Values

    @classmethod
    def read(cls, fields: Fields) -> Self:
        start, end = (fields.pair(name) if fields.is_list(name) else fields.number(name) for name in ("from", "to"))
        return cls(start, end, fields.number("radius"))

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        places = []
        for end in (self.start, self.end):
            (x, y), (x0, y0) = end if isinstance(end, tuple) else (end, 0.0), packer.origin
            places.append(packer.add(ArcEnd, x=x - x0, y=y - y0, has_y=isinstance(end, tuple), radius=self.radius))
        packer.add_stage("slicing", place_arc, places[0])

    def text(self) -> str:
        return f"arc(from = {typed(self.start)}, to = {typed(self.end)}, radius = {typed(self.radius)})"


def place_arc(work: Work, own: int) -> int:
    frame, surface, tolerance, slack = frame_of(work), work.surface, work.inputs.tolerance, slack_of(work)
    is_turned = int(frame.sign * _end(work.extras, own, 0).x >= frame.sign * _end(work.extras, own, 1).x)
    left, right = _end(work.extras, own, is_turned), _end(work.extras, own, 1 - is_turned)
    xs, ys, last = frame.points.x, frame.points.y, frame.traces[GROUND].last
    x1, x2, radius = frame.sign * left.x, frame.sign * right.x, left.radius
    if x1 < xs[0] - slack or x2 > xs[last] + slack:
        return LEAVES_SECTION
    x1, x2 = max(x1, xs[0]), min(x2, xs[last])
    (low1, high1), (low2, high2) = _ground_heights(frame, x1, tolerance), _ground_heights(frame, x2, tolerance)
    rises = low1 + high1 <= low2 + high2
    y1 = min(high1, max(low1, left.y)) if left.has_y else (low1 if rises else high1)
    y2 = min(high2, max(low2, right.y)) if right.has_y else (high2 if rises else low2)
    if max(left.has_y * abs(y1 - left.y), right.has_y * abs(y2 - right.y)) > 10 * slack or x2 - x1 < tolerance:
        return MISSES_GROUND
    chord = math.hypot(x2 - x1, y2 - y1)
    if radius < chord / 2:
        return SHORT_RADIUS
    set_arc(surface, x1, y1, x2, y2, math.sqrt(radius * radius - chord * chord / 4))
    center_x, center_y = surface.center_x[0], surface.center_y[0]
    for point in range(last + 1):
        x, y = xs[point], ys[point]
        if x1 < x < x2 and y < center_y and (x - center_x) ** 2 + (y - center_y) ** 2 > (radius + slack) ** 2:
            return ABOVE_GROUND
    return check_arc(work)


@kernel
def _ground_heights(frame: Frame, x: float, tolerance: float) -> tuple[float, float]:
    """The least and the greatest: they differ on a vertical face."""
    left, right = height_beside(frame, GROUND, x, -2 * tolerance), height_beside(frame, GROUND, x, 2 * tolerance)
    return min(left, right), max(left, right)
