"""Weighs the soils in each slice, from the base up."""

from collections.abc import Callable

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Work

UnitWeight = Callable[[Work, int, int, int, float, float, bool], float]
"""Given the stage's own numbers, a soil, a slice, two heights over the middle of its base, and whether it is wet."""


@kernel
def above_zero(left: float, right: float) -> tuple[float, float]:
    """The ends of a line's part above zero. Where it crosses zero, they are scaled to give that part's mean."""
    share = max(left, right) / abs(left - right) if left * right < 0 else 1.0
    return share * max(left, 0.0), share * max(right, 0.0)


@kernel
def weight_of_soil(work: Work, own: int, soil: int, index: int, foot: float, top: float, is_wet: bool) -> float:
    return work.inputs.soils[soil].saturated_unit_weight if is_wet else work.inputs.soils[soil].unit_weight


def weigh(work: Work, own: int) -> int:
    weigh_covers(work, own, weight_of_soil)
    return SOUND


@kernel
def weigh_covers(work: Work, own: int, unit_weight: UnitWeight) -> None:
    """All as if dry, and then what water adds to the wet parts."""
    columns = work.columns
    for index in range(work.slices.count):
        columns.stress_left[index] = columns.stress_right[index] = columns.height_moment[index] = 0.0
    # The flags are constants, so that each loop is compiled without the parts that it has no use for.
    if work.inputs.horizontal_seismic != 0:
        _add_weights(work, own, unit_weight, False, True)
    else:
        _add_weights(work, own, unit_weight, False, False)
    for index in range(work.slices.count if work.inputs.is_heavier_wet else 0):
        left, right = columns.wet_left[index], columns.wet_right[index]
        columns.wet_left[index], columns.wet_right[index] = above_zero(left, right)
    if work.inputs.is_heavier_wet and work.inputs.horizontal_seismic != 0:
        _add_weights(work, own, unit_weight, True, True)
    elif work.inputs.is_heavier_wet:
        _add_weights(work, own, unit_weight, True, False)


@kernel
def _add_weights(work: Work, own: int, unit_weight: UnitWeight, is_wet: bool, is_shaken: bool) -> None:
    """The columns' spare heights rise with each cover, to be the feet of the next."""
    slices, columns = work.slices, work.columns
    for index in range(slices.count):
        columns.spare_left[index] = columns.spare_right[index] = 0.0
    for number in range(columns.cover_count - 1, -1, -1):
        cover = columns.covers[number]
        start, soil, is_heavier = cover.heights, cover.soil, work.inputs.soils[cover.soil].is_heavier_wet
        for index in range(cover.first, cover.end):
            left, right = columns.height_left[start + index], columns.height_right[start + index]
            if is_wet:
                dry_left, dry_right = above_zero(left - columns.wet_left[index], right - columns.wet_right[index])
                left, right = left - dry_left, right - dry_right
            foot_left, foot_right = columns.spare_left[index], columns.spare_right[index]
            foot, top = (foot_left + foot_right) / 2, (left + right) / 2
            weight = unit_weight(work, own, soil, index, foot, top, False)
            if is_wet:
                weight = unit_weight(work, own, soil, index, foot, top, True) - weight if is_heavier else 0.0
            columns.stress_left[index] += weight * (left - foot_left)
            columns.stress_right[index] += weight * (right - foot_right)
            columns.spare_left[index], columns.spare_right[index] = left, right
            if is_shaken:
                rise = (slices.y[index + 1] - slices.y[index]) / 2
                squares = _mean_square(left - rise, right + rise) - _mean_square(foot_left - rise, foot_right + rise)
                columns.height_moment[index] += weight * (slices.x[index + 1] - slices.x[index]) * squares / 2


@kernel
def _mean_square(start: float, end: float) -> float:
    return (start * start + start * end + end * end) / 3
