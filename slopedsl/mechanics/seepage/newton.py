"""Solves the balance of flow at every node.

Along an edge of conductance T, from the upper node down a drop d to the lower, with K the potential of k:

    flow = T (k(p_upper) clip(head difference, 0, d) + K(p_upper) - K(clip(p_upper, p_lower - d, p_lower)))

In saturated soil that is the finite element's own flow. Elsewhere it is exact for still water and for water that falls
freely, and it rises with p_upper and falls with p_lower, so the equations have one solution however sharply k falls.
An obtuse triangle has an edge with T < 0, which would spoil that. It fades out as either end nears a pressure of zero.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import LinAlgError, solve_banded

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.seepage.conductivity import Conductivity
from slopedsl.mechanics.seepage.network import Network
from slopedsl.mechanics.seepage.problem import Conditions

# As shares of the slope's height: the head that a node's imbalance is worth, and a step, once converged.
_IMBALANCE, _STEP = 1e-9, 1e-4
# A flow under this share of that imbalance is only rounding.
_ROUNDING = 1e-5
SHARP = 1e-5
# In one step a node keeps this share of its outflow. Bone dry, it would not show that it drains what it is given.
_KEPT_WET = 0.1
_ITERATIONS, _SETTLING = 70, 12


@dataclass(frozen=True)
class Balance:
    pressures: Floats
    inflow: Floats
    """Into the section, by node: zero but on the boundary."""
    rain: Floats
    is_sharp: NDArray[np.bool_]
    """The nodes that touch no soil with a retention curve."""


def _summed(places: NDArray[np.int64], values: Floats, count: int) -> Floats:
    return np.asarray(np.bincount(places, values, count), float)


class Equations:
    def __init__(self, network: Network, conditions: Conditions) -> None:
        self._network, mesh, y = network, network.mesh, network.heights
        media = [conditions.media[soil] for soil in mesh.soils]
        across, ratio = np.array([(medium.permeability, medium.ratio) for medium in media], float)[network.soils].T
        self._conductances = across * (network.across + ratio * network.up)
        self._drops = y[network.upper] - y[network.lower]
        self._fading = np.hypot(*(mesh.points[network.upper] - mesh.points[network.lower]).T) / 2
        self._heads, self._is_open, self._rain = network.boundary(conditions)
        self._is_covered = np.isfinite(self._heads)
        bounds = np.append(self._heads[self._is_covered], y[self._is_open])
        self._least, self._most = bounds.min() - y - 0.05 * mesh.height, bounds.max() - y + 0.05 * mesh.height
        deepest = max(-self._least.min(), self._most.max())
        self._conductivity = Conductivity(media, deepest, SHARP * mesh.height)
        positive = np.maximum(self._conductances, 0)
        self._by_potential = self._by_soil(positive, network.upper) + self._by_soil(positive, network.lower)
        self._wet_diagonal = self._by_potential.sum(axis=0)
        # Held just on the ramp of k, a dry node drains what it is given, and Newton's method sees that.
        self._is_sharp = np.asarray(~self._by_potential[[bool(medium.retention) for medium in media]].any(axis=0))
        self._least[self._is_sharp] = -SHARP * mesh.height * (1 - 1e-15)

    def _by_soil(self, values: Floats, nodes: NDArray[np.int64]) -> Floats:
        count, soils = len(self._heads), len(self._network.mesh.soils)
        return _summed(self._network.soils * count + nodes, values, soils * count).reshape(soils, count)

    def _flows(self, pressures: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """By edge: the flow, its derivatives by the two pressures, and the part of it that is in proportion to k."""
        network, conductances, drops = self._network, self._conductances, self._drops
        upper, lower = pressures[network.upper], pressures[network.lower]
        potential, value, slope = self._conductivity(network.soils, upper)
        other_potential, other_value, _ = self._conductivity(network.soils, np.clip(upper, lower - drops, lower))
        difference = upper - lower + drops
        falling, positive = np.clip(difference, 0, drops), np.maximum(conductances, 0)
        is_wet = np.minimum(upper, lower) >= 0
        flows = positive * np.where(is_wet, difference, value * falling + (potential - other_potential))
        by_upper, by_lower = positive * (value + slope * falling), -positive * other_value
        negative, share = np.minimum(conductances, 0) * is_wet, np.minimum(upper, lower) / self._fading
        kept, fading = negative * np.minimum(share, 1), negative * (share < 1) * difference / self._fading
        return (
            flows + kept * difference,
            by_upper + kept + fading * (upper < lower),
            by_lower - kept + fading * (upper >= lower),
            positive * falling,
        )

    def _step(self, by_upper: Floats, by_lower: Floats, is_held: NDArray[np.bool_], excess: Floats) -> Floats:
        """Nodes are numbered vertical by vertical, so the matrix is a narrow band."""
        upper, lower, count = self._network.upper, self._network.lower, len(excess)
        diagonal = _summed(upper, by_upper, count) - _summed(lower, by_lower, count)
        diagonal = np.where(is_held, 1.0, diagonal + 1e-13 * np.abs(diagonal))
        width, is_free = int(np.abs(upper - lower).max()), ~(is_held[upper] | is_held[lower])
        places = np.concatenate([(width + upper - lower) * count + lower, (width + lower - upper) * count + upper])
        entries = np.concatenate([by_lower * is_free / diagonal[lower], -by_upper * is_free / diagonal[upper]])
        band = _summed(places, entries, (2 * width + 1) * count).reshape(-1, count)
        band[width] = 1
        scaled = solve_banded((width, width), band, -excess, overwrite_ab=True, check_finite=False)
        return np.asarray(scaled / diagonal)

    def _bounded(self, pressures: Floats) -> Floats:
        """No head lies outside those on the boundary."""
        pressures = np.clip(pressures, self._least, np.where(self._is_open, 0, self._most))
        return np.where(self._is_covered, self._heads - self._network.heights, pressures)

    def still(self) -> Balance | None:
        """Where nothing drives a flow."""
        heads, heights = self._heads[self._is_covered], self._network.heights
        level = heads.max(initial=heights.min())
        if self._rain.any() or np.any(heads != level) or np.any(heights[self._is_open] < level):
            return None
        return Balance(level - heights, 0 * heights, self._rain, np.zeros(len(heights), bool))

    def solve(self, start: Floats | None, fastest: float = 1.0) -> Balance | None:
        """None where it does not converge. Without a start, it begins with the whole section saturated."""
        network, count, height = self._network, len(self._heads), self._network.mesh.height
        pressures = self._bounded(np.full(count, height) if start is None else start)
        brake, slack = _Brake(count, fastest), _IMBALANCE * height * self._wet_diagonal
        change, balanced = np.inf, 0
        for iteration in range(round(_ITERATIONS / fastest)):
            flows, by_upper, by_lower, falling = self._flows(pressures)
            inflow = _summed(network.upper, flows, count) - _summed(network.lower, flows, count)
            excess = inflow - self._rain
            # Open ground stays at zero pressure for as long as it seeps, or takes less than the rain.
            is_seeping = (pressures >= 0) & ((excess <= slack / 2) | (start is None and not iteration))
            is_held = self._is_covered | (self._is_open & is_seeping)
            excess[is_held] = 0
            if iteration and np.all(np.abs(excess) <= slack):
                balanced += 1
                if change <= _STEP * height or balanced > _SETTLING:
                    inflow = np.where(is_held, inflow * (np.abs(inflow) > _ROUNDING * slack), self._rain)
                    return Balance(pressures, inflow, self._rain, self._is_sharp)
            try:
                steps = self._step(by_upper, by_lower, is_held, excess)
            except LinAlgError:
                return None
            steps *= brake.pace(iteration, float(np.abs(excess / self._wet_diagonal).sum()))
            weights = self._by_potential, self._by_soil(falling, network.upper)
            moved = self._conductivity.moved(pressures, steps, *weights, np.where(self._is_sharp, 0, _KEPT_WET))
            moved = self._bounded(np.where(is_held, pressures, brake.checked(iteration, pressures, moved)))
            pressures, change = moved, np.abs(moved - pressures).max()
        return None


class _Brake:
    """Newton's method can cycle over the kink of k at zero pressure. This shortens its steps when it does."""

    def __init__(self, count: int, fastest: float) -> None:
        self._crossings, self._fastest, self._pace, self._least = np.zeros(count, int), fastest, fastest, np.inf

    def pace(self, iteration: int, imbalance: float) -> float:
        if iteration > 5:
            self._pace *= 1.5 if imbalance < 0.9 * self._least else 0.6
            self._pace = min(max(self._pace, 0.3 * self._fastest), self._fastest)
        self._least = min(self._least, imbalance) if iteration > 2 else np.inf
        return self._pace if iteration else 1.0

    def checked(self, iteration: int, before: Floats, after: Floats) -> Floats:
        """A node that keeps crossing the kink stops at it."""
        self._crossings += ((before > 0) != (after > 0)) & (iteration > 0)
        return np.where((before > 0) & (after < 0) & (self._crossings > 1), -1e-12, after)
