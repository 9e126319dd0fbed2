from math import cos, pi, radians, sin, sqrt, tan

import pytest
from helpers import METHODS, fs, solve, value
from pytest import approx
from reference import Layered
from wedge import COS, LENGTH, PLANE, SIN, WEDGE, WEIGHT, wedge_factor

FORCE_METHODS = ("janbu", "spencer", "morgenstern_price")


@pytest.mark.parametrize("method", FORCE_METHODS)
@pytest.mark.parametrize(
    ("extra", "expected"),
    [
        ("", wedge_factor(WEIGHT)),
        ("seismic { horizontal = 0.2; vertical = -0.1 }", wedge_factor(0.9 * WEIGHT, 0.2 * WEIGHT)),
        ("load q { from = 10; to = 5; pressure = [30, 10] }", wedge_factor(WEIGHT + 100)),
        ("load q { at = 8; force = 150 }\nload behind { at = 20; force = 900 }", wedge_factor(WEIGHT + 150)),
        (
            "crack { depth = 2; water_depth = 1.5 }",
            wedge_factor(WEIGHT - 20 * 2 / tan(radians(35)), 9.81 * 1.5**2 / 2, length=0.8 * LENGTH),
        ),
        # Still water: the wedge weighs what it does in the air, less the water that it displaces.
        ("water { table = 4 }", wedge_factor(WEIGHT - 9.81 * WEIGHT / 20 * 0.4**2)),
    ],
)
def test_planar_wedge(method, extra, expected):
    assert fs(WEDGE + extra, method, PLANE) == approx(expected, rel=1e-7)


def test_library_wedge_and_infinite_slope():
    assert value("planar_wedge(10, atan(10 / 4), 35, 20, 15, 28)", "use slopes") == approx(wedge_factor(WEIGHT))
    # (5 + (18 - 9.81) 2 cos^2(20) tan(30)) / (36 sin(20) cos(20)) = 13.3507 / 11.5702
    assert value("infinite_slope(20, 2, 18, 5, 30, 1)", "use slopes") == approx(1.1539, abs=1e-4)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("ru", [0, 0.3])
def test_search_in_sand_finds_the_infinite_slope(method, ru):
    section = (
        f"soil sand {{ unit_weight = 19; friction = 35; ru = {ru} }}\n"
        f"geometry {{ ground = [(0, 0), (10, 0), (30, 10), (45, 10)]; bottom = -5; layer sand }}"
    )
    result = solve(section, method)
    assert result["fs"] == approx((1 - ru * 1.25) * tan(radians(35)) / 0.5, rel=2e-3)
    assert any("skims the ground" in text for text in result["warnings"])


@pytest.mark.parametrize("method", FORCE_METHODS)
def test_long_slide_with_parallel_flow(method):
    section = """soil clay { unit_weight = 17; saturated_unit_weight = 20; cohesion = 6; friction = 24 }
    geometry { ground = [(0, 0), (40000, 10000)]; bottom = -10; layer clay }
    water { table = [(0, -1), (40000, 9999)] }"""
    stress, slope = 17 + 2 * 20, 0.25
    expected = (6 + (stress / (1 + slope**2) - 2 * 9.81) * tan(radians(24))) / (stress * slope / (1 + slope**2))
    assert fs(section, method, "polyline([(0, 0), (12, 0), (39994, 9995.5), (40000, 10000)])") == approx(
        expected, rel=2e-3
    )


@pytest.mark.parametrize("method", ["ordinary", "bishop", "spencer", "morgenstern_price"])
def test_undrained_circle_under_a_plane_slope(method):
    """A segment of half angle t has the moment (2/3) R^3 sin^3(t) sin(slope) about its centre."""
    section = (
        "soil clay { unit_weight = 18; cohesion = 25 }\n"
        "geometry { ground = [(-40, -20), (40, 20)]; bottom = -30; layer clay }"
    )
    radius, half = 15, pi / 6
    center = f"({-radius * cos(half) / sqrt(5)}, {2 * radius * cos(half) / sqrt(5)})"
    expected = 25 * 2 * half * radius**2 / (18 * 2 / 3 * radius**3 * sin(half) ** 3 / sqrt(5))
    assert fs(section, method, f"circle({center}, {radius})", 400) == approx(expected, rel=2e-5)
    assert fs(section, method, f"circle({center}, {radius})", 40) == approx(expected, rel=1e-3)


def test_vertical_cut_has_taylors_number():
    section = (
        "soil clay { unit_weight = 20; cohesion = 50 }\n"
        "geometry { ground = [(0, 0), (20, 0), (20, 10), (50, 10)]; bottom = -10; layer clay }"
    )
    assert fs(section) == approx(3.83 * 50 / 200, rel=1e-3)
    assert fs(section, "janbu", "polyline([(20, 0), (30, 10)])") == approx(4 * 50 / 200)


def test_strip_load_on_clay_has_the_circular_bearing_factor():
    section = """soil clay { unit_weight = 18; cohesion = 20 }
    geometry { ground = [(0, 0), (40, 0)]; bottom = -15; layer clay }
    load footing { from = 18; to = 22; pressure = 100 }"""
    assert fs(section) == approx(5.52 * 20 / 100, rel=2e-3)


@pytest.mark.parametrize(
    ("formula", "mean"),
    [
        ("5 + 3 kPa/m * here.depth", 5 + 3 * 5 * (1 - 4 * tan(radians(35)) / 10)),
        ("2 kPa/m * here.y", 10),
        ("if(here.y < 2.5, 40, 0)", 10),
    ],
)
def test_strength_that_depends_on_the_place(formula, mean):
    section = WEDGE.replace("cohesion = 15; friction = 28", f"cohesion = {formula}")
    assert fs(section, "janbu", PLANE, 2000) == approx(mean * LENGTH / (WEIGHT * SIN), rel=1e-3)


def test_strength_from_effective_stress():
    section = (
        WEDGE.replace("cohesion = 15; friction = 28", "cohesion = 0.3 * here.effective_stress") + "water { table = 50 }"
    )
    assert fs(section, "janbu", PLANE) == approx(0.3 / (SIN * COS), rel=1e-7)


def test_slip_zone_soils_give_strength_and_no_weight():
    zones = WEDGE + "soil gouge { unit_weight = 99; cohesion = 5; friction = 28 }"
    half = f"({5 / tan(radians(35))}, 5)"
    surface = PLANE.replace("(0, 0),", f"(0, 0), {half},").replace("])", "], soil = [gouge, rock])")
    assert fs(zones, "spencer", surface) == approx(wedge_factor(WEIGHT, length=LENGTH * 10 / 15))


@pytest.mark.parametrize("corners", [[(18, 0), (24, -3), (38, -1), (48, 10)], [(20, 0), (36, 2), (45, 10)]])
def test_spencer_against_an_independent_solver(corners):
    ground = [(0, 0), (20, 0), (40, 10), (70, 10)]
    section = f"""soil a {{ unit_weight = 19; cohesion = 8; friction = 28 }}
    soil b {{ unit_weight = 17; cohesion = 20; friction = 12 }}
    geometry {{ ground = {ground}; bottom = -10; layer a; layer b below 4 }}"""
    expected = Layered(ground, -10, [(99, 19, 8, 28), (4, 17, 20, 12)]).spencer(corners)
    assert fs(section, "spencer", f"polyline({corners})") == approx(expected, rel=3e-4)
