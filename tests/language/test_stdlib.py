"""The library against hand calculations, in SI and in US units."""

import math
from itertools import pairwise

import numpy as np
import pytest
from helpers import ROOT, cli_json, codes, fs, run, value
from pytest import approx
from scipy import optimize

MODULES = sorted((ROOT / "stdlib").glob("*.slope"))
USE = "".join(f"use {path.stem}\n" for path in MODULES)
METRES_IN_US, KPA_IN_US = 1 / 0.3048, 20.885434
IN_US = {"": 1, "m": METRES_IN_US, "kPa": KPA_IN_US}
WATERLINE = "levee_waterline(9.5 m, 10 m, 7 m, 3, 3)"
EXIT = f"levee_exit_point({WATERLINE}, 3, 3)"

BY_HAND = [
    ("freeboard(11 m, 8.34 m, 0.638 m, 2 cm)", 2.002, "m"),
    ("freeboard(11 m, 12 m)", -1, "m"),
    ("wind_setup(20 m/s, 5 km, 4 m)", 7.2 / 78.48, "m"),
    ("wind_setup(72 km/h, 5 km, 4 m, angle = 60 deg)", 3.6 / 78.48, "m"),
    ("wave_runup(0.5 m, 18 m, 2.4)", 3 / 2.6, "m"),
    ("wave_runup(0.5 m, 18 m, 2.4, 0.9, 1.1, 2)", 1.98 * 3 / 2.6, "m"),
    ("leakage_length(4 m, 1e-8 m/s, 2.5 m, 1e-3 cm/s)", 100, "m"),
    ("head_under_cover(9 m, 100 m, 50 m)", 6, "m"),
    ("head_under_cover(9 m, 100 m, 50 m, foreshore = 100 m, distance = 200 m)", 9 * 0.135335 / 2.261594, "m"),
    ("uplift_margin(5 m, 3.5 m, 9 kN/m3)", 31.5 - 49.05, "kPa"),
    ("uplift_margin(5 m, 3.5 m, 9 kN/m3, berm_thickness = 2 m, water_weight = 10 kN/m3)", 17.5, "kPa"),
    ("heave_gradient(18.639 kN/m3)", 0.9, ""),
    ("bligh_head(60 m, 15)", 4, "m"),
    ("bligh_head(60 m, 12, cutoff_depth = 6 m)", 6, "m"),
    # Resistance 0.4125 tan 37 = 0.310841. The intrinsic permeability is 2e-11 m2, so the scale is d70 / 1 mm, times
    # (0.208 mm / d70)^0.6. Geometry: 0.2^2.8 = 0.0110378, and 0.91 x 0.2^-0.243125 = 1.34579.
    ("sellmeijer_head(50 m, 10 m, 1.962e-4 m/s, 0.208 mm, viscosity = 1e-6 m2/s)", 4.35061, "m"),
    ("sellmeijer_head(50 m, 10 m, 1.962e-4 / 1.3 * 1 m/s, 0.416 mm)", 4.35061 * 2**0.4, "m"),
    (f"{WATERLINE}.x", 38.5, "m"),
    ("levee_waterline(12 m, 10 m, 7 m, 3, 2).y", 10, "m"),
    ("levee_waterline(-1 m, 10 m, 7 m, 3, 2).x", 57, "m"),
    # L = 42.5714, and 2.5 y^2 - 85.1429 y + 315.875 = 0.
    (f"{EXIT}.y", 4.23708, "m"),
    (f"{EXIT}.x", 12.7112, "m"),
    ("levee_exit_gradient(2)", 0.44721, ""),  # the run of Lizheng below prints 0.447
    ("levee_mean_gradient((30 m, 9 m), (6 m, 2 m))", 7 / 25, ""),
    ("strength_with_depth(4 m, 10 kPa, 1.5 kPa/m)", 16, "kPa"),
    ("strength_with_depth(-4 m, 10 kPa, 1.5 kPa/m)", 10, "kPa"),
    ("shansep(100 kPa)", 22, "kPa"),
    ("shansep(100 kPa, ocr = 32)", 22 * 16, "kPa"),
    ("shansep(100 kPa, 4, ratio = 0.3, exponent = 0.5)", 60, "kPa"),
    ("shansep(10 kPa, minimum = 5 kPa)", 5, "kPa"),
    ("infinite_slope(45 deg, 2 m, 20 kN/m3, 10 kPa, 45 deg, 0.5, 10 kN/m3)", (10 + 15) / 20, ""),
    ("planar_wedge(10 m, 90 deg, 45 deg, 20 kN/m3, 25 kPa, 45 deg)", 1.5, ""),
]
LINES = [
    ("slope_ground(10 m, 2)", [(-30, 0), (0, 0), (20, 10), (50, 10)]),
    ("benched_ground(1, 8 m, 5 m, 0.5, reach = 1)", [(-8, 0), (0, 0), (4, 8), (12, 8)]),
    ("benched_ground(2, 8 m, 5 m, 0.5)", [(-48, 0), (0, 0), (4, 8), (9, 8), (13, 16), (61, 16)]),
    (
        "benched_ground(12, 2 m, 3 m, 2)",
        [(-72, 0), *[(7 * face + 4 * top, 2 * (face + top)) for face in range(12) for top in (0, 1)], (153, 24)],
    ),
    (
        "levee_ground(10 m, 7 m, 3, 2, berm_width = 12 m, berm_thickness = 2 m)",
        [(-42, 0), (-12, 0), (-6, 2), (6, 2), (30, 10), (37, 10), (57, 0), (87, 0)],
    ),
]
CONSTANTS = {
    "beta_gb50068_class2_ductile": 3.2,
    "fs_gb50330_2002_class2": 1.25,
    **{f"beta_en1990_rc{at}_50_years": beta for at, beta in enumerate((3.3, 3.8, 4.3), 1)},
    **{f"beta_en1990_rc{at}_1_year": beta for at, beta in enumerate((4.2, 4.7, 5.2), 1)},
    "cov_unit_weight": (0.05 + 0.1) / 2,
    "cov_tan_friction": (0.1 + 0.2) / 2,
    "cov_cohesion": (0.1 + 0.5) / 2,
    "cov_undrained_strength": (0.1 + 0.4) / 2,
}


def points(line, count, units="si"):
    asked = [f"analyze {axis}{at} = deterministic(line[{at}].{axis})" for at in range(count) for axis in "xy"]
    results = run(f"units {units}\n{USE}let line = {line}\n" + "\n".join(asked))
    return np.array([result["value"] for result in results.values()]).reshape(count, 2)


def exit_and_flow(level, waterline_x, landside, riverside, tailwater=0.0):
    """GB 50286, E.2.1, by root finding: the exit's height, and the discharge over the permeability."""
    length, slant = waterline_x + level * riverside / (2 * riverside + 1), landside + 0.5

    def through(y):
        return (level**2 - y**2) / (2 * (length - landside * y))

    def out(y):
        return (y - tailwater) / slant * (1 + tailwater / (y - tailwater + landside * tailwater / (2 * slant**2)))

    height = optimize.brentq(lambda y: through(y) - out(y), tailwater + 1e-9, level)
    return height, through(height)


@pytest.mark.parametrize("path", MODULES, ids=lambda path: path.stem)
def test_module_lints_clean_and_is_documented(path):
    assert cli_json("lint", path) == []
    lines = path.read_text().splitlines()
    assert lines[0].startswith("# ")
    for above, line in pairwise(lines):
        assert above.startswith("# ") or not line.startswith(("let ", "function "))


@pytest.mark.parametrize(("call", "expected", "unit"), BY_HAND)
def test_function_by_hand(call, expected, unit):
    assert value(call, USE) == approx(expected, rel=2e-5)
    assert value(call, f"units us\n{USE}") == approx(expected * IN_US[unit], rel=2e-5)


@pytest.mark.parametrize(("line", "expected"), LINES, ids=[line for line, _ in LINES])
def test_ground_line(line, expected):
    assert points(line, len(expected)) == approx(np.array(expected))
    assert points(line, len(expected), "us") == approx(np.array(expected) * METRES_IN_US)


@pytest.mark.parametrize(("name", "expected"), CONSTANTS.items())
def test_constant(name, expected):
    assert value(name, USE) == approx(expected)


def test_bare_numbers_take_the_units_of_the_calling_file():
    assert value("uplift_margin(10, 12, 60, water_weight = 62.4)", f"units us\n{USE}") == approx(720 - 624)


@pytest.mark.parametrize("benches", [0, 2.5, 101])
def test_impossible_number_of_benches(benches):
    assert codes(f"{USE}analyze x = deterministic(benched_ground({benches}, 8, 5, 1)[2].x)")


def test_reference_seepage_against_a_published_run():
    """Lizheng's output, posted at co188.com/bbs/thread-1331968-1-1.html: 20 m high, 6 m crest, k = 0.0864 m/day."""
    height, flow = exit_and_flow(18, 52, landside=2, riverside=3, tailwater=2)
    assert height == approx(7.586, abs=1e-3)
    assert 0.0864 * flow == approx(0.258, abs=1e-3)
    assert math.sqrt(height**2 + 2 * flow * (90.828 - 72.414)) == approx(12.950, abs=2e-3)


@pytest.mark.parametrize(("units", "scale"), [("si", 1), ("us", METRES_IN_US)])
def test_water_table_follows_the_reference(units, scale):
    height, flow = exit_and_flow(18, 52, landside=2, riverside=3)
    waterline = "levee_waterline(18 m, 20 m, 6 m, 2, 3)"
    table = points(f"levee_water_table({waterline}, levee_exit_point({waterline}, 2, 3), 2)", 10, units)
    parabola = [(x, math.sqrt(height**2 + 2 * flow * (x - 2 * height))) for x in np.linspace(2 * height, 52, 7)[:-1]]
    assert table / scale == approx(np.array([(-1000, 0), (0, 0), *parabola, (52, 18), (1052, 18)]))


def test_empty_berm_and_empty_river_change_nothing():
    soil = f"{USE}soil clay {{ unit_weight = 19; cohesion = 20; friction = 15 }}\n"
    section = "geometry {{ ground = {}; bottom = -3; layer clay }}\n"
    typed = section.format("[(-30, 0), (0, 0), (30, 10), (37, 10), (67, 0), (97, 0)]") + "water { table = 0 }"
    built = section.format("levee_ground(10, 7, 3, 3)") + (
        "let edge = levee_waterline(0, 10, 7, 3, 3)\n"
        "water { table = levee_water_table(edge, levee_exit_point(edge, 3, 3), 3) }"
    )
    assert fs(soil + built) == approx(fs(soil + typed), rel=1e-3)


@pytest.mark.parametrize(
    "strength", ["strength_with_depth(here.depth, 0, 5)", "shansep(here.effective_stress, 1, 0.25)"]
)
def test_strength_on_a_plane(strength):
    """With su a quarter of the overburden, any plane at an angle a has F = 0.25 / (sin a cos a)."""
    section = (
        f"{USE}soil clay {{ unit_weight = 20; cohesion = {strength} }}\n"
        "geometry { ground = slope_ground(10, 1); bottom = -5; layer clay }"
    )
    assert fs(section, "janbu", "polyline([(0, 0), (20, 10)])") == approx(0.25 / 0.4, rel=1e-3)
