"""A descent for polylines, by moves that are nearly independent of each other.

The best slope of a surface within one layer hardly depends on that in the next. So one move shifts a node together with
all that lie between it and the nearer end, which turns a single segment. The others move one node up or sideways. A
node on a boundary stays on it as it moves sideways, as F has a kink there.
"""

import math

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.traces import frame_of, ground_point, height_beside
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import ENTRY, EXIT, NO_LINE, Work
from slopedsl.mechanics.search.pattern import is_better, stopped_at_keys
from slopedsl.mechanics.search.trials import copy_trial
from slopedsl.mechanics.surfaces.nodes import Nodes, find_boundaries, nodes_of, read_nodes, write_node

_SHIFT, _SIDEWAYS, _UP = range(3)
_SWEEPS = 40
# A move that gains less than this share of F counts as spent.
_SLIGHT = 1e-5
# In a sweep that gains more than this, the spent moves are taken up again.
_NOTABLE = 5e-4


def move_nodes(work: Work, own: int) -> int:
    """Improves `descent.best`, whose F is known. Steps are shares of the chord."""
    descent, nodes = work.descent, nodes_of(work.extras, own, 0)
    if descent.factor == math.inf:
        return SOUND
    read_nodes(work, nodes)
    find_boundaries(work, nodes)
    last, steps, least = nodes.count - 1, nodes.steps, descent.last_step
    for index in range(3 * nodes.count):
        steps[index] = descent.first_step
    for _ in range(_SWEEPS):
        at_start, longest = descent.factor, 0.0
        for move in range(3):
            for node in range(0 if move == _SIDEWAYS else 1, last + (move == _SIDEWAYS)):
                index = 3 * node + move
                if abs(steps[index]) >= least:
                    steps[index] = _try_both_ways(work, nodes, node, move, steps[index])
                    longest = max(longest, abs(steps[index]))
        if descent.factor < at_start * (1 - _NOTABLE):
            for index in range(3 * nodes.count):
                steps[index] = math.copysign(max(abs(steps[index]), least), steps[index])
        elif longest < least:
            break
    return SOUND


@kernel
def _try_both_ways(work: Work, nodes: Nodes, node: int, move: int, step: float) -> float:
    """Goes on in ever longer strides while F falls. Returns the step for next time."""
    before, has_moved = work.descent.factor, False
    for attempt in range(12):
        _write_moved(work, nodes, node, move, step)
        if is_better(work):
            read_nodes(work, nodes)
            nodes.lines[node] = NO_LINE if move == _UP else nodes.lines[node]
            has_moved, step = True, math.copysign(min(2 * abs(step), 0.3), step)
        elif has_moved or attempt > 0:
            break
        else:
            step = -step
    return step * (0.35 if work.descent.factor < before * (1 - _SLIGHT) else 0.3 - 0.15 * has_moved)


@kernel
def _write_moved(work: Work, nodes: Nodes, node: int, move: int, step: float) -> None:
    """Makes the trial in hand the best one, so moved."""
    frame, trial, last, lowest = frame_of(work), work.trial, nodes.count - 1, 0
    chord = math.hypot(nodes.x[last] - nodes.x[0], nodes.y[last] - nodes.y[0])
    for other in range(nodes.count):
        lowest = other if nodes.y[other] < nodes.y[lowest] else lowest
    first, end = (node, node) if move != _SHIFT else ((node, last) if node > lowest else (0, node))
    copy_trial(work.descent.best, trial)
    shift = 0.0 if move == _UP else step * chord
    if first == 0 or end == last:
        axis = EXIT if first == 0 else ENTRY
        shift = stopped_at_keys(work.descent, trial.axes[axis], shift, chord) - trial.axes[axis]
        low, high = (frame.exit_from, frame.exit_to) if first == 0 else (frame.entry_from, frame.entry_to)
        trial.axes[axis] = min(high, max(low, trial.axes[axis] + shift))
    (x1, y1, _), (x2, y2, _) = ground_point(frame, trial.axes[EXIT]), ground_point(frame, trial.axes[ENTRY])
    for other in range(1, last if x2 > x1 else 0):
        x, y = nodes.x[other], nodes.y[other]
        if first <= other <= end:
            x += shift
            if move == _UP:
                y += 0.5 * step * chord
            elif nodes.lines[other] != NO_LINE:
                y = height_beside(frame, nodes.lines[other], x, 0.0)
        write_node(trial, other, (x1, y1, x2, y2), x, y)
