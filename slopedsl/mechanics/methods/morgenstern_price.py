"""Morgenstern and Price's method (1965), with a half sine for f(x). The symbols are those of `rigorous`."""

import math

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.methods.janbu import sum_for_janbu
from slopedsl.mechanics.methods.method import Method
from slopedsl.mechanics.methods.pressing import press_with_leaning_side_forces
from slopedsl.mechanics.methods.rigorous import rigorous_warnings, solve_rigorous
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Work


def shape_as_half_sine(work: Work, own: int) -> int:
    slices = work.slices
    start, span = slices.x[0], slices.x[slices.count] - slices.x[0]
    for edge in range(slices.count + 1):
        # The cosine's series about the middle, good to 5e-7: unlike a call of sin, it vectorises.
        square = (math.pi * ((slices.x[edge] - start) / span - 0.5)) ** 2
        series = -1 / 2 + square * (1 / 24 + square * (-1 / 720 + square * (1 / 40320 - square / 3628800)))
        slices.side_function[edge] = 1 + square * series
    return SOUND


def solve_morgenstern_price(work: Work, own: int) -> int:
    return solve_rigorous(work, _residuals)


@kernel
def _residuals(work: Work, factor: float, inclination: float) -> tuple[bool, float, float, float, float, float, float]:
    slices, bases, count = work.slices, work.bases, work.slices.count
    thrust, thrust_f, thrust_l, moment, moment_f, moment_l, least = 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0
    for index in range(count):
        cos, sin, friction = slices.cos[index], slices.sin[index], bases.tan_friction[index]
        left, right, along = slices.side_function[index], slices.side_function[index + 1], bases.driving[index]
        a, b = factor * cos + friction * sin, factor * sin - friction * cos
        taken, passed = a + inclination * left * b, a + inclination * right * b
        least = min(least, min(taken, passed))
        inverse = 1 / passed
        carried = taken * inverse
        onward = thrust * carried + (bases.resistance[index] - factor * along) * inverse
        shift = thrust * (cos + inclination * left * sin) - onward * (cos + inclination * right * sin) - along
        thrust_f = thrust_f * carried + shift * inverse
        thrust_l = thrust_l * carried + (thrust * left - onward * right) * b * inverse
        thrust = onward
        moment += slices.moment[index]
        if index + 1 < count:
            run = right * (slices.x[index + 2] - slices.x[index]) / 2
            arm = (slices.y[index + 2] - slices.y[index]) / 2 - inclination * run
            moment += thrust * arm
            moment_f += thrust_f * arm
            moment_l += thrust_l * arm - thrust * run
    return least > 0, thrust, thrust_f, thrust_l, moment, moment_f, moment_l


MORGENSTERN_PRICE = Method(
    "morgenstern_price",
    (sum_for_janbu, shape_as_half_sine),
    solve_morgenstern_price,
    press_with_leaning_side_forces,
    rigorous_warnings,
    is_rigorous=True,
)
