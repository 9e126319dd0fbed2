"""The methods that take the lean of the forces between slices as given."""

import numpy as np
import pytest
from helpers import CLAY, CUT, fs, solve
from pytest import approx
from scipy.optimize import brentq

CORNERS = np.array([(17, 0), (24, -1.5), (36, 2), (47, 10)])


@pytest.mark.parametrize("method", ["corps_1", "corps_2", "lowe_karafiath"])
def test_against_a_polygon_of_forces_for_each_slice(method):
    x = np.linspace(17, 47, 301)
    base, ground = np.interp(x, *CORNERS.T), np.interp(x, [20, 40], [0, 10])
    leans = {
        "corps_1": np.full(301, 1 / 3),
        "corps_2": np.gradient(ground, x),
        "lowe_karafiath": np.gradient(ground + base, x) / 2,
    }[method]
    angles, weights = np.arctan(np.diff(base) / 0.1), 1.9 * ((ground - base)[1:] + (ground - base)[:-1]) / 2

    def last_force(factor):
        force = 0.0
        for angle, weight, left, right in zip(angles, weights, leans, leans[1:], strict=False):
            along, across = np.array([np.cos(angle), np.sin(angle)]), np.array([-np.sin(angle), np.cos(angle)])
            unknowns = np.column_stack([across + along * np.tan(np.radians(25)) / factor, (-1, -right)])
            force = np.linalg.solve(
                unknowns, (0, weight) - force * np.array([1, left]) - along / np.cos(angle) / factor
            )[1]
        return force

    surface = f"polyline({list(map(tuple, CORNERS.tolist()))})"
    assert fs(CLAY + CUT, method, surface, 300) == approx(brentq(last_force, 1, 4), rel=1e-5)


def test_transfer_method_searches_polylines():
    """On a smooth surface it leans the forces like the base, which gives a little more than Spencer's F."""
    found = solve(CLAY + CUT, "transfer_implicit", "polylines()")
    assert found["fs"] == approx(fs(CLAY + CUT, "spencer", "polylines()"), rel=0.03)
    assert fs(CLAY + CUT, "transfer_implicit", found["surface"]["text"]) == approx(found["fs"], rel=2e-4)
