"""Water flows along a table that slopes. Its head is then the depth times the square of the slope's cosine."""

from dataclasses import dataclass
from typing import ClassVar

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.section import Section


@dataclass(frozen=True)
class CosSquared:
    sets_wet_top: ClassVar[bool] = False

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        packer.add_stage("slicing", correct_for_slope)


def correct_for_slope(work: Work, own: int) -> int:
    """A pond presses with its whole depth."""
    slices, columns = work.slices, work.columns
    for index in range(slices.count):
        left, right, run = columns.head_left[index], columns.head_right[index], slices.x[index + 1] - slices.x[index]
        rise = right + slices.y[index + 1] - left - slices.y[index]
        loss = rise * rise / (run * run + rise * rise)
        columns.head_left[index] = left - loss * (left - columns.pond_left[index])
        columns.head_right[index] = right - loss * (right - columns.pond_right[index])
    return SOUND
