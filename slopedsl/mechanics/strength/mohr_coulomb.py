"""Strength = c + the effective normal stress times tan(phi), with c and phi the same throughout a soil."""

from collections.abc import Sequence

import numpy as np

from slopedsl.mechanics.arrays import Values
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.section import Soil, Strength, is_uniform


def pack_soils(packer: Packer, soils: Sequence[Soil], sequence: str) -> None:
    """What changes from place to place is left at zero, for a later stage to fill in."""
    for number, soil in enumerate(soils):
        packer.put_item(
            "soils",
            number,
            cohesion=_uniform(soil.cohesion),
            tan_friction=np.tan(np.radians(_uniform(soil.friction))),
            unit_weight=_uniform(soil.unit_weight),
            saturated_unit_weight=_uniform(soil.saturated_unit_weight) if soil.is_heavier_wet else 0.0,
            is_heavier_wet=soil.is_heavier_wet,
            ru=soil.ru,
        )
    packer.add_stage(sequence, take_strength_of_soils)


def _uniform(value: Strength) -> Values:
    return value if is_uniform(value) else 0.0


def take_strength_of_soils(work: Work, own: int) -> int:
    for index in range(work.slices.count):
        soil = work.inputs.soils[work.slices.soil[index]]
        work.bases.cohesion[index], work.bases.tan_friction[index] = soil.cohesion, soil.tan_friction
    return SOUND
