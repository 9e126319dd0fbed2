"""Floors: the sets of guides that one searched polyline may follow, such as a seam and then a fault.

A floor is the highest of its guides. Guides that lie one over the other make no new floor, so only those that cross
under the ground are joined. They are chosen on the nominal section.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Flags, Floats, Integers
from slopedsl.mechanics.geometry.guides import guides_of
from slopedsl.mechanics.section import Section, Soil, is_uniform

MOST_GUIDES, _MOST_JOINED = 4, 80
# A guide is joined to others if the soil over it is somewhere under this multiple of the strength of that beneath. It
# is over 1, as a sample may turn the two about.
_WEAK = 1.25
_COLUMNS = 400
# As shares of the relief: how far a guide must rise over the others to count.
_NOTABLE_RISE = 0.02


@dataclass(frozen=True)
class Floors:
    members: list[tuple[int, ...]]
    """The numbers of each one's guides. The first floors are the guides by themselves, in order."""
    is_complete: bool


def floors_of(section: Section) -> Floors:
    ground, guides = np.array(section.ground, float), guides_of(section)
    ground = ground if ground[0, 0] <= ground[-1, 0] else ground[::-1]
    x = np.linspace(ground[0, 0], ground[-1, 0], _COLUMNS)
    x = np.unique(np.concatenate([x, *((line[1:, 0] + line[:-1, 0]) / 2 for line in guides if len(line) < 30)]))
    top, bottom = np.interp(x, ground[:, 0], ground[:, 1], left=-np.inf, right=-np.inf), section.bottom_at(x)
    levels = np.array([bottom, *(np.interp(x, *line.T) for line in guides)])
    rise = _NOTABLE_RISE * (np.ptp(ground[:, 1]) or ground[0, 1] - section.lowest)
    ratios = _strength_ratios(section, x, top, levels, 1e-4 * rise)
    is_weak = (levels < top) & (levels > bottom) & (ratios < _WEAK)
    weak = [guide for guide in range(1, len(levels)) if is_weak[guide].any()]

    def shows_all(floor: tuple[int, ...]) -> bool:
        return all(
            (is_weak[guide] & (levels[guide] > levels[[one for one in floor if one != guide]].max(axis=0) + rise)).any()
            for guide in floor
        )

    def contrast(floor: tuple[int, ...]) -> float:
        return max(float(ratios[guide, is_weak[guide]].min()) for guide in floor)

    joined: list[tuple[int, ...]] = []
    last: list[tuple[int, ...]] = [(guide,) for guide in weak]
    for _ in range(MOST_GUIDES - 1):
        grown = ((*floor, guide) for floor in last[:_MOST_JOINED] for guide in weak if guide > floor[-1])
        joined += (last := sorted(filter(shows_all, grown), key=contrast))
    joined.sort(key=contrast)
    is_complete = len(joined) <= _MOST_JOINED or contrast(joined[_MOST_JOINED]) > 1 / _WEAK
    return Floors([*((guide,) for guide in range(len(levels))), *joined[:_MOST_JOINED]], is_complete)


def _strength_ratios(section: Section, x: Floats, top: Floats, levels: Floats, near: float) -> Floats:
    """By guide and column, of the soil over it to that beneath: 1 where a formula decides, infinite within one soil."""
    over, under = (soils_at(section, x, levels + offset) for offset in (near, -near))
    stress = 1.5 * float(section.water_weight) * np.maximum(top - levels, 0)
    cohesions, tangents = np.transpose([uniform_strength(soil) for soil in section.soils])
    with np.errstate(all="ignore"):
        ratios = (cohesions[over] + stress * tangents[over]) / (cohesions[under] + stress * tangents[under])
    return np.where(over == under, np.inf, np.where(np.isnan(ratios), 1.0, ratios))


def uniform_strength(soil: Soil) -> tuple[float, float]:
    """c and tan(phi); NaN where they change from place to place."""
    if not (is_uniform(soil.cohesion) and is_uniform(soil.friction) and soil.has_uniform_strength):
        return np.nan, np.nan
    return float(np.mean(soil.cohesion)), float(np.tan(np.radians(np.mean(soil.friction))))


def soils_at(section: Section, x: Floats, y: Floats) -> Integers:
    """`y` has a column for each x."""
    soils = np.zeros(y.shape, np.int64)
    for layer in section.layers:
        is_inside: Flags = np.ones(y.shape, bool)
        if layer.inside is not None:
            corners, is_inside = np.array(layer.inside, float), np.zeros(y.shape, bool)
            for (x1, y1), (x2, y2) in zip(corners, np.roll(corners, 1, axis=0), strict=True):
                if len(spanned := np.flatnonzero((x1 <= x) != (x2 <= x))):
                    is_inside[:, spanned] ^= y[:, spanned] < y1 + (x[spanned] - x1) * (y2 - y1) / (x2 - x1)
        elif isinstance(layer.below, Sequence):
            line = np.array(layer.below, float)
            is_inside = y < np.interp(x, *(line if line[0, 0] <= line[-1, 0] else line[::-1]).T)
        elif layer.below is not None:
            is_inside = y < layer.below
        soils[is_inside] = section.soil_number(layer.soil)
    return soils
