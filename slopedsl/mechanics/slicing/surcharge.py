"""Strip loads that spread with depth, or under which the soil has consolidated to some degree.

Such a load adds to the vertical effective stress. Under the water table, the part that is not consolidated is borne by
the pore water instead.
"""

import numpy as np

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, OfForces, Struct
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.section import Section, StripLoad


class SurchargeInput(Struct):
    start: OfForces
    end: OfForces
    start_pressure: OfForces
    end_pressure: OfForces
    spread: OfForces
    """The tangent of its angle."""
    degrees: int
    """Where that of each soil starts among the extras."""
    count: int
    """Of all these loads."""


_surcharge = reader(SurchargeInput)


def _pack(packer: Packer, section: Section, loads: list[StripLoad]) -> int:
    tables = [
        packer.add_numbers([(load.consolidation or {}).get(soil.name, 1.0) for soil in section.soils], Change.FORCES)
        for load in loads
    ]
    places = [
        packer.add(
            SurchargeInput,
            start=load.start - packer.origin[0],
            end=load.end - packer.origin[0],
            start_pressure=load.start_pressure,
            end_pressure=load.end_pressure,
            spread=0.0 if load.spread is None else np.tan(np.radians(load.spread)),
            degrees=table,
            count=len(loads),
        )
        for load, table in zip(loads, tables, strict=True)
    ]
    return places[0]


def pack_surcharge(packer: Packer, section: Section) -> None:
    if loads := [load for load in section.strip_loads if load.consolidation is not None]:
        packer.add_stage("slicing", press_with_loads, _pack(packer, section, loads))


def pack_spread_loads(packer: Packer, section: Section) -> None:
    if loads := [load for load in section.strip_loads if load.spread is not None]:
        packer.add_stage("slicing", add_spread_loads, _pack(packer, section, loads))


@kernel
def _stress_under(work: Work, load: SurchargeInput, index: int) -> float:
    """Its mean over the base. The strip widens with the depth under the ground there, and keeps its whole force."""
    slices, columns = work.slices, work.columns
    start, end, left, right = slices.sign * load.start, slices.sign * load.end, slices.x[index], slices.x[index + 1]
    depth = (
        max(0.0, columns.ground_left[index] + columns.ground_right[index] - slices.y[index] - slices.y[index + 1]) / 2
    )
    low, high = min(start, end) - depth * load.spread, max(start, end) + depth * load.spread
    covered = min(right, high) - max(left, low)
    if covered <= 0:
        return 0.0
    share = ((min(right, high) + max(left, low)) / 2 - low) / (high - low)
    pressure = load.start_pressure + (share if start < end else 1 - share) * (load.end_pressure - load.start_pressure)
    return float(pressure * abs(end - start) / (high - low) * covered / (right - left))


def press_with_loads(work: Work, own: int) -> int:
    slices, columns = work.slices, work.columns
    for index in range(slices.count):
        columns.surcharge[index], excess = 0.0, 0.0
        for number in range(_surcharge(work.extras, own, 0).count):
            load = _surcharge(work.extras, own, number)
            stress = _stress_under(work, load, index)
            columns.surcharge[index] += stress
            excess += stress * (1 - work.extras[load.degrees + slices.soil[index]]) / work.inputs.water_weight
        if excess > 0 and slices.submersion[index] > 0:
            columns.head_left[index] = max(columns.head_left[index], 0.0) + excess
            columns.head_right[index] = max(columns.head_right[index], 0.0) + excess
    return SOUND


def add_spread_loads(work: Work, own: int) -> int:
    slices = work.slices
    for number in range(_surcharge(work.extras, own, 0).count):
        for index in range(slices.count):
            stress = _stress_under(work, _surcharge(work.extras, own, number), index)
            slices.vertical[index] += stress * (slices.x[index + 1] - slices.x[index])
    return SOUND
