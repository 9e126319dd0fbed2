"""A cohesion or a friction that is a formula of the place, or a random field."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from slopedsl.mechanics.faults import HELD_STRENGTH, NO_STRENGTH, SOUND, TOO_INTRICATE
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.section import Formula, Local, Patches, Soil, Strength, is_uniform
from slopedsl.mechanics.strength.programs import (
    end_of_soil,
    fill_rows,
    make_room,
    pack_programs,
    program_at,
    programs_of,
)

STEEPEST_FRICTION = 89.0
_SHARE = 2


def _formulas(soil: Soil) -> list[Strength | None]:
    """Of c, of phi, and of its share. Patches by themselves hold tan(phi), and are known to be in range."""
    friction = Formula("+", (soil.friction, 0.0)) if isinstance(soil.friction, Local) else soil.friction
    if isinstance(friction, Patches):
        friction = replace(friction, values=np.tan(np.radians(friction.values)))
    parts = (soil.with_suction(soil.cohesion), friction) if soil.envelope is None else (0.0, 0.0)
    return [*(None if is_uniform(part) else part for part in parts), soil.friction_share]


def has_formulas(soils: Sequence[Soil]) -> bool:
    return any(soil.envelope is None and not soil.has_uniform_strength for soil in soils)


def pack_formulas(packer: Packer, soils: Sequence[Soil], sequence: str) -> None:
    own = pack_programs(packer, [formula for soil in soils for formula in _formulas(soil)])
    packer.add_stage(sequence, work_out_formulas, own)


def work_out_formulas(work: Work, own: int) -> int:
    slices, bases, programs, first = work.slices, work.bases, programs_of(work.extras, own, 0), 0
    if not make_room(programs, slices):
        return TOO_INTRICATE
    while first < slices.count:
        end = end_of_soil(slices, first)
        for part in range(_SHARE + 1):
            program, is_friction = program_at(work.extras, programs.programs, 3 * slices.soil[first] + part), part == 1
            fill_rows(work, programs, program, (1, program.rows), first, end)
            for index in range(first, end if program.rows else first):
                value = programs.registers[(program.rows - 1) * programs.stride + index]
                if part == _SHARE:
                    bases.tan_friction[index] *= value
                    continue
                if program.rows > 2:
                    if not abs(value) < math.inf:
                        return NO_STRENGTH
                    held = max(0.0, min(value, STEEPEST_FRICTION) if is_friction else value)
                    work.answer.notes |= HELD_STRENGTH if held != value else 0
                    value = math.tan(math.radians(held)) if is_friction else held
                if is_friction:
                    bases.tan_friction[index] = value
                else:
                    bases.cohesion[index] = value
        first = end
    return SOUND
