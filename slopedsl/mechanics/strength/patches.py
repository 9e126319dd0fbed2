"""Values that change from place to place: on a grid, or on pieces of the slip surface.

A grid is a row of columns. In each the value is the same across, and linear between nodes one above the other.
"""

import numpy as np

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, Struct
from slopedsl.mechanics.section import Patches


class GridInput(Struct):
    left: float
    columns_per_length: float
    columns: int
    lowest: float
    cells_per_height: float
    nodes: int
    """Of one column."""
    values: int
    """Where they start among the extras, y fastest."""


class PiecesInput(Struct):
    count: int
    edges: int
    values: int
    """Where these two start among the extras."""


_grid, _pieces = reader(GridInput), reader(PiecesInput)


def pack_patches(packer: Packer, patches: Patches, change: Change) -> int:
    values = packer.add_numbers(patches.values, change)
    if patches.grid is None:
        edges = packer.add_numbers(np.array(patches.edges, float) - packer.origin[0], change)
        return packer.add(PiecesInput, count=len(patches.values), edges=edges, values=values)
    (left, width, columns), (lowest, step, nodes) = patches.grid
    return packer.add(
        GridInput,
        left=left - packer.origin[0],
        columns_per_length=1 / width,
        columns=columns,
        lowest=lowest - packer.origin[1],
        cells_per_height=1 / step,
        nodes=nodes,
        values=values,
    )


@kernel
def on_grid(extras: Floats, own: int, x1: float, y1: float, x2: float, y2: float) -> float:
    """The exact mean along a line, with x1 <= x2. Values at points would add noise, which a search would seek."""
    grid = _grid(extras, own, 0)
    left, right = (x1 - grid.left) * grid.columns_per_length, (x2 - grid.left) * grid.columns_per_length
    start, end = (y1 - grid.lowest) * grid.cells_per_height, (y2 - grid.lowest) * grid.cells_per_height
    column, last = min(max(int(left), 0), grid.columns - 1), min(max(int(right), 0), grid.columns - 1)
    total, done, height = 0.0, 0.0, start
    while True:
        share = 1.0 if column == last else (column + 1 - left) / (right - left)
        reached = start + share * (end - start)
        total += (share - done) * _up_column(extras, grid.values + column * grid.nodes, grid.nodes, height, reached)
        if column >= last:
            return total
        done, height, column = share, reached, column + 1


@kernel
def _up_column(extras: Floats, first: int, nodes: int, one: float, other: float) -> float:
    """The mean between two heights, which are in cells. The column's ends hold beyond it."""
    low, high = min(max(min(one, other), 0.0), nodes - 1.000001), min(max(one, other, 0.0), nodes - 1.000001)
    cell, last = int(low), int(high)
    under, over = extras[first + cell], extras[first + cell + 1]
    if cell == last:
        return float(under + (over - under) * ((low + high) / 2 - cell))
    total = (cell + 1 - low) * (over + (under - over) * (cell + 1 - low) / 2)
    for middle in range(cell + 1, last):
        total += (extras[first + middle] + extras[first + middle + 1]) / 2
    under, over = extras[first + last], extras[first + last + 1]
    return float((total + (high - last) * (under + (over - under) * (high - last) / 2)) / (high - low))


@kernel
def on_pieces(extras: Floats, own: int, left: float, right: float) -> float:
    """The mean between two x, so it does not matter where the edges of slices fall. The end pieces go on for ever."""
    pieces = _pieces(extras, own, 0)
    piece, high = 0, pieces.count
    while high - piece > 1:
        middle = (piece + high) // 2
        piece, high = (middle, high) if extras[pieces.edges + middle] <= left else (piece, middle)
    total, x = 0.0, left
    while x < right:
        end = right if piece == pieces.count - 1 else min(right, extras[pieces.edges + piece + 1])
        total += (end - x) * extras[pieces.values + piece]
        x, piece = end, piece + 1
    return total / (right - left)
