"""Stops: the places at which a slice must have an edge."""

from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import CORNER, MOST_STOPS, OUTCROP, Frame, Stops

# A line that meets the ground more often than this only weaves through the scatter of a survey.
_MOST_OUTCROPS = 6


@kernel
def add_stop(stops: Stops, x: float) -> None:
    """Keeps them in order. See `is_full`."""
    place, xs = stops.count, stops.x
    if not is_full(stops):
        while place > 0 and xs[place - 1] > x:
            xs[place] = xs[place - 1]
            place -= 1
        xs[place] = x
        stops.count += 1


@kernel
def is_full(stops: Stops) -> bool:
    """Whether some may have been left out."""
    return stops.count >= MOST_STOPS - 1


@kernel
def add_corners(stops: Stops, frame: Frame, number: int, left: float, right: float) -> None:
    """The marked points of a trace between two x."""
    trace, xs, marks = frame.traces[number], frame.points.x, frame.points.marks
    for point in range(trace.first, trace.last + 1):
        mark = marks[point]
        if (mark == CORNER or (mark == OUTCROP and trace.outcrops <= _MOST_OUTCROPS)) and left < xs[point] < right:
            add_stop(stops, xs[point])
