"""What a seepage solution is given, and where its water stands."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Floats, Line, Values
from slopedsl.mechanics.section import Section

# A tighter soil than this share of the most permeable is taken to be that tight.
TIGHTEST = 1e-9


class NoFlowError(Exception):
    """The message says why there is no solution, and what to do."""


@dataclass(frozen=True)
class Medium:
    permeability: Values
    ratio: Values = 1.0
    """Vertical over horizontal."""
    retention: tuple[Values, Values] | None = None
    """Van Genuchten's alpha and n; None for a sharp free surface."""


@dataclass(frozen=True)
class Conditions:
    """For a batch of samples, or with floats for one. A side without a level lets no water through."""

    media: Mapping[str, Medium]
    left: Values | None = None
    right: Values | None = None
    rain: Values = 0.0


def shores(ground: Floats, left: Values | None, right: Values | None) -> tuple[Values, Values]:
    """The x up to which each side's water covers the ground, which runs from left to right.

    Water stops where the ground first rises above its level, or at the crest.
    Over the crest it stops at the crest's far edge, or at its
    middle if the other side's water is over it too.
    """
    x, y = ground.T
    crest = x[y >= y.max() - 1e-9 * np.ptp(ground)]
    is_left_over, is_right_over = (np.asarray(level is not None and level > y.max()) for level in (left, right))
    middle = (crest[0] + crest[-1]) / 2
    return (
        np.where(is_left_over, np.where(is_right_over, middle, crest[-1]), _first_reach(x, y, left)),
        np.where(is_right_over, np.where(is_left_over, middle, crest[0]), _first_reach(x[::-1], y[::-1], right)),
    )


def _first_reach(x: Floats, y: Floats, level: Values | None) -> Values:
    if level is None:
        return float(x[0])
    end = np.clip(
        np.searchsorted(np.maximum.accumulate(y), np.where(level < y.max(), np.nextafter(level, np.inf), level)),
        1,
        len(x) - 1,
    )
    with np.errstate(all="ignore"):
        shore = x[end - 1] + (x[end] - x[end - 1]) * (level - y[end - 1]) / (y[end] - y[end - 1])
    return np.where((level < y[0]) | (y[0] == y.max()), x[0], shore)


def ponds(ground: Floats, left: Values | None, right: Values | None) -> list[tuple[float, float, float]]:
    """Of one sample: the x of the two ends of each, and its level."""
    start, end = map(float, shores(ground, left, right))
    found = ((float(ground[0, 0]), start, left), (end, float(ground[-1, 0]), right))
    return [(one, other, float(level)) for one, other, level in found if level is not None and one < other]


def held_at_crest(ground: Line, left: Values | None, right: Values | None) -> tuple[Values | None, Values | None]:
    """Water over a crest with lower, dry ground behind it would run off, so it stands no higher than the crest."""
    crest = np.max(np.broadcast_arrays(*(y for _, y in ground)), axis=0)
    first, last = (ground[0][1], ground[-1][1])[:: 1 if np.all(ground[0][0] <= ground[-1][0]) else -1]

    def held(level: Values | None, other: Values | None, far_end: Values) -> Values | None:
        if level is None:
            return None
        spills = (level > crest) & (far_end < crest) & (True if other is None else other <= crest)
        return np.where(spills, crest, level)[()] if np.any(spills) else level

    return held(left, right, last), held(right, left, first)


def rightward_ground(section: Section) -> Floats:
    ground = np.array(section.ground, float)
    return ground if ground[0, 0] <= ground[-1, 0] else ground[::-1]


def pond_line(section: Section, left: Values | None, right: Values | None) -> Line:
    """A water table that is the ponds alone: between them it lies under the section."""
    ground = rightward_ground(section)
    (start, end), low = shores(ground, left, right), min(section.lowest, ground[:, 1].min()) - 1.0
    left, right = (low if level is None else level for level in (left, right))
    return [(ground[0, 0], left), (start, left), (start, low), (end, low), (end, right), (ground[-1, 0], right)]
