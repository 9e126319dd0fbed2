"""Searches find what is easily missed, and say when they may not have."""

import pytest
from helpers import CLAY, CUT, diagnose, fs, solve
from pytest import approx


def test_search_finds_a_small_steep_bench_in_a_long_section():
    bench = "(300, 30), (310, 30), (311, 34), (330, 34)"
    alone = fs(CLAY + f"geometry {{ ground = [{bench}]; bottom = 20; layer clay }}")
    whole = fs(
        CLAY + f"geometry {{ ground = [(-400, 0), (0, 0), (120, 30), {bench}, (900, 34)]; bottom = -20; layer clay }}"
    )
    assert whole == approx(alone, rel=1e-4)


def test_search_takes_the_weaker_side_unless_told():
    levee = (
        CLAY + "geometry { ground = [(0, 0), (20, 0), (50, 10), (55, 10), (70, 0), (90, 0)]; bottom = -10; layer clay }"
    )
    either, left = solve(levee), solve(levee, surface="circles(toward = left)")
    assert (either["surface"]["toward"], left["surface"]["toward"]) == ("right", "left")
    assert either["fs"] < left["fs"]


@pytest.mark.parametrize(
    ("section", "surface", "word"),
    [
        (CLAY + CUT, "circles(entry = [50, 60])", "`entry`"),
        (CLAY + CUT, "circles(exit = [5, 10])", "`exit`"),
        (CLAY + CUT, "circles(min_depth = 9)", "`min_depth`"),
        (CLAY + CUT.replace("(70, 10)", "(41, 10)"), "circles()", "side of the section"),
        (CLAY.replace("25", "0") + CUT.replace("-10", "-3"), "circles()", "`bottom`"),
    ],
)
def test_search_says_when_it_stops_on_a_limit(section, surface, word):
    assert any(word in text for text in solve(section, surface=surface)["warnings"])


def test_search_inside_its_limits_warns_of_nothing():
    assert solve(CLAY + CUT, surface="circles(entry = [35, 60], exit = [5, 30], min_depth = 1)")["warnings"] == []


def test_search_says_when_its_method_cannot_solve_the_critical_circle():
    section = "soil clay { unit_weight = 19; cohesion = 13; friction = 37 }\n" + CUT.replace("(40, 10)", "(22, 10)")
    result = solve(section, "spencer")
    assert result["fs"] < 1.02 * fs(section) or any("too high" in text for text in result["warnings"])


def test_level_ground_has_no_factor_of_safety():
    result = solve(CLAY + "geometry { ground = [(0, 0), (50, 0)]; bottom = -10; layer clay }")
    assert "fs" not in result and "no admissible surface" in result["error"]


@pytest.mark.parametrize("thickness", [0.5, 0.02])
def test_polylines_follow_a_thin_bent_seam(thickness):
    foot = [(0, -2), (28, -2), (36, 0.5), (70, 2)]
    section = CLAY + "soil seam { unit_weight = 19; friction = 8 }\n"
    section += CUT.replace(
        "layer clay", f"layer clay; layer seam below {[(x, y + thickness) for x, y in foot]}; layer clay below {foot}"
    )
    by_hand = fs(section, "spencer", "polyline([(17, 0), (20, -1.99), (28, -1.99), (36, 0.51), (38, 0.6), (46, 10)])")
    found = solve(section, "spencer", "polylines()")
    assert 0.85 * by_hand < found["fs"] <= by_hand
    assert fs(section, "spencer", found["surface"]["text"]) == approx(found["fs"], rel=1.01e-4)


def test_swapped_ranges_are_named_as_such():
    for toward in ("both", "left"):
        slope = f"slope s {{ method = bishop; surface = circles({toward}, entry = [5, 25], exit = [35, 60]) }}"
        assert any("swapped" in found.message for found in diagnose(CLAY + CUT + slope))
    assert "swapped" in solve(CLAY + CUT, surface="circles(entry = [5, 25], exit = [35, 60])")["error"]
