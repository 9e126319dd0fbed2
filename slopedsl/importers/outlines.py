"""The tops, bottoms and pieces of the polygons that other programs draw their layers as."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely
from shapely import Geometry, LineString, Polygon

from slopedsl.importers.imported import NotCarriedError
from slopedsl.importers.spelling import Points

NEAR = 2e-3
"""In metres. Lines that are closer than this are meant to coincide."""
FAR = 1e8


def solid_parts(shape: Geometry) -> list[Polygon]:
    """Without the slivers that rounding leaves along a boundary."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return [part for part in parts if isinstance(part, Polygon) and not part.buffer(-NEAR / 2).is_empty]


def joined(shapes: Iterable[Geometry]) -> Geometry:
    return shapely.union_all(list(shapes))


def rings_under(shape: Geometry, ground: Points) -> list[Points]:
    """Polygons that are the same as the shape where they are under the ground, and do not repeat its survey."""
    rings, highest = list[Points](), max(y for _, y in ground) + 1
    for part in solid_parts(shapely.set_precision(shape, 1e-4)):
        on_ground = shapely.line_merge(part.exterior.intersection(LineString(ground).buffer(2e-4)))
        spans = [run.bounds[::2] for run in shapely.get_parts(on_ground) if shapely.get_num_points(run) > 5]
        tops = [(x, y) for x, y in part.exterior.coords if abs(y - level_at(ground, x)) < 2e-4]
        for left, right in spans:
            if (run := sorted({(x, y) for x, y in tops if left <= x <= right}))[4:]:
                lid = Polygon([*run, (run[-1][0], highest), (run[0][0], highest)])
                part = raised if lid.is_valid and isinstance(raised := part.union(lid), Polygon) else part
        rings.append(list(part.exterior.simplify(1e-9).coords)[:-1])
    return rings


def thinned(points: Points, tolerance: float = 1e-9) -> Points:
    return list(LineString(points).simplify(tolerance).coords)


def outline(shape: Geometry, is_top: bool) -> Points:
    """From left to right, with two points where it steps."""
    rings = [np.array(part.exterior.coords) for part in solid_parts(shape)]
    if not rings:
        raise NotCarriedError("a stage has no soil")
    (x0, y0), (x1, y1) = np.vstack([ring[:-1] for ring in rings]).T, np.vstack([ring[1:] for ring in rings]).T
    stops, points = np.unique(x0.round(4)), list[tuple[float, float]]()
    for ends in np.column_stack([stops[:-1], stops[1:]]):
        spans = (x0 < ends.mean()) != (x1 < ends.mean())
        if not spans.any():
            raise NotCarriedError(f"the layers leave a gap at x = {ends.mean():.2f}")
        shares = np.clip((ends[:, None] - x0[spans]) / (x1 - x0)[spans], 0, 1)
        levels = y0[spans] + shares * (y1 - y0)[spans]
        points += zip(ends, levels[:, np.argmax(levels.sum(axis=0) * (1 if is_top else -1))], strict=True)
    return thinned(points, 1e-4)


def turning_points(shape: Geometry) -> set[float]:
    """The x at which an edge turns back or stands upright, so that the verticals on its two sides differ."""
    rings = [shapely.get_coordinates(ring)[:-1, 0] for ring in shapely.get_rings(solid_parts(shape))]
    return {x for ring in rings for x in ring[(np.roll(ring, 1) - ring) * (np.roll(ring, -1) - ring) >= 0]}


def over(points: Points) -> Geometry:
    """All that lies straight above a line."""
    return shapely.make_valid(Polygon([*points, (points[-1][0], FAR), (points[0][0], FAR)]))


def level_at(points: Points, x: float) -> float:
    """The line runs from left to right, and on level beyond its ends."""
    return float(np.interp(x, *np.array(points).T))


def vertical(x: float, low: float = -FAR, high: float = FAR) -> LineString:
    return LineString([(x, low), (x, high)])


def spanning(points: Points, left: float, right: float) -> Points:
    (first_x, first_y), (last_x, last_y) = points[0], points[-1]
    return [*[(left, first_y)] * (first_x > left), *points, *[(right, last_y)] * (last_x < right)]


def masses(ground: Points, center: tuple[float, float], radius: float) -> list[tuple[float, float]]:
    """The x of the ends of each mass that a circle cuts off."""
    points, crossings = np.array(ground) - center, []
    for start, step in zip(points[:-1], np.diff(points, axis=0), strict=True):
        roots = np.roots([step @ step, 2 * start @ step, start @ start - radius**2])
        crossings += [center[0] + start[0] + t.real * step[0] for t in roots if not t.imag and 0 <= t.real <= 1]
    ends = sorted(crossings)
    return [
        (left, right)
        for left, right in pairwise(ends)
        if right - left > NEAR
        and level_at(ground, (left + right) / 2)
        > center[1] - (radius**2 - ((left + right) / 2 - center[0]) ** 2) ** 0.5
    ]
