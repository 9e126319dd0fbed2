"""Water that stands at a share of the slide's thickness, as is usual for landslides in Chinese practice."""

from dataclasses import dataclass
from typing import ClassVar

from slopedsl.mechanics.arrays import Values
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.runtime.kernels import reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.section import Section


class FractionInput(Struct):
    share: OfForces


_fraction = reader(FractionInput)


@dataclass(frozen=True)
class SaturatedFraction:
    share: Values
    sets_wet_top: ClassVar[bool] = True

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        packer.add_stage("slicing", soak_fraction, packer.add(FractionInput, share=self.share))


def soak_fraction(work: Work, own: int) -> int:
    slices, columns, share = work.slices, work.columns, _fraction(work.extras, own, 0).share
    for index in range(slices.count):
        columns.head_left[index] = columns.wet_left[index] = share * (columns.ground_left[index] - slices.y[index])
        columns.head_right[index] = columns.wet_right[index] = share * (
            columns.ground_right[index] - slices.y[index + 1]
        )
    return SOUND
