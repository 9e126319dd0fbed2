"""The vertical effective stress that the middle of each base had in the earlier stages, from which yield stress comes.

Each earlier stage takes its turn on the slices in hand, with its own ground, water and loads. The history of a place
starts when it is first in the ground, or at the stage that its soil names. It starts anew if the place is dug out.
"""

from itertools import groupby

import numpy as np

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.straightening import straighten
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, Struct
from slopedsl.mechanics.runtime.work import GROUND, NO_LINE, Work
from slopedsl.mechanics.section import Earlier, Section
from slopedsl.mechanics.slicing.forces import note_submersion
from slopedsl.mechanics.slicing.surcharge import pack_surcharge
from slopedsl.mechanics.slicing.weight_fields import pack_weighing
from slopedsl.mechanics.water.heads import pack_water_lines

NOT_YET = -1.0


class Turn(Struct):
    number: int
    ground: int
    table: int
    has_surcharge: bool
    first_turns: int
    """Where each soil's first stage starts among the extras."""


class PaintedColumns(Struct):
    """Where its tables start among the extras. A cell is its soil, the level of its top at the left, and its slope."""

    count: int
    lefts: int
    first_cells: int
    cells: int


_turn, _painted = reader(Turn), reader(PaintedColumns)


def pack_history(packer: Packer, lines: Lines, section: Section) -> None:
    first_turns = packer.add_numbers(np.array([soil.first_stage for soil in section.soils], float), Change.FORCES)
    packer.add_stage("slicing", forget_stresses)
    for number, earlier in enumerate(section.history):
        then = earlier.section
        own = packer.add(
            Turn,
            number=number,
            ground=lines.add(lines.spanning(then.ground)) if earlier.cells else GROUND,
            table=pack_water_lines(packer, lines, [] if then.water_table is None else [then.water_table]),
            has_surcharge=then.has_surcharge,
            first_turns=first_turns,
        )
        packer.add_stage("slicing", go_back, own)
        packer.add_stage("slicing", note_submersion)
        for water in then.pore_water:
            water.pack(packer, lines, then)
        if not then.is_wet_by_table:
            packer.add_stage("slicing", note_submersion)
        if earlier.cells:
            packer.add_stage("slicing", weigh_columns, _pack_columns(packer, earlier, number))
            packer.pass_by("weighed")
        else:
            pack_weighing(packer, section.soils)
        pack_surcharge(packer, then)
        packer.add_stage("slicing", note_stresses, own)
    if section.history:
        packer.add_stage("slicing", go_back, packer.add(Turn, ground=GROUND, table=NO_LINE))


def _pack_columns(packer: Packer, earlier: Earlier, number: int) -> int:
    def tables() -> tuple[Floats, ...]:
        (x, y), cells, names = packer.origin, earlier.cells, [soil.name for soil in earlier.section.soils]
        sizes = [(left, len(list(column))) for left, column in groupby(cell.left for cell in cells)]
        rows = [
            (names.index(one.soil), one.top[0] - y, (one.top[1] - one.top[0]) / (one.right - one.left)) for one in cells
        ]
        lefts = np.array([*(left for left, _ in sizes), cells[-1].right]) - x
        return lefts, np.cumsum([0.0, *(size for _, size in sizes)]), np.array(rows, float).ravel()

    arrays = packer.as_nominal(("columns", number), tables)
    lefts, firsts, cells = (packer.add_numbers(array, Change.FORCES) for array in arrays)
    return packer.add(PaintedColumns, count=len(arrays[0]) - 1, lefts=lefts, first_cells=firsts, cells=cells)


def forget_stresses(work: Work, own: int) -> int:
    for index in range(work.slices.count):
        work.slices.first_stress[index], work.slices.past_stress[index] = NOT_YET, 0.0
    return SOUND


def go_back(work: Work, own: int) -> int:
    """Gives the slices the ground and the water table of that stage."""
    slices, columns, turn = work.slices, work.columns, _turn(work.extras, own, 0)
    straighten(work, turn.ground, 0, slices.count, columns.ground_left, columns.ground_right)
    dry_out(work)
    if turn.table != NO_LINE:
        straighten(work, turn.table, 0, slices.count, columns.spare_left, columns.spare_right)
        for index in range(slices.count):
            left, right = columns.spare_left[index], columns.spare_right[index]
            pond = max(0.0, (left + right - columns.ground_left[index] - columns.ground_right[index]) / 2)
            left, right = left - slices.y[index], right - slices.y[index + 1]
            columns.head_left[index], columns.wet_left[index], columns.pond_left[index] = left, left - pond, pond
            columns.head_right[index], columns.wet_right[index], columns.pond_right[index] = right, right - pond, pond
    return SOUND


@kernel
def dry_out(work: Work) -> None:
    columns, work.surface.crack_water = work.columns, 0.0
    for index in range(work.slices.count):
        columns.head_left[index] = columns.head_right[index] = columns.wet_left[index] = columns.wet_right[index] = 0.0
        columns.pond_left[index] = columns.pond_right[index] = 0.0


def weigh_columns(work: Work, own: int) -> int:
    slices, columns, extras, painted = work.slices, work.columns, work.extras, _painted(work.extras, own, 0)
    column = 0
    for step in range(slices.count):
        index = step if slices.sign > 0 else slices.count - 1 - step
        x, base = slices.sign * (slices.x[index] + slices.x[index + 1]) / 2, (slices.y[index] + slices.y[index + 1]) / 2
        while column + 1 < painted.count and extras[painted.lefts + column + 1] <= x:
            column += 1
        left, level = extras[painted.lefts + column], base + (columns.wet_left[index] + columns.wet_right[index]) / 2
        way, foot, stress = min(max(x, left), extras[painted.lefts + column + 1]) - left, base, 0.0
        for cell in range(
            int(extras[painted.first_cells + column + 1]) - 1, int(extras[painted.first_cells + column]) - 1, -1
        ):
            row = painted.cells + 3 * cell
            soil, top = work.inputs.soils[int(extras[row])], max(foot, extras[row + 1] + extras[row + 2] * way)
            wet = min(max(level, foot), top) - foot if soil.is_heavier_wet else 0.0
            stress, foot = stress + soil.unit_weight * (top - foot - wet) + soil.saturated_unit_weight * wet, top
        columns.stress_left[index] = columns.stress_right[index] = stress
    return SOUND


def note_stresses(work: Work, own: int) -> int:
    slices, columns, turn, water = work.slices, work.columns, _turn(work.extras, own, 0), work.inputs.water_weight
    for index in range(slices.count):
        soil, weight = slices.soil[index], (columns.stress_left[index] + columns.stress_right[index]) / 2
        pond = water * (columns.pond_left[index] + columns.pond_right[index]) / 2
        pore, ru = water * (columns.head_left[index] + columns.head_right[index]) / 2, work.inputs.soils[soil].ru
        pore = max(pore, ru * weight + pond if ru > 0 else 0.0)
        stress = max(0.0, weight + pond + (columns.surcharge[index] if turn.has_surcharge else 0.0) - pore)
        depth = columns.ground_left[index] + columns.ground_right[index] - slices.y[index] - slices.y[index + 1]
        if depth <= 0 or turn.number < work.extras[turn.first_turns + soil]:
            slices.first_stress[index], slices.past_stress[index] = NOT_YET, 0.0
        else:
            slices.first_stress[index] = stress if slices.first_stress[index] == NOT_YET else slices.first_stress[index]
            slices.past_stress[index] = max(slices.past_stress[index], stress)
    return SOUND


def note_present_stress(work: Work, own: int) -> int:
    slices = work.slices
    for index in range(slices.count):
        stress = slices.effective_stress[index]
        slices.first_stress[index] = stress if slices.first_stress[index] == NOT_YET else slices.first_stress[index]
        slices.past_stress[index] = max(slices.past_stress[index], stress)
    return SOUND
