"""Loads on the ground."""

from collections.abc import Sequence

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import INPUTS, Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import Slices, Work
from slopedsl.mechanics.section import LineLoad, StripLoad


class LineLoadInput(Struct):
    x: OfForces
    force: OfForces
    is_last: bool


class LevelLoadInput(Struct):
    start: OfForces
    end: OfForces
    at_start: OfForces
    at_end: OfForces
    is_strip: bool
    count: int
    """Of all the level loads."""


_line_load, _level_load = reader(LineLoadInput), reader(LevelLoadInput)


def pack_loads(packer: Packer, strips: Sequence[StripLoad], lines: Sequence[LineLoad]) -> None:
    shift = packer.origin[0]
    for number, strip in enumerate(strips):
        pressures = {"start_pressure": strip.start_pressure, "end_pressure": strip.end_pressure}
        pressures = pressures if strip.spread is None else dict.fromkeys(pressures, 0.0)
        packer.put_item("strip_loads", number, start=strip.start - shift, end=strip.end - shift, **pressures)
    if strips:
        packer.put(INPUTS, strip_load_count=len(strips))
        packer.add_stage("slicing", add_strip_loads)
    starts = [
        packer.add(LineLoadInput, x=load.at - shift, force=load.force, is_last=number == len(lines))
        for number, load in enumerate(lines, 1)
    ]
    if lines:
        packer.add_stage("slicing", add_line_loads, starts[0])
    level = [(strip.start, strip.end, *strip.level, True) for strip in strips if strip.level]
    level += [(load.at, load.at, load.level, load.level, False) for load in lines if load.level is not None]
    starts = [
        packer.add(
            LevelLoadInput,
            start=start - shift,
            end=end - shift,
            at_start=one,
            at_end=other,
            is_strip=is_strip,
            count=len(level),
        )
        for start, end, one, other, is_strip in level
    ]
    if level:
        packer.add_stage("slicing", add_level_loads, starts[0])


def add_strip_loads(work: Work, own: int) -> int:
    """Their edges are edges of slices."""
    slices = work.slices
    for number in range(work.inputs.strip_load_count):
        load = work.inputs.strip_loads[number]
        start, end = slices.sign * load.start, slices.sign * load.end
        if start == end or max(start, end) < slices.x[0] or min(start, end) > slices.x[slices.count]:
            continue
        slope = (load.end_pressure - load.start_pressure) / (end - start)
        for index in range(slices.count):
            middle, width = (slices.x[index] + slices.x[index + 1]) / 2, slices.x[index + 1] - slices.x[index]
            width = width if (middle - start) * (end - middle) > 0 else 0.0
            slices.vertical[index] += width * (load.start_pressure + slope * (middle - start))
            slices.moment[index] -= slope * width**3 / 12
    return SOUND


def add_line_loads(work: Work, own: int) -> int:
    slices, tolerance, number = work.slices, work.inputs.tolerance, 0
    while True:
        load = _line_load(work.extras, own, number)
        x = slices.sign * load.x
        index = _slice_under(slices, x, tolerance)
        if index >= 0:
            slices.vertical[index] += load.force
            slices.moment[index] -= load.force * (x - (slices.x[index] + slices.x[index + 1]) / 2)
        if load.is_last:
            return SOUND
        number += 1


@kernel
def _slice_under(slices: Slices, x: float, tolerance: float) -> int:
    """-1 if there is none."""
    index = 0
    while index < slices.count - 1 and slices.x[index + 1] + tolerance <= x:
        index += 1
    return index if slices.x[0] + tolerance < x < slices.x[slices.count] + tolerance else -1


def add_level_loads(work: Work, own: int) -> int:
    """They act at the ground."""
    slices, columns, sign = work.slices, work.columns, work.slices.sign
    for number in range(_level_load(work.extras, own, 0).count):
        load = _level_load(work.extras, own, number)
        start, end = sign * load.start, sign * load.end
        first = 0 if load.is_strip else _slice_under(slices, start, work.inputs.tolerance)
        for index in range(max(first, 0), slices.count if load.is_strip else first + 1):
            middle, width = (slices.x[index] + slices.x[index + 1]) / 2, slices.x[index + 1] - slices.x[index]
            force, level = load.at_start, (columns.ground_left[index] + columns.ground_right[index]) / 2
            if not load.is_strip:
                level += (columns.ground_right[index] - columns.ground_left[index]) * (start - middle) / width
            elif (middle - start) * (end - middle) > 0:
                force = width * (force + (load.at_end - force) * (middle - start) / (end - start))
            else:
                continue
            slices.horizontal[index] -= sign * force
            slices.moment[index] -= sign * force * (level - (slices.y[index] + slices.y[index + 1]) / 2)
    return SOUND
