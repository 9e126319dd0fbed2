"""The forces on each slice from its weight, its pore water and shaking. Moments are about the middle of the base."""

from slopedsl.mechanics.faults import LIFTED, SOUND
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.slicing.weights import above_zero


def sum_forces(work: Work, own: int) -> int:
    inputs, slices, columns = work.inputs, work.slices, work.columns
    water, shaking, gravity = inputs.water_weight, inputs.horizontal_seismic, 1 + inputs.vertical_seismic
    for index in range(slices.count):
        width, length = slices.x[index + 1] - slices.x[index], slices.length[index]
        head_left, head_right = above_zero(columns.head_left[index], columns.head_right[index])
        pore_left, pore_right = water * head_left, water * head_right
        down_left = gravity * columns.stress_left[index] + water * columns.pond_left[index]
        down_right = gravity * columns.stress_right[index] + water * columns.pond_right[index]
        stress, pore = (columns.stress_left[index] + columns.stress_right[index]) / 2, (pore_left + pore_right) / 2
        slices.weight[index], slices.vertical[index] = width * stress, width * (down_left + down_right) / 2
        slices.horizontal[index], slices.uplift[index] = shaking * width * stress, pore * length
        tilts = (pore_right - pore_left) * length * length - (down_right - down_left) * width * width
        slices.side_height[index] = columns.ground_left[index] - slices.y[index]
        slices.moment[index] = tilts / 12 + shaking * columns.height_moment[index]
    return SOUND


def note_submersion(work: Work, own: int) -> int:
    for index in range(work.slices.count):
        work.slices.submersion[index] = (work.columns.head_left[index] + work.columns.head_right[index]) / 2
    return SOUND


def find_local_values(work: Work, own: int) -> int:
    """Those that a formula of strength may read. `own` says whether there is a surcharge."""
    slices, columns, water = work.slices, work.columns, work.inputs.water_weight
    for index in range(slices.count):
        total = columns.stress_left[index] + columns.stress_right[index]
        total += water * (columns.pond_left[index] + columns.pond_right[index])
        pore = slices.uplift[index] / slices.length[index] - (columns.surcharge[index] if own else 0.0)
        slices.effective_stress[index] = max(0.0, total / 2 - pore)
        left, right = above_zero(-columns.head_left[index], -columns.head_right[index])
        has_ru = work.inputs.soils[slices.soil[index]].ru > 0
        slices.suction[index] = 0.0 if has_ru else water * (left + right) / 2
        ground = columns.ground_left[index] + columns.ground_right[index]
        slices.depth[index] = max(0.0, ground - slices.y[index] - slices.y[index + 1]) / 2
    return SOUND


def limit_uplift(work: Work, own: int) -> int:
    """Water cannot lift more than the slice weighs; beyond that the base has cohesion alone."""
    slices, lifted = work.slices, 0
    for index in range(slices.count):
        bearable = max(0.0, slices.vertical[index] / slices.cos[index])
        lifted += slices.uplift[index] > 1.001 * bearable
        slices.uplift[index] = min(slices.uplift[index], bearable)
    slices.notes |= LIFTED if lifted else 0
    return SOUND
