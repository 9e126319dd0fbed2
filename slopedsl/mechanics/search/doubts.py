"""Reasons to think that a lower F lies beyond what a search has found."""

import math
from dataclasses import replace

import numpy as np

from slopedsl.mechanics.arrays import Flags
from slopedsl.mechanics.engine import Engine
from slopedsl.mechanics.runtime.work import ENTRY, EXIT
from slopedsl.mechanics.search.effort import ROUTINE
from slopedsl.mechanics.search.searcher import Minima, Searcher
from slopedsl.mechanics.search.trials import Trials
from slopedsl.mechanics.slope import Slope
from slopedsl.mechanics.solution import Solution
from slopedsl.mechanics.surfaces.circles import Circles
from slopedsl.mechanics.surfaces.searched import SHORTEST


def doubts(searcher: Searcher, solution: Solution) -> list[str]:
    slope = searcher.engine.slope
    return [
        *_limits_reached(searcher, solution),
        *(_overlooked_circle(searcher, solution) if searcher.engine.method.is_rigorous else ()),
        *(_hidden_by_crack(slope, solution) if slope.section.crack else ()),
    ]


def reaches_side(engine: Engine, trials: Trials) -> Flags:
    """By trial, whether it ends at a side of the section where the ground may go on."""
    datum, exits, entries, sides = engine.datum, trials["axes"][:, EXIT], trials["axes"][:, ENTRY], trials["side"]
    is_on_bottom = datum.ground[[0, -1], 1] + datum.origin[1] <= engine.slope.section.bottom + datum.tolerance
    near = 1e-3 * (entries - exits)
    return np.asarray(
        ((exits < near) & ~is_on_bottom[sides]) | ((entries > datum.stations[-1] - near) & ~is_on_bottom[1 - sides])
    )


def _limits_reached(searcher: Searcher, solution: Solution) -> list[str]:
    engine, search, (exit, entry), found = searcher.engine, searcher.family, solution.corners[[0, -1]], []
    chord = float(np.hypot(*(entry - exit)))
    if reaches_side(engine, solution.trial)[0]:
        found.append(
            "the critical surface ends at a side of the section, so a lower F may lie beyond: extend the ground"
        )
    for name, limits, x in (("exit", search.exit, exit[0]), ("entry", search.entry, entry[0])):
        if limits and limits[0] != limits[1] and min(abs(x - limit) for limit in limits) < 1e-3 * chord:
            found.append(f"the critical surface is at the limit of `{name}`, so a lower F may lie beyond: widen it")
    if solution.points[:, 1].min() < engine.slope.section.bottom + 2e-3 * chord:
        found.append("the critical surface touches `bottom`: if the ground is not firm there, lower it")
    if search.min_depth and solution.depth < 1.02 * search.min_depth:
        found.append("the critical surface is at the limit of `min_depth`: shallower ones have a lower F")
    elif (
        solution.depth < 0.01 * chord or np.hypot(*np.ptp(solution.points, axis=0)) < 5 * SHORTEST * engine.datum.relief
    ):
        found.append(
            "the critical surface is tiny, or only skims the ground; set `min_depth` to find the slides that matter"
        )
    return found


def _searched(slope: Slope) -> Minima:
    engine = Engine(slope)
    return Searcher(engine).search(engine.nominal, ROUTINE)


def _overlooked_circle(searcher: Searcher, solution: Solution) -> list[str]:
    """A search passes over the surfaces on which its method has no solution. Bishop's circle shows if one matters."""
    slope, search = searcher.engine.slope, searcher.family
    circles = replace(slope, surface=Circles(search.toward, search.entry, search.exit, search.min_depth))
    bishop, own = _searched(replace(circles, method="bishop")), Engine(circles)
    rival, on_rival = bishop.least[0], own.solve(own.nominal, bishop.trials[0, 0]).factors[0]
    if rival < 0.98 * solution.factor and math.isnan(on_rival):
        cause = f"`{slope.method}` has no solution on the circle where `bishop` gives {rival:.3f}"
        return [f"F may be too high: {cause}; add a `crack`, or use `bishop`"]
    if math.isfinite(rival) and on_rival < 0.995 * solution.factor:
        return [f"F is too high: a circle gives {on_rival:.3f}; search with `circles()` too"]
    return []


def _hidden_by_crack(slope: Slope, solution: Solution) -> list[str]:
    """A surface that is nowhere as deep as the crack is left out of the search."""
    rival = _searched(replace(slope, section=replace(slope.section, crack=None))).least[0]
    warning = (
        f"F may be too high: without the crack it is {rival:.3f}, and slides shallower than the crack are left out"
    )
    return [warning] if rival < 0.98 * solution.factor else []
