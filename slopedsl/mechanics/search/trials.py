"""Trials, as kernels and Python handle them."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from slopedsl.mechanics.arrays import Flags, Floats, Integers
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import ENTRY, EXIT, MOST_MOVERS, SAG, Trial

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
    target.is_whole = source.is_whole
    for end in range(2):
        target.ties[end], target.shifts[end] = source.ties[end], source.shifts[end]
    for axis in range(source.axis_count):
        target.axes[axis] = source.axes[axis]


def nominal_ends(trials: Trials) -> Floats:
    """A row of exits and one of entries: their stations, with every mover at its nominal place."""
    return np.ascontiguousarray((trials["axes"][:, : ENTRY + 1] - trials["shifts"]).T)


def unlike(these: Trials, those: Trials) -> Flags:
    """For each of these trials, those that a descent from it would not reach."""

    def kinds(trials: Trials) -> Integers:
        parts = (trials["side"], trials["is_whole"], *trials["ties"].T, trials["guide"])
        return np.asarray(sum(part * (MOST_MOVERS + 1) ** place for place, part in enumerate(parts)))

    reach = 0.1 * (these["axes"][:, ENTRY] - these["axes"][:, EXIT])[:, None]
    sags = np.abs(these["axes"][:, SAG, None] - np.ascontiguousarray(those["axes"][:, SAG]))
    differs = (kinds(these)[:, None] != kinds(those)) | ((sags > 0.2) & (those["axis_count"] == SAG + 1))
    for own, others in zip(nominal_ends(these), nominal_ends(those), strict=True):
        differs |= np.abs(own[:, None] - others) > reach
    return np.asarray(differs)
