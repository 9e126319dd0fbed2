"""Hooke and Jeeves's pattern search, with a step of its own for each axis."""

import math

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.traces import frame_of, ground_point
from slopedsl.mechanics.pipeline import trial_factor
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import ENTRY, EXIT, Descent, Work
from slopedsl.mechanics.search.trials import copy_trial

_SWEEPS = 400
_GAIN = 1 - 1e-9


def follow_pattern(work: Work, own: int) -> int:
    """Improves `descent.best`. The steps of its ends are shares of the chord."""
    descent, best, steps = work.descent, work.descent.best, work.descent.steps
    copy_trial(best, work.trial)
    descent.factor = math.inf
    if not is_better(work):
        return SOUND
    for axis in range(best.axis_count):
        steps[axis] = descent.first_step
    copy_trial(best, descent.earlier)
    for sweep in range(_SWEEPS):
        (x1, y1, _), (x2, y2, _) = (
            ground_point(frame_of(work), best.axes[EXIT]),
            ground_point(frame_of(work), best.axes[ENTRY]),
        )
        chord, longest, at_start = math.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2), 0.0, descent.factor
        for axis in range(best.axis_count):
            has_moved = False
            for _ in range(2):
                copy_trial(best, work.trial)
                work.trial.axes[axis] = _moved(descent, axis, chord)
                has_moved = is_better(work)
                if has_moved:
                    break
                steps[axis] = -steps[axis]
            size = min(1.5 * abs(steps[axis]), 0.3) if has_moved else max(0.4 * abs(steps[axis]), descent.last_step / 4)
            steps[axis], longest = math.copysign(size, steps[axis]), max(longest, size)
        # Goes on the way that the last sweeps went, in ever longer strides, for as long as F falls.
        for _ in range(8 if descent.factor < at_start else 0):
            for axis in range(best.axis_count):
                work.trial.axes[axis] = 2 * best.axes[axis] - descent.earlier.axes[axis]
            if not is_better(work):
                break
        if sweep % 2 == 1:
            copy_trial(best, descent.earlier)
        if longest < descent.last_step:
            break
    return SOUND


@kernel
def is_better(work: Work) -> bool:
    """If the trial in hand is, it becomes the best."""
    factor = trial_factor(work)
    has_gained = factor < work.descent.factor * _GAIN
    if has_gained:
        work.descent.factor = factor
        copy_trial(work.trial, work.descent.best)
    return has_gained


@kernel
def _moved(descent: Descent, axis: int, chord: float) -> float:
    start, step = descent.best.axes[axis], descent.steps[axis]
    return float(start + step) if axis > ENTRY else stopped_at_keys(descent, start, step * chord, chord)


@kernel
def stopped_at_keys(descent: Descent, start: float, step: float, chord: float) -> float:
    """The station that an end reaches with that step."""
    target, near = start + step, 1e-7 * chord
    for index in range(descent.key_count):
        key = descent.keys[index]
        if start + near < key < target or target < key < start - near:
            target = key
    return float(target)
