"""Pore pressures that are known at scattered places, and are straight within the triangles between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers, Values
from slopedsl.mechanics.faults import SOUND, UNCOVERED
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.straightening import straighten
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, Struct
from slopedsl.mechanics.runtime.work import NO_LINE, Work
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.water.heads import pack_water_lines
from slopedsl.mechanics.water.triangles import Triangles

# For each corner of a triangle: the four numbers of `Triangles.sides`, and where its pressure is.
_CORNER_WORDS = 5


class MeasuredInput(Struct):
    origin_x: float
    origin_y: float
    left: float
    low: float
    step_x: float
    step_y: float
    columns: int
    rows: int
    slack: float
    pressures: int
    triangles: int
    listed: int
    starts: int
    """Where these four tables start among the extras."""
    wet_top: int
    """NO_LINE where a table says which soil is wet."""


_measured = reader(MeasuredInput)


@dataclass(frozen=True, eq=False)
class MeasuredPressures:
    places: Floats
    pressures: Sequence[Values]
    corners: Integers | None = None
    sets_wet_top: ClassVar[bool] = True

    def triangles(self, section: Section) -> Triangles:
        """Of the nominal section."""
        ground = np.array(section.ground, float)[:, 1]
        top = ground.max() + 0.5 * (ground.max() - section.lowest)
        return Triangles.of(self.places, self.corners, np.array(self.pressures, float), top)

    def pack(self, packer: Packer, lines: Lines, section: Section) -> None:
        def add(numbers: Sequence[Values] | Floats) -> int:
            return packer.add_numbers(numbers, Change.FORCES)

        number = packer.take("measured")
        mesh, wet_top = packer.as_nominal(("triangles", number), lambda: self.triangles(section)), NO_LINE
        if section.water_table is None:
            line = packer.as_nominal(
                ("wet top", number), lambda: mesh.wet_top(np.array(self.pressures, float)).tolist()
            )
            wet_top = pack_water_lines(packer, lines, [line])
        (left, low), (step_x, step_y), (columns, rows), listed, starts = mesh.index
        is_random = any(isinstance(one, np.ndarray) and one.ndim for one in self.pressures)
        tables = {
            "pressures": add(self.pressures if is_random else np.array(self.pressures, float)),
            "triangles": add(np.dstack([mesh.sides, mesh.nodes[mesh.corners]]).ravel()),
            "listed": add(listed.astype(float)),
            "starts": add(starts.astype(float)),
        }
        grid = {"left": left, "low": low, "step_x": step_x, "step_y": step_y, "columns": columns, "rows": rows}
        x, y = packer.origin
        own = packer.add(MeasuredInput, origin_x=x, origin_y=y, slack=mesh.slack, wet_top=wet_top, **grid, **tables)
        packer.add_stage("slicing", read_measured, own)


def read_measured(work: Work, own: int) -> int:
    """A search may not pass over a surface for want of pressures, so that spoils the sample."""
    slices, columns, measured = work.slices, work.columns, _measured(work.extras, own, 0)
    for edge in range(slices.count + 1):
        x, y = measured.origin_x + slices.sign * slices.x[edge], measured.origin_y + slices.y[edge]
        columns.head_left[edge] = _pressure_at(work.extras, measured, x, y) / work.inputs.water_weight
        if np.isnan(columns.head_left[edge]):
            work.answer.spoiling_fault = UNCOVERED
            return UNCOVERED
    for index in range(slices.count):
        columns.head_right[index] = columns.head_left[index + 1]
    work.surface.crack_water = columns.head_left[slices.count]
    if measured.wet_top != NO_LINE and work.inputs.is_heavier_wet:
        straighten(work, measured.wet_top, 0, slices.count, columns.spare_left, columns.spare_right)
        for index in range(slices.count):
            columns.wet_left[index] = columns.spare_left[index] - slices.y[index]
            columns.wet_right[index] = columns.spare_right[index] - slices.y[index + 1]
    return SOUND


@kernel
def _pressure_at(extras: Floats, measured: MeasuredInput, x: float, y: float) -> float:
    """As `Triangles.at`."""
    column, row = (x - measured.left) / measured.step_x, (y - measured.low) / measured.step_y
    if not (0 <= column < measured.columns and 0 <= row < measured.rows):
        return np.nan
    cell, best, found = measured.starts + int(column) * measured.rows + int(row), -measured.slack, -1
    for rank in range(int(extras[cell]), int(extras[cell + 1])):
        triangle, depth = measured.triangles + 3 * _CORNER_WORDS * int(extras[measured.listed + rank]), np.inf
        for corner in range(triangle, triangle + 3 * _CORNER_WORDS, _CORNER_WORDS):
            depth = min(depth, extras[corner] * x + extras[corner + 1] * y + extras[corner + 2])
        if depth > best:
            best, found = depth, triangle
        if depth >= 0:
            break
    if found < 0:
        return np.nan
    weighted, total = 0.0, 0.0
    for corner in range(found, found + 3 * _CORNER_WORDS, _CORNER_WORDS):
        weight = max(0.0, extras[corner] * x + extras[corner + 1] * y + extras[corner + 2]) / extras[corner + 3]
        weighted, total = weighted + weight * extras[measured.pressures + int(extras[corner + 4])], total + weight
    return weighted / total
