"""A row of piles, which gives a level force where the surface crosses it.

By Ito and Matsui (1975), soil that squeezes between piles loads each with c A1 + (the vertical stress) A2 for each unit
of its length. With the spacing D1, the gap D2 and t = tan(phi):

    N = tan^2(45 + phi / 2)     e = sqrt(N) t + N - 1     r = (D1 / D2)^e     A2 = (D1 r E - D2) / N
    E = exp((D1 - D2) / D2 N t tan(22.5 + phi / 4))
    A1 = D1 r (E - 2 sqrt(N) t - 1) / (N t) + D1 (r - 1) (2 t + 2 sqrt(N) + 1 / sqrt(N)) / e + 2 D2 / sqrt(N)
"""

import math
from collections.abc import Sequence

import numpy as np

from slopedsl.mechanics.arrays import Line, Values
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.stops import add_stop
from slopedsl.mechanics.geometry.traces import segment_onward
from slopedsl.mechanics.geometry.verticals import NO_SOIL, next_soil
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, OfForces, OfStrength, Struct
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.section import Pile, Soil, is_uniform
from slopedsl.mechanics.slicing.surface import surface_height
from slopedsl.mechanics.supports.holding import NO_SLICE, passing_out, pull_at, set_pull

_UNLIMITED = 1e300
# At no friction the formulas are 0 / 0.
_LEAST_TANGENT = 1e-6


class PileInput(Struct):
    x: OfForces
    y: OfForces
    run: OfForces
    rise: OfForces
    """From its upper end."""
    force: OfStrength
    squeezing: int
    """Where A1 c / D1 and A2 / D1 of each soil start among the extras; negative without Ito and Matsui."""
    count: int
    """Of all the piles."""


class Piles(Struct):
    piles: int
    pulls: int


_pile, _piles = reader(PileInput), reader(Piles)


def squeezing(soil: Soil, diameter: Values, spacing: Values) -> tuple[Values, Values]:
    """For each unit of run. A soil without one c and phi gives nothing, and nor do piles that touch."""
    if soil.envelope is not None or not (is_uniform(soil.cohesion) and is_uniform(soil.friction)):
        return 0.0, 0.0
    t, gap = np.maximum(np.tan(np.radians(soil.friction)), _LEAST_TANGENT), np.maximum(1 - diameter / spacing, 1e-3)
    root = t + np.sqrt(1 + t * t)
    n, e = root * root, root * t + root * root - 1
    r, grown = (
        np.exp(np.minimum(-e * np.log(gap), 200)),
        np.expm1(np.minimum((1 / gap - 1) * n * t * (np.sqrt(1 + n) - 1) / root, 200)),
    )
    by_cohesion = r * (grown - 2 * root * t) / (n * t) + (r - 1) * (2 * t + 2 * root + 1 / root) / e + 2 * gap / root
    return soil.cohesion * by_cohesion, (r * (grown + 1) - gap) / n


def pack_piles(packer: Packer, piles: Sequence[Pile], soils: Sequence[Soil]) -> int:
    """Returns where they start."""
    tables = [
        packer.add_numbers([term for soil in soils for term in squeezing(soil, *pile.row)], Change.STRENGTH)
        if pile.row
        else -1
        for pile in piles
    ]
    places = []
    for pile, table in zip(piles, tables, strict=True):
        (x, y), (low_x, low_y), force = *pile.downward, _UNLIMITED if pile.force is None else pile.force
        line = {"x": x - packer.origin[0], "y": y - packer.origin[1], "run": low_x - x, "rise": low_y - y}
        places.append(packer.add(PileInput, **line, force=force, squeezing=table, count=len(piles)))
    return places[0]


def pack_pile_pulls(packer: Packer, piles: int, pulls: int) -> None:
    packer.add_stage("pulling", find_pile_pulls, packer.add(Piles, piles=piles, pulls=pulls))


def under_tips(piles: Sequence[Pile], relief: float) -> list[Line]:
    """Guides that are little more than a point. The arc that touches one just misses its pile."""
    small = 1e-5 * relief
    return [
        [(x - small, y - 20 * small), (x, y - small), (x + small, y - 20 * small)]
        for x, y in (pile.downward[1] for pile in piles)
    ]


def stop_at_piles(work: Work, own: int) -> int:
    """So a pile meets the surface itself, and not the chord of a slice."""
    surface, sign = work.surface, work.frames[work.trial.side].sign
    for number in range(_pile(work.extras, own, 0).count):
        pile = _pile(work.extras, own, number)
        x = sign * pile.x
        for _ in range(30 if pile.run != 0 else 0):
            x = min(max(x, surface.x[0]), surface.x[surface.pieces])
            level = surface_height(surface, segment_onward(surface.x, 0, surface.pieces, x), x)
            x = sign * (pile.x + pile.run * min(max((level - pile.y) / pile.rise, 0.0), 1.0))
        if surface.x[0] < x < surface.x[surface.pieces]:
            add_stop(work.stops, x)
    return SOUND


def part_blocks_at_piles(work: Work, own: int) -> int:
    """What a pile has to spare cannot hold the soil below it."""
    slices = work.slices
    for number in range(_pile(work.extras, own, 0).count):
        first = _crossing(work, _pile(work.extras, own, number))[0]
        for index in range(first, slices.count if first != NO_SLICE else first):
            slices.piece[index] += 1
    return SOUND


@kernel
def _crossing(work: Work, pile: PileInput) -> tuple[int, float]:
    """With the slice on its upper side."""
    slices = work.slices
    line = (slices.sign * pile.x + 10 * work.inputs.tolerance, pile.y, slices.sign * pile.run, pile.rise)
    return passing_out(slices, line, slices.count)


def find_pile_pulls(work: Work, own: int) -> int:
    slices, piles = work.slices, _piles(work.extras, own, 0)
    for number in range(_pile(work.extras, piles.piles, 0).count):
        pile, pull = _pile(work.extras, piles.piles, number), pull_at(work.extras, piles.pulls, number)
        index, way = _crossing(work, pile)
        pull.slice, pull.force = NO_SLICE, 0.0
        if index != NO_SLICE:
            at = (slices.sign * (pile.x + way * pile.run), pile.y + way * pile.rise)
            force = pile.force if pile.squeezing < 0 else min(pile.force, _squeezed(work, pile, index, at))
            set_pull(slices, pull, index, at, force, (1.0, 0.0))
    return SOUND


@kernel
def _squeezed(work: Work, pile: PileInput, index: int, at: tuple[float, float]) -> float:
    """Down the vertical over the crossing. The stress is effective, with water as high as its head on the base."""
    slices, water, (x, base) = work.slices, work.inputs.water_weight, at
    frame, level = work.frames[0 if slices.sign > 0 else 1], base + slices.uplift[index] / slices.length[index] / water
    x, stress, force = x + 10 * work.inputs.tolerance, 0.0, 0.0
    place, number, top = next_soil(frame, x, 0, base)
    while number != NO_SOIL:
        soil, table = work.inputs.soils[number], pile.squeezing + 2 * number
        place, number, foot = next_soil(frame, x, place, base)
        wet_weight = max(0.0, (soil.saturated_unit_weight if soil.is_heavier_wet else soil.unit_weight) - water)
        for end in (max(level, pile.y), min(level, pile.y), -math.inf):
            low = min(max(end, foot), top)
            added = (wet_weight if top <= level else soil.unit_weight) * (top - low)
            if top <= pile.y:
                force += (top - low) * (work.extras[table] + work.extras[table + 1] * (stress + added / 2))
            stress, top = stress + added, low
    return force
