"""The finite elements as conductances along their edges, and the boundary of the mesh."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from skfem import Basis, BilinearForm, ElementTriP1, MeshTri

from slopedsl.mechanics.arrays import Floats, Integers
from slopedsl.mechanics.seepage.mesh import Mesh
from slopedsl.mechanics.seepage.problem import Conditions, shores


@dataclass(frozen=True)
class Outline:
    """The edges of the boundary other than the bottom, clockwise from the foot of the left side."""

    nodes: Integers
    """A row an edge: where it starts, and where it ends."""
    soils: Integers
    is_ground: NDArray[np.bool_]


class Network:
    """An edge counts once for each soil beside it. Its conductances are for a permeability of 1 across, and of 1 up."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        elements = MeshTri(
            np.ascontiguousarray((mesh.points - mesh.points[0]).T), np.ascontiguousarray(mesh.triangles.T)
        )
        forms = [BilinearForm(lambda u, v, _, axis=axis: u.grad[axis] * v.grad[axis]) for axis in range(2)]
        parts = []
        for soil in np.unique(mesh.triangle_soils):
            basis = Basis(elements, ElementTriP1(), elements=np.flatnonzero(mesh.triangle_soils == soil), intorder=1)
            across, up = (form.assemble(basis) for form in forms)
            both = sparse.triu(across + 1j * up, 1).tocoo()
            # The long side of a right triangle carries nothing.
            kept = np.abs(both.data) > 1e-9
            parts.append((both.row[kept], both.col[kept], np.full(kept.sum(), soil), -both.data[kept]))
        one, other, self.soils, conductances = (np.concatenate(column) for column in zip(*parts, strict=True))
        self.across, self.up = conductances.real, conductances.imag
        self.heights = mesh.points[:, 1]
        is_over = self.heights[one] >= self.heights[other]
        self.upper, self.lower = (np.where(is_over, *pair).astype(np.int64) for pair in ((one, other), (other, one)))
        self.outline = self._outline(elements)

    def _outline(self, elements: MeshTri) -> Outline:
        mesh, facets = self.mesh, elements.boundary_facets()
        nodes, triangles = elements.facets[:, facets].T.astype(np.int64), elements.f2t[0, facets]
        start, end = mesh.points[nodes].transpose(1, 0, 2)
        along, inward = end - start, mesh.points[mesh.triangles[triangles]].mean(axis=1) - start
        is_clockwise = along[:, 0] * inward[:, 1] - along[:, 1] * inward[:, 0] < 0
        nodes, along = np.where(is_clockwise[:, None], nodes, nodes[:, ::-1]), along * (2 * is_clockwise[:, None] - 1)
        x, y = ((start + end) / 2).T
        order = np.lexsort((y * np.sign(along[:, 1]), x))
        near = 1e-9 * np.ptp(mesh.stations)
        is_side = np.any([(np.abs(x - at) <= near) & (y < top) for at, top in mesh.ground[[0, -1]]], axis=0)
        is_step = (
            (along[:, 0] == 0)
            & ~is_side
            & (y < np.minimum(*(np.interp(x + aside, *mesh.ground.T) for aside in (-near, near))))
        )
        order = order[(along[order, 0] >= 0) & ~is_step[order]]
        return Outline(nodes[order], mesh.triangle_soils[triangles[order]], ~is_side[order])

    def boundary(self, conditions: Conditions) -> tuple[Floats, NDArray[np.bool_], Floats]:
        """By node: the head where water covers it, else NaN; whether it is open to the air; and the rain on it."""
        mesh, outline, (x, y) = self.mesh, self.outline, self.mesh.points.T
        heads, is_open, near = np.full(len(x), np.nan), np.zeros(len(x), bool), 1e-7 * np.ptp(mesh.stations)
        is_open[outline.nodes[outline.is_ground]] = True
        is_ground, crest = is_open.copy(), mesh.ground[:, 1].max()
        on_sides = np.isin(np.arange(len(x)), outline.nodes[~outline.is_ground])
        levels = (conditions.left, conditions.right)
        for level, shore, way, end in zip(
            levels, shores(mesh.ground, *levels), (1, -1), mesh.ground[[0, -1]], strict=True
        ):
            if level is None:
                continue
            side, inland = on_sides & (np.abs(x - end[0]) <= near), way * (x - shore)
            # Water over the crest does not stand against a vertical face behind it.
            at_shore = (inland <= near) & ((level <= crest) | (y >= crest - near) | (np.abs(x - end[0]) <= near))
            heads[(side | (is_ground & ((inland < -near) | at_shore))) & (y <= level)] = level
            is_open |= side
        widths = np.diff(x[outline.nodes], axis=1).repeat(2, axis=1) / 2
        is_open &= np.isnan(heads)
        return heads, is_open, conditions.rain * np.bincount(outline.nodes.ravel(), widths.ravel(), len(x)) * is_open
