"""Puts in place of a trace, over each slice, the straight line with the same area and moment.

So weights are exact wherever the trace bends, and a slice costs the same however many points lie over it.
"""

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.geometry.traces import frame_of, integrals, segment_at
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Points, Trace, Work

# A slice narrower than this many tolerances has too few digits for its tilt.
_NARROW = 1e4


@kernel
def straighten(work: Work, number: int, first: int, end: int, lefts: Floats, rights: Floats) -> None:
    """Writes its two ends, for each of these slices."""
    frame, edges, tolerance = frame_of(work), work.slices.x, work.inputs.tolerance
    points, trace = frame.points, frame.traces[number]
    while first < end:
        segment, last = segment_at(points, trace, edges[first] + tolerance), end
        x, y, slope, reach = (
            points.x[segment],
            points.y[segment],
            points.slope[segment],
            points.x[segment + 1] + tolerance,
        )
        if edges[end] > reach and segment + 1 < trace.last:
            last = first
            while edges[last + 1] <= reach:
                last += 1
        for index in range(first, last):
            lefts[index], rights[index] = y + slope * (edges[index] - x), y + slope * (edges[index + 1] - x)
        if last == first:
            _by_integrals(work, points, trace, first, end, lefts, rights)
            return
        first = last


@kernel
def _by_integrals(
    work: Work, points: Points, trace: Trace, first: int, end: int, lefts: Floats, rights: Floats
) -> None:
    edges, areas, moments, narrow = (
        work.slices.x,
        work.columns.area,
        work.columns.moment,
        _NARROW * work.inputs.tolerance,
    )
    for edge in range(first, end + 1):
        areas[edge], moments[edge] = integrals(points, segment_at(points, trace, edges[edge]), edges[edge])
    for index in range(first, end):
        width, area = edges[index + 1] - edges[index], areas[index + 1] - areas[index]
        share, moment = 1 / width, moments[index + 1] - moments[index] - (edges[index] + edges[index + 1]) / 2 * area
        tilt = 6 * moment * share * share if width > narrow else 0.0
        lefts[index], rights[index] = area * share - tilt, area * share + tilt
