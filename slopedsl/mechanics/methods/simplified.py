"""The one equation of the ordinary, Bishop and Janbu methods, whose terms each method sets in its own way:

sum(resistance / (F + pole)) = driving
resistance = c per_cohesion + tan(phi) per_friction,   pole = tan(phi) tangent
"""

import math

from slopedsl.mechanics.methods.m_alpha import accept
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Slices, Work

# Newton's error is about the square of the residual before its last step.
_RESIDUAL = 1e-5
_ITERATIONS = 100


def solve_simplified(work: Work, own: int) -> int:
    return accept(work, simplified_factor(work), 0.0)


@kernel
def set_driving(slices: Slices, driving: float, gross: float) -> None:
    """Under level ground the two halves of a mass balance, but for rounding."""
    slices.driving = driving if driving > 1e-9 * gross else 0.0


@kernel
def sum_moments(slices: Slices, balances_vertically: bool) -> None:
    """About the centre of the circle. The normal force on a base balances either vertically or across the base.

    Off the circle it has an arm too. With its balance put in, that only changes the lever of the shear.
    """
    driving, gross = 0.0, 0.0
    for index in range(slices.count):
        cos, sin, length = slices.cos[index], slices.sin[index], slices.length[index]
        vertical, horizontal = slices.vertical[index], slices.horizontal[index]
        across = (slices.x[index] + slices.x[index + 1]) / 2 - slices.center_x
        down, secant = slices.center_y - (slices.y[index] + slices.y[index + 1]) / 2, 1 / cos
        lever = down * secant if balances_vertically else across * sin + down * cos
        normal = vertical * secant if balances_vertically else vertical * cos - horizontal * sin
        slices.per_cohesion[index], slices.per_friction[index] = lever * length, lever * (normal - slices.uplift[index])
        slices.tangent[index] = sin * secant if balances_vertically else 0.0
        driving += lever * (vertical * sin + horizontal * cos) - slices.moment[index]
        gross += lever * abs(vertical)
    set_driving(slices, driving, gross)


@kernel
def simplified_factor(work: Work) -> float:
    """The one root at which every m_alpha = cos(alpha) (F + pole) / F is positive.

    Right of the last pole the sum falls steadily, and its reciprocal is concave. So Newton's method on the
    reciprocal climbs to that root from the left without passing it. The start lies on the left by Jensen's
    inequality; roots between the poles are never seen.
    """
    slices, bases, count, driving = work.slices, work.bases, work.slices.count, work.slices.driving
    if driving <= 0:
        return math.inf
    total, weighted, behind, lifted = 0.0, 0.0, 0, 0
    for index in range(count):
        friction = bases.tan_friction[index]
        resistance = bases.cohesion[index] * slices.per_cohesion[index] + friction * slices.per_friction[index]
        bases.resistance[index], bases.pole[index] = resistance, friction * slices.tangent[index]
        total += resistance
        weighted += resistance * bases.pole[index]
        lifted += resistance < 0
    if lifted and work.answer.is_held:
        return _bracketed_root(work)
    if total <= 0:
        return 0.0
    factor = max(total / driving - weighted / total, 1e-9)
    for index in range(count):
        behind += factor + bases.pole[index] <= 0
    for index in range(count if behind else 0):
        factor = max(factor, -bases.pole[index] * (1 + 1e-9))
    for iteration in range(_ITERATIONS):
        resisting, falling = 0.0, 0.0
        for index in range(count):
            share = 1 / (factor + bases.pole[index])
            resisting += bases.resistance[index] * share
            falling += bases.resistance[index] * share * share
        excess = resisting / driving - 1
        if excess < -_RESIDUAL and iteration == 0:
            # Too weak at any F: either no positive root, or one hidden in a pole of a slice without resistance.
            return math.nan if behind else 0.0
        factor += excess * resisting / falling
        if abs(excess) < _RESIDUAL:
            return max(factor, 0.0)
    return math.nan


@kernel
def _bracketed_root(work: Work) -> float:
    """Where a support lifts its slice, that resistance is negative and the sum need not fall steadily."""
    slices, bases, low, high = work.slices, work.bases, 0.0, math.inf
    for index in range(slices.count):
        low = max(low, -bases.pole[index])
    factor = max(1.0, 2 * low)
    for _ in range(_ITERATIONS):
        excess, falling = -slices.driving, 0.0
        for index in range(slices.count):
            share = 1 / (factor + bases.pole[index])
            excess += bases.resistance[index] * share
            falling += bases.resistance[index] * share * share
        if abs(excess) < 1e-8 * abs(falling) * factor and abs(excess) < _RESIDUAL * slices.driving:
            return factor
        low, high = (factor, high) if excess > 0 else (low, factor)
        guess = factor + excess / falling
        factor = guess if low < guess < high else (2 * factor if high == math.inf else (low + high) / 2)
    return 0.0 if factor < 1e-9 else math.nan
