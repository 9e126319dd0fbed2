"""Loads on the ground."""

from collections.abc import Sequence

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.kernels import reader
from slopedsl.mechanics.runtime.packing import INPUTS, Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.section import LineLoad, StripLoad


class LineLoadInput(Struct):
    x: OfForces
    force: OfForces
    is_last: bool


_line_load = reader(LineLoadInput)


def pack_loads(packer: Packer, strips: Sequence[StripLoad], lines: Sequence[LineLoad]) -> None:
    shift = packer.origin[0]
    for number, strip in enumerate(strips):
        pressures = {"start_pressure": strip.start_pressure, "end_pressure": strip.end_pressure}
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
        load, index = _line_load(work.extras, own, number), 0
        x = slices.sign * load.x
        if slices.x[0] + tolerance < x < slices.x[slices.count] + tolerance:
            while index < slices.count - 1 and slices.x[index + 1] + tolerance <= x:
                index += 1
            slices.vertical[index] += load.force
            slices.moment[index] -= load.force * (x - (slices.x[index] + slices.x[index + 1]) / 2)
        if load.is_last:
            return SOUND
        number += 1
