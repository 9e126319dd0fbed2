"""Bishop's equation as D-Stability has it: the effective normal stress on a base is never under zero.

So a base resists with no less than its cohesion. And in that stress, a base dips no more than 45 - phi / 2 degrees.
"""

import math

from slopedsl.mechanics.methods.m_alpha import accept
from slopedsl.mechanics.runtime.work import Work

_RESIDUAL, _ITERATIONS = 1e-6, 60


def solve_with_floor(work: Work, own: int) -> int:
    """With the symbols of `simplified`. Right of the last pole the sum falls steadily, so a bracket holds."""
    slices, bases, driving = work.slices, work.bases, work.slices.driving
    if driving <= 0:
        return accept(work, math.inf, 0.0)
    total, low, high = 0.0, 0.0, math.inf
    for index in range(slices.count):
        friction = bases.tan_friction[index]
        bases.driving[index] = cohesive = bases.cohesion[index] * slices.per_cohesion[index]
        bases.resistance[index] = cohesive + friction * slices.per_friction[index]
        bases.pole[index] = friction * max(slices.tangent[index], friction - math.sqrt(1 + friction * friction))
        total += bases.resistance[index]
    for index in range(slices.count):
        low = max(low, -bases.pole[index])
    if total <= 0:
        return accept(work, 0.0, 0.0)
    factor = max(total / driving, 1.2 * low)
    for _ in range(_ITERATIONS):
        resisting, falling, plain = 0.0, 0.0, 1 / factor
        for index in range(slices.count):
            share = 1 / (factor + bases.pole[index])
            own_part, floor = bases.resistance[index] * share, bases.driving[index] * plain
            resisting += max(own_part, floor)
            falling += own_part * share if own_part > floor else floor * plain
        excess = resisting / driving - 1
        low, high = (factor, high) if excess > 0 else (low, factor)
        guess = factor + excess * resisting / falling
        if abs(excess) < _RESIDUAL:
            return accept(work, guess, 0.0)
        factor = guess if low < guess < high else (low + high) / 2
    return accept(work, 0.0 if factor < 1e-9 else math.nan, 0.0)
