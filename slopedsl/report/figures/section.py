"""The nominal section, to scale."""

from collections.abc import Sequence
from itertools import cycle, pairwise
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.tri import Triangulation

from slopedsl.language.case import Case
from slopedsl.language.values import Record
from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.geometry.cells import Cell
from slopedsl.mechanics.placement import paint, place
from slopedsl.mechanics.seepage.problem import ponds, rightward_ground
from slopedsl.mechanics.surfaces.family import GivenSurface
from slopedsl.mechanics.water.fraction import SaturatedFraction
from slopedsl.model.slopes import SlopeBuilder
from slopedsl.model.variables import Variables
from slopedsl.probability.fields import RandomField
from slopedsl.report.figures.style import BLUE, GREY, LINES, WIDTH
from slopedsl.report.text import number, shortened

if TYPE_CHECKING:
    from slopedsl.mechanics.seepage.flow import Flow

_SOILS = ("#e9d5a4", "#b99c74", "#bcd0a0", "#d9a98c", "#b4b4bd", "#f3ecb0", "#8fae9b", "#c9b3d1", "#94806b", "#e3c4c4")
_HATCHES = ("", "..", "//", "xx")
_POND = "#cfe6f7"


def _corners(cell: Cell) -> list[tuple[float, float]]:
    return [(cell.left, cell.foot[0]), (cell.right, cell.foot[1]), (cell.right, cell.top[1]), (cell.left, cell.top[0])]


def _joined(cells: list[Cell]) -> Path:
    """As one shape, which shows no seams."""
    return Path.make_compound_path(*(Path([*_corners(cell), (0, 0)], closed=True) for cell in cells))


class SectionDrawing:
    def __init__(self, case: Case, is_filled: bool = True) -> None:
        self._case, self._builder = case, SlopeBuilder(case, Variables(case).nominal)
        self._section = section = self._builder.section()
        self._ground, self._cells = rightward_ground(section), paint(section).cells
        self._height = float(self._ground[:, 1].max() - section.bottom)
        self._legend: list[tuple[Any, str]] = []
        self._colours, self._figure = cycle(LINES), Figure()
        self.axes = self._figure.add_subplot(
            aspect="equal", xlabel=f"x ({case.units.length})", ylabel=f"level ({case.units.length})"
        )
        self._add_water()
        self._add_layers(is_filled)
        self._add_loads()
        self._add_anchors()

    def _line(self, points: Floats, label: str, **style: Any) -> None:
        (line,) = self.axes.plot(*np.asarray(points, float).T, **{"zorder": 4, "linewidth": 1.2, **style})
        self._legend += [(line, label)] if label and label not in (known for _, known in self._legend) else []

    def _add_layers(self, is_filled: bool) -> None:
        for place_in_list, soil in enumerate(self._section.soils if is_filled else ()):
            if cells := [cell for cell in self._cells if cell.soil == soil.name]:
                style = {
                    "facecolor": _SOILS[place_in_list % 10],
                    "hatch": _HATCHES[place_in_list // 10 % 4],
                    "linewidth": 0,
                }
                self.axes.add_patch(PathPatch(_joined(cells), zorder=2, **style))
                self._legend.append((Patch(**style), shortened(soil.name)))  # type: ignore[arg-type]
        tops = [
            _corners(low)[2:] for high, low in pairwise(self._cells) if high.left == low.left and high.soil != low.soil
        ]
        self.axes.add_collection(LineCollection(tops, colors=GREY, linewidths=0.5, zorder=3))
        self._line(self._ground, "", color="black")
        self._line(
            np.column_stack([self._ground[[0, -1], 0], [self._section.bottom] * 2]), "", color="black", linewidth=0.6
        )

    def _add_water(self) -> None:
        table, (left, right), lines = self._section.water_table, self._ground[[0, -1], 0], []
        if table is not None:
            line = np.array(table if isinstance(table, Sequence) else [(left, table), (right, table)], float)
            lines.append((line if line[0, 0] <= line[-1, 0] else line[::-1], "water table"))
        for seepage in self._case.all("seepage").values():
            given = self._builder.conditions(seepage)
            for level, end in ((given.left, left), (given.right, right)):
                if level is not None:
                    marker = ">" if end == left else "<"
                    self._line(np.array([(end, level)]), "", color=BLUE, marker=marker, markersize=9)
            lines += [
                (np.array([(a, level), (b, level)]), "water level")
                for a, b, level in ponds(self._ground, given.left, given.right)
            ]
        for line, label in lines:
            x = np.clip(line[:, 0], left, right)
            line = np.column_stack([x, np.where(x == line[:, 0], line[:, 1], np.interp(x, *line.T))])
            points = np.vstack([self._ground, np.column_stack([x, np.interp(x, *self._ground.T)])])
            points = points[np.argsort(points[:, 0], kind="stable")]
            at, ground = points[(x[0] <= points[:, 0]) & (points[:, 0] <= x[-1])].T
            water = np.interp(at, *line.T)
            self.axes.fill_between(at, ground, water, where=water > ground, interpolate=True, color=_POND, linewidth=0)
            self._line(line, label, color=BLUE, linestyle="--", linewidth=1)
        if fraction := sum(float(one.share) for one in self._section.pore_water if isinstance(one, SaturatedFraction)):
            self._legend.append((Patch(visible=False), f"{100 * fraction:g} % of the slide is under water"))

    def _add_loads(self) -> None:
        section, units, size = self._section, self._case.units, 0.03 * np.ptp(self._ground[:, 0]) + 0.04 * self._height
        greatest = (
            max((float(max(one.start_pressure, one.end_pressure)) for one in section.strip_loads), default=0) or 1
        )
        for strip in section.strip_loads:
            ends = np.array([strip.start, strip.end], float)
            start, end = np.clip(ends, self._ground[0, 0], self._ground[-1, 0])
            x = np.linspace(start, end, 2 + min(30, int(np.ptp(ends) / size * 2)))
            pressures = np.array([strip.start_pressure, strip.end_pressure], float)
            lengths = size * np.interp(x, np.sort(ends), pressures[np.argsort(ends)]) / greatest
            self._arrows(x, lengths, f"{' to '.join(dict.fromkeys(map(number, pressures)))} {units.pressure}")
        for load in section.line_loads:
            self._arrows(
                np.array([load.at], float),
                np.array([1.8 * size]),
                f"{number(float(load.force))} {units.force}/{units.length}",
            )

    def _arrows(self, x: Floats, lengths: Floats, label: str) -> None:
        y = np.interp(x, *self._ground.T)
        for at, foot, length in zip(x, y, lengths, strict=True):
            arrow = {
                "arrowstyle": "-|>,head_width=0.12,head_length=0.3",
                "color": GREY,
                "shrinkA": 0,
                "shrinkB": 0,
                "linewidth": 0.7,
            }
            self.axes.annotate("", (at, foot), (at, foot + length), arrowprops=arrow)
        self._line(np.column_stack([x, y + lengths]), "", color=GREY, linewidth=0.7)
        self.axes.annotate(
            label, (x.mean(), (y + lengths).max()), (0, 2), textcoords="offset points", ha="center", va="bottom", size=8
        )

    def _add_anchors(self) -> None:
        for anchor in self._section.anchors:
            self._line(
                np.array([anchor.head, anchor.tail]), "anchor", color="#333333", marker="s", markersize=3, markevery=[0]
            )
        across, down = float(self._section.horizontal_seismic), float(self._section.vertical_seismic)
        self._legend += [(Patch(visible=False), f"seismic {across:g} g across, {down:g} g down")] * bool(across or down)
        if self._section.crack:
            self._line(
                self._ground - (0, float(self._section.crack.depth)),
                "depth of a crack",
                color=GREY,
                linestyle=":",
                linewidth=0.8,
            )

    def add_surface(self, points: Floats, label: str, weight: float = 1.0) -> None:
        """From the exit to the entry; a crack closes it."""
        top = np.interp(points[-1, 0], *self._ground.T)
        closed = np.vstack([points, (points[-1, 0], top)]) if self._section.crack and top > points[-1, 1] else points
        self._line(closed, label, color=next(self._colours), linewidth=0.8 + 1.2 * weight, zorder=5)

    def add_thrust_line(self, x: Floats, levels: Floats) -> None:
        """Where it strays far from the section, it is left out."""
        is_near = (levels > self._section.bottom) & (levels < self._ground[:, 1].max() + 0.2 * self._height)
        points = np.column_stack([x, np.where(is_near, levels, np.nan)])
        self._line(points, "line of thrust", color="#333333", linestyle="-.", linewidth=0.8, zorder=5)

    def add_given_surfaces(self) -> None:
        for name, slope in self._case.all("slope").items():
            surface = self._builder.surface(slope.get("surface", Record))
            if isinstance(surface, GivenSurface) and surface.needs_section:
                self.add_surface(place(self._section, surface).points, shortened(name))

    def add_heads(self, flow: "Flow", is_in_full: bool = True) -> None:
        mesh, pressures = flow.mesh, flow.pressures
        triangles, heads = Triangulation(*mesh.points.T, mesh.triangles), pressures + mesh.points[:, 1]  # type: ignore[call-arg]
        if pressures.min() < 0 < pressures.max():
            self.axes.tricontour(triangles, pressures, [0], colors=BLUE, linewidths=1.6, zorder=5)
            self._line(np.zeros((0, 2)), "zero pressure", color=BLUE, linewidth=1.6)
        if not is_in_full:
            return
        sloping = np.flatnonzero(np.abs(np.diff(self._ground[:, 1])) > 0.03 * np.diff(self._ground[:, 0]))
        if len(sloping):
            self.focus_on(self._ground[sloping[0], 0], self._ground[sloping[-1] + 1, 0])
        is_wet = (pressures[mesh.triangles] >= 0).any(axis=1) & (pressures[mesh.triangles] > 0).any(axis=1)
        if flow.discharge and is_wet.any():
            triangles.set_mask(~is_wet)
            lines = self.axes.tricontour(triangles, heads, 8, colors="#123c66", linewidths=0.5, zorder=4)
            self.axes.clabel(lines, fontsize=7, fmt="%g")
            self._line(np.zeros((0, 2)), f"total head ({self._case.units.length})", color="#123c66", linewidth=0.5)
        if flow.exit_point:
            self._line(
                np.array([flow.exit_point]),
                "exit point",
                color=LINES[0],
                marker="o",
                markersize=4,
                linestyle="",
                zorder=6,
            )

    def add_field(self, field: RandomField, values: Floats, label: str, soils: set[str]) -> None:
        across, up = field.horizontal, field.vertical
        extent = (
            across.start,
            across.start + across.step * across.nodes,
            up.start - up.step / 2,
            up.start + up.step * (up.nodes - 0.5),
        )
        picture = self.axes.imshow(
            values.reshape(across.nodes, up.nodes).T,
            extent=extent,
            origin="lower",
            cmap="cividis",
            interpolation="nearest",
            zorder=2,
        )
        picture.set_clip_path(
            _joined([cell for cell in self._cells if cell.soil in soils] or self._cells), self.axes.transData
        )
        self._figure.colorbar(picture, label=label, location="bottom", shrink=0.5, aspect=35)

    def focus_on(self, left: float, right: float) -> None:
        """Where the ground goes on so far that the slope would be too small to read."""
        margin = max(0.6 * (right - left), 1.5 * self._height)
        self.axes.set_xlim(max(left - margin, self._ground[0, 0]), min(right + margin, self._ground[-1, 0]))

    def finished(self) -> Figure:
        if self.axes.get_autoscalex_on():
            self.axes.set_xlim(*self._ground[[0, -1], 0])
        low, high = min(float(self._section.bottom), self._ground[:, 1].min()), self.axes.dataLim.y1
        high = min(high, low + 20 * self._height)
        self.axes.set_ylim(low, high + 0.12 * (high - low))
        shape = float(np.ptp(self.axes.get_ylim()) / np.ptp(self.axes.get_xlim()))
        longest = max((len(label) for _, label in self._legend), default=1)
        columns = int(np.clip(95 // (longest + 7), 1, 5))
        rows = -(-len(self._legend) // columns)
        self._figure.set_size_inches(
            WIDTH, min((WIDTH - 0.6) * shape, 4.6) + 0.85 + 0.2 * rows + 0.6 * (len(self._figure.axes) > 1)
        )
        if self._legend:
            self._figure.legend(*zip(*self._legend, strict=True), loc="outside lower center", ncols=columns, fontsize=8)
        return self._figure
