"""The nodes of a searched polyline: in a trial, and as points of the section; and adding and dropping them."""

import math
from typing import Annotated

from slopedsl.mechanics.arrays import Floats, Integers
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.traces import frame_of, ground_point, height_beside
from slopedsl.mechanics.pipeline import trial_factor
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.structs import Struct
from slopedsl.mechanics.runtime.work import ENTRY, EXIT, GROUND, MOST_AXES, NO_LINE, SAG, Trial, Work
from slopedsl.mechanics.search.trials import copy_trial

FIRST_NODE = SAG
MOST_NODES = (MOST_AXES - FIRST_NODE) // 2
# Shares of the span: the least room between two nodes, and the shortest stretch that is halved.
NARROWEST, _WORTH_HALVING = 2e-3, 0.05
# A node is dropped if F then rises by less than this share.
_IDLE = 5e-5
_ON_A_BOUNDARY = 1e-6


class Nodes(Struct):
    """Those of the best trial, between its two ends."""

    count: int
    """With the ends."""
    x: Annotated[Floats, MOST_NODES + 2]
    y: Annotated[Floats, MOST_NODES + 2]
    lines: Annotated[Integers, MOST_NODES + 2]
    """The boundary that each lies on, or NO_LINE."""
    steps: Annotated[Floats, 3 * (MOST_NODES + 2)]
    """By node and move."""


nodes_of = reader(Nodes)


@kernel
def read_nodes(work: Work, nodes: Nodes) -> None:
    best, frame = work.descent.best, frame_of(work)
    (x1, y1, _), (x2, y2, _) = ground_point(frame, best.axes[EXIT]), ground_point(frame, best.axes[ENTRY])
    last = (best.axis_count - FIRST_NODE) // 2 + 1
    nodes.count, nodes.x[0], nodes.y[0], nodes.x[last], nodes.y[last] = last + 1, x1, y1, x2, y2
    for node in range(1, last):
        share, drop = best.axes[FIRST_NODE + 2 * node - 2], best.axes[FIRST_NODE + 2 * node - 1]
        nodes.x[node], nodes.y[node] = x1 + share * (x2 - x1), y1 + share * (y2 - y1) - drop * (x2 - x1)


@kernel
def write_node(trial: Trial, node: int, ends: tuple[float, float, float, float], x: float, y: float) -> None:
    """The first after the exit is node 1."""
    x1, y1, x2, y2 = ends
    share = (x - x1) / (x2 - x1)
    trial.axes[FIRST_NODE + 2 * node - 2] = share
    trial.axes[FIRST_NODE + 2 * node - 1] = (y1 + share * (y2 - y1) - y) / (x2 - x1)


@kernel
def find_boundaries(work: Work, nodes: Nodes) -> None:
    frame, near = frame_of(work), _ON_A_BOUNDARY * work.inputs.extent
    for node in range(nodes.count):
        nodes.lines[node], x = NO_LINE, nodes.x[node]
        for number in range(frame.contact_count):
            contact = frame.contacts[number]
            if contact.line != GROUND and contact.left <= x <= contact.right:
                is_on = abs(height_beside(frame, contact.line, x, 0.0) - nodes.y[node]) < near
                nodes.lines[node] = contact.line if is_on else nodes.lines[node]


def renew_nodes(work: Work, own: int) -> int:
    """Drops the nodes that do nothing. While there is room, halves the longest stretches, and adds a node wherever
    the surface passes into another soil, as it should bend there.
    """
    descent, best, trial, nodes = work.descent, work.descent.best, work.trial, nodes_of(work.extras, own, 0)
    copy_trial(best, trial)
    descent.factor = trial_factor(work)
    copy_trial(trial, best)
    if descent.factor == math.inf or not descent.adds_detail:
        return SOUND
    for place in range(best.axis_count - 2, FIRST_NODE - 1, -2):
        copy_trial(best, trial)
        trial.axis_count -= 2
        for axis in range(place, trial.axis_count):
            trial.axes[axis] = best.axes[axis + 2]
        factor = trial_factor(work) if trial.axis_count > FIRST_NODE else math.inf
        if factor < descent.factor * (1 + _IDLE):
            descent.factor = factor
            copy_trial(trial, best)
    copy_trial(best, trial)
    trial_factor(work)
    read_nodes(work, nodes)
    slices = work.slices
    for rank in range(4):
        _halve(work, nodes, _WORTH_HALVING * 2 ** (3 - rank))
        for edge in range(1, slices.count if rank == 1 else 0):
            if slices.soil[edge] != slices.soil[edge - 1]:
                _insert(work, nodes, slices.x[edge], slices.y[edge])
    last = nodes.count - 1
    for node in range(1, last):
        write_node(trial, node, (nodes.x[0], nodes.y[0], nodes.x[last], nodes.y[last]), nodes.x[node], nodes.y[node])
    trial.axis_count = FIRST_NODE + 2 * (last - 1)
    if trial_factor(work) < descent.factor * (1 + 10 * _IDLE):
        descent.factor = work.answer.factor
        copy_trial(trial, best)
    return SOUND


@kernel
def _halve(work: Work, nodes: Nodes, shortest: float) -> None:
    """The pieces of the surface in hand that are longer than that share of the span."""
    surface, span = work.surface, nodes.x[nodes.count - 1] - nodes.x[0]
    for piece in range(surface.pieces):
        x1, y1, x2, y2 = surface.x[piece], surface.y[piece], surface.x[piece + 1], surface.y[piece + 1]
        if math.hypot(x2 - x1, y2 - y1) > shortest * span and _is_undivided(nodes, x1, x2, NARROWEST * span):
            _insert(work, nodes, (x1 + x2) / 2, (y1 + y2) / 2)


@kernel
def _is_undivided(nodes: Nodes, left: float, right: float, near: float) -> bool:
    inside = 0
    for node in range(nodes.count):
        inside += left + near < nodes.x[node] < right - near
    return inside == 0


@kernel
def _insert(work: Work, nodes: Nodes, x: float, y: float) -> None:
    """If there is room, and the point is not where the surface runs along a guide."""
    after, near = 1, 1.5 * NARROWEST * (nodes.x[nodes.count - 1] - nodes.x[0])
    while after < nodes.count - 1 and nodes.x[after] < x:
        after += 1
    x1, y1, x2, y2 = nodes.x[after - 1], nodes.y[after - 1], nodes.x[after], nodes.y[after]
    is_on_hull = abs(y1 + (x - x1) / (x2 - x1) * (y2 - y1) - y) < _ON_A_BOUNDARY * work.inputs.extent
    if nodes.count < MOST_NODES + 2 and x1 + near < x < x2 - near and is_on_hull:
        for node in range(nodes.count, after, -1):
            nodes.x[node], nodes.y[node] = nodes.x[node - 1], nodes.y[node - 1]
        nodes.x[after], nodes.y[after], nodes.count = x, y, nodes.count + 1
