"""Trials, as kernels and Python handle them."""

from collections.abc import Callable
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
    reach = 0.1 * (these["axes"][:, ENTRY] - these["axes"][:, EXIT])[:, None]
    sags = np.abs(these["axes"][:, SAG, None] - np.ascontiguousarray(those["axes"][:, SAG]))
    differs = (_kinds(these)[:, None] != _kinds(those)) | ((sags > 0.2) & (those["axis_count"] == SAG + 1))
    for own, others in zip(nominal_ends(these), nominal_ends(those), strict=True):
        differs |= np.abs(own[:, None] - others) > reach
    return np.asarray(differs)


def apart(these: Trials, those: Trials) -> Flags:
    """For each of these trials, those that make another slide altogether."""
    (exits, entries), (other_exits, other_entries) = nominal_ends(these)[:, :, None], nominal_ends(those)
    shared = np.minimum(entries, other_entries) - np.maximum(exits, other_exits)
    joint = np.maximum(entries, other_entries) - np.minimum(exits, other_exits)
    return np.asarray((shared < 0.7 * joint) | (_kinds(these)[:, None] != _kinds(those)))


def thinned(trials: Trials, differ: Callable[[Trials, Trials], Flags]) -> Trials:
    """Those that differ from all that are kept before them."""
    differs, kept = differ(trials, trials), list[int]()
    for place in range(len(trials)):
        kept += [place] if differs[place, kept].all() else []
    return trials[kept]


def _kinds(trials: Trials) -> Integers:
    parts = (trials["side"], trials["is_whole"], *trials["ties"].T, trials["guide"])
    return np.asarray(sum(part * (MOST_MOVERS + 1) ** place for place, part in enumerate(parts)))
