from math import cos, radians, sin, tan

import pytest
from helpers import CLAY, CUT, codes, fs, run, solve
from pytest import approx
from scipy.optimize import brentq
from wedge import COS, PLANE, WEDGE, WEIGHT, wedge_factor

TRANSFER = ("transfer_explicit", "transfer_implicit")
ZONES = "soil a { cohesion = 10; friction = 20 }\nsoil b { cohesion = 8; friction = 15 }\n"
TABLE = "blocks([(800, 35, 12, a), (1500, 26, 15, a), (900, 18, 14, b)])"


def toe_thrust(factor, is_implicit):
    thrust, above = 0, 35
    for weight, angle, length, c, phi in ((800, 35, 12, 10, 20), (1500, 26, 15, 10, 20), (900, 18, 14, 8, 15)):
        k, bend, above = factor if is_implicit else 1, radians(above - angle), angle
        resisting = c * length + weight * cos(radians(angle)) * tan(radians(phi))
        thrust = (
            thrust * (cos(bend) - sin(bend) * tan(radians(phi)) / k)
            + (factor * weight * sin(radians(angle)) - resisting) / k
        )
    return thrust


@pytest.mark.parametrize("method", TRANSFER)
def test_table_of_blocks_against_the_recurrence(method):
    result = run(
        f"{ZONES}slope s {{ method = {method}; surface = {TABLE} }}\nanalyze f = deterministic(s, required_fs = 1.25)"
    )["f"]
    assert result["fs"] == approx(brentq(toe_thrust, 0.3, 3, args=("implicit" in method,)))
    assert result["thrust"][-1] == approx(toe_thrust(1.25, "implicit" in method))
    assert result["warnings"] == []


def test_sharp_bends_and_a_toe_that_slides_alone_are_warned_of():
    result = solve(ZONES, "transfer_implicit", "blocks([(500, 5, 10, a), (700, 30, 10, b)])")
    assert result["fs"] == approx((80 + 700 * cos(radians(30)) * tan(radians(15))) / 350)
    assert "bends by up to 25" in result["warnings"][0] and "block 2 sliding alone" in result["warnings"][1]


@pytest.mark.parametrize("method", TRANSFER)
def test_one_plane_with_water_loads_and_shaking(method):
    section = WEDGE.replace("20;", "20; saturated_unit_weight = 22;")
    section += "water { saturated_fraction = 0.25 }\nseismic { horizontal = 0.1 }\nload q { at = 8; force = 90 }"
    weight = WEIGHT * 20.5 / 20
    assert fs(section, method, PLANE) == approx(
        wedge_factor(weight + 90, 0.1 * weight, 9.81 * 0.25 * WEIGHT / 20 / COS)
    )


def test_every_number_of_a_block_may_be_random():
    text = ZONES + (
        "random w ~ uniform(600, 1000)\nrandom dip ~ normal(30, 0)\n"
        "slope s { method = transfer_explicit; surface = blocks([(w, dip, 12, a)]) }\n"
    )
    limit = 120 / (0.9 * 0.5 - cos(radians(30)) * tan(radians(20)))
    assert run(text + "analyze f = form(s.fs < 0.9)")["f"]["pf"] == approx((1000 - limit) / 400, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (CLAY + CUT + "slope s { method = transfer_explicit; surface = circles() }", "method-and-surface"),
        (ZONES + f"slope s {{ method = spencer; surface = {TABLE} }}", "method-and-surface"),
        (
            CLAY + CUT + "water { saturated_fraction = 0.1 }\nslope s { method = bishop; surface = circles() }",
            "method-and-surface",
        ),
        (
            CLAY
            + CUT
            + "slope s { method = bishop; surface = circles() }\nanalyze f = deterministic(s, required_fs = 1.2)",
            "unsuitable-analysis",
        ),
        (ZONES + "slope s { method = transfer_explicit; surface = blocks([(5, 95, 1, a)]) }", "bad-surface"),
        (ZONES + "slope s { method = transfer_explicit; surface = blocks([(5 m, 30, 1, a)]) }", "dimension"),
        (CLAY + CUT + "anchor t { head = (30, 5); tail = (30, 5); force = 1 }", "bad-anchor"),
    ],
)
def test_what_does_not_go_together(text, code):
    assert codes(text) == [code]
