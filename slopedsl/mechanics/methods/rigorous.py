"""What Spencer's and Morgenstern and Price's methods share: forces and moments balance, with X = lambda f(x) E.

With T and N the load along and across the base, R = c l + (N - U) tan(phi), a = F cos + tan(phi) sin and
b = F sin - tan(phi) cos, a slice passes on   E_right (a + lambda f_right b) = E_left (a + lambda f_left b) + R - F T.
The last E must be zero, and so must the moment   sum(moment) + sum(E (dy - lambda f dx)),   where dx and dy
lead from the middle of one base to the middle of the next.
"""

import math
from collections.abc import Callable

from slopedsl.mechanics.methods.m_alpha import accept, toe_warnings
from slopedsl.mechanics.methods.simplified import simplified_factor
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.solution import Solution

Residuals = Callable[[Work, float, float], tuple[bool, float, float, float, float, float, float]]
"""Given F and lambda: whether they are clear of the poles; the last E and the moment, each with its two derivatives."""

_STEP = 1e-5
_ITERATIONS = 25
_LONGEST_STEP = 0.35
_STEEPEST = 6.0
# True roots lie above Janbu's F or close under it. The false ones of notched surfaces lie far under it.
_LEAST_SHARE_OF_JANBU = 0.85


@kernel
def solve_rigorous(work: Work, residuals: Residuals) -> int:
    """From Janbu's F. Returns a fault."""
    slices, is_held, janbu = work.slices, work.answer.is_held, simplified_factor(work)
    slope = (slices.y[slices.count] - slices.y[0]) / (slices.x[slices.count] - slices.x[0])
    factor, inclination = janbu, slope
    if (janbu < math.inf or is_held) and _resolve_loads(work):
        # An anchor does far more for the balance of forces than for that of moments, so Janbu's F is then no guide.
        least = 0.0 if is_held else _LEAST_SHARE_OF_JANBU * janbu
        start = 1.05 * (min(janbu, 4.0) if is_held else janbu) if janbu > 0 else 0.3
        factor = math.nan if janbu < math.inf else janbu
        for attempt in range(3):
            first = 0.7 * slope if attempt == 0 else (0.0 if attempt == 1 else 1.3 * slope + 0.3)
            root = _newton(work, residuals, start, min(first, 3.0))
            if root[0] >= least:
                factor, inclination = root
                break
    return accept(work, factor, inclination)


@kernel
def _resolve_loads(work: Work) -> bool:
    """Sets R and T. False on one plane with one friction angle, where the forces between slices drop out of F."""
    slices, bases, turning, strength = work.slices, work.bases, 0.0, 0.0
    first_sin, first_friction = slices.sin[0], bases.tan_friction[0]
    for index in range(slices.count):
        cos, sin, friction = slices.cos[index], slices.sin[index], bases.tan_friction[index]
        vertical, horizontal = slices.vertical[index], slices.horizontal[index]
        normal = vertical * cos - horizontal * sin - slices.uplift[index]
        bases.resistance[index] = bases.cohesion[index] * slices.length[index] + normal * friction
        bases.driving[index] = vertical * sin + horizontal * cos
        turning += (abs(sin - first_sin) + abs(friction - first_friction)) * slices.length[index]
        strength += bases.cohesion[index] + friction
    return bool(turning >= 1e-7 * (slices.x[slices.count] - slices.x[0]) and strength != 0)


@kernel
def _newton(work: Work, residuals: Residuals, factor: float, inclination: float) -> tuple[float, float]:
    """Kept on the side of every pole where m_alpha is positive. `_f` and `_l` mark derivatives by F and lambda."""
    factor_step, inclination_step = 0.0, 0.0
    for iteration in range(_ITERATIONS):
        is_clear, thrust, thrust_f, thrust_l, moment, moment_f, moment_l = residuals(work, factor, inclination)
        if not is_clear:
            if factor_step == 0 and inclination_step == 0:
                factor, inclination = 1.3 * factor, 0.7 * inclination
            factor_step, inclination_step = factor_step / 2, inclination_step / 2
            factor, inclination = factor - factor_step, inclination - inclination_step
            continue
        determinant = thrust_f * moment_l - thrust_l * moment_f
        factor_step = (thrust_l * moment - moment_l * thrust) / determinant
        inclination_step = (moment_f * thrust - thrust_f * moment) / determinant
        if abs(factor_step) < _STEP * factor and abs(inclination_step) < 10 * _STEP:
            return factor + factor_step, inclination + inclination_step
        excess = max(abs(factor_step) / factor, abs(inclination_step) / (1 + abs(inclination))) / _LONGEST_STEP
        if not excess < math.inf or abs(inclination) > _STEEPEST or (iteration > 10 and excess > 1):
            break
        factor_step, inclination_step = factor_step / max(1.0, excess), inclination_step / max(1.0, excess)
        factor, inclination = factor + factor_step, inclination + inclination_step
    return math.nan, inclination


def rigorous_warnings(solution: Solution) -> list[str]:
    lean = (
        f"the forces between slices lean implausibly (lambda = {solution.inclination:.2f}); compare with another method"
    )
    return toe_warnings(solution) + ([] if -0.2 < (solution.inclination or 0) < 3 else [lean])
