"""A (1+1) evolution strategy that learns the shape of the valley it is in.

A pattern search stalls against a limit that runs slantwise to its axes, such as the edge of the surfaces on which
a method has a solution. This search draws steps A z, stretches A along those that succeed (Igel, Suttorp and Hansen),
and flattens it along those that are inadmissible (Arnold and Hansen). Its random numbers are the same in every call.
"""

import math
from typing import Annotated

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.pipeline import trial_factor
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.structs import Struct
from slopedsl.mechanics.runtime.work import ENTRY, EXIT, MOST_AXES, Work
from slopedsl.mechanics.search.trials import copy_trial

_TARGET_SUCCESS = 2 / 11


class Evolution(Struct):
    draw: Annotated[Floats, MOST_AXES]
    path: Annotated[Floats, MOST_AXES]
    wall: Annotated[Floats, MOST_AXES]
    """The running directions of the draws that succeeded, and of those that were inadmissible."""
    matrix: Annotated[Floats, MOST_AXES * MOST_AXES]


_evolution = reader(Evolution)


def evolve(work: Work, own: int) -> int:
    """Improves `descent.best`, until `patience` steps an axis have gained next to nothing."""
    descent, best, memory = work.descent, work.descent.best, _evolution(work.extras, own, 0)
    size, step, patience = best.axis_count, descent.first_step, descent.patience if descent.factor < math.inf else 0
    for axis in range(size):
        memory.path[axis] = memory.wall[axis] = 0.0
        scale = 0.3 * (best.axes[ENTRY] - best.axes[EXIT]) if axis <= ENTRY else descent.scales[axis]
        for other in range(size):
            memory.matrix[axis * size + other] = scale if other == axis else 0.0
    state, success, landmark, idle = 12345, _TARGET_SUCCESS, descent.factor, 0
    for _ in range(40 * patience * size):
        for axis in range(size):
            state = state * 48271 % 2147483647
            memory.draw[axis] = (state / 2147483647 - 0.5) * math.sqrt(12)
        copy_trial(best, work.trial)
        for axis in range(size):
            work.trial.axes[axis] += step * _row_times(memory, size, axis, memory.draw)
        factor = trial_factor(work)
        if factor == math.inf:
            _adapt(memory, size, memory.wall, 1 / (size + 2), 1.0, -0.3 / (size + 2))
        else:
            success += (int(factor < descent.factor) - success) / 12
            step *= math.exp((success - _TARGET_SUCCESS) / ((1 + size / 2) * (1 - _TARGET_SUCCESS)))
        if factor < descent.factor:
            descent.factor, rate = factor, 4 / (size * size + 6)
            copy_trial(work.trial, best)
            kept = math.sqrt(1 - rate)
            _adapt(memory, size, memory.path, 2 / (size + 2), kept, math.sqrt(1 - rate + rate * size) - kept)
        landmark, idle = (descent.factor, 0) if descent.factor < landmark * (1 - 2e-4) else (landmark, idle + 1)
        if idle > patience * size:
            break
    return SOUND


@kernel
def _row_times(memory: Evolution, size: int, axis: int, vector: Floats) -> float:
    total, first = 0.0, axis * size
    for other in range(size):
        total += memory.matrix[first + other] * vector[other]
    return total


@kernel
def _adapt(memory: Evolution, size: int, direction: Floats, pace: float, kept: float, stretch: float) -> None:
    """Blends the last draw into a running direction d, and makes A = kept A + stretch (A d) d' / (d' d)."""
    squared = 0.0
    for axis in range(size):
        direction[axis] = (1 - pace) * direction[axis] + pace * memory.draw[axis]
        squared += direction[axis] ** 2
    for axis in range(size):
        along, first = stretch * _row_times(memory, size, axis, direction) / squared, axis * size
        for other in range(size):
            memory.matrix[first + other] = kept * memory.matrix[first + other] + along * direction[other]
