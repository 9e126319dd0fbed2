"""Movers: the features whose stations differ between samples, such as the edges of a load or the outcrop of a seam.

A scan looks closely around each. An end of a trial is tied to the nearest, unless a corner of the ground is nearer,
and moves with it from sample to sample.
"""

import math
from collections.abc import Sequence

import numpy as np

from slopedsl.mechanics.arrays import Floats, Line, Values
from slopedsl.mechanics.faults import SOUND
from slopedsl.mechanics.geometry.lines import Lines
from slopedsl.mechanics.geometry.outcrops import next_outcrop
from slopedsl.mechanics.geometry.traces import frame_of, station_at
from slopedsl.mechanics.runtime.kernels import kernel, reader
from slopedsl.mechanics.runtime.packing import Packer
from slopedsl.mechanics.runtime.structs import OfForces, Struct
from slopedsl.mechanics.runtime.work import CORNER, ENTRY, GROUND, MOST_MOVERS, NO_LINE, Frame, Trial, Work
from slopedsl.mechanics.section import Section

_OUTCROPS_OF_A_LINE = 3
# As shares of the relief: the least size of a feature, and that of an outcrop.
_LEAST_SIZE, _OUTCROP_SIZE = 0.1, 0.5
# A scan puts a station on a mover, and so many on each side of it.
_STATIONS_A_SIDE = 3
MOST_FURTHER_STATIONS = 60


class MoverInput(Struct):
    line: int
    """That whose next outcrop it is; NO_LINE for a place."""
    x: OfForces
    size: float
    nominal: float
    mirrored_nominal: float
    """Its station in each frame of the nominal section."""
    count: int
    """Of all the movers."""


_mover = reader(MoverInput)


def _varies(line: Line) -> bool:
    return any(isinstance(value, np.ndarray) and value.ndim for point in line for value in point)


def pack_movers(packer: Packer, lines: Lines, section: Section, guides: Sequence[int]) -> None:
    """Packs nothing where nothing moves."""
    datum, is_ground_moving, movers = lines.datum, _varies(section.ground), list[dict[str, Values]]()
    nominal, end = packer.as_nominal("section", lambda: section), float(datum.stations[-1])
    for (x, _), (nominal_x, size) in zip(_places(section), _places(nominal), strict=True):
        if is_ground_moving or _varies([(x, x)]):
            station = float(datum.station_at(np.array(nominal_x - datum.origin[0])))
            size = max(float(size), _LEAST_SIZE * datum.relief)
            mover = {"line": NO_LINE, "x": x - datum.origin[0], "size": size}
            movers.append({**mover, "nominal": station, "mirrored_nominal": end - station})
    for number in guides:
        line = packer.as_nominal(("guide", number), lambda: np.array(lines.added[number], float))  # noqa: B023
        if is_ground_moving or _varies(lines.added[number]):
            stations = packer.as_nominal(("outcrops", number), lambda: datum.outcrops(line))  # noqa: B023
            both = [[*own, *[end / 2] * _OUTCROPS_OF_A_LINE] for own in (stations, end - stations[::-1])]
            mover = {"line": number, "size": _OUTCROP_SIZE * datum.relief}
            movers += [
                {**mover, "nominal": both[0][place], "mirrored_nominal": both[1][place]}
                for place in range(_OUTCROPS_OF_A_LINE)
            ]
    starts = [packer.add(MoverInput, **mover, count=min(len(movers), MOST_MOVERS)) for mover in movers[:MOST_MOVERS]]
    if starts:
        packer.add_stage("following", find_movers, starts[0])


def _places(section: Section) -> list[tuple[Values, Values]]:
    """The x of the edges of loads, of piles and of the sides of polygons, each with the width of its feature."""
    places: list[tuple[Values, Values]] = [
        (x, np.abs(load.end - load.start)) for load in section.strip_loads for x in (load.start, load.end)
    ]
    places += [(load.at, 0.0) for load in section.line_loads]
    places += [(pile.head[0], 0.0) for pile in section.piles]
    for polygon in (layer.inside for layer in section.layers if layer.inside is not None):
        xs = np.broadcast_arrays(*(x for x, _ in polygon))
        left, right = np.min(xs, axis=0), np.max(xs, axis=0)
        places += [(left, right - left), (right, right - left)]
    return places


def find_movers(work: Work, own: int) -> int:
    frame, tolerance, station, line = frame_of(work), work.inputs.tolerance, 0.0, NO_LINE
    movers, ground = frame.movers, frame.traces[GROUND]
    movers.count = _mover(work.extras, own, 0).count
    for number in range(movers.count):
        mover = _mover(work.extras, own, number)
        if mover.line == NO_LINE:
            station = station_at(frame, frame.sign * mover.x, False)
        else:
            # Past the last, and past the scatter of a survey beside it.
            station = station + 0.1 * mover.size if mover.line == line else 0.0
            trace = frame.traces[mover.line]
            may_crop_out = trace.highest > ground.lowest and station < frame.stations[ground.last]
            station = next_outcrop(frame, trace, station, 1, tolerance) if may_crop_out else math.nan
        nominal, line = mover.nominal if frame.sign > 0 else mover.mirrored_nominal, mover.line
        movers.stations[number], movers.sizes[number] = station, mover.size
        movers.shifts[number] = 0.0 if math.isnan(station) else station - nominal
    return SOUND


@kernel
def tie_ends(frame: Frame, trial: Trial) -> None:
    movers = frame.movers
    for end in range(ENTRY + 1 if movers.count else 0):
        nearest, trial.ties[end], trial.shifts[end] = math.inf, 0, 0.0
        for point in range(1, frame.traces[GROUND].last):
            if frame.points.marks[point] == CORNER:
                nearest = min(nearest, abs(frame.stations[point] - trial.axes[end]))
        for number in range(movers.count):
            distance = abs(movers.stations[number] - trial.axes[end])
            if distance < nearest:
                nearest, trial.ties[end], trial.shifts[end] = distance, number + 1, movers.shifts[number]


@kernel
def add_stations(frame: Frame, stations: Floats, count: int, spacing: float) -> int:
    """Among so many that are there, in order. Returns how many there then are."""
    movers, last = frame.movers, stations[count - 1]
    for ring in range(_STATIONS_A_SIDE + 1):
        for index in range(2 * movers.count):
            step = spacing * movers.sizes[index >> 1]
            station, place = movers.stations[index >> 1] + (2 * (index & 1) - 1) * step * ring * (ring + 3) / 4, 1
            if 0 < station < last and count < len(stations):
                while stations[place] < station:
                    place += 1
                if min(stations[place] - station, station - stations[place - 1]) > step * (0.3 * ring + 1e-6):
                    for later in range(count, place, -1):
                        stations[later] = stations[later - 1]
                    stations[place], count = station, count + 1
    return count
