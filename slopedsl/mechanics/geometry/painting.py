"""Paints the layers of one sample: finds the contacts, which are the tops of its soils.

It goes from left to right through panels, in each of which the same boundaries lie one under the other. Only the ends
and the crossings of the layers' lines make panels. Their points, and the ground's, make none.
"""

import math
from collections.abc import Sequence
from typing import Annotated

from slopedsl.mechanics.arrays import Integers
from slopedsl.mechanics.faults import SOUND, TOO_INTRICATE, UNPAINTED
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.stops import add_corners, add_stop, is_full
from slopedsl.mechanics.geometry.traces import (
    frame_of,
    has_room,
    height_on,
    held_down,
    mean_height,
    new_trace,
    segment_onward,
)
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import INPUTS, Packer
from slopedsl.mechanics.runtime.structs import Struct
from slopedsl.mechanics.runtime.work import (
    BOTTOM,
    GROUND,
    MOST_CONTACTS,
    MOST_LINES,
    NO_LINE,
    Contact,
    Frame,
    Stops,
    Trace,
    Work,
)
from slopedsl.mechanics.section import Section

_MOST_BOUNDARIES = 3_000
_NO_LAYER = _NO_SOIL = -1


class Boundary(Struct):
    """The bottom, the top of a layer, or a run of a polygon's edges along which x only rises."""

    layer: int
    line: int
    top: int
    """As in `Contact`."""
    level: float
    """Its mean over the panel in hand."""


class Palette(Struct):
    count: int
    stack_count: int
    boundaries: Annotated[Sequence[Boundary], _MOST_BOUNDARIES]
    downward: Annotated[Integers, _MOST_BOUNDARIES]
    """Those over the panel in hand."""
    is_inside: Annotated[Integers, MOST_LINES]
    """By layer."""
    stack: Annotated[Sequence[Contact], _MOST_BOUNDARIES]
    """The contacts of the panel in hand, downward."""


_palette = reader(Palette)


def pack_layers(packer: Packer, lines: Lines, section: Section) -> None:
    for number, layer in enumerate(section.layers):
        line = NO_LINE
        if layer.inside is not None:
            line = lines.add([*layer.inside, layer.inside[0]], may_double_back=True)
        elif layer.below is not None:
            lines.tops.append(line := lines.add(lines.spanning(layer.below)))
        soil = section.soil_number(layer.soil)
        packer.put_item("layers", number, soil=soil, line=line, is_polygon=layer.inside is not None)
    packer.put(INPUTS, layer_count=len(section.layers))
    own = packer.add(Palette)
    packer.add_stage("painting", gather_boundaries, own)
    packer.add_stage("painting", paint_panels, own)


def gather_boundaries(work: Work, own: int) -> int:
    """Leaves the sides of the panels in `work.stops`."""
    inputs, frame, palette, sides = work.inputs, frame_of(work), _palette(work.extras, own, 0), work.stops
    palette.count, sides.count = 0, 0
    _add_boundary(palette, _NO_LAYER, BOTTOM)
    for number in range(inputs.layer_count):
        layer = inputs.layers[number]
        if layer.is_polygon:
            if not _add_runs(frame, palette, number, frame.traces[layer.line], inputs.tolerance):
                return TOO_INTRICATE
        elif layer.line != NO_LINE:
            _add_boundary(palette, number, layer.line)
    for number in range(palette.count):
        boundary = palette.boundaries[number]
        boundary.top, trace = held_down(frame, boundary.line, inputs.tolerance), frame.traces[boundary.line]
        if boundary.top == NO_LINE:
            return TOO_INTRICATE
        add_stop(sides, frame.points.x[trace.first])
        add_stop(sides, frame.points.x[trace.last])
        for other in range(number):
            _add_crossings(sides, frame, trace, frame.traces[palette.boundaries[other].line], inputs.tolerance)
    return TOO_INTRICATE if is_full(sides) else SOUND


@kernel
def _add_boundary(palette: Palette, layer: int, line: int) -> None:
    boundary = palette.boundaries[palette.count]
    boundary.layer, boundary.line = layer, line
    palette.count += 1


@kernel
def _add_runs(frame: Frame, palette: Palette, layer: int, polygon: Trace, tolerance: float) -> bool:
    """False if there is no room."""
    points, start = frame.points, polygon.first
    xs, ys, marks = points.x, points.y, points.marks
    while start < polygon.last:
        way, end = 1 if xs[start + 1] > xs[start] else -1, start
        while end < polygon.last and way * (xs[end + 1] - xs[end]) > 0:
            end += 1
        if abs(xs[end] - xs[start]) > tolerance:
            if palette.count >= _MOST_BOUNDARIES - MOST_LINES or not has_room(frame, end - start + 1):
                return False
            for step in range(end - start + 1):
                source, point = start + step if way > 0 else end - step, points.count + step
                xs[point], ys[point], marks[point] = xs[source], ys[source], marks[source]
            _add_boundary(palette, layer, new_trace(frame, points.count + end - start + 1))
        start = max(end, start + 1)
    return True


@kernel
def _add_crossings(sides: Stops, frame: Frame, one: Trace, other: Trace, tolerance: float) -> None:
    """Wherever the two change places, be it at a crossing, at a jump, or after running together."""
    if one.lowest >= other.highest or other.lowest >= one.highest:
        return
    points, upper, lower, way = frame.points, one.first, other.first, 0.0
    xs = points.x
    x, end = max(xs[upper], xs[lower]), min(xs[one.last], xs[other.last])
    while x < end:
        upper, lower = segment_onward(xs, upper, one.last, x), segment_onward(xs, lower, other.last, x)
        following = min(xs[upper + 1], xs[lower + 1])
        before = height_on(points, upper, x) - height_on(points, lower, x)
        after = height_on(points, upper, following) - height_on(points, lower, following)
        for gap, is_start in ((before, True), (after, False)):
            if abs(gap) > tolerance:
                if gap * way < 0:
                    add_stop(sides, x if is_start else x + (following - x) * max(0.0, before / (before - after)))
                way = gap
        x = following


def paint_panels(work: Work, own: int) -> int:
    frame, palette, sides, tolerance = frame_of(work), _palette(work.extras, own, 0), work.stops, work.inputs.tolerance
    left, end = frame.points.x[0], frame.points.x[frame.traces[GROUND].last]
    frame.contact_count, frame.floor = 0, palette.boundaries[0].top
    for side in range(sides.count + 1):
        right = end if side == sides.count or sides.x[side] > end - tolerance else sides.x[side]
        if right > left + tolerance:
            if not _stack_contacts(work, palette, left, right, _sort_downward(frame, palette, left, right)):
                return UNPAINTED
            if frame.contact_count + palette.stack_count > MOST_CONTACTS:
                return TOO_INTRICATE
            _join_contacts(frame, palette, left, right)
            left = right
    for number in range(frame.contact_count):
        contact = frame.contacts[number]
        if contact.top != GROUND:
            add_corners(frame.corners, frame, contact.top, contact.left, contact.right)
        # A surface may end a little beyond the section.
        contact.left = -math.inf if contact.left == frame.points.x[0] else contact.left
        contact.right = math.inf if contact.right == end else contact.right
        add_stop(frame.stops, contact.left)
        add_stop(frame.stops, contact.right)
    return TOO_INTRICATE if is_full(frame.stops) or is_full(frame.corners) else SOUND


@kernel
def _sort_downward(frame: Frame, palette: Palette, left: float, right: float) -> int:
    """Returns how many boundaries lie over the panel."""
    count, downward, xs = 0, palette.downward, frame.points.x
    for number in range(palette.count):
        boundary = palette.boundaries[number]
        trace = frame.traces[boundary.line]
        if xs[trace.first] < (left + right) / 2 < xs[trace.last]:
            boundary.level, place = mean_height(frame, boundary.line, left, right), count
            while place > 0 and palette.boundaries[downward[place - 1]].level < boundary.level:
                downward[place] = downward[place - 1]
                place -= 1
            downward[place], count = number, count + 1
    return count


@kernel
def _stack_contacts(work: Work, palette: Palette, left: float, right: float, count: int) -> bool:
    """Coming from above, each boundary leads into its layer or out of it. False where there is ground without soil."""
    inputs, frame, is_inside = work.inputs, frame_of(work), palette.is_inside
    for layer in range(inputs.layer_count):
        is_inside[layer] = inputs.layers[layer].line == NO_LINE
    line = top = GROUND
    level, palette.stack_count = mean_height(frame, GROUND, left, right), 0
    for place in range(count):
        boundary, soil = palette.boundaries[palette.downward[place]], _NO_SOIL
        for layer in range(inputs.layer_count):
            soil = inputs.layers[layer].soil if is_inside[layer] else soil
        under = mean_height(frame, boundary.top, left, right)
        is_thick, is_last = level - under > inputs.tolerance, boundary.layer == _NO_LAYER
        if is_thick and soil == _NO_SOIL:
            return False
        index = palette.stack_count
        if (is_thick or is_last) if palette.stack_count == 0 else (is_thick and palette.stack[index - 1].soil != soil):
            contact = palette.stack[index]
            contact.soil, contact.line, contact.top = max(soil, 0), line, top
            palette.stack_count += 1
        if is_last:
            break
        is_inside[boundary.layer], level = 1 - is_inside[boundary.layer], under
        if palette.stack_count > 0:
            line, top = boundary.line, boundary.top
    return True


@kernel
def _join_contacts(frame: Frame, palette: Palette, left: float, right: float) -> None:
    """Carries on the contacts that reach the panel, and puts each new one just after the one over it."""
    downward, place = frame.downward, 0
    for number in range(palette.stack_count):
        new, found = palette.stack[number], place
        while found < frame.contact_count:
            old = frame.contacts[downward[found]]
            if old.right == left and old.soil == new.soil and old.line == new.line:
                break
            found += 1
        if found == frame.contact_count:
            for later in range(found, place, -1):
                downward[later] = downward[later - 1]
            contact, downward[place], found = frame.contacts[found], found, place
            contact.soil, contact.line, contact.top, contact.left = new.soil, new.line, new.top, left
            frame.contact_count += 1
        frame.contacts[downward[found]].right, place = right, found + 1
