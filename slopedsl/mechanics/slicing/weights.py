"""Weighs the parcels of each slice."""

from collections.abc import Callable

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Parcel, Work

UnitWeight = Callable[[Work, int, Parcel, float, bool], float]
"""Given the stage's own numbers, a parcel, the mean height of the top of the part that is meant, and if it is wet."""


@kernel
def above_zero(own: float, other: float) -> float:
    """One end's value of a line, scaled so that the mean of both ends is that of the line's part above zero."""
    return max(own, 0.0) if own <= 0 or other >= 0 else own * own / (own - other)


@kernel
def weight_of_soil(work: Work, own: int, parcel: Parcel, top: float, is_wet: bool) -> float:
    soil = work.inputs.soils[parcel.soil]
    return soil.saturated_unit_weight if is_wet else soil.unit_weight


def weigh(work: Work, own: int) -> int:
    weigh_parcels(work, own, weight_of_soil)
    return SOUND


@kernel
def weigh_parcels(work: Work, own: int, unit_weight: UnitWeight) -> None:
    """Each as if dry, and then what water adds to its wet part."""
    slices, columns, is_shaken = work.slices, work.columns, work.inputs.horizontal_seismic != 0
    for index in range(slices.count):
        columns.stress_left[index] = columns.stress_right[index] = columns.height_moment[index] = 0.0
    for number in range(columns.parcel_count):
        parcel = columns.parcels[number]
        weight = unit_weight(work, own, parcel, (parcel.top_left + parcel.top_right) / 2, False)
        _add(work, parcel, parcel.top_left, parcel.top_right, weight, is_shaken)
    for number in range(columns.parcel_count if work.inputs.is_heavier_wet else 0):
        parcel = columns.parcels[number]
        if not work.inputs.soils[parcel.soil].is_heavier_wet:
            continue
        base = (slices.y[parcel.slice] + slices.y[parcel.slice + 1]) / 2
        left, right = columns.wet_left[parcel.slice] - base, columns.wet_right[parcel.slice] - base
        if left >= parcel.top_left and right >= parcel.top_right:
            left, right = parcel.top_left, parcel.top_right
        elif left <= parcel.foot_left and right <= parcel.foot_right:
            continue
        else:
            over_foot, over_top = (
                (left - parcel.foot_left, right - parcel.foot_right),
                (left - parcel.top_left, right - parcel.top_right),
            )
            left = parcel.foot_left + above_zero(over_foot[0], over_foot[1]) - above_zero(over_top[0], over_top[1])
            right = parcel.foot_right + above_zero(over_foot[1], over_foot[0]) - above_zero(over_top[1], over_top[0])
        top = (left + right) / 2
        extra = unit_weight(work, own, parcel, top, True) - unit_weight(work, own, parcel, top, False)
        _add(work, parcel, left, right, extra, is_shaken)


@kernel
def _add(work: Work, parcel: Parcel, left: float, right: float, weight: float, is_shaken: bool) -> None:
    """The part of a parcel under those two heights."""
    columns, index = work.columns, max(parcel.slice, 0)
    columns.stress_left[index] += weight * (left - parcel.foot_left)
    columns.stress_right[index] += weight * (right - parcel.foot_right)
    if is_shaken:
        squares = _mean_square(left, right) - _mean_square(parcel.foot_left, parcel.foot_right)
        columns.height_moment[index] += weight * (work.slices.x[index + 1] - work.slices.x[index]) * squares / 2


@kernel
def _mean_square(start: float, end: float) -> float:
    return (start * start + start * end + end * end) / 3
