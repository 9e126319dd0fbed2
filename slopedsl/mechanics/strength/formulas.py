"""A cohesion or a friction that is a formula of the place, or a random field.

A formula is a list of steps. Each works on registers, which hold the local values and then the result of every step.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated

import numpy as np

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.faults import HELD_STRENGTH, NO_STRENGTH, SOUND, TooIntricateError
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, Struct
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.section import Formula, Local, Patches, Soil, Strength
from slopedsl.mechanics.strength.operators import ABS, COPY, OPERATORS, combine, function_of
from slopedsl.mechanics.strength.patches import on_grid, on_pieces, pack_patches

LOCALS = ("x", "y", "depth", "effective_stress", "suction")
_MOST_STEPS = 2_000
_STEEPEST_FRICTION = 89.0
# Two more operators read patches. By themselves, those of a friction hold tan(phi).
_ON_GRID, _ON_PIECES = -1, -2


class Step(Struct):
    operator: int
    first: int
    """A register; or where the number to copy, or the patches, start among the extras."""
    second: int
    third: int


class Program(Struct):
    """The steps of one soil's cohesion, or of its friction."""

    start: int
    end: int


class Formulas(Struct):
    origin_x: float
    origin_y: float
    steps: int
    programs: int
    """Where these two start among the extras."""
    registers: Annotated[Floats, _MOST_STEPS + len(LOCALS)]


_step, _program, _formulas = reader(Step), reader(Program), reader(Formulas)
_Steps = list[tuple[int, int, int, int]]


def has_formulas(soils: Sequence[Soil]) -> bool:
    return any(isinstance(part, Local | Formula | Patches) for soil in soils for part in (soil.cohesion, soil.friction))


def pack_formulas(packer: Packer, soils: Sequence[Soil]) -> None:
    steps, spans = _Steps(), []
    for soil in soils:
        friction = soil.friction
        if isinstance(friction, Patches):
            friction = replace(friction, values=np.tan(np.radians(friction.values)))
        for strength in (soil.cohesion, friction):
            start = len(steps)
            if isinstance(strength, Local | Formula | Patches):
                # One step by itself would be read as patches.
                _add_steps(
                    packer, strength if isinstance(strength, Patches) else Formula("+", (strength, 0.0)), steps, {}
                )
            spans.append((start, len(steps)))
    if len(steps) > _MOST_STEPS:
        raise TooIntricateError
    places = [packer.add(Step, operator=operator, first=a, second=b, third=c) for operator, a, b, c in steps]
    programs = [packer.add(Program, start=start, end=end) for start, end in spans]
    x, y = packer.origin
    own = packer.add(Formulas, origin_x=x, origin_y=y, steps=places[0], programs=programs[0])
    packer.add_stage("strengthening", work_out_formulas, own)


def _add_steps(packer: Packer, strength: Strength, steps: _Steps, done: dict[int, int]) -> int:
    """Returns the register that will hold the value."""
    if isinstance(strength, Local):
        return LOCALS.index(strength.name)
    if isinstance(strength, Formula):
        if id(strength) not in done:
            registers = [_add_steps(packer, operand, steps, done) for operand in strength.operands]
            first, second, third = [*registers, registers[0], registers[0]][:3]
            steps.append((OPERATORS.index(strength.operator), first, second, third))
            done[id(strength)] = len(LOCALS) + len(steps) - 1
        return done[id(strength)]
    if isinstance(strength, Patches):
        steps.append((_ON_GRID if strength.grid else _ON_PIECES, pack_patches(packer, strength, Change.STRENGTH), 0, 0))
    else:
        steps.append((COPY, packer.add_numbers([strength], Change.STRENGTH), 0, 0))
    return len(LOCALS) + len(steps) - 1


def work_out_formulas(work: Work, own: int) -> int:
    slices, bases, formulas = work.slices, work.bases, _formulas(work.extras, own, 0)
    registers = formulas.registers
    for index in range(slices.count):
        registers[0] = formulas.origin_x + slices.sign * (slices.x[index] + slices.x[index + 1]) / 2
        registers[1] = formulas.origin_y + (slices.y[index] + slices.y[index + 1]) / 2
        registers[2], registers[3], registers[4] = (
            slices.depth[index],
            slices.effective_stress[index],
            slices.suction[index],
        )
        for is_friction in range(2):
            program = _program(work.extras, formulas.programs, 2 * slices.soil[index] + is_friction)
            if program.end == program.start:
                continue
            value = _run(work, formulas, program, index)
            if program.end > program.start + 1:
                if not abs(value) < math.inf:
                    return NO_STRENGTH
                held = max(0.0, min(value, _STEEPEST_FRICTION) if is_friction else value)
                work.answer.notes |= HELD_STRENGTH if held != value else 0
                value = math.tan(math.radians(held)) if is_friction else held
            if is_friction:
                bases.tan_friction[index] = value
            else:
                bases.cohesion[index] = value
    return SOUND


@kernel
def _run(work: Work, formulas: Formulas, program: Program, slice_index: int) -> float:
    registers, value = formulas.registers, 0.0
    for index in range(program.start, program.end):
        step = _step(work.extras, formulas.steps, index)
        if step.operator < COPY:
            value = _patch(work, step, slice_index)
        elif step.operator == COPY:
            value = work.extras[step.first]
        elif step.operator < ABS:
            value = combine(step.operator, registers[step.first], registers[step.second], registers[step.third])
        else:
            value = function_of(step.operator, registers[step.first])
        registers[len(LOCALS) + index] = value
    return value


@kernel
def _patch(work: Work, step: Step, index: int) -> float:
    slices, sign = work.slices, work.slices.sign
    left, right = (index, index + 1) if sign > 0 else (index + 1, index)
    if step.operator == _ON_GRID:
        return on_grid(
            work.extras, step.first, sign * slices.x[left], slices.y[left], sign * slices.x[right], slices.y[right]
        )
    return on_pieces(work.extras, step.first, sign * slices.x[left], sign * slices.x[right])
