"""Relative conductivity k(p), and its integral (Kirchhoff's potential), as tables that all soils share knots in.

Van Genuchten and Mualem: with S = (1 + (alpha |p|)^n)^-m and m = 1 - 1 / n, k = sqrt(S) (1 - (1 - S^(1 / m))^m)^2.
At a sharp free surface k falls from 1 to nothing over a suction far too small to matter.
"""

from collections.abc import Sequence

import numpy as np

from slopedsl.mechanics.arrays import Floats, Integers
from slopedsl.mechanics.seepage.problem import Medium

_KNOTS = 512
# Dry soil with a retention curve conducts this share of what the tightest soil does when wet, so that its pressure is
# still defined.
_DRY = 1e-7


def van_genuchten(suction: Floats, alpha: float, n: float) -> Floats:
    m, wet = 1 - 1 / n, np.exp(-np.logaddexp(0, n * np.log(alpha * suction)))
    return np.asarray(wet ** (m / 2) * np.expm1(m * np.log1p(-np.minimum(wet, 1 - 1e-16))) ** 2)


class Conductivity:
    def __init__(self, media: Sequence[Medium], deepest: float, sharpness: float) -> None:
        """No suction is over `deepest`. `sharpness` is the suction at which a sharp soil is dry."""
        suctions = np.geomspace(2 * deepest, sharpness, _KNOTS - 2)
        self.knots = np.concatenate([-suctions, [0, 2 * deepest]])
        tightest = min(medium.permeability * min(1.0, float(medium.ratio)) for medium in media)
        floors = np.array([[_DRY * tightest / medium.permeability if medium.retention else 1e-30] for medium in media])
        curves = [
            van_genuchten(suctions, *map(float, medium.retention)) if medium.retention else 0 * suctions
            for medium in media
        ]
        self._values = np.hstack([np.maximum(curves, floors), np.ones((len(media), 2))])
        steps = np.diff(self.knots)
        self._slopes = np.diff(self._values) / steps
        areas = (self._values[:, 1:] + self._values[:, :-1]) / 2 * steps
        self._potentials = np.hstack([np.zeros((len(media), 1)), np.cumsum(areas, axis=1)])

    def __call__(self, soils: Integers, pressures: Floats) -> tuple[Floats, Floats, Floats]:
        """The potential, k and its derivative, which at a knot is that of the drier side."""
        knots = np.clip(np.searchsorted(self.knots, pressures) - 1, 0, _KNOTS - 2)
        beyond, value, slope = pressures - self.knots[knots], self._values[soils, knots], self._slopes[soils, knots]
        return self._potentials[soils, knots] + beyond * (value + slope * beyond / 2), value + slope * beyond, slope

    def moved(self, pressures: Floats, steps: Floats, by_potential: Floats, by_value: Floats, kept: Floats) -> Floats:
        """Takes Newton's steps in each node's outflow, which is a weighted sum of potential and k over the soils.

        The equations are nearly linear in that, and far from linear in the pressure. The weights are by soil and node.
        No outflow falls under the share `kept` of what it is, or of what it would be at zero pressure.
        """
        soils = np.arange(len(by_value))[:, None]
        potential, value, slope = self(soils, pressures)
        target = (by_potential * (potential + value * steps) + by_value * (value + slope * steps)).sum(axis=0)
        wet = self(soils, np.minimum(pressures, 0))
        target = np.maximum(target, kept * (by_potential * wet[0] + by_value * wet[1]).sum(axis=0))

        def outflow(knots: Integers) -> Floats:
            return np.asarray(
                (by_potential * self._potentials[:, knots] + by_value * self._values[:, knots]).sum(axis=0)
            )

        knots, stride = np.zeros(len(pressures), np.int64), _KNOTS // 2
        while stride:
            knots += stride * (outflow(knots + stride) <= target)
            stride //= 2
        knots = np.minimum(knots, _KNOTS - 2)
        short, slopes = np.maximum(target - outflow(knots), 0), self._slopes[:, knots]
        linear = (by_potential * self._values[:, knots] + by_value * slopes).sum(axis=0)
        square = (by_potential * slopes).sum(axis=0)
        reached = self.knots[knots] + 2 * short / (linear + np.sqrt(np.maximum(linear**2 + 2 * square * short, 0)))
        return np.where(np.minimum(pressures, pressures + steps) >= 0, pressures + steps, reached)
