"""Piles, the limits of sheets, and level loads. On one plane, every method of forces has the same closed form."""

import math

import numpy as np
import pytest
from helpers import ALL_METHODS, CLAY, CUT, cli, codes, fs, run, solve
from pytest import approx
from scipy.integrate import quad

PLANE, CIRCLE, TAN = "polyline([(20, 0), (50, 10)])", "circle((26, 22), 24)", math.tan(math.radians(25))
SIN, COS, WEIGHT = 10 / math.hypot(30, 10), 30 / math.hypot(30, 10), 19 * 50
RESISTING, DRIVING = 10 * math.hypot(30, 10) + WEIGHT * COS * TAN, WEIGHT * SIN


def pile(fields, x=35):
    return f"pile row {{ head = ({x}, {(x - 20) / 2}); tip = ({x}, -9); {fields} }}\n"


@pytest.mark.parametrize(
    "method", ["janbu", "spencer", "morgenstern_price", "corps_1", "lowe_karafiath", "transfer_implicit"]
)
def test_pile_on_a_plane(method):
    assert fs(CLAY + CUT + pile("force = 25"), method, PLANE) == approx(
        (RESISTING + 25 * SIN * TAN) / (DRIVING - 25 * COS), rel=1e-4
    )
    passive = max(np.roots([DRIVING, -RESISTING - 25 * COS, -25 * SIN * TAN]))
    assert fs(CLAY + CUT + pile("force = 25; mode = passive"), method, PLANE) == approx(passive, rel=1e-4)


def test_what_a_pile_has_to_spare_does_not_hold_the_blocks_below():
    below = (5 * math.hypot(30, 10) + 356.25 * COS * TAN) / (356.25 * SIN)
    assert fs(CLAY + CUT + pile("force = 500"), "transfer_implicit", PLANE) == approx(below)


@pytest.mark.parametrize("method", ALL_METHODS)
def test_every_method_gains_by_a_pile_whichever_way_the_slope_faces(method):
    def factor(way, supports):
        ground = (
            f"geometry "
            f"{{ ground = [(0, 0), ({20 * way}, 0), ({40 * way}, 10), ({70 * way}, 10)]; bottom = -10; layer clay }}\n"
        )
        bent = f"polyline([({17 * way}, 0), ({24 * way}, -1.5), ({36 * way}, 2), ({47 * way}, 10)])"
        surface = bent if method.startswith("transfer") else f"circle(({26 * way}, 22), 24)"
        return fs(CLAY + ground + supports.format(30 * way), method, surface)

    row = "pile row {{ head = ({0}, 5); tip = ({0}, -9); diameter = 0.6; spacing = 3; force = 60 }}"
    assert factor(1, row) == approx(factor(-1, row), rel=1e-6) and factor(1, row) > 1.03 * factor(1, "")


def ito_matsui(c, phi, stress, d1=2.4, d2=1.6):
    """For each unit of length of one pile."""
    if phi == 0:
        return c * (d1 * (3 * math.log(d1 / d2) + (d1 - d2) / d2 * math.tan(math.pi / 8)) - 2 * (d1 - d2)) + stress * (
            d1 - d2
        )
    t, n = math.tan(math.radians(phi)), math.tan(math.radians(45 + phi / 2)) ** 2
    e = n**0.5 * t + n - 1
    r, grown = (d1 / d2) ** e, math.exp((d1 - d2) / d2 * n * t * math.tan(math.radians(22.5 + phi / 4)))
    a1 = (
        d1 * r * (grown - 2 * n**0.5 * t - 1) / (n * t)
        + d1 * (r - 1) * (2 * t + 2 * n**0.5 + n**-0.5) / e
        + 2 * d2 / n**0.5
    )
    return c * a1 + stress * (d1 * r * grown - d2) / n


def test_ito_and_matsui_through_two_soils_and_water():
    section = CLAY + "soil mud { unit_weight = 16; saturated_unit_weight = 17; cohesion = 15 }\nwater { table = 1 }\n"
    section += CUT.replace("layer clay", "layer clay; layer mud below 3")

    def load(y):
        stress = 19 * (5 - max(y, 3)) + 16 * np.clip(3 - y, 0, 2) + (17 - 9.81) * max(1 - y, 0)
        return ito_matsui(*((10, 25) if y > 3 else (15, 0)), stress) / 2.4

    expected = quad(load, 22 - math.sqrt(24**2 - 16), 5, points=[1, 3])[0]
    for more, force in (("", expected), ("; force = 50", 50)):
        found = solve(section + pile(f"diameter = 0.8; spacing = 2.4{more}", 30), surface=CIRCLE, slices=500)
        assert found["piles"]["row"] == approx(force, rel=1e-3)


def test_search_passes_under_a_short_pile():
    short = CLAY + CUT + "pile row { head = (30, 5); tip = (30, -1); force = 900 }\n"
    limits = "circles(exit = [0, 29], entry = [31, 70])"
    found = solve(short, surface=limits)
    through_tip = [
        solve(CLAY + CUT, surface=f"circle(({x}, {y}), {math.hypot(x - 30, y + 1.001)})").get("fs", 9)
        for x, y in ((24, 20), (25, 18), (23, 22), (24, 24))
    ]
    assert found["piles"]["row"] == 0 and found["fs"] <= min(through_tip)


def test_design_thrust_at_a_pile_in_every_scenario(tmp_path):
    """Above the pile is one block of 19 x 31.25 kN/m, on 15 m of the plane."""
    text = (
        CLAY.replace("10", "c")
        + CUT
        + pile("force = 500; mode = passive")
        + "param c = 10\nscenario dry {}\nscenario wet { c = 2 }\n"
    )
    text += f"slope s {{ method = transfer_explicit; surface = {PLANE} }}\n"
    text += (
        "analyze it = deterministic(s, required_fs = 3) for scenario in [dry, wet]\nrequire it.pile_thrusts.row < 500"
    )
    for row, c in zip(run(text)["it"]["rows"], (10, 2), strict=True):
        assert row["pile_thrusts"]["row"] == approx(593.75 * (3 * SIN - COS * TAN) - c * 15 / COS)
        assert [row["blocks"][key][0] for key in ("x", "length", "cohesion", "friction")] == approx(
            [35, 15 / COS, c, 25]
        )
    (tmp_path / "a.slope").write_text(text)
    done = cli("run", tmp_path / "a.slope", "--report", tmp_path / "a.html", "--csv", tmp_path)
    assert done.exit_code == 0 and ["block", "x", "dry", "wet"] in [line.split() for line in done.stdout.splitlines()]


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ("bond = 3", 3 * 15),
        ("bond = 3; front_bond = 4", 4 * 5),
        ("front_bond = 4; plate = 7", 4 * 5 + 7),
        ("plate = 7", 7),
        ("interface = 20", 2 * math.tan(math.radians(20)) * 19 * 2.5 * 5 / 2),
        ("interface = 1; plate = 900", 2 * math.tan(math.radians(1)) * 19 * ((2.5 + 5) / 2 * 5 + 5 * 10)),
    ],
)
def test_limits_of_a_sheet(limits, expected):
    """The plane cuts it 5 m from its head, and 15 m from its tail."""
    sheet = f"anchor sheet {{ head = (30, 5); tail = (50, 5); force = 1000; {limits} }}"
    assert solve(CLAY + CUT + sheet, "janbu", PLANE)["anchors"]["sheet"] == approx(expected, rel=1e-3)


def test_overburden_is_effective_and_follows_random_weights():
    text = (
        CLAY.replace("19", "g")
        + CUT
        + "random g ~ uniform(16, 22)\nwater { table = [(0, 0), (20, 0), (40, 10), (70, 10)] }\n"
    )
    text += "anchor sheet { head = (30, 5); tail = (50, 5); force = 1000; LIMIT }\n"
    text += f"slope s {{ method = janbu; surface = {PLANE} }}\nanalyze it = monte_carlo(s.fs < 1, 200)"
    by_hand = "plate = 2 * tan(20 deg) * (g - 9.81 kN/m3) * 6.25 m2"
    found = [run(text.replace("LIMIT", limit))["it"] for limit in ("interface = 20", by_hand)]
    assert [found[0][key] for key in ("min", "max")] == approx([found[1][key] for key in ("min", "max")], rel=1e-4)


@pytest.mark.parametrize("load", ["at = 45; horizontal = -60", "from = 40; to = 46; horizontal = [-5, -15]"])
def test_level_load(load):
    section = f"{CUT}load wind {{ {load} }}\n"
    assert fs(CLAY + section, "spencer", PLANE) == approx((RESISTING - 60 * SIN * TAN) / (DRIVING + 60 * COS))
    undrained, holding = (
        "soil clay { unit_weight = 19; cohesion = 30 }\n",
        30 * 24**2 * (math.acos(22 / 24) + math.acos(0.5)),
    )
    loaded, bare = (fs(undrained + own, surface=CIRCLE, slices=400) for own in (section, CUT))
    assert holding / loaded - holding / bare == approx(60 * 12, rel=1e-3)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (CLAY + pile("diameter = 1"), "missing-field"),
        (CLAY + pile("diameter = 1; spacing = 1"), "out-of-range"),
        (CLAY.replace("10", "2 kPa/m * here.depth") + pile("diameter = 1; spacing = 3"), "not-available"),
        (
            CLAY + "water { head 1 in clay }\nanchor a { head = (30, 5); tail = (50, 5); force = 9; interface = 20 }",
            "not-available",
        ),
        (CLAY + "load a { at = 45; horizontal = 5 kPa }", "dimension"),
        (CLAY + "load a { at = 45 }", "missing-field"),
    ],
)
def test_lint(text, code):
    assert codes(CUT + text) == [code]
