"""Tells the real corners of a line from the scatter of a survey."""

import heapq

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers

MOST_CORNERS = 40
# A line of no more points than this is taken to be drawn, and each of its bends to be meant.
_DRAWN = 24
# Shares of the section's relief: a smaller bend is no main corner, and a larger one is never taken for scatter.
_SLIGHT, _MOST_SCATTER = 2e-3, 2.5e-2
# Normal scatter passes this multiple of the median bend less than once in ten thousand points.
_MEDIANS_OF_SCATTER = 7.0


def bends(line: Floats, relief: float) -> Integers:
    """The points at which slices are cut."""
    return _farthest_points(line, 1e-9 * relief) if len(line) <= _DRAWN else main_corners(line, relief)


def main_corners(line: Floats, relief: float) -> Integers:
    """The ends, and the points that give the line its shape."""
    scatter = 0.0
    if len(line) > _DRAWN:
        along, offsets = line[2:] - line[:-2], line[1:-1] - line[:-2]
        areas = np.abs(offsets[:, 0] * along[:, 1] - offsets[:, 1] * along[:, 0])
        scatter = _MEDIANS_OF_SCATTER * float(np.median(areas / np.maximum(np.hypot(*along.T), 1e-300)))
    return _farthest_points(line, min(max(scatter, _SLIGHT * relief), _MOST_SCATTER * relief))


def _farthest_points(line: Floats, least: float) -> Integers:
    """Douglas and Peucker's choice: again and again, the point farthest from the line through those chosen."""
    chosen, waiting = [0, len(line) - 1], list[tuple[float, int, int, int]]()

    def look_between(start: int, end: int) -> None:
        if end - start > 1:
            (run, rise), offsets = line[end] - line[start], line[start + 1 : end] - line[start]
            length = np.hypot(run, rise)
            distances = np.abs(offsets @ (rise, -run)) / length if length else np.hypot(*offsets.T)
            if distances.max() > least:
                heapq.heappush(waiting, (-distances.max(), start + 1 + int(distances.argmax()), start, end))

    look_between(*chosen)
    while waiting and len(chosen) < MOST_CORNERS:
        _, point, start, end = heapq.heappop(waiting)
        chosen.append(point)
        look_between(start, point)
        look_between(point, end)
    return np.unique(chosen)
