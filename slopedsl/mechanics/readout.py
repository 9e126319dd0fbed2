"""Solves one surface of the nominal section, and reads its solution out of the kernels' memory."""

import math
from dataclasses import replace

import numpy as np

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.engine import Engine
from slopedsl.mechanics.faults import FORCES_UNBALANCED, NOTES, NoSolutionError
from slopedsl.mechanics.methods.transfer import BlockTable
from slopedsl.mechanics.runtime.memory import own_memory
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.search.trials import Trials
from slopedsl.mechanics.solution import SideForces, SliceTable, Solution
from slopedsl.mechanics.supports.anchors import pulls, solve_with_anchors

# As a share of the greatest. The line of a lesser thrust swings about, and means nothing.
_SLIGHT_THRUST = 0.02


def solve_trial(engine: Engine, trial: Trials) -> Solution:
    factor, work = float(engine.solve(engine.nominal, trial).factors[0]), own_memory().work
    if not math.isfinite(factor):
        raise NoSolutionError.of(int(work.answer.fault))
    surface, slices, count, owns = work.surface, work.slices, work.slices.count, engine.nominal.shared.owns

    def real(x: Floats, y: Floats) -> Floats:
        return np.asarray(np.column_stack([slices.sign * x, y]) + engine.datum.origin)

    is_arc, anchors = surface.pieces == 1 and surface.radius[0] > 0, engine.slope.section.anchors
    corners = real(surface.x[: surface.pieces + 1], surface.y[: surface.pieces + 1])
    if is_arc and surface.crack_depth > 0:
        corners[-1:] = real(np.array([surface.entry_x]), np.array([surface.entry_y]))
    center_x, center_y = real(surface.center_x[:1], surface.center_y[:1])[0].tolist()
    is_balanced = engine.method.is_rigorous and factor > 0 and not work.answer.notes & FORCES_UNBALANCED
    solution = Solution(
        factor=factor,
        toward="left" if slices.sign > 0 else "right",
        points=real(slices.x[: count + 1], slices.y[: count + 1]),
        corners=corners,
        center=(center_x, center_y) if is_arc else None,
        radius=float(surface.radius[0]) if is_arc else None,
        depth=_depth(work) if engine.slope.surface.needs_section else 0.0,
        slices=_table(work, [soil.name for soil in engine.slope.section.soils]),
        side_forces=_side_forces(work, engine.datum.origin[1]) if is_balanced else None,
        trial=np.array(trial).reshape(1),
        pulls=pulls(work, owns[solve_with_anchors], anchors) if anchors else {},
        blocks=BlockTable.of(work, owns[engine.method.solve]) if engine.method.has_blocks else None,
    )
    noted = [text for bit, text in NOTES.items() if work.answer.notes & bit]
    weak = ["F is 0: the base has no strength, or pore pressure cancels it"]
    return replace(solution, warnings=(*noted, *(engine.method.warnings(solution) if factor else weak)))


def _side_forces(work: Work, origin: float) -> SideForces:
    edges, inclination, columns = slice(work.slices.count + 1), float(work.answer.inclination), work.columns
    normal, base = work.bases.thrust[edges].copy(), work.slices.y[edges] + origin
    normal[-1], is_pressed = (
        0.0,
        normal > _SLIGHT_THRUST * max(np.abs(normal).max(), 1e-6 * work.slices.weight[edges][:-1].sum()),
    )
    heights = np.divide(
        work.bases.thrust_moment[edges], normal, out=np.full(len(normal), math.nan), where=is_pressed & (normal > 0)
    )
    ground = np.append(columns.ground_left[edges][:-1], columns.ground_right[work.slices.count - 1]) + origin
    return SideForces(inclination, inclination * work.slices.side_function[edges], normal, base + heights, ground)


def _depth(work: Work) -> float:
    count, columns, base = work.slices.count, work.columns, work.slices.y
    return float(
        (columns.ground_left[:count] + columns.ground_right[:count] - base[:count] - base[1 : count + 1]).max() / 2
    )


def _table(work: Work, soils: list[str]) -> SliceTable:
    slices, bases, count = work.slices, work.bases, work.slices.count
    cos, sin, length = slices.cos[:count], slices.sin[:count], slices.length[:count]
    return SliceTable(
        width=cos * length,
        base_angle=np.degrees(np.arctan2(sin, cos)),
        base_length=length.copy(),
        weight=slices.weight[:count].copy(),
        pore_pressure=slices.uplift[:count] / length,
        cohesion=bases.cohesion[:count].copy(),
        friction=np.degrees(np.arctan(bases.tan_friction[:count])),
        soil=tuple(soils[soil] for soil in slices.soil[:count]),
    )
