"""Lines of head other than the water table. They make no ponds."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from slopedsl.mechanics.arrays import Line, Values
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.straightening import straighten
from slopedsl.mechanics.geometry.traces import frame_of, trace_line
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Struct
from slopedsl.mechanics.runtime.work import NO_LINE, BySlice, Work
from slopedsl.mechanics.section import Section


class Run(Struct):
    """Of lines, which are numbered one after another."""

    first: int
    count: int


class OwnHead(Struct):
    soil: int
    line: int
    """NO_LINE for a dry soil."""
    count: int
    """Of all the soils that have one."""


class Nodes(Struct):
    """On the vertical through the middle of each base: the nearest line over it and under it, with their heads."""

    first: int
    count: int
    """The lines come in pairs: one that carries a head, and that head."""
    over: BySlice
    head_over: BySlice
    under: BySlice
    head_under: BySlice
    level: BySlice


_run, _own_head, _nodes = reader(Run), reader(OwnHead), reader(Nodes)


def pack_water_lines(packer: Packer, lines: Lines, given: Sequence[Values | Line]) -> int:
    """Returns the number of the first."""
    numbers = [lines.add(lines.spanning(line), is_of_water=True) for line in given]
    if numbers:
        packer.add_stage("watering", trace_run, packer.add(Run, first=numbers[0], count=len(numbers)))
    return numbers[0] if numbers else NO_LINE


def trace_run(work: Work, own: int) -> int:
    run, fault = _run(work.extras, own, 0), SOUND
    for line in range(run.first, run.first + run.count):
        fault = max(fault, trace_line(work.inputs, frame_of(work), line))
    return fault


@dataclass(frozen=True)
class SoilHeads:
    """Soils that take their pore pressure from a line of their own, or have none."""

    heads: Sequence[tuple[Values | Line, Sequence[str]]]
    dry: Sequence[str] = ()
    sets_wet_top: ClassVar[bool] = False

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        first, names = (
            pack_water_lines(packer, lines, [line for line, _ in self.heads]),
            [soil.name for soil in section.soils],
        )
        owned = [(soil, first + place) for place, (_, soils) in enumerate(self.heads) for soil in soils]
        owned = [pair for pair in (*owned, *((soil, NO_LINE) for soil in self.dry)) if pair[0] in names]
        places = [packer.add(OwnHead, soil=names.index(soil), line=line, count=len(owned)) for soil, line in owned]
        if places:
            packer.add_stage("slicing", read_own_heads, places[0])
        if any(line != NO_LINE and section.soils[names.index(soil)].is_heavier_wet for soil, line in owned):
            packer.add_later("weighed", soak_to_own_heads, places[0])


def read_own_heads(work: Work, own: int) -> int:
    slices, columns, straightened = work.slices, work.columns, NO_LINE
    for number in range(_own_head(work.extras, own, 0).count):
        head, met = _own_head(work.extras, own, number), 0
        for index in range(slices.count):
            met += slices.soil[index] == head.soil
        if met and head.line not in (NO_LINE, straightened):
            straightened = head.line
            straighten(work, head.line, 0, slices.count, columns.spare_left, columns.spare_right)
        for index in range(slices.count if met else 0):
            if slices.soil[index] == head.soil:
                columns.head_left[index] = 0.0 if head.line == NO_LINE else columns.spare_left[index] - slices.y[index]
                columns.head_right[index] = (
                    0.0 if head.line == NO_LINE else columns.spare_right[index] - slices.y[index + 1]
                )
    return SOUND


def soak_to_own_heads(work: Work, own: int) -> int:
    """Adds the weight of the water in such a soil where it is under its own line, though above the table."""
    slices, columns, extras = work.slices, work.columns, work.extras
    feet, levels = columns.area, columns.moment
    for number in range(_own_head(extras, own, 0).count):
        head = _own_head(extras, own, number)
        soil = work.inputs.soils[head.soil]
        if head.line == NO_LINE or not soil.is_heavier_wet:
            continue
        straighten(work, head.line, 0, slices.count, columns.spare_left, columns.spare_right)
        for index in range(slices.count):
            levels[index] = (
                columns.spare_left[index] + columns.spare_right[index] - slices.y[index] - slices.y[index + 1]
            ) / 2
            feet[index] = (
                (columns.wet_left[index] + columns.wet_right[index]) / 2 if work.inputs.is_heavier_wet else 0.0
            )
        for place in range(columns.cover_count - 1, -1, -1):
            cover = columns.covers[place]
            for index in range(cover.first, cover.end):
                top = (columns.height_left[cover.heights + index] + columns.height_right[cover.heights + index]) / 2
                if cover.soil == head.soil:
                    _add_weight(
                        work, index, feet[index], min(top, levels[index]), soil.saturated_unit_weight - soil.unit_weight
                    )
                feet[index] = max(feet[index], top)
    return SOUND


@kernel
def _add_weight(work: Work, index: int, foot: float, top: float, weight: float) -> None:
    columns, stress = work.columns, weight * max(0.0, top - foot)
    columns.stress_left[index] += stress
    columns.stress_right[index] += stress
    columns.height_moment[index] += stress * (work.slices.x[index + 1] - work.slices.x[index]) * (top + foot) / 2


@dataclass(frozen=True)
class HeadsAlongLines:
    """On a vertical, the head is straight from the top of the wet soil to each line, and level under the last."""

    heads: Sequence[tuple[Values | Line, Values | Line]]
    """Each line, and the head on it. Of two that coincide, the first holds above and the second below."""
    sets_wet_top: ClassVar[bool] = False

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        first = pack_water_lines(packer, lines, [line for pair in self.heads for line in pair])
        packer.add_stage("slicing", read_heads_along, packer.add(Nodes, first=first, count=len(self.heads)))


def read_heads_along(work: Work, own: int) -> int:
    """It follows the table, and starts from that. Heights and heads count from the middle of the base."""
    slices, columns, nodes, near = work.slices, work.columns, _nodes(work.extras, own, 0), 10 * work.inputs.tolerance
    for index in range(slices.count):
        nodes.over[index] = (columns.wet_left[index] + columns.wet_right[index]) / 2 + 2 * near
        nodes.head_over[index] = nodes.head_under[index] = (columns.head_left[index] + columns.head_right[index]) / 2
        nodes.under[index] = -work.inputs.extent * 1e12
    for line in range(nodes.first, nodes.first + 2 * nodes.count):
        straighten(work, line, 0, slices.count, columns.spare_left, columns.spare_right)
        for index in range(slices.count):
            height = (
                columns.spare_left[index] + columns.spare_right[index] - slices.y[index] - slices.y[index + 1]
            ) / 2
            level = nodes.level[index]
            if (line - nodes.first) & 1 == 0:
                nodes.level[index] = height
            elif near < level < nodes.over[index] + near:
                nodes.over[index], nodes.head_over[index] = level, height
            elif nodes.under[index] + near < level <= near:
                nodes.under[index], nodes.head_under[index] = level, height
    for index in range(slices.count):
        over, rise = nodes.over[index], (slices.y[index + 1] - slices.y[index]) / 2
        if over > 2 * near:
            head = nodes.head_over[index] + over / (over - nodes.under[index]) * (
                nodes.head_under[index] - nodes.head_over[index]
            )
            columns.head_left[index], columns.head_right[index] = head + rise, head - rise
    return SOUND
