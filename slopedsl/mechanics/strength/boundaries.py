"""D-Stability's rule for a straight base on a boundary: it takes the weaker soil, at its vertical effective stress."""

from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.traces import frame_of
from slopedsl.mechanics.geometry.verticals import NO_SOIL, next_soil
from slopedsl.mechanics.runtime.kernels import kernel, reader, run_stages
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import Change, Struct
from slopedsl.mechanics.runtime.work import BySlice, Work
from slopedsl.mechanics.section import Section


class Rivals(Struct):
    near: float
    is_straight: int
    """Where the flag of each soil starts among the extras. A curved strength is not compared."""
    cohesion: BySlice
    tan_friction: BySlice


_rivals = reader(Rivals)


def pack_rivals(packer: Packer, section: Section, near: float) -> int:
    flags = packer.add_numbers([float(soil.envelope is None) for soil in section.soils], Change.FORCES)
    return packer.add(Rivals, near=near, is_straight=flags)


def find_rivals(work: Work, own: int) -> int:
    slices, frame, rivals = work.slices, frame_of(work), _rivals(work.extras, own, 0)
    for index in range(slices.count):
        slices.rival[index], own_soil = NO_SOIL, slices.soil[index]
        if work.columns.hang[index] != 0 or work.surface.soil[0] >= 0:
            continue
        x, y = (slices.x[index] + slices.x[index + 1]) / 2, (slices.y[index] + slices.y[index + 1]) / 2
        is_along = False
        above, (place, soil, top) = NO_SOIL, next_soil(frame, x, 0, y - rivals.near)
        while soil != NO_SOIL and not is_along:
            is_along = above != NO_SOIL and top < y + rivals.near
            if is_along and work.extras[rivals.is_straight + soil] * work.extras[rivals.is_straight + above]:
                slices.rival[index] = soil if own_soil == above else above
            above, (place, soil, top) = soil, next_soil(frame, x, place, y - rivals.near)
    return SOUND


def take_the_weaker(work: Work, own: int) -> int:
    slices, bases, rivals, count = work.slices, work.bases, _rivals(work.extras, own, 0), 0
    for index in range(slices.count):
        count += slices.rival[index] != NO_SOIL
    fault = SOUND
    if count:
        _swap_soils(work)
        fault = run_stages(work.inputs.soil_strengths, work)
        _swap_soils(work)
        for index in range(slices.count):
            rivals.cohesion[index], rivals.tan_friction[index] = bases.cohesion[index], bases.tan_friction[index]
    fault = fault or run_stages(work.inputs.soil_strengths, work)
    for index in range(slices.count if count else 0):
        stress = max(0.0, slices.vertical[index] / slices.cos[index] - slices.uplift[index]) / slices.length[index]
        gain = (
            rivals.cohesion[index]
            - bases.cohesion[index]
            + stress * (rivals.tan_friction[index] - bases.tan_friction[index])
        )
        if gain < 0:
            bases.cohesion[index], bases.tan_friction[index] = rivals.cohesion[index], rivals.tan_friction[index]
    return fault


@kernel
def _swap_soils(work: Work) -> None:
    slices = work.slices
    for index in range(slices.count):
        if slices.rival[index] != NO_SOIL:
            slices.soil[index], slices.rival[index] = slices.rival[index], slices.soil[index]
