"""The triangles between places with a known pore pressure, and an index that finds the one around a point."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers

# As a share of their extent: how far outside the triangles a point may lie, as its coordinates may be rounded.
_SLACK = 2e-3
_VERTICALS, _LEVELS = 160, 240


class FlatError(Exception):
    """The places span no area."""


@dataclass(frozen=True, eq=False)
class Triangles:
    places: Floats
    corners: Integers
    """A row a triangle."""
    nodes: Integers
    """For each place, the number of the given one whose pressure it has."""

    @classmethod
    def of(cls, places: Floats, corners: Integers | None, pressures: Floats, top: float) -> "Triangles":
        """Delaunay's, if none are given. Over an upper edge with no positive pressure, all is dry up to `top`."""
        if corners is None:
            from scipy.spatial import Delaunay, QhullError

            try:
                corners = Delaunay(places - places.mean(axis=0)).simplices.astype(np.int64)
            except QhullError:
                raise FlatError from None
        sides = places[corners[:, 1:]] - places[corners[:, :1]]
        areas = sides[:, 0, 0] * sides[:, 1, 1] - sides[:, 0, 1] * sides[:, 1, 0]
        corners = np.where(areas[:, None] > 0, corners, corners[:, ::-1])[
            np.abs(areas) > 1e-14 * np.ptp(places, axis=0).max() ** 2
        ]
        if not len(corners):
            raise FlatError
        # Going anticlockwise, an upper edge runs to the left. Nodes at one place count as one.
        same = np.unique(places, axis=0, return_inverse=True)[1].ravel()
        edges = np.concatenate([corners[:, [0, 1]], corners[:, [1, 2]], corners[:, [2, 0]]])
        edges = edges[~np.isin(same[edges] @ (len(places), 1), same[edges] @ (1, len(places)))]
        dry = edges[(places[edges[:, 0], 0] > places[edges[:, 1], 0]) & (pressures[edges] <= 0).all(axis=1)]
        above = len(places) + np.arange(dry.size).reshape(-1, 2)
        raised = np.column_stack([places[dry.ravel(), 0], np.full(dry.size, max(top, places[:, 1].max() + 1e-3))])
        lids = [np.column_stack([dry[:, ::-1], above[:, 0]]), np.column_stack([dry[:, 1], above])]
        return cls(np.vstack([places, raised]), np.vstack([corners, *lids]), np.append(np.arange(len(places)), dry))

    @cached_property
    def slack(self) -> float:
        return _SLACK * float(np.ptp(self.places[: self.nodes.max() + 1], axis=0).max())

    @cached_property
    def sides(self) -> Floats:
        """By triangle and corner: a, b and c of the distance a x + b y + c from the opposite side; and its own."""
        points = self.places[self.corners]
        start, along = np.roll(points, -1, axis=1), np.roll(points, -2, axis=1) - np.roll(points, -1, axis=1)
        normal = along[..., ::-1] * (-1, 1) / np.hypot(along[..., :1], along[..., 1:])
        offset = -(normal * start).sum(axis=2)
        return np.dstack([normal, offset, (normal * points).sum(axis=2) + offset])

    @cached_property
    def index(self) -> tuple[Floats, Floats, Integers, Integers, Integers]:
        """A grid's origin, steps and counts; then the triangles near each cell, and where each cell's start."""
        low, high = self.places.min(axis=0) - self.slack, self.places.max(axis=0) + self.slack
        size = np.sqrt(np.prod(high - low) / min(4 * len(self.corners) + 400, 40_000))
        counts = np.clip(np.ceil((high - low) / size), 1, 4000).astype(np.int64)
        steps, points = (high - low) / counts, self.places[self.corners]
        first, last = (
            np.clip(((ends - low) / steps).astype(np.int64), 0, counts - 1)
            for ends in (points.min(axis=1) - self.slack, points.max(axis=1) + self.slack)
        )
        spans = last - first + 1
        owners = np.repeat(np.arange(len(points)), spans.prod(axis=1))
        within = np.arange(len(owners)) - np.repeat(
            np.cumsum(spans.prod(axis=1)) - spans.prod(axis=1), spans.prod(axis=1)
        )
        cells = first[owners] + np.column_stack(np.divmod(within, spans[owners, 1]))
        depth = self._depths(owners, low + (cells + 0.5) * steps).min(axis=1)
        numbers, is_near = cells @ (counts[1], 1), depth > -self.slack - np.hypot(*steps) / 2
        order = np.lexsort((-depth[is_near], numbers[is_near]))
        return (
            low,
            steps,
            counts,
            owners[is_near][order],
            np.searchsorted(numbers[is_near][order], np.arange(counts.prod() + 1)),
        )

    def _depths(self, triangles: Integers, points: Floats) -> Floats:
        sides = self.sides[triangles]
        return np.asarray((sides[..., :2] * points[:, None]).sum(axis=2) + sides[..., 2])

    def at(self, pressures: Floats, points: Floats) -> Floats:
        """NaN outside the triangles."""
        low, steps, counts, listed, starts = self.index
        cells = np.floor((points - low) / steps).astype(np.int64)
        is_on_grid = ((cells >= 0) & (cells < counts)).all(axis=1)
        cell = np.where(is_on_grid, cells @ (counts[1], 1), 0)
        many = np.where(is_on_grid, starts[cell + 1] - starts[cell], 0)
        best, found = np.full(len(points), -self.slack), np.full(len(points), np.nan)
        for rank in range(many.max(initial=0)):
            open_ = np.flatnonzero((many > rank) & (best < 0))
            triangles = listed[starts[cell[open_]] + rank]
            depths = self._depths(triangles, points[open_])
            weights, is_better = np.maximum(depths, 0) / self.sides[triangles, :, 3], depths.min(axis=1) > best[open_]
            values = (weights * pressures[self.nodes[self.corners[triangles]]]).sum(axis=1) / weights.sum(axis=1)
            best[open_[is_better]], found[open_[is_better]] = depths.min(axis=1)[is_better], values[is_better]
        return found

    def wet_top(self, pressures: Floats) -> Floats:
        """The line under which the pressure is positive."""
        given = self.places[: self.nodes.max() + 1]
        (left, low), (right, high) = given.min(axis=0), given.max(axis=0)
        x, y = np.linspace(left, right, _VERTICALS), np.linspace(low, high, _LEVELS)
        table = self.at(pressures, np.dstack(np.meshgrid(x, y, indexing="ij")).reshape(-1, 2)).reshape(len(x), -1)
        highest = np.where((table > 0).any(axis=1), len(y) - 1 - (table > 0)[:, ::-1].argmax(axis=1), 0)
        wet, over = (table[np.arange(len(x)), np.minimum(highest + step, len(y) - 1)] for step in (0, 1))
        with np.errstate(all="ignore"):
            share = np.nan_to_num(np.where(over < 0, np.clip(wet / (wet - over), 0, 1), 0.5))
        return np.column_stack([x, y[highest] + share * (y[1] - y[0])])
