"""The effective vertical stress along a sheet, summed over its length.

What is kept is how much of each soil lies over it, dry and wet. So random unit weights cost no new tracing.
"""

from slopedsl.mechanics.geometry.traces import table_beside
from slopedsl.mechanics.geometry.verticals import NO_SOIL, next_soil
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import Frame, Work

_PARTS = 64


def words_needed(soils: int) -> int:
    """For one frame: at each end of a part, the mean thicknesses up to there."""
    return (_PARTS + 1) * 2 * soils


@kernel
def trace_overburden(work: Work, frame: Frame, line: tuple[float, float, float, float], table: int, soils: int) -> None:
    extras, width = work.extras, 2 * soils
    for column in range(width):
        extras[table + column] = 0.0
    for part in range(_PARTS):
        row, share = table + (part + 1) * width, (part + 0.5) / _PARTS
        for column in range(width):
            extras[row + column] = extras[row - width + column]
        x, y = line[0] + share * line[2], line[1] + share * line[3]
        level = table_beside(frame, x, 0.0)
        place, soil, top = next_soil(frame, x, 0, y)
        while soil != NO_SOIL:
            place, under, foot = next_soil(frame, x, place, y)
            wet = min(max(level, foot), top) - foot
            extras[row + 2 * soil] += (top - foot - wet) / _PARTS
            extras[row + 2 * soil + 1] += wet / _PARTS
            soil, top = under, foot


@kernel
def overburden_up_to(work: Work, table: int, soils: int, share: float) -> float:
    """From the head to that share of the sheet, divided by its whole length."""
    part, total = min(int(share * _PARTS), _PARTS - 1), 0.0
    for column in range(2 * soils):
        soil, before = work.inputs.soils[column >> 1], table + part * 2 * soils + column
        weight = soil.saturated_unit_weight if column & 1 and soil.is_heavier_wet else soil.unit_weight
        thickness = work.extras[before] + (share * _PARTS - part) * (
            work.extras[before + 2 * soils] - work.extras[before]
        )
        total += max(0.0, weight - (column & 1) * work.inputs.water_weight) * thickness
    return total
