"""Bishop and Morgenstern's ru: the pore pressure as a share of the weight of the soil above."""

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.slicing.weights import above_zero


def add_pressure_by_ratio(work: Work, own: int) -> int:
    """It runs once the forces are summed. Beside other water, the greater pressure holds."""
    slices, columns, water = work.slices, work.columns, work.inputs.water_weight
    for index in range(slices.count):
        ru, length = work.inputs.soils[slices.soil[index]].ru, slices.length[index]
        if ru > 0:
            head_left, head_right = above_zero(columns.head_left[index], columns.head_right[index])
            left, right = above_zero(
                ru * columns.stress_left[index] + water * (columns.pond_left[index] - head_left),
                ru * columns.stress_right[index] + water * (columns.pond_right[index] - head_right),
            )
            slices.uplift[index] += (left + right) / 2 * length
            slices.moment[index] += (right - left) * length * length / 12
    return SOUND
