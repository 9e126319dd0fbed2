"""A painted section as trapezoids, for figures, meshes and lint."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.geometry.datum import Datum
from slopedsl.mechanics.runtime.work import BOTTOM, Contact, Frame
from slopedsl.mechanics.section import Section


@dataclass(frozen=True)
class Cell:
    """A trapezoid of one soil. The heights are at its left and right edges."""

    soil: str
    left: float
    right: float
    top: tuple[float, float]
    foot: tuple[float, float]


def cells_of(frame: Frame, section: Section, datum: Datum) -> list[Cell]:
    """Column by column from the left, and each from the top. A column ends wherever one of its lines bends."""
    columns: list[list[Cell]] = []
    contacts = [frame.contacts[number] for number in frame.downward[: frame.contact_count]]
    spans = np.clip([(contact.left, contact.right) for contact in contacts], *datum.ground[[0, -1], 0])
    for left, right in pairwise(np.unique(spans)):
        stack = [contacts[place] for place in np.flatnonzero((spans[:, 0] <= left) & (spans[:, 1] >= right))]
        for column in _columns(frame, stack, (left, right), section, datum):
            if columns and _carries_on(columns[-1], column, datum):
                column = [
                    replace(one, right=other.right, top=(one.top[0], other.top[1]), foot=(one.foot[0], other.foot[1]))
                    for one, other in zip(columns.pop(), column, strict=True)
                ]
            columns.append(column)
    return [cell for column in columns for cell in column]


def _columns(
    frame: Frame, stack: list[Contact], span: tuple[float, float], section: Section, datum: Datum
) -> list[list[Cell]]:
    lines = [_points(frame, number) for number in (*(contact.top for contact in stack), frame.floor, BOTTOM)]
    x, near = np.unique(np.concatenate([line[0] for line in lines])), datum.tolerance
    x = x[(x > span[0] + near) & (x < span[1] - near) & (np.diff(x, prepend=-np.inf) > near)]
    x = np.concatenate([[span[0]], x, [span[1]]])
    levels = np.array([_heights(line, x) + datum.origin[1] for line in lines])
    levels = np.maximum(levels, levels[-1])
    names, edges, columns = [section.soils[contact.soil].name for contact in stack], (x + datum.origin[0]).tolist(), []
    for left, right, heights in zip(edges, edges[1:], levels.transpose(2, 0, 1).tolist(), strict=False):
        shown = [place for place in range(len(stack)) if sum(heights[place]) - sum(heights[place + 1]) > 2 * near]
        starts = [
            one
            for one, above in zip(shown, [None, *shown], strict=False)
            if above is None or names[one] != names[above]
        ]
        starts = starts or [0]
        tops = [tuple(heights[place]) for place in (0, *starts[1:])]
        feet = [*tops[1:], tuple(heights[-1])]
        columns.append(
            [Cell(names[place], left, right, *ends) for place, *ends in zip(starts, tops, feet, strict=True)]
        )
    return columns


def _points(frame: Frame, number: int) -> Floats:
    """Rows of x, y and slope."""
    trace, points = frame.traces[number], frame.points
    return np.array([row[trace.first : trace.last + 1] for row in (points.x, points.y, points.slope)])


def _heights(line: Floats, edges: Floats) -> Floats:
    """At the left and at the right of each column."""
    x, y, slope = line[:, np.clip(np.searchsorted(line[0], (edges[1:] + edges[:-1]) / 2) - 1, 0, line.shape[1] - 2)]
    return np.array([y + slope * (edges[:-1] - x), y + slope * (edges[1:] - x)])


def _carries_on(before: list[Cell], column: list[Cell], datum: Datum) -> bool:
    """A point at which nothing that shows bends must not change a mesh."""
    if [cell.soil for cell in before] != [cell.soil for cell in column]:
        return False
    share = (before[0].right - before[0].left) / (column[0].right - before[0].left)
    return all(
        abs(one[1] - other[0]) + abs(one[0] + share * (other[1] - one[0]) - one[1]) < datum.tolerance / 100
        for left, right in zip(before, column, strict=True)
        for one, other in ((left.top, right.top), (left.foot, right.foot))
    )
