"""Traces: the lines of a frame, with running integrals that make the cost of a slice blind to their points."""

import math

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.faults import SOUND, TANGLED
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import (
    CORNER,
    GROUND,
    MOST_TRACED,
    MOST_TRACES,
    NO_LINE,
    OUTCROP,
    PLAIN,
    Frame,
    Inputs,
    Points,
    Trace,
    Work,
)

# A trace with more points than this gets an index.
_FEW_POINTS = 12


@kernel
def frame_of(work: Work) -> Frame:
    """That of the trial in hand."""
    return work.frames[work.trial.side]


@kernel
def trace_line(inputs: Inputs, frame: Frame, number: int) -> int:
    """Makes the trace of that number from the line of that number. Returns a fault."""
    line, points, sign, fault = inputs.lines[number], frame.points, frame.sign, SOUND
    first, xs, ys, marks = points.count, points.x, points.y, points.marks
    given_x, given_y, given_marks = inputs.x, inputs.y, inputs.marks
    for step in range(line.count):
        source, point = line.start + (step if sign > 0 else line.count - 1 - step), first + step
        x, mark = sign * given_x[source], given_marks[source]
        if step > 0 and x < xs[point - 1] + inputs.tolerance and not line.may_double_back:
            fault = TANGLED if x < xs[point - 1] - inputs.tolerance else fault
            x = max(x, xs[point - 1])
            if given_y[source] != ys[point - 1]:
                mark = marks[point - 1] = CORNER
        xs[point], ys[point], marks[point] = x, given_y[source], mark
    close_trace(points, frame.traces[number], first + line.count)
    return fault


@kernel
def has_room(frame: Frame, count: int) -> bool:
    """For one more trace, of so many points."""
    return frame.trace_count < MOST_TRACES and frame.points.count + count <= MOST_TRACED


@kernel
def new_trace(frame: Frame, end: int) -> int:
    """The number of a trace made of the points that were written last, up to `end`."""
    close_trace(frame.points, frame.traces[frame.trace_count], end)
    frame.trace_count += 1
    return frame.trace_count - 1


@kernel
def close_trace(points: Points, trace: Trace, end: int) -> None:
    xs, ys, slopes, areas, moments = points.x, points.y, points.slope, points.area, points.moment
    first = points.count
    area, moment, lowest, highest = 0.0, 0.0, ys[end - 1], ys[end - 1]
    for point in range(first, end - 1):
        x1, y1, x2, y2 = xs[point], ys[point], xs[point + 1], ys[point + 1]
        slopes[point], areas[point], moments[point] = (y2 - y1) / (x2 - x1) if x2 > x1 else 0.0, area, moment
        area += (x2 - x1) * (y1 + y2) / 2
        moment += (x2 - x1) * (x1 * (2 * y1 + y2) + x2 * (y1 + 2 * y2)) / 6
        lowest, highest = min(lowest, y1), max(highest, y1)
    trace.first, trace.last, trace.lowest, trace.highest, trace.outcrops = first, end - 1, lowest, highest, 0
    points.count = end
    _make_index(points, trace)


@kernel
def _make_index(points: Points, trace: Trace) -> None:
    """Cuts its width into equal buckets, one a point, and notes the segment in which each starts."""
    xs, first, last = points.x, trace.first, trace.last
    width, segment = (xs[last] - xs[first]) / (last - first), first
    trace.buckets_per_length = 1 / width if last - first >= _FEW_POINTS and width > 0 else 0.0
    for bucket in range(last - first if trace.buckets_per_length else 0):
        # A little early, lest rounding put an x in the next bucket.
        while segment + 1 < last and xs[segment + 1] <= xs[first] + (bucket - 1e-6) * width:
            segment += 1
        points.buckets[first + bucket] = segment


@kernel
def segment_at(points: Points, trace: Trace, x: float) -> int:
    """The first point of the segment over x."""
    segment, last, xs = trace.first, trace.last, points.x
    if trace.buckets_per_length:
        segment = points.buckets[
            segment + int(min(max((x - xs[segment]) * trace.buckets_per_length, 0.0), last - segment - 1.0))
        ]
        # One step is usual, and is taken without a branch.
        segment += (xs[segment + 1] <= x) & (segment + 1 < last)
    return segment_onward(xs, segment, last, x)


@kernel
def segment_onward(xs: Floats, segment: int, last: int, x: float) -> int:
    """The same, for an x that is known to lie on or past that segment."""
    if xs[segment + 1] > x:
        return segment
    while segment + 8 < last and xs[segment + 8] <= x:
        segment += 8
    while segment + 1 < last and xs[segment + 1] <= x:
        segment += 1
    return segment


@kernel
def height_on(points: Points, segment: int, x: float) -> float:
    """On that segment, carried on straight."""
    return float(points.y[segment] + points.slope[segment] * (x - points.x[segment]))


@kernel
def height_beside(frame: Frame, number: int, x: float, offset: float) -> float:
    """At x, coming from the side of the offset: a vertical face has two heights."""
    points, trace = frame.points, frame.traces[number]
    beside = min(max(x + offset, points.x[trace.first] + abs(offset)), points.x[trace.last] - abs(offset))
    return height_on(points, segment_at(points, trace, beside), x)


@kernel
def integrals(points: Points, segment: int, x: float) -> tuple[float, float]:
    x1, y1, y = points.x[segment], points.y[segment], height_on(points, segment, x)
    return (
        points.area[segment] + (x - x1) * (y1 + y) / 2,
        points.moment[segment] + (x - x1) * (x1 * (2 * y1 + y) + x * (y1 + 2 * y)) / 6,
    )


@kernel
def mean_height(frame: Frame, number: int, left: float, right: float) -> float:
    points, trace, inset = frame.points, frame.traces[number], (right - left) * 1e-9
    first, last = segment_at(points, trace, left + inset), segment_at(points, trace, right - inset)
    if first == last:
        return height_on(points, first, (left + right) / 2)
    return (integrals(points, last, right)[0] - integrals(points, first, left)[0]) / (right - left)


@kernel
def held_down(frame: Frame, number: int, tolerance: float) -> int:
    """The trace of the lower of that one and the ground: itself where it stays under. NO_LINE if there is no room."""
    points, line, ground = frame.points, frame.traces[number], frame.traces[GROUND]
    if line.highest < ground.lowest - tolerance:
        return number
    if not has_room(frame, 3 * (line.last - line.first + ground.last - ground.first + 2)):
        return NO_LINE
    xs, ys, marks = points.x, points.y, points.marks
    x, end = max(xs[line.first], xs[ground.first]), min(xs[line.last], xs[ground.last])
    own, other = line.first, segment_at(points, ground, x)
    count, source, was_own, outcrops, rises = points.count, -1, False, 0, False
    while x < end:
        own, other = segment_onward(xs, own, line.last, x), segment_onward(xs, other, ground.last, x)
        following = min(xs[own + 1], xs[other + 1])
        before = height_on(points, other, x) - height_on(points, own, x)
        after = height_on(points, other, following) - height_on(points, own, following)
        is_own, rises = before + after > tolerance, rises or min(before, after) < -tolerance
        if before * after < 0 and min(abs(before), abs(after)) > tolerance:
            crossing = x + (following - x) * before / (before - after)
            if x < crossing < following:
                following, is_own = crossing, before > 0
        segment = own if is_own else other
        if segment != source:
            mark = CORNER if source < 0 else (OUTCROP if is_own != was_own else (marks[own] if is_own else PLAIN))
            y, outcrops = height_on(points, segment, x), outcrops + (mark == OUTCROP)
            if source < 0 or abs(y - ys[count - 1]) > tolerance:
                xs[count], ys[count], count = x, y, count + 1
            marks[count - 1], marks[count], count, source, was_own = mark, PLAIN, count + 1, segment, is_own
        xs[count - 1], ys[count - 1], x = following, height_on(points, segment, following), following
    if not rises:
        return number
    held = new_trace(frame, count)
    frame.traces[held].outcrops = outcrops
    return held


@kernel
def ground_point(frame: Frame, station: float) -> tuple[float, float, int]:
    """x, y, and the segment of the ground that it is on. The ground's points are the frame's first."""
    low, high, stations, points = 0, frame.traces[GROUND].last, frame.stations, frame.points
    while high - low > 1:
        middle = (low + high) >> 1
        if stations[middle] <= station:
            low = middle
        else:
            high = middle
    length = stations[high] - stations[low]
    share = (station - stations[low]) / length if length > 0 else 0.0
    x = points.x[low] + share * (points.x[high] - points.x[low])
    return x, points.y[low] + share * (points.y[high] - points.y[low]), low


@kernel
def station_at(frame: Frame, x: float, is_last: bool) -> float:
    """A vertical face has many stations at one x: the first, or the last."""
    xs, stations, last = frame.points.x, frame.stations, frame.traces[GROUND].last
    if x < xs[0] or (x == xs[0] and not is_last):
        return 0.0
    for point in range(1, last + 1 if x <= xs[last] else 0):
        if xs[point] > x or (xs[point] == x and not is_last):
            share = (x - xs[point - 1]) / (xs[point] - xs[point - 1])
            return float(stations[point - 1] + share * (stations[point] - stations[point - 1]))
    return float(stations[last])


@kernel
def table_beside(frame: Frame, x: float, offset: float) -> float:
    """The level of the water table; far down where there is none."""
    return -math.inf if frame.table == NO_LINE else height_beside(frame, frame.table, x, offset)
