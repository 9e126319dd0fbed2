"""Picks the samples that a pool of surfaces is most likely to serve badly."""

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers, Singles
from slopedsl.mechanics.sampling.forecast import whitening

_FARTHEST = 3000
# With more inputs than this, the extremes of each are too many to search.
_MOST_INPUTS = 80


def lowest(values: Floats | Singles, count: int) -> Integers:
    """The places of the lowest values, in order."""
    places = np.argpartition(values, count)[:count] if count < len(values) else np.arange(len(values))
    return places[np.argsort(values[places], kind="stable")]


def in_turn(*orders: Integers) -> Integers:
    """One from each order in turn, each sample once."""
    ranks = np.concatenate([np.arange(len(order)) for order in orders])
    merged = np.concatenate(orders)[np.argsort(ranks, kind="stable")]
    return merged[np.sort(np.unique(merged, return_index=True)[1])]


class Oddness:
    def __init__(self, values: Floats) -> None:
        # The critical surface follows ratios of strengths, and moves fastest as one of them nears zero.
        values = scaled = np.ascontiguousarray(values.T)
        if len(values) <= _MOST_INPUTS:
            scaled = np.array(
                [np.log(row + 0.02 * row.mean()) if row.min() >= 0 < row.max() else row for row in values]
            )
        center, matrix = whitening(scaled.T)
        self._axes = (matrix @ (scaled - center[:, None])).astype(np.float32)
        self.farthest = lowest(-np.einsum("ij,ij->j", self._axes, self._axes), _FARTHEST)
        inputs = values if len(values) <= _MOST_INPUTS else self._axes[::-1][:16]
        self.extremes = in_turn(inputs.argmin(axis=1), inputs.argmax(axis=1))
        """The samples in which some input is at its least or its greatest."""

    def spread_out(self, among: Integers, count: int) -> Integers:
        """Each as far as can be from those before it, starting with the first."""
        axes = self._axes[:, among]
        squares, nearest, chosen = np.einsum("ij,ij->j", axes, axes), np.full(len(among), np.inf, np.float32), [0]
        for _ in range(min(count, len(among)) - 1):
            np.minimum(nearest, squares - (2 * axes[:, chosen[-1]]) @ axes + squares[chosen[-1]], out=nearest)
            chosen.append(int(nearest.argmax()))
        return in_turn(among[chosen[: len(among)]])

    def outliers(self, groups: Integers) -> Integers:
        """Of each group the sample farthest from the group's middle, the farthest first."""
        sizes = np.maximum(np.bincount(groups), 1)
        distances = np.zeros(len(groups))
        for axis in self._axes:
            distances += (axis - (np.bincount(groups, axis) / sizes)[groups]) ** 2
        greatest = np.zeros(len(sizes))
        np.maximum.at(greatest, groups, distances)
        places = np.flatnonzero(distances == greatest[groups])[: 2 * len(sizes)]
        return places[np.argsort(-distances[places], kind="stable")]
