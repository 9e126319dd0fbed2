"""Weighs slices where a unit weight is a random field."""

from collections.abc import Sequence

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, Struct
from slopedsl.mechanics.runtime.work import Work
from slopedsl.mechanics.section import Patches, Soil
from slopedsl.mechanics.slicing.weights import weigh, weigh_covers, weight_of_soil
from slopedsl.mechanics.strength.patches import on_grid, pack_patches

_NO_GRID = -1


class WeightGrids(Struct):
    """Of one soil: where each starts among the extras."""

    dry: int
    wet: int


_grids = reader(WeightGrids)


def _has_weight_fields(soils: Sequence[Soil]) -> bool:
    return any(
        isinstance(weight, Patches) for soil in soils for weight in (soil.unit_weight, soil.saturated_unit_weight)
    )


def pack_weighing(packer: Packer, soils: Sequence[Soil]) -> None:
    if _has_weight_fields(soils):
        _pack_weight_fields(packer, soils)
    else:
        packer.add_stage("slicing", weigh)
    packer.reach("weighed")


def _pack_weight_fields(packer: Packer, soils: Sequence[Soil]) -> None:
    def grid(weight: object) -> int:
        return pack_patches(packer, weight, Change.FORCES) if isinstance(weight, Patches) else _NO_GRID

    grids = [
        (grid(soil.unit_weight), grid(soil.saturated_unit_weight) if soil.is_heavier_wet else _NO_GRID)
        for soil in soils
    ]
    places = [packer.add(WeightGrids, dry=dry, wet=wet) for dry, wet in grids]
    packer.add_stage("slicing", weigh_in_fields, places[0])


def weigh_in_fields(work: Work, own: int) -> int:
    weigh_covers(work, own, _in_field)
    return SOUND


@kernel
def _in_field(work: Work, own: int, soil: int, index: int, foot: float, top: float, is_wet: bool) -> float:
    """The mean over both diagonals, which changes smoothly as the slice moves into the next column."""
    grids, slices = _grids(work.extras, own, soil), work.slices
    grid = grids.wet if is_wet else grids.dry
    if grid == _NO_GRID or top == foot:
        return weight_of_soil(work, own, soil, index, foot, top, is_wet)
    one, other, base = (
        slices.sign * slices.x[index],
        slices.sign * slices.x[index + 1],
        (slices.y[index] + slices.y[index + 1]) / 2,
    )
    left, right, high, low = min(one, other), max(one, other), base + top, base + foot
    return (on_grid(work.extras, grid, left, low, right, high) + on_grid(work.extras, grid, left, high, right, low)) / 2
