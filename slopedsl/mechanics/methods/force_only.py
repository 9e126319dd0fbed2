"""The two Corps methods, and Lowe and Karafiath's: forces balance, and those between slices lean as given.

A slice passes on its force as in `rigorous`, with lambda f the lean. F makes the last one zero.
"""

import math

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.straightening import straighten
from slopedsl.mechanics.geometry.traces import frame_of
from slopedsl.mechanics.methods.janbu import sum_for_janbu
from slopedsl.mechanics.methods.m_alpha import accept, toe_warnings
from slopedsl.mechanics.methods.method import Method
from slopedsl.mechanics.methods.pressing import press_with_leaning_side_forces
from slopedsl.mechanics.methods.rigorous import LEAST_SHARE_OF_JANBU
from slopedsl.mechanics.methods.side_forces import pass_on_forces, resolve_loads
from slopedsl.mechanics.methods.simplified import simplified_factor
from slopedsl.mechanics.runtime.kernels import Stage, kernel
from slopedsl.mechanics.runtime.work import Work

_STEP, _LARGEST = 1e-4, 1e6


def lean_like_chord(work: Work, own: int) -> int:
    slices, last = work.slices, work.slices.count
    for edge in range(last + 1):
        slices.side_function[edge] = (slices.y[last] - slices.y[0]) / (slices.x[last] - slices.x[0])
    return SOUND


def lean_like_ground(work: Work, own: int) -> int:
    _lean(work, 0.0)
    return SOUND


def lean_between_ground_and_base(work: Work, own: int) -> int:
    _lean(work, 0.5)
    return SOUND


@kernel
def _lean(work: Work, share_of_base: float) -> None:
    """An edge takes the mean of the slices on its two sides. The scatter of a survey is no slope of the ground."""
    slices, columns = work.slices, work.columns
    straighten(work, frame_of(work).outline, 0, slices.count, columns.spare_left, columns.spare_right)
    for index in range(slices.count):
        ground, base = columns.spare_right[index] - columns.spare_left[index], slices.y[index + 1] - slices.y[index]
        columns.spare_left[index] = (ground + share_of_base * (base - ground)) / (slices.x[index + 1] - slices.x[index])
    for edge in range(slices.count + 1):
        before, after = max(edge - 1, 0), min(edge, slices.count - 1)
        slices.side_function[edge] = (columns.spare_left[before] + columns.spare_left[after]) / 2


def solve_forces(work: Work, own: int) -> int:
    """By Newton's method in 1 / F, in which the last force is nearly straight, inside a bracket right of every pole."""
    slices, janbu = work.slices, simplified_factor(work)
    resolve_loads(work)
    low, high = _last_pole(work), math.inf
    if janbu == 0 or (janbu == math.inf and not work.answer.is_held):
        return accept(work, janbu, 1.0)
    if low == math.inf:
        return accept(work, math.nan, 1.0)
    # Leaning forces that hold much water can drive a mass by themselves, even uphill. A search would find those.
    least = LEAST_SHARE_OF_JANBU * janbu if work.inputs.is_searched and not work.answer.is_held else 0.0
    factor = max(1.08 * janbu if janbu < 1e3 else 10.0, 1.2 * low)
    for _ in range(60):
        thrust, slope = _last_thrust(work, factor)
        low, high = (factor, high) if thrust > 0 else (low, factor)
        guess = factor / (1 + thrust / (slope * factor))
        if abs(guess - factor) < _STEP * factor or factor > _LARGEST:
            factor = guess if factor <= _LARGEST else math.inf
            if work.answer.is_reported and factor < math.inf:
                pass_on_forces(work, factor, 1.0)
            return accept(work, factor if factor > least and (slope < 0 or factor == math.inf) else math.nan, 1.0)
        factor = guess if low < guess < high else (4 * factor if high == math.inf else (low + high) / 2)
    return accept(work, math.inf if slices.driving <= 0 else math.nan, 1.0)


@kernel
def _last_pole(work: Work) -> float:
    """The F at which the last m_alpha turns positive; infinite if one never does."""
    slices, pole = work.slices, 0.0
    for index in range(slices.count):
        cos, sin = slices.cos[index], slices.sin[index]
        lean = max(slices.side_function[index], slices.side_function[index + 1])
        own = work.bases.tan_friction[index] * (lean * cos - sin) / (cos + lean * sin)
        is_turned = cos + min(slices.side_function[index] * sin, slices.side_function[index + 1] * sin) <= 0
        pole = max(pole, math.inf if is_turned else own)
    return pole


@kernel
def _last_thrust(work: Work, factor: float) -> tuple[float, float]:
    """And its derivative by F. The divisions go first, in a loop that vectorises."""
    slices, bases, inverses = work.slices, work.bases, work.bases.pole
    for index in range(slices.count):
        cos, sin, lean = slices.cos[index], slices.sin[index], slices.side_function[index + 1]
        inverses[index] = 1 / (factor * (cos + lean * sin) + bases.tan_friction[index] * (sin - lean * cos))
    thrust, slope = 0.0, 0.0
    for index in range(slices.count):
        cos, sin, along, inverse = slices.cos[index], slices.sin[index], bases.driving[index], inverses[index]
        left, right = slices.side_function[index], slices.side_function[index + 1]
        carried = (factor * (cos + left * sin) + bases.tan_friction[index] * (sin - left * cos)) * inverse
        onward = thrust * carried + (bases.resistance[index] - factor * along) * inverse
        slope = slope * carried + (thrust * (cos + left * sin) - onward * (cos + right * sin) - along) * inverse
        thrust = onward
    return thrust, slope


def _method(name: str, leaning: Stage) -> Method:
    return Method(name, (sum_for_janbu,), solve_forces, press_with_leaning_side_forces, toe_warnings, leaning=leaning)


CORPS_1, CORPS_2 = _method("corps_1", lean_like_chord), _method("corps_2", lean_like_ground)
LOWE_KARAFIATH = _method("lowe_karafiath", lean_between_ground_and_base)
