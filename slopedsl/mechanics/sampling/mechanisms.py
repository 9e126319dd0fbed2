"""Groups the surfaces that govern failed samples into mechanisms that an engineer would tell apart."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.engine import Engine
from slopedsl.mechanics.faults import NoSolutionError
from slopedsl.mechanics.readout import solve_trial
from slopedsl.mechanics.search.trials import Trials
from slopedsl.mechanics.solution import Solution

# Two slides are one mechanism if they bottom out in the same soil and share this much of their joint area.
_OVERLAP = 0.4
_MOST_DRAWN = 400


@dataclass(frozen=True)
class Mechanism:
    share: float
    solution: Solution | None
    """Its commonest surface, on the nominal section; None for the surfaces that do not fit that section."""
    soil: str = ""
    """The soil at the lowest point of the surface."""
    number: int = 0
    """That of the surface among the trials."""


def _thinned(weights: Mapping[int, float]) -> Mapping[int, float]:
    """Of very many surfaces, an even sample by weight."""
    if len(weights) <= _MOST_DRAWN:
        return weights
    numbers = np.array(sorted(weights))
    reached = np.cumsum([weights[number] for number in numbers])
    step = reached[-1] / _MOST_DRAWN
    drawn, counts = np.unique(
        numbers[np.searchsorted(reached, step * (np.arange(_MOST_DRAWN) + 0.5))], return_counts=True
    )
    return dict(zip(drawn.tolist(), (counts * step).tolist(), strict=True))


def mechanisms(
    engine: Engine, trials: Trials, weights: Mapping[int, float], is_ranked: bool = False
) -> list[Mechanism]:
    """The heaviest surfaces lead; or if they are ranked, the first."""
    ground, total = engine.datum.ground + engine.datum.origin, sum(weights.values())
    x = np.linspace(ground[0, 0], ground[-1, 0], 2000)
    top = np.interp(x, *ground.T)
    leaders: list[tuple[Solution, str, Floats]] = []
    shares: list[float] = []
    numbers: list[int] = []
    weights = _thinned(weights)
    for number in weights if is_ranked else sorted(weights, key=lambda number: -weights[number]):
        with suppress(NoSolutionError):
            solution = solve_trial(engine, trials[number])
            base = solution.points[:: 1 if solution.toward == "left" else -1]
            thickness = np.maximum(0, top - np.interp(x, base[:, 0], base[:, 1], left=np.inf, right=np.inf))
            soil = solution.slices.soil[int((solution.points[1:, 1] + solution.points[:-1, 1]).argmin())]
            for place, (leader, leaders_soil, other) in enumerate(leaders):
                is_near = np.minimum(thickness, other).sum() >= _OVERLAP * np.maximum(thickness, other).sum()
                if is_near and (leader.toward, leaders_soil) == (solution.toward, soil):
                    shares[place] += weights[number] / total
                    break
            else:
                leaders.append((solution, soil, thickness))
                shares.append(weights[number] / total)
                numbers.append(number)
    found = [
        Mechanism(min(share, 1.0), solution, soil, number)
        for share, (solution, soil, _), number in zip(shares, leaders, numbers, strict=True)
    ]
    found = found if is_ranked else sorted(found, key=lambda mechanism: -mechanism.share)
    return found + ([Mechanism(1 - sum(shares), None)] if total and sum(shares) < 1 - 1e-9 else [])
