"""What the nominal section fixes for all samples: the origin, the sizes and the stations."""

import numpy as np

from slopedsl.mechanics.arrays import Floats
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
        (width, relief), height = np.ptp(ground, axis=0), ground[:, 1].max() - float(nominal.bottom)
        self.relief = float(relief or min(height, width))
        """From the lowest ground to the highest; under level ground, the depth."""
        self.extent = float(max(width, height))
        self.tolerance = 1e-8 * self.extent

    def point_at(self, stations: Floats) -> Floats:
        """x, then y."""
        return np.array([np.interp(stations, self.stations, axis) for axis in self.ground.T])

    def station_at(self, x: Floats) -> Floats:
        return np.interp(x, self.ground[:, 0], self.stations)
