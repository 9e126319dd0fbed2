"""One solution of the seepage through a section."""

from dataclasses import dataclass, replace

import numpy as np

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.faults import FAULTS
from slopedsl.mechanics.placement import paint
from slopedsl.mechanics.runtime.threads import one_blas_thread
from slopedsl.mechanics.section import Section
from slopedsl.mechanics.seepage.exits import Exits
from slopedsl.mechanics.seepage.mesh import Mesh, mesh_of
from slopedsl.mechanics.seepage.network import Network
from slopedsl.mechanics.seepage.newton import SHARP, Balance, Equations
from slopedsl.mechanics.seepage.problem import TIGHTEST, Conditions, NoFlowError, ponds, rightward_ground
from slopedsl.mechanics.water.mesh import Pressures

_NOTICEABLE_IMBALANCE = 1e-3


@dataclass(frozen=True, eq=False)
class Flow:
    mesh: Mesh
    pressures: Floats
    """Above a sharp free surface they are carried on as in still water, which only places that surface."""
    discharge: float
    """All that enters the section."""
    outflow: float
    runoff: float
    exit_elevation: float
    exit_point: tuple[float, float] | None
    exit_gradient: float
    gradient_length: float
    gradient_point: tuple[float, float] | None
    draining_side: str | None
    ponds: list[tuple[float, float, float]]
    coarser: "Flow | None" = None
    """The same on elements twice the size."""

    @property
    def imbalance(self) -> float:
        return abs(self.discharge - self.outflow) / self.discharge if self.discharge else 0.0

    def mode(self) -> Floats:
        """A row of `Pressures.modes`."""
        (x, y), low, high = self.mesh.points.T, self.pressures[:-1], self.pressures[1:]
        wet = np.maximum(np.maximum(low, high), 0) / (np.abs(high - low) + 1e-300)
        under = np.append(0, np.cumsum(np.where(np.minimum(low, high) >= 0, 1, wet) * np.diff(y) * (np.diff(x) == 0)))
        return np.append(self.pressures, under[np.searchsorted(x, x, side="right") - 1] - under)

    def as_pressures(self) -> Pressures:
        mesh = self.mesh
        return Pressures(mesh.stations, mesh.first_rungs, mesh.rungs, mesh.points[:, 1], self.mode()[None])


class FlowSolver:
    """For one section. Each solution starts from those on two coarser meshes, and so from no earlier one."""

    def __init__(self, section: Section, nominal: Conditions, refinement: float, gradient_length: float | None) -> None:
        painting = paint(section)
        if painting.fault:
            raise NoFlowError(": ".join(FAULTS[painting.fault]))
        levels = [float(level) for level in (nominal.left, nominal.right) if level is not None]
        sizes = (refinement / 4, refinement / 2, refinement)
        self._networks = [Network(mesh_of(painting.cells, rightward_ground(section), levels, size)) for size in sizes]
        self._gradient_length = gradient_length or self._networks[-1].mesh.height / 10

    def solve(self, conditions: Conditions) -> Flow:
        loosest = max(float(medium.permeability) for medium in conditions.media.values())
        if not loosest > 0:
            raise NoFlowError("no soil lets water through: give one a `permeability` above 0")
        media = {
            name: replace(medium, permeability=max(float(medium.permeability), TIGHTEST * loosest))
            for name, medium in conditions.media.items()
        }
        tight = [name for name, medium in conditions.media.items() if medium.permeability == 0]
        tightest = min(float(medium.permeability) for name, medium in media.items() if name not in tight)
        media |= {name: replace(media[name], permeability=min(TIGHTEST * loosest, tightest / 1000)) for name in tight}
        conditions, flow = replace(conditions, media=media), None
        before: tuple[Mesh, Floats] | None = None
        with one_blas_thread(), np.errstate(all="ignore"):
            for network in self._networks:
                start = before[0].resampled(before[1], network.mesh) if before else None
                balance = _balanced(network, conditions, start)
                before = (network.mesh, balance.pressures) if balance else None
                flow = replace(self._described(network, conditions, balance, tight), coarser=flow) if balance else None
        if flow is None or flow.imbalance > _NOTICEABLE_IMBALANCE:
            raise NoFlowError(
                "the flow did not converge; bring the permeabilities nearer to each other, leave out the `retention` "
                "of coarse soils, or change `refinement`"
            )
        return flow

    def _described(self, network: Network, conditions: Conditions, balance: Balance, tight: list[str]) -> Flow:
        mesh, inflow = network.mesh, balance.inflow
        pressures = _carried_on(mesh, balance)
        exits = Exits(network, conditions, balance.pressures, outflow := np.maximum(-inflow, 0), tight)
        point, (gradient, place) = exits.point(), exits.steepest(self._gradient_length)
        levels = [float(level) for level in (conditions.left, conditions.right) if level is not None]
        return Flow(
            mesh,
            pressures,
            float(inflow[inflow > 0].sum()),
            float(-inflow[inflow < 0].sum()),
            float((balance.rain - np.clip(inflow, 0, balance.rain)).sum()),
            point[1] if point else min(levels, default=float(network.heights.min())),
            point,
            gradient,
            self._gradient_length,
            place,
            exits.draining_side(outflow, point[0]) if point else None,
            ponds(mesh.ground, conditions.left, conditions.right),
        )


def _balanced(network: Network, conditions: Conditions, start: Floats | None) -> Balance | None:
    equations = Equations(network, conditions)
    return (
        equations.still()
        or equations.solve(start)
        or equations.solve(start, fastest=0.5)
        or equations.solve(None, fastest=0.7)
    )


def _carried_on(mesh: Mesh, balance: Balance) -> Floats:
    """Up each vertical through dry soil with a sharp free surface, the more so the less water falls through it."""
    pressures, rises = balance.pressures.copy(), np.diff(mesh.points[:, 1])
    is_dry = balance.is_sharp & (pressures < 0) & (pressures >= -SHARP * mesh.height)
    dryness = -pressures / (SHARP * mesh.height)
    for node in np.flatnonzero(is_dry[1:] & (np.diff(mesh.points[:, 0]) == 0)) + 1:
        pressures[node] = min(pressures[node], dryness[node] * (pressures[node - 1] - rises[node - 1]))
    return pressures
