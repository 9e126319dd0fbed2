"""Outcrops: the stations at which a line comes out of the ground."""

import math

from slopedsl.mechanics.geometry.traces import ground_point, height_on, segment_at
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import GROUND, Frame, Trace


@kernel
def cover_over(frame: Frame, line: Trace, x: float, y: float) -> float:
    """How far that point is over the line."""
    return y - height_on(frame.points, segment_at(frame.points, line, x), x)


@kernel
def next_outcrop(frame: Frame, line: Trace, station: float, way: int, tolerance: float) -> float:
    """The first from that station, to the right (1) or the left (-1); NaN if there is none."""
    x, y, segment = ground_point(frame, station)
    cover, point = cover_over(frame, line, x, y), segment + (way > 0)
    while 0 <= point <= frame.traces[GROUND].last:
        onward = cover_over(frame, line, frame.points.x[point], frame.points.y[point])
        if (onward > tolerance) != (cover > tolerance):
            return _between(frame, line, (station, cover), (frame.stations[point], onward), tolerance)
        station, cover, point = frame.stations[point], onward, point + way
    return math.nan


@kernel
def _between(frame: Frame, line: Trace, one: tuple[float, float], other: tuple[float, float], near: float) -> float:
    """By false position (the Illinois rule), from two stations with their covers."""
    (kept, kept_cover), (station, cover) = one, other
    if abs(kept_cover) <= near:
        return kept
    for _ in range(40 if abs(cover) > near else 0):
        guess = station - cover * (station - kept) / (cover - kept_cover)
        x, y, _segment = ground_point(frame, guess)
        found = cover_over(frame, line, x, y)
        kept, kept_cover = (station, cover) if found * cover < 0 else (kept, kept_cover / 2)
        station, cover = guess, found
        if abs(cover) < near / 10:
            break
    return station
