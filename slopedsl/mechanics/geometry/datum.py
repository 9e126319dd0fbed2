"""What the nominal section fixes for all samples: the origin, the sizes and the stations."""

from functools import cached_property

import numpy as np

from slopedsl.mechanics.arrays import Floats
from slopedsl.mechanics.geometry.corners import MOST_CORNERS, main_corners
from slopedsl.mechanics.section import Section


class Datum:
    def __init__(self, nominal: Section) -> None:
        ground = np.array(nominal.ground, dtype=float)
        ground = ground if ground[0, 0] <= ground[-1, 0] else ground[::-1]
        # Small coordinates keep their digits; the middle keeps a mirrored section exactly mirrored.
        self.origin = (float(ground[:, 0].min() + ground[:, 0].max()) / 2, float(ground[:, 1].min()))
        self.ground: Floats = ground - self.origin
        """From left to right, and from the origin."""
        self.stations: Floats = np.append(0.0, np.cumsum(np.hypot(*np.diff(self.ground, axis=0).T)))
        (width, relief), height = np.ptp(ground, axis=0), ground[:, 1].max() - nominal.lowest
        self.relief = float(relief or min(height, width))
        """From the lowest ground to the highest; under level ground, the depth."""
        self.extent = float(max(width, height))
        self.tolerance = 1e-8 * self.extent

    def point_at(self, stations: Floats) -> Floats:
        """x, then y."""
        return np.array([np.interp(stations, self.stations, axis) for axis in self.ground.T])

    def station_at(self, x: Floats) -> Floats:
        return np.interp(x, self.ground[:, 0], self.stations)

    @cached_property
    def corners(self) -> Floats:
        """The stations of the ground's main corners."""
        return self.stations[main_corners(self.ground, self.relief)]

    def outcrops(self, line: Floats) -> Floats:
        """The stations where a line comes out of the ground, as their main corners draw them."""
        line = (line if line[0, 0] <= line[-1, 0] else line[::-1]) - self.origin
        line = line[main_corners(line, self.relief)]
        stations = np.unique(np.append(self.corners, self.station_at(line[:, 0])))
        x, y = (np.interp(stations, self.corners, axis) for axis in self.point_at(self.corners))
        cover = y - np.interp(x, line[:, 0], line[:, 1])
        cover[np.abs(cover) < 10 * self.tolerance] = 0
        changes = np.flatnonzero((cover[:-1] > 0) != (cover[1:] > 0))[: MOST_CORNERS // 4]
        shares = cover[changes] / (cover[changes] - cover[changes + 1])
        return np.asarray(stations[changes] + np.diff(stations)[changes] * shares)
