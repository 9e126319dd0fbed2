"""Traces the lines of one sample, and finds the outline and the faces of its ground."""

from slopedsl.mechanics.faults import SOUND, TANGLED
from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.stops import add_corners, add_stop
from slopedsl.mechanics.geometry.traces import frame_of, height_on, new_trace, trace_line
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.packing import INPUTS, Packer
from slopedsl.mechanics.runtime.structs import Change
from slopedsl.mechanics.runtime.work import CORNER, GROUND, Frame, Work
from slopedsl.mechanics.section import Section


def pack_ground(packer: Packer, datum: Datum, lines: Lines, section: Section) -> None:
    lines.add(lines.ground)
    lines.add(lines.spanning(section.bottom))
    packer.put(INPUTS, extent=datum.extent, tolerance=datum.tolerance)
    packer.put_run(INPUTS, "stations", 0, datum.stations, Change.GEOMETRY)
    packer.add_stage("painting", trace_ground)


def trace_ground(work: Work, own: int) -> int:
    inputs, frame, fault = work.inputs, frame_of(work), SOUND
    frame.points.count, frame.trace_count, frame.faces.count = 0, inputs.line_count, 0
    frame.stops.count = frame.corners.count = 0
    for number in range(inputs.line_count):
        if not inputs.lines[number].is_of_water:
            fault = max(fault, trace_line(inputs, frame, number))
    xs, ys, last = frame.points.x, frame.points.y, frame.traces[GROUND].last
    stations, given = frame.stations, inputs.stations
    for point in range(last + 1):
        stations[point] = given[point] if frame.sign > 0 else given[last] - given[last - point]
        if point > 0 and xs[point] - xs[point - 1] < inputs.tolerance and ys[point] != ys[point - 1]:
            add_stop(frame.faces, xs[point])
            add_stop(frame.stops, xs[point])
    add_corners(frame.corners, frame, GROUND, xs[0], xs[last])
    _trace_outline(frame, inputs.tolerance)
    return fault if xs[last] - xs[0] > inputs.tolerance else TANGLED


@kernel
def _trace_outline(frame: Frame, tolerance: float) -> None:
    points, last = frame.points, frame.traces[GROUND].last
    xs, ys, marks, end = points.x, points.y, points.marks, points.count
    for point in range(last + 1):
        if marks[point] == CORNER:
            xs[end], ys[end], marks[end], end = xs[point], ys[point], CORNER, end + 1
    frame.outline = new_trace(frame, end)
    segment, roughness = frame.traces[frame.outline].first - 1, 0.0
    for point in range(last + 1):
        if marks[point] == CORNER:
            segment += 1
        else:
            roughness = max(roughness, abs(ys[point] - height_on(points, segment, xs[point])))
    frame.roughness = roughness if roughness > tolerance else 0.0
