"""The forces between slices that the rigorous methods report."""

import numpy as np
import pytest
from helpers import CLAY, CUT, fs, solve
from pytest import approx

RIGOROUS = ("spencer", "morgenstern_price")


def test_thrust_at_the_bend_of_two_wedges_balances_the_lower_one():
    """Its base is level, so the thrust is the friction that it takes up under its weight and the shear."""
    section = "soil clay { unit_weight = 20; friction = 30 }\n" + CUT
    result = solve(section, "spencer", "polyline([(20, 0), (36, 0), (46, 10)])")
    forces = result["side_forces"]
    normal, shear = (np.interp(36, forces["x"], forces[key]) for key in ("normal", "shear"))
    assert normal == approx((20 * 16 * 8 / 2 + shear) * np.tan(np.radians(30)) / result["fs"], rel=1e-4)
    assert (forces["normal"][0], forces["normal"][-1]) == approx((0, 0), abs=1e-2)


@pytest.mark.parametrize("method", RIGOROUS)
def test_line_of_thrust_balances_the_moments(method):
    """Over a level base, the thrust's moment about it is the integral of the shear."""
    section = "soil clay { unit_weight = 20; friction = 30 }\n" + CUT
    forces = solve(section, method, "polyline([(20, 0), (36, 0), (46, 10)])", 400)["side_forces"]
    bend = np.abs(np.array(forces["x"]) - 36).argmin()
    moment = np.trapezoid(forces["shear"][: bend + 1], forces["x"][: bend + 1])
    assert forces["level"][bend] == approx(moment / forces["normal"][bend], rel=1e-3)


@pytest.mark.parametrize("method", RIGOROUS)
def test_tension_at_the_top_of_a_clay_slide_is_reported(method):
    section = CLAY.replace("cohesion = 10", "cohesion = 40") + CUT
    result = solve(section, method, "arc(20, 46, 22)")
    assert min(result["side_forces"]["normal"]) < -5
    assert min(solve(section + "crack { depth = 6 }", method, "arc(20, 46, 22)")["side_forces"]["normal"]) > -1e-2


@pytest.mark.parametrize("method", RIGOROUS)
@pytest.mark.parametrize("circle", ["circle((15, 11), 15)", "circle((14, 7.5), 9)", "circle((10, 14), 14.5)"])
def test_without_friction_moments_alone_fix_f_on_a_circle(method, circle):
    section = """soil clay { unit_weight = 19; cohesion = 30 }
    geometry { ground = [(-10, 0), (12, 0), (18, 7), (40, 7)]; bottom = -9; layer clay }"""
    assert fs(section, method, circle) == approx(fs(section, "bishop", circle), rel=1e-4)
