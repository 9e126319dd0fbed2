"""A table of blocks for the transfer methods, which needs no section. It slides to the left."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from slopedsl.mechanics.arrays import Values
from slopedsl.mechanics.faults import BAD_BLOCK, SOUND, TOO_INTRICATE
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.runtime.kernels import reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import MOST_SLICES, Work
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.slicing.surface import set_straight
from slopedsl.mechanics.surfaces.family import Fields, GivenSurface, typed


class BlockInput(Struct):
    weight: OfForces
    angle: OfForces
    length: OfForces
    soil: int
    count: int
    """Of all the blocks."""


_block = reader(BlockInput)


@dataclass(frozen=True)
class Blocks(GivenSurface):
    """From the head to the toe: weight, base angle in degrees, and base length."""

    rows: Sequence[tuple[Values, Values, Values]]
    soils: Sequence[str]
    needs_section = False

    @classmethod
    def read(cls, fields: Fields) -> Self:
        numbers = fields.numbers("table")
        return cls(list(zip(numbers[::3], numbers[1::3], numbers[2::3], strict=True)), fields.soils())

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        places = [
            packer.add(
                BlockInput,
                weight=weight,
                angle=angle,
                length=length,
                soil=section.soil_number(soil),
                count=len(self.rows),
            )
            for (weight, angle, length), soil in zip(self.rows[::-1], self.soils[::-1], strict=True)
        ]
        packer.add_stage("slicing", slice_blocks, places[0])

    def text(self) -> str:
        rows = (f"({', '.join(map(typed, row))}, {soil})" for row, soil in zip(self.rows, self.soils, strict=True))
        return f"blocks([{', '.join(rows)}])"


def slice_blocks(work: Work, own: int) -> int:
    """One slice a block, from the toe."""
    inputs, surface, slices, count = work.inputs, work.surface, work.slices, _block(work.extras, own, 0).count
    if count >= MOST_SLICES:
        return TOO_INTRICATE
    surface.x[0] = surface.y[0] = slices.x[0] = slices.y[0] = 0.0
    for index in range(count):
        block = _block(work.extras, own, index)
        if not (block.weight >= 0 and abs(block.angle) < 90 and block.length > 0):
            return BAD_BLOCK
        cos, sin = math.cos(math.radians(block.angle)), math.sin(math.radians(block.angle))
        surface.x[index + 1] = slices.x[index + 1] = slices.x[index] + block.length * cos
        surface.y[index + 1] = slices.y[index + 1] = slices.y[index] + block.length * sin
        slices.piece[index], slices.soil[index], slices.weight[index] = index, block.soil, block.weight
        slices.cos[index], slices.sin[index], slices.length[index] = cos, sin, block.length
        slices.depth[index] = slices.suction[index] = slices.effective_stress[index] = 0.0
        slices.vertical[index] = block.weight * (1 + inputs.vertical_seismic)
        slices.horizontal[index] = block.weight * inputs.horizontal_seismic
        slices.uplift[index] = inputs.soils[block.soil].ru * block.weight / cos
    set_straight(surface, count + 1)
    slices.count, slices.sign, slices.notes = count, 1.0, 0
    return SOUND
