"""The models of pore water that a `water` block asks for."""

from collections.abc import Callable, Sequence

import numpy as np

from slopedsl.language.terms import Evaluator, Values
from slopedsl.language.values import Record
from slopedsl.language.water import lines_of, soils_of
from slopedsl.mechanics.arrays import Line
from slopedsl.mechanics.section import PoreWater
from slopedsl.mechanics.water.correction import CosSquared
from slopedsl.mechanics.water.heads import HeadsAlongLines, SoilHeads
from slopedsl.mechanics.water.measured import MeasuredPressures


def measured(water: Record, evaluate: Evaluator) -> MeasuredPressures:
    terms = water.terms("pressures")
    corners = np.array(water.terms("triangles"), np.int64).reshape(-1, 3) - 1 if "triangles" in water else None
    return MeasuredPressures(np.array([terms[::3], terms[1::3]], float).T, list(map(evaluate, terms[2::3])), corners)


def further_water(
    water: Record, evaluate: Evaluator, read: Callable[[Record, str], Values | Line]
) -> Sequence[PoreWater]:
    """Beside the table and the saturated fraction. Each works on what those before it have left."""
    lines, found = lines_of(water), list[PoreWater]()
    if "pressures" in water:
        found.append(measured(water, evaluate))
    if "correction" in water:
        found.append(CosSquared())
    if along := [(read(line, "along"), read(line, "line")) for line in lines if "along" in line]:
        found.append(HeadsAlongLines(along))
    heads = [(read(line, "line"), soils_of(line)) for line in lines if line.kind == "head" and "soils" in line]
    dry = [soil for line in lines if line.kind == "dry" for soil in soils_of(line)]
    return [*found, SoilHeads(heads, dry)] if heads or dry else found
