"""Ponds, seams and polygons are weighed rightly."""

import numpy as np
import pytest
from helpers import CLAY, CUT, METHODS, codes, fs
from pytest import approx
from reference import Layered

GROUND = [(0, 0), (20, 0), (40, 10), (70, 10)]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level", [4, 10, 500])
@pytest.mark.parametrize("face", ["(40, 10)", "(20, 3), (32, 3), (32, 5), (40, 10)"])
def test_slope_in_still_water_equals_the_buoyant_one(method, level, face):
    section = CLAY + CUT.replace("(40, 10)", face)
    buoyant = (
        section.replace("layer clay", f"layer clay; layer sunk below {level}")
        + "soil sunk { unit_weight = 19 - 9.81; cohesion = 10; friction = 25 }"
    )
    surface = "arc(from = 16, to = 48, radius = 25)"
    assert fs(section + f"water {{ table = {level} }}", method, surface) == approx(
        fs(buoyant, method, surface), rel=2e-6
    )


def test_few_slices_do_not_straddle_a_thin_seam_or_a_steep_end():
    section = (
        CLAY
        + "soil seam { unit_weight = 19; cohesion = 400 }\n"
        + CUT.replace("layer clay", "layer clay; layer seam below 5.05; layer clay below 5")
    )
    tilt = np.arctan2(10, 27)
    radius = np.hypot(27, 10) / 2 / np.sin(0.98 * (np.pi / 2 - tilt))
    expected = Layered(GROUND, -10, [(99, 19, 10, 25), (5.05, 19, 400, 0), (5, 19, 10, 25)]).bishop(
        18, 45, 0.98, count=5000
    )
    assert fs(section, surface=f"arc(18, 45, {radius})", slices=25) == approx(expected, rel=2e-3)


def test_river_level_that_floods_the_landside_is_warned_of():
    levee = (
        CLAY
        + "geometry { ground = [(0, 0), (30, 10), (35, 10), (65, 0)]; bottom = -5; layer clay }\nwater { table = 8 }"
    )
    assert "flooded-landside" in codes(levee, "warning")


def test_polygon_equals_the_same_layer_drawn_with_lines():
    soils = CLAY + "soil soft { unit_weight = 16; cohesion = 12 }\n"
    lines = CUT.replace("layer clay", "layer clay; layer soft below [(0, -1), (70, 2)]; layer clay below -4")
    polygon = CUT.replace("layer clay", "layer clay; layer soft inside [(0, -1), (70, 2), (70, -4), (0, -4)]")
    assert fs(soils + polygon) == approx(fs(soils + lines), rel=1e-5)


@pytest.mark.parametrize("water", ["", "; water_depth = 2"])
def test_crack_under_a_pond_has_the_ponds_pressure(water):
    buoyant = CLAY.replace("19", "19 - 9.81") + CUT + "crack { depth = 2 }"
    sunk = CLAY + CUT + f"water {{ table = 15 }}\ncrack {{ depth = 2{water} }}"
    assert fs(sunk, surface="arc(20, 46, 25)") == approx(fs(buoyant, surface="arc(20, 46, 25)"), rel=1e-6)


def surveyed(points):
    """Smooth where the arcs come out, lest they come out twice."""
    x = np.linspace(0, 70, points)
    scatter = np.random.default_rng(points).normal(0, 0.05, points) * ((x > 18) & (x < 47))
    y = np.interp(x, *np.transpose(GROUND)) + scatter
    ground = [(round(a, 4), round(b, 4)) for a, b in zip(x.tolist(), y.tolist(), strict=True)]
    return ground, CUT.replace(str(GROUND), str(ground))


@pytest.mark.parametrize("points", [90, 3000])
def test_surveyed_ground_weighs_what_thin_columns_do(points):
    ground, cut = surveyed(points)
    section = CLAY + "soil soft { unit_weight = 12; cohesion = 30 }\n" + cut.replace("clay", "clay; layer soft below 4")
    rise = np.diff(np.interp([15, 48], *np.transpose(ground)))[0]
    radius = np.hypot(33, rise) / 2 / np.sin(0.7 * (np.pi / 2 - np.arctan2(rise, 33)))
    expected = Layered(ground, -10, [(99, 19, 10, 25), (4, 12, 30, 0)]).bishop(15, 48, 0.7, count=30_000)
    assert fs(section, surface=f"arc(15, 48, {radius})") == approx(expected, rel=5e-4)


@pytest.mark.parametrize("method", ["bishop", "janbu", "spencer"])
def test_surveyed_slope_in_still_water_equals_the_buoyant_one(method):
    cut, surface = surveyed(400)[1], "arc(from = 16, to = 48, radius = 25)"
    assert fs(CLAY + cut + "water { table = 13 }", method, surface) == approx(
        fs(CLAY.replace("19", "19 - 9.81") + cut, method, surface), rel=1e-3
    )
