"""Rapid drawdown. The slices are loaded twice: with the water before, and with the water after.

With B-bar, a soil's pore pressure is that before, less B-bar times the weight of the pond that has gone from above it.

Duncan, Wright and Wong (1990) solve three times:
1. before, with c' and phi'. That gives each base its normal stress s, and its shear t;
2. after, with the undrained strength that these have consolidated it to. In the ratio K of their principal stresses, it
   runs straight from d + s tan(psi) at K = 1 to the drained strength at the K of failure;
3. after, with c' and phi' again wherever the normal stress of step 2 makes them the weaker.
"""

import math
from collections.abc import Sequence

import numpy as np

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.kernels import kernel, reader, run_stages, solve_within
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfForces, OfStrength, Struct
from slopedsl.mechanics.runtime.work import BySlice, Work
from slopedsl.mechanics.section import Soil
from slopedsl.mechanics.stages.history import dry_out

_DRAINS = -1.0


class SlowSoil(Struct):
    b_bar: OfForces
    intercept: OfStrength
    """Each of these two is negative where the soil drains freely."""
    tangent: OfStrength


class Drawdown(Struct):
    soils: int
    has_three_stages: bool
    before: float
    undrained: float
    """F in the first two stages."""
    head_left: BySlice
    head_right: BySlice
    pond_left: BySlice
    pond_right: BySlice
    wet_left: BySlice
    wet_right: BySlice
    """These six are the columns' before."""
    cohesion: BySlice
    tan_friction: BySlice
    """The drained ones, while the undrained strength takes their place."""


_slow, drawdown_of = reader(SlowSoil), reader(Drawdown)


def pack_drawdown(packer: Packer, soils: Sequence[Soil], has_three_stages: bool) -> int:
    """Returns the own numbers of all its stages."""
    places = []
    for soil in soils:
        b_bar = _DRAINS if soil.b_bar is None or has_three_stages else soil.b_bar
        intercept, angle = soil.undrained or (_DRAINS, 0.0)
        places.append(packer.add(SlowSoil, b_bar=b_bar, intercept=intercept, tangent=np.tan(np.radians(angle))))
    return packer.add(Drawdown, soils=places[0], has_three_stages=has_three_stages)


def start_dry(work: Work, own: int) -> int:
    dry_out(work)
    return SOUND


def keep_water_before(work: Work, own: int) -> int:
    columns, kept = work.columns, drawdown_of(work.extras, own, 0)
    for index in range(work.slices.count):
        kept.head_left[index], kept.head_right[index] = columns.head_left[index], columns.head_right[index]
        kept.pond_left[index], kept.pond_right[index] = columns.pond_left[index], columns.pond_right[index]
        kept.wet_left[index], kept.wet_right[index] = columns.wet_left[index], columns.wet_right[index]
    _swap_loads(work)
    dry_out(work)
    return SOUND


def hold_water(work: Work, own: int) -> int:
    """The soil is as heavy as before, and some of it keeps its pressure too."""
    columns, kept = work.columns, drawdown_of(work.extras, own, 0)
    for index in range(work.slices.count):
        columns.wet_left[index] = max(columns.wet_left[index], kept.wet_left[index])
        columns.wet_right[index] = max(columns.wet_right[index], kept.wet_right[index])
        b_bar = _slow(work.extras, kept.soils, work.slices.soil[index]).b_bar
        if b_bar >= 0:
            columns.head_left[index] = kept.head_left[index] - b_bar * (
                kept.pond_left[index] - columns.pond_left[index]
            )
            columns.head_right[index] = kept.head_right[index] - b_bar * (
                kept.pond_right[index] - columns.pond_right[index]
            )
    return SOUND


@kernel
def _swap_loads(work: Work) -> None:
    slices = work.slices
    for index in range(slices.count):
        slices.vertical[index], slices.vertical_before[index] = slices.vertical_before[index], slices.vertical[index]
        slices.horizontal[index], slices.horizontal_before[index] = (
            slices.horizontal_before[index],
            slices.horizontal[index],
        )
        slices.moment[index], slices.moment_before[index] = slices.moment_before[index], slices.moment[index]
        slices.uplift[index], slices.uplift_before[index] = slices.uplift_before[index], slices.uplift[index]


def solve_drawdown(work: Work, own: int) -> int:
    answer, state = work.answer, drawdown_of(work.extras, own, 0)
    if state.has_three_stages or answer.is_reported:
        _swap_loads(work)
        run_stages(work.inputs.summing, work)
        # The bound that it gives is for the loads after.
        answer.bare_factor = 0.0
        fault = solve_within(work)
        state.before = answer.factor if fault == SOUND else math.nan
        if state.has_three_stages and fault == SOUND:
            _take_undrained_strengths(work, state)
        _swap_loads(work)
        run_stages(work.inputs.summing, work)
        if state.has_three_stages and fault != SOUND:
            return fault
    fault = solve_within(work)
    state.undrained = answer.factor
    if state.has_three_stages and fault == SOUND and 0 < answer.factor < math.inf and _drain_the_weaker(work, state):
        fault = solve_within(work)
    return fault


@kernel
def _take_undrained_strengths(work: Work, state: Drawdown) -> None:
    slices, bases, factor = work.slices, work.bases, state.before
    for index in range(slices.count):
        soil, cohesion, tangent = (
            _slow(work.extras, state.soils, slices.soil[index]),
            bases.cohesion[index],
            bases.tan_friction[index],
        )
        if soil.intercept < 0:
            continue
        at_rest = (slices.vertical[index] / slices.cos[index] - slices.uplift[index]) / slices.length[index]
        stress, secant = (
            max(0.0, bases.normal_stress[index] if 0 < factor < math.inf else at_rest),
            math.sqrt(1 + tangent * tangent),
        )
        drained, isotropic = cohesion + stress * tangent, soil.intercept + stress * soil.tangent
        shear, sin, lean = drained / max(factor, 1.0), tangent / secant, cohesion / secant
        minor, minor_at_failure = stress + shear * (tangent - secant), (stress - lean) * (1 - sin)
        strength = min(drained, isotropic)
        if minor > 0 and minor_at_failure > 0 and drained > 0:
            ratio, at_failure = (
                (stress + shear * (tangent + secant)) / minor,
                (stress + lean) * (1 + sin) / minor_at_failure,
            )
            strength = isotropic + min((ratio - 1) / (at_failure - 1), 1.0) * (drained - isotropic)
        state.cohesion[index], state.tan_friction[index] = cohesion, tangent
        bases.cohesion[index], bases.tan_friction[index] = strength, 0.0


@kernel
def _drain_the_weaker(work: Work, state: Drawdown) -> bool:
    """Whether there are any."""
    bases, count = work.bases, 0
    for index in range(work.slices.count):
        drained = state.cohesion[index] + bases.normal_stress[index] * state.tan_friction[index]
        if _slow(work.extras, state.soils, work.slices.soil[index]).intercept >= 0 and drained < bases.cohesion[index]:
            bases.cohesion[index], bases.tan_friction[index], count = (
                state.cohesion[index],
                state.tan_friction[index],
                count + 1,
            )
    return count > 0


def solve_and_press(work: Work, own: int) -> int:
    """It lies inside the solver of the supports, whose forces press on the bases too."""
    fault = solve_within(work)
    if fault == SOUND and 0 < work.answer.factor < math.inf:
        run_stages(work.inputs.pressing, work)
    return fault
