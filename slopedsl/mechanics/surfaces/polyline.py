"""A given polyline."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from slopedsl.mechanics.arrays import Line
from slopedsl.mechanics.faults import LEAVES_SECTION, MISSES_GROUND, OVERHANGS, SEVERAL_MASSES
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.traces import frame_of, height_beside, height_on, segment_at
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, Struct
from slopedsl.mechanics.runtime.work import GROUND, Trace, Work
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.slicing.surface import set_straight
from slopedsl.mechanics.surfaces.family import Fields, GivenSurface, typed
from slopedsl.mechanics.surfaces.given import check_depth, slack_of


class PolylineInput(Struct):
    line: int
    soils: int
    """Where the slip-zone soils of its segments start among the extras, from left to right."""


_polyline = reader(PolylineInput)


@dataclass(frozen=True)
class Polyline(GivenSurface):
    points: Line
    soils: Sequence[str] = ()

    @classmethod
    def read(cls, fields: Fields) -> Self:
        return cls(fields.line("points"), fields.soils())

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        segments = packer.as_nominal(
            "segments",
            lambda: [index for index, (start, end) in enumerate(pairwise(self.points)) if start != end] or [0],
        )
        points = [self.points[0], *(self.points[index + 1] for index in segments)]
        soils = [section.soil_number(self.soils[index]) if self.soils else -1 for index in segments]
        rightward = lines.rightward(points)
        zones = packer.add_numbers(np.array(soils if rightward is points else soils[::-1], float), Change.FORCES)
        packer.add_stage("slicing", place_polyline, packer.add(PolylineInput, line=lines.add(rightward), soils=zones))

    def text(self) -> str:
        zones = f", soil = [{', '.join(self.soils)}]" if self.soils else ""
        return f"polyline([{', '.join(map(typed, self.points))}]{zones})"

    def without_soils(self) -> Self:
        return replace(self, soils=())


def place_polyline(work: Work, own: int) -> int:
    """Its end segments are carried on to the ground, except a vertical one at the entry, which is a dry crack."""
    frame, surface, given, tolerance = (
        frame_of(work),
        work.surface,
        _polyline(work.extras, own, 0),
        work.inputs.tolerance,
    )
    xs, ys, line = frame.points.x, frame.points.y, frame.traces[given.line]
    ends_in_crack = xs[line.last] - xs[line.last - 1] < tolerance and ys[line.last] > ys[line.last - 1]
    for point in range(line.first, line.last - int(ends_in_crack)):
        if xs[point + 1] - xs[point] < tolerance:
            return OVERHANGS
    start, end = xs[0], xs[frame.traces[GROUND].last]
    exit, entry = _deepest_mass(work, line, min(end, xs[line.last]) if ends_in_crack else end)
    if entry <= exit:
        return MISSES_GROUND
    first, last = segment_at(frame.points, line, exit + tolerance), segment_at(frame.points, line, entry - tolerance)
    set_straight(surface, last - first + 2)
    for piece in range(surface.pieces):
        segment = first + piece - line.first if frame.sign > 0 else line.last - 1 - first - piece
        surface.x[piece], surface.y[piece] = xs[first + piece], ys[first + piece]
        surface.soil[piece] = int(work.extras[given.soils + segment])
    surface.x[0], surface.y[0] = exit, height_on(frame.points, first, exit)
    surface.x[surface.pieces], surface.y[surface.pieces] = entry, height_on(frame.points, last, entry)
    if entry > end - tolerance and surface.y[surface.pieces] < height_beside(frame, GROUND, end, -tolerance) - slack_of(
        work
    ):
        surface.open_fault = LEAVES_SECTION
    if exit < start + tolerance and surface.y[0] < height_beside(frame, GROUND, start, tolerance) - slack_of(work):
        return LEAVES_SECTION
    return check_depth(work)


@kernel
def _deepest_mass(work: Work, line: Trace, stop: float) -> tuple[float, float]:
    """The x of its two ends; equal if there is none."""
    frame, tolerance = frame_of(work), work.inputs.tolerance
    points, xs, ground = frame.points, frame.points.x, frame.traces[GROUND]
    x, masses, deepest, depth, began, exit, entry = xs[0], 0, 0.0, 0.0, xs[0], 0.0, 0.0
    while x < stop - tolerance:
        over, segment = segment_at(points, ground, x + tolerance), segment_at(points, line, x + tolerance)
        following = max(min(xs[over + 1], xs[segment + 1] if segment + 1 < line.last else stop, stop), x + tolerance)
        before = height_on(points, over, x) - height_on(points, segment, x)
        after, ended = height_on(points, over, following) - height_on(points, segment, following), following
        if max(before, after) > tolerance:
            crossing = x + (following - x) * before / (before - after) if before * after < 0 else x
            began = began if depth > 0 else (crossing if before < 0 else x)
            depth, ended = max(depth, before, after), (crossing if after < -tolerance else following)
        onward = height_beside(frame, GROUND, following, tolerance) - height_on(points, segment, following)
        if depth > 0 and (min(after, onward) <= tolerance or following >= stop - tolerance):
            # A mass that only the carried-on ends cut off is not the user's.
            if ended > xs[line.first] + tolerance and began < xs[line.last] - tolerance:
                masses += depth > slack_of(work)
                if depth > deepest:
                    deepest, exit, entry = depth, began, ended
            depth = 0.0
        x = following
    work.surface.notes = SEVERAL_MASSES if masses > 1 else 0
    return exit, entry
