"""A water table: hydrostatic pressure under it, and a pond where it is above the ground.

It is no part of the painting, so a random level costs one line's tracing a sample.
"""

from slopedsl.mechanics.arrays import Line, Values
from slopedsl.mechanics.faults import SOUND, TOO_INTRICATE
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.stops import add_corners
from slopedsl.mechanics.geometry.traces import frame_of, held_down, straighten, trace_line
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.work import GROUND, NO_LINE, Work


def pack_table(packer: Packer, lines: Lines, table: Values | Line) -> None:
    packer.add_stage("watering", trace_table, lines.add(lines.spanning(table), is_of_water=True))
    packer.add_stage("slicing", read_table)


def trace_table(work: Work, line: int) -> int:
    frame = frame_of(work)
    fault = trace_line(work.inputs, frame, line)
    frame.table, frame.wet_top = line, held_down(frame, line, work.inputs.tolerance)
    if frame.wet_top == NO_LINE:
        return TOO_INTRICATE
    left, right, frame.has_pond = frame.points.x[0], frame.points.x[frame.traces[GROUND].last], frame.wet_top != line
    add_corners(frame.water_stops, frame, line, left, right)
    if frame.has_pond:
        add_corners(frame.water_stops, frame, frame.wet_top, left, right)
    return fault


def read_table(work: Work, own: int) -> int:
    frame, slices, columns, count = frame_of(work), work.slices, work.columns, work.slices.count
    straighten(work, frame.table, 0, count, columns.wet_left, columns.wet_right)
    for index in range(count):
        columns.head_left[index] = columns.wet_left[index] - slices.y[index]
        columns.head_right[index] = columns.wet_right[index] - slices.y[index + 1]
    if frame.has_pond:
        straighten(work, frame.wet_top, 0, count, columns.lower_left, columns.lower_right)
        for index in range(count):
            left, right = (
                columns.wet_left[index] - columns.lower_left[index],
                columns.wet_right[index] - columns.lower_right[index],
            )
            is_pond = left + right > work.inputs.tolerance
            columns.pond_left[index], columns.pond_right[index] = (left, right) if is_pond else (0.0, 0.0)
            columns.wet_left[index], columns.wet_right[index] = columns.lower_left[index], columns.lower_right[index]
    return SOUND
