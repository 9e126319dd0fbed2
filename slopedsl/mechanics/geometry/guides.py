"""Guides: the boundaries that a searched surface may touch or follow."""

from collections.abc import Sequence

import numpy as np

from slopedsl.mechanics.arrays import Floats, Line, Values
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.work import BOTTOM
from slopedsl.mechanics.section import Section

_STEEPEST = 12.0


def guides_of(section: Section) -> list[Floats]:
    """Of a nominal section, after the bottom. Each runs from left to right, and is level beyond its ends."""
    ends, found = sorted(point[0] for point in (section.ground[0], section.ground[-1])), []
    for layer in section.layers:
        if layer.inside is not None:
            runs = [[layer.inside[corner] for corner in run] for run in _runs(layer.inside)]
            found += [_carried_on(run, _end_slopes(run), *ends) for run in runs]
        elif layer.below is not None:
            found.append(layer.below if isinstance(layer.below, Sequence) else [(x, layer.below) for x in ends])
    return [line if line[0, 0] <= line[-1, 0] else line[::-1] for line in (np.array(line, float) for line in found)]


def pack_guides(packer: Packer, lines: Lines, section: Section) -> list[int]:
    """The numbers of their lines, with the bottom first."""
    guides, tops = [BOTTOM], iter(lines.tops)
    for number, layer in enumerate(section.layers):
        if (polygon := layer.inside) is not None:
            for corners in packer.as_nominal(("runs", number), lambda: _runs(polygon)):
                run = [polygon[corner] for corner in corners]
                slopes = packer.as_nominal(("slopes", len(guides)), lambda: _end_slopes(run))  # noqa: B023
                line = _carried_on(run, slopes, lines.ground[0][0], lines.ground[-1][0])
                # A guide that a sample tangles is only a poor guide, so it is not checked as the layers are.
                guides.append(lines.add(line, may_double_back=True))
        elif layer.below is not None:
            guides.append(next(tops))
    return guides


def _runs(polygon: Line) -> list[list[int]]:
    """The runs of corners along which x only rises or only falls, each from left to right."""
    count = len(polygon)
    ways = [int(np.sign(polygon[(index + 1) % count][0] - polygon[index][0])) for index in range(count)]
    runs = []
    for start in range(count):
        if ways[start] != 0 and ways[start] != ways[start - 1]:
            length = next(step for step in range(1, count + 1) if ways[(start + step) % count] != ways[start])
            runs.append([(start + step) % count for step in range(length + 1)][:: ways[start]])
    return runs


def _end_slopes(run: Line) -> tuple[float, float]:
    """Carried on at these, it stays under every concave surface that follows a part of it."""
    runs, rises = np.diff(np.array(run, float), axis=0).T
    slopes = np.clip(rises / runs, -_STEEPEST, _STEEPEST)
    return float(slopes.max()), float(slopes.min())


def _carried_on(run: Line, slopes: tuple[float, float], start: Values, end: Values) -> Line:
    (x1, y1), (x2, y2) = run[0], run[-1]
    left, right = np.minimum(x1, start), np.maximum(x2, end)
    return [(left, y1 + slopes[0] * (left - x1)), *run, (right, y2 + slopes[1] * (right - x2))]
