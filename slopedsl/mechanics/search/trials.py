"""Trials, as kernels and Python handle them."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from slopedsl.mechanics.arrays import Flags, Floats
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import ENTRY, EXIT, SAG, Trial

Trials: TypeAlias = NDArray[Any]
"""An array of `Trial`."""


def blank_trials(*shape: int) -> Trials:
    return np.zeros(shape, Trial.DTYPE)


def given_trial(side: int) -> Trials:
    """A given surface needs no trial but for its side."""
    trial = blank_trials(1)
    trial["side"] = side
    return trial


@kernel
def copy_trial(source: Trial, target: Trial) -> None:
    target.side, target.guide, target.axis_count = source.side, source.guide, source.axis_count
    for axis in range(source.axis_count):
        target.axes[axis] = source.axes[axis]


def unlike(these: Trials, those: Trials) -> Flags:
    """For each of these trials, those that a descent from it would not reach."""

    def apart(axis: int, by: Floats | float) -> Flags:
        return np.asarray(np.abs(these["axes"][:, axis, None] - np.ascontiguousarray(those["axes"][:, axis])) > by)

    reach = 0.1 * (these["axes"][:, ENTRY] - these["axes"][:, EXIT])[:, None]
    differences = [apart(EXIT, reach), apart(ENTRY, reach), apart(SAG, 0.2) & (those["axis_count"] == SAG + 1)]
    return np.asarray(
        np.any([*differences, *(these[name][:, None] != those[name] for name in ("side", "guide"))], axis=0)
    )
