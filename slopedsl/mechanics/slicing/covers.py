"""Finds the soils in each slice, and the one that its base lies in."""

from slopedsl.mechanics.faults import ALONG_BOUNDARY, SOUND, TOO_INTRICATE
from slopedsl.mechanics.geometry.straightening import straighten
from slopedsl.mechanics.geometry.traces import frame_of
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import GROUND, MOST_HEIGHTS, Cover, Slices, Work


def find_covers(work: Work, own: int) -> int:
    """Goes down through the contacts. A base on a boundary takes the soil above it."""
    frame, slices, columns, surface = frame_of(work), work.slices, work.columns, work.surface
    straighten(work, GROUND, 0, slices.count, columns.ground_left, columns.ground_right)
    count, used, along = 0, 0, 0
    for place in range(frame.contact_count):
        contact = frame.contacts[frame.downward[place]]
        if (
            contact.left < slices.x[slices.count]
            and contact.right > slices.x[0]
            and (
                contact.top == GROUND or frame.traces[contact.top].highest >= surface.lowest - 2 * work.inputs.tolerance
            )
        ):
            cover = columns.covers[count]
            cover.soil, cover.first, cover.end = (
                contact.soil,
                _slices_before(slices, contact.left),
                _slices_before(slices, contact.right),
            )
            cover.heights = used - cover.first
            count, used = count + 1, used + cover.end - cover.first
            if used > MOST_HEIGHTS:
                return TOO_INTRICATE
            if contact.top == GROUND:
                _cover_with_ground(work, cover)
            elif cover.first < cover.end:
                straighten(work, contact.top, cover.first, cover.end, columns.spare_left, columns.spare_right)
                along += _cover_with_boundary(work, cover)
    columns.cover_count = count
    if surface.soil[0] >= 0:
        for index in range(slices.count):
            slices.soil[index] = surface.soil[slices.piece[index]]
    elif along:
        slices.notes |= ALONG_BOUNDARY
    return SOUND


@kernel
def _slices_before(slices: Slices, x: float) -> int:
    """How many have their middles left of x."""
    low, high, edges = 0, slices.count, slices.x
    if x <= edges[0] or x >= edges[high]:
        return 0 if x <= edges[0] else high
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if edges[middle] + edges[middle + 1] < 2 * x else (low, middle)
    return low


@kernel
def _cover_with_ground(work: Work, cover: Cover) -> None:
    slices, columns, start, soil = work.slices, work.columns, cover.heights, cover.soil
    for index in range(cover.first, cover.end):
        left, right = columns.ground_left[index] - slices.y[index], columns.ground_right[index] - slices.y[index + 1]
        columns.height_left[start + index] = left if left + right > 0 else 0.0
        columns.height_right[start + index] = right if left + right > 0 else 0.0
        slices.soil[index] = soil


@kernel
def _cover_with_boundary(work: Work, cover: Cover) -> int:
    """Returns how many straight bases run along it."""
    slices, columns, start, soil, near, along = (
        work.slices,
        work.columns,
        cover.heights,
        cover.soil,
        2 * work.inputs.tolerance,
        0,
    )
    for index in range(cover.first, cover.end):
        top_left, top_right = columns.spare_left[index], columns.spare_right[index]
        left, right = top_left - slices.y[index], top_right - slices.y[index + 1]
        # Twice the mean height over the surface, and twice the mean depth under the ground.
        height, depth = (
            left + right + 2 * columns.hang[index],
            columns.ground_left[index] + columns.ground_right[index] - top_left - top_right,
        )
        is_over, is_weighed = (height > near) | (depth < near), (height > near) & (left + right + depth > 0)
        columns.height_left[start + index] = left if is_weighed else 0.0
        columns.height_right[start + index] = right if is_weighed else 0.0
        slices.soil[index] += is_over * (soil - slices.soil[index])
        along += (height > -2 * near) & (not is_over) & (columns.hang[index] == 0)
    return along
