"""Standard normal values that change from place to place."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from slopedsl.probability.gaussian import Floats

# A mode of one axis with less than this share of the variance is left out.
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Pieces:
    """Stretches of a slip surface, each with an independent draw."""

    edges: Floats
    """Their x, rising."""

    @property
    def modes(self) -> int:
        return len(self.edges) - 1

    nodes = modes

    def expand(self, normals: Floats) -> Floats:
        return normals


@dataclass(frozen=True)
class Axis:
    start: float
    step: float
    nodes: int
    scale: float
    """Of fluctuation."""


@dataclass(frozen=True)
class RandomField:
    """A field with the correlation exp(-2 |dx| / h - 2 |dy| / v) (Markov's), or exp(-pi (dx / h)^2 - pi (dy / v)^2).

    Both are a product of two axes, so each axis is correlated in turn: Markov's exactly, by its recursion, and the
    Gaussian by its Karhunen-Loeve series. The nodes stand in the middle of columns, the first of which begins at
    `horizontal.start`.
    """

    horizontal: Axis
    vertical: Axis
    is_markov: bool

    @cached_property
    def _shapes(self) -> tuple[Floats, Floats]:
        return _gaussian_shapes(self.horizontal), _gaussian_shapes(self.vertical)

    @property
    def modes(self) -> int:
        return self.nodes if self.is_markov else int(self._shapes[0].shape[1] * self._shapes[1].shape[1])

    @property
    def nodes(self) -> int:
        return self.horizontal.nodes * self.vertical.nodes

    @property
    def variance_lost(self) -> float:
        """To the modes that are left out."""
        if self.is_markov:
            return 0.0
        return max(0.0, 1 - float((self._shapes[0] ** 2).sum() * (self._shapes[1] ** 2).sum()) / self.nodes)

    def expand(self, normals: Floats) -> Floats:
        """From a row a mode to a row a node, y fastest."""
        if self.is_markov:
            values = np.array(normals, float).reshape(self.horizontal.nodes, self.vertical.nodes, -1)
            _chain(values, self.horizontal)
            _chain(values.swapaxes(0, 1), self.vertical)
            return values.reshape(self.nodes, -1)
        across, up = self._shapes
        by_column = (across @ normals.reshape(across.shape[1], -1)).reshape(len(across), up.shape[1], -1)
        return np.asarray((up @ by_column).reshape(self.nodes, -1))


def _chain(values: Floats, axis: Axis) -> None:
    kept = math.exp(-2 * axis.step / axis.scale)
    for before, node in pairwise(values):
        node *= math.sqrt(1 - kept**2)
        node += kept * before


def _gaussian_shapes(axis: Axis) -> Floats:
    distances = (np.arange(axis.nodes) - np.arange(axis.nodes)[:, None]) * axis.step / axis.scale
    variances, shapes = np.linalg.eigh(np.exp(-math.pi * distances**2))
    kept = np.flatnonzero(variances > _NEGLIGIBLE * axis.nodes)[::-1]
    # The sign of an eigenvector is the library's whim.
    return np.asarray(shapes[:, kept] * np.copysign(np.sqrt(variances[kept]), shapes[0, kept]))


def field_over(
    across: tuple[float, float], up: tuple[float, float], scales: tuple[float, float], cells: float, is_markov: bool
) -> RandomField:
    """`cells` make one scale across, or the whole width if that is less: a slide is shorter than a long scale.

    There are twice as many up, as a search follows weak layers and the line between two nodes smooths them. Across,
    such lines would lose so much variance that pf came out a tenth too low; columns of one value lose none.
    """
    columns, layers = (
        1 if math.isinf(scale) else math.ceil(count * max((end - start) / scale, 1) - 1e-9)
        for (start, end), scale, count in zip((across, up), scales, (cells, 2 * cells), strict=True)
    )
    return RandomField(
        Axis(across[0], (across[1] - across[0]) / columns, columns, scales[0]),
        Axis(up[0], (up[1] - up[0]) / layers, layers + 1, scales[1]),
        is_markov,
    )
