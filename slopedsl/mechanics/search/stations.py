"""Chooses where a scan puts the ends of its surfaces: stations along the ground, close together near its features."""

from collections.abc import Sequence

import numpy as np

from slopedsl.mechanics.arrays import Floats, Point
from slopedsl.mechanics.geometry.corners import MOST_CORNERS
from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.geometry.guides import guides_of
from slopedsl.mechanics.search.effort import Effort
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.surfaces.family import Search


def key_stations(datum: Datum, section: Section, search: Search) -> Floats:
    """The main corners of the ground, the outcrops, and the edges of loads and of the search's limits."""
    marks = [x for load in section.strip_loads for x in (load.start, load.end)] + [
        load.at for load in section.line_loads
    ]
    marks += [anchor.tail[0] for anchor in section.anchors][:: 1 + len(section.anchors) // 6]
    marks += [pile.downward[0][0] for pile in section.piles]
    marks += [*(search.entry or ()), *(search.exit or ())]
    lines, table = guides_of(section), section.water_table
    lines += [section.drawn(section.bottom)] * isinstance(section.bottom, Sequence)
    for own in (table, section.before_drawdown and section.before_drawdown.water_table):
        if own is not None:
            lines.append(np.array(own if isinstance(own, Sequence) else [(datum.origin[0], own)], float))
    keys = [
        datum.corners,
        _nearest_stations(datum, [anchor.head for anchor in section.anchors]),
        datum.station_at(np.array(marks, dtype=float) - datum.origin[0]),
        *map(datum.outcrops, lines),
    ]
    ordered = np.sort(np.concatenate(keys))
    return np.compress(np.append(True, np.diff(ordered) > 1e-6 * datum.extent), ordered)


def scan_stations(datum: Datum, keys: Floats, effort: Effort) -> Floats:
    spacing = effort.spacing
    while len(stations := _between(datum, keys, spacing, effort.growth)) > max(effort.most_stations, 2 * len(keys)):
        spacing *= 1.25
    return stations


def _nearest_stations(datum: Datum, points: Sequence[Point]) -> Floats:
    start, along, lengths = datum.ground[:-1], np.diff(datum.ground, axis=0), np.diff(datum.stations)
    stations = []
    for point in np.array(points, dtype=float).reshape(-1, 2)[:MOST_CORNERS] - datum.origin:
        shares = np.clip(((point - start) * along).sum(axis=1) / np.maximum(lengths, 1e-150) ** 2, 0, 1)
        segment = np.hypot(*(start + shares[:, None] * along - point).T).argmin()
        stations.append(datum.stations[segment] + shares[segment] * lengths[segment])
    return np.array(stations)


def _between(datum: Datum, keys: Floats, spacing: float, growth: float) -> Floats:
    """From each key the steps start at a share of the rise next to it, and grow toward the middle of the stretch."""
    lengths, rises, relief = np.diff(keys), np.abs(np.diff(datum.point_at(keys)[1])), np.ptp(datum.ground[:, 1])
    heights = np.maximum(np.append(rises, 0), np.append(0, rises))
    # A key with level ground on both sides is the edge of a load, or the end of the section.
    heights = np.where(
        heights > 0.02 * relief, heights, np.minimum(np.append(lengths, np.inf), np.append(np.inf, lengths))
    )
    heights[[0, -1]] = np.maximum(heights[[0, -1]], np.minimum(lengths[[0, -1]], 3 * relief))
    first_steps, stations = spacing * np.maximum(heights, 0.1 * relief), [keys]
    ways = lengths[:, None] * np.linspace(0, 1, 201)
    density = 1 / np.minimum(
        first_steps[:-1, None] + (growth - 1) * ways, first_steps[1:, None] + (growth - 1) * ways[:, ::-1]
    )
    counted = np.cumsum(np.pad(density[:, 1:] + density[:, :-1], ((0, 0), (1, 0))), axis=1) * lengths[:, None] / 400
    for start, own_ways, own_counts in zip(keys, ways, counted, strict=False):
        parts = max(round(own_counts[-1] + 1e-6), 1)
        stations.append(start + np.interp(np.arange(1, parts) * own_counts[-1] / parts, own_counts, own_ways))
    return np.sort(np.concatenate(stations))
