"""Finds the soils in each slice, and the one that its base lies in."""

from slopedsl.mechanics.faults import ALONG_BOUNDARY, SOUND, TOO_INTRICATE
from slopedsl.mechanics.geometry.traces import frame_of, straighten
from slopedsl.mechanics.runtime.kernels import kernel
from slopedsl.mechanics.runtime.work import GROUND, MOST_PARCELS, Panel, Work


def find_parcels(work: Work, own: int) -> int:
    frame, slices, columns, first = frame_of(work), work.slices, work.columns, 0
    straighten(work, GROUND, 0, slices.count, columns.ground_left, columns.ground_right)
    columns.parcel_count = 0
    for index in range(slices.count):
        columns.upper_left[index], columns.upper_right[index] = columns.ground_left[index], columns.ground_right[index]
        columns.is_open[index] = 1
    for number in range(frame.panel_count):
        panel, end = frame.panels[number], first
        while end < slices.count and (
            number == frame.panel_count - 1 or slices.x[end] + slices.x[end + 1] < 2 * panel.right
        ):
            end += 1
        if columns.parcel_count + (end - first) * panel.band_count > MOST_PARCELS:
            return TOO_INTRICATE
        _go_down(work, panel, first, end)
        first = end
    return SOUND


@kernel
def _go_down(work: Work, panel: Panel, first: int, end: int) -> None:
    """Band by band, through the slices whose base is not yet reached. A base on a boundary takes the soil above."""
    frame, slices, columns, tolerance = frame_of(work), work.slices, work.columns, work.inputs.tolerance
    count, last_band = columns.parcel_count, panel.first_band + panel.band_count - 1
    for band in range(panel.first_band, last_band + 1):
        if first >= end:
            break
        soil, is_last, still_first, still_end = frame.bands[band].soil, band == last_band, end, first
        if not is_last:
            straighten(work, frame.bands[band + 1].top, first, end, columns.lower_left, columns.lower_right)
        for index in range(max(first, 0), end):
            if not columns.is_open[index]:
                continue
            top_left, top_right = columns.upper_left[index], columns.upper_right[index]
            foot_left, foot_right = columns.lower_left[index], columns.lower_right[index]
            clearance = columns.base_mean[index] - (foot_left + foot_right) / 2
            is_absent = top_left + top_right - foot_left - foot_right < 2 * tolerance
            if is_last or (clearance > -tolerance and not is_absent):
                foot_left, foot_right, columns.is_open[index] = slices.y[index], slices.y[index + 1], 0
                if slices.soil[index] < 0:
                    slices.soil[index] = soil
                    if not is_last and clearance < 2 * tolerance and columns.curvature[index] == 0:
                        slices.notes |= ALONG_BOUNDARY
            else:
                columns.upper_left[index], columns.upper_right[index] = foot_left, foot_right
                still_first, still_end = min(still_first, index), index + 1
            parcel, base = columns.parcels[count], (slices.y[index] + slices.y[index + 1]) / 2
            parcel.slice, parcel.soil, parcel.top_left, parcel.top_right = (
                index,
                soil,
                top_left - base,
                top_right - base,
            )
            parcel.foot_left, parcel.foot_right = foot_left - base, foot_right - base
            count += top_left + top_right > foot_left + foot_right
        first, end = still_first, still_end
    columns.parcel_count = count
