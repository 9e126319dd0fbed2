"""Lays out the places at which a spatial variable takes its own values."""

import math
from itertools import groupby

import numpy as np

from slopedsl.language import limits
from slopedsl.language.case import Case
from slopedsl.language.terms import Evaluator
from slopedsl.language.values import Record
from slopedsl.model.slopes import lowest_bottom
from slopedsl.probability.fields import Pieces, RandomField, field_over
from slopedsl.probability.gaussian import Floats

FIELDS = ("markov", "gaussian")


def field_of(case: Case, model: Record, nominal: Evaluator) -> RandomField:
    """Over the nominal section in all its stages, from its bottom to its highest ground."""
    geometries = (case.whole or case).all("geometry").values()
    x, y = np.array([nominal(term) for one in geometries for term in one.terms("ground")], float).reshape(-1, 2).T
    bottom, scales = (
        min(lowest_bottom(one, nominal) for one in geometries),
        (model.number("horizontal"), model.number("vertical")),
    )
    return field_over((x.min(), x.max()), (bottom, y.max()), scales, model.number("cells"), model.kind == "markov")


def is_too_fine(field: RandomField) -> bool:
    return (
        field.nodes > limits.FIELD_NODES or max(field.horizontal.nodes, field.vertical.nodes) > limits.FIELD_NODES // 10
    )


def pieces_of(model: Record, points: Floats, soils: tuple[str, ...], slice_edges: Floats) -> Pieces:
    """`points` and `soils` are those of the slices, from the exit to the entry."""
    if model.kind == "per_slice":
        return Pieces(np.sort(slice_edges))
    points, distance, start = points[::-1], model.number("distance"), 0
    way = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    cuts = [way[-1:]]
    for _, run in groupby(soils[::-1]):
        end = start + len(list(run))
        count = min(max(1, math.ceil((way[end] - way[start]) / distance - 1e-6)), limits.FIELD_NODES + 1)
        cuts.append(way[start] + np.append(0, distance * np.arange(1, count)))
        start = end
    return Pieces(np.sort(np.interp(np.concatenate(cuts), way, points[:, 0])))
