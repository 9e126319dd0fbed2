"""A tension crack ends a deep slide, and hides no shallow one."""

import pytest
from helpers import CLAY, CUT, METHODS, fs, solve
from pytest import approx

STEP = (
    CLAY + "geometry { ground = [(-30, 0), (0, 0), (0, 3), (30, 3), (70, 13), (120, 13)]; bottom = -10; layer clay }\n"
)


@pytest.mark.parametrize(("method", "search"), [("bishop", "circles()"), ("janbu", "polylines()")])
def test_slide_that_is_shallower_than_the_crack_is_still_found(method, search):
    result = solve(STEP + "crack { depth = 3.5 }", method, search)
    assert result["fs"] == approx(fs(STEP, method, search), rel=5e-3)
    assert any("too shallow for the crack" in text for text in result["warnings"])


def test_crack_that_suits_the_slide_warns_of_nothing():
    assert solve(CLAY + CUT + "crack { depth = 1 }")["warnings"] == []


@pytest.mark.parametrize("method", METHODS)
def test_given_surface_that_the_crack_cannot_end_is_taken_whole(method):
    arc = "arc(22, 38, 30)"
    assert fs(CLAY + CUT + "crack { depth = 4 }", method, arc) == approx(fs(CLAY + CUT, method, arc))


@pytest.mark.parametrize("depth", [1.999, 2, 2.001])
def test_janbus_correction_takes_the_soil_of_the_base_where_the_crack_ends_on_a_boundary(depth):
    section = (
        "soil sand { unit_weight = 19; friction = 33 }\nsoil clay { unit_weight = 19; cohesion = 40 }\n"
        + CUT.replace("layer clay", "layer sand; layer clay below 8")
        + f"crack {{ depth = {depth} }}"
    )
    surface = "polyline([(20, 0), (36, 0), (46, 10)])"
    # The chord runs from (20, 0) to the foot of the crack at (44, 8).
    ratio = 16 * 8 / (24**2 + 8**2)
    assert fs(section, "janbu_corrected", surface) / fs(section, "janbu", surface) == approx(
        1 + 0.69 * (ratio - 1.4 * ratio**2), rel=2e-4
    )


@pytest.mark.parametrize("mode", ["active", "passive"])
@pytest.mark.parametrize(
    ("method", "search"), [("bishop", "circles()"), ("spencer", "circles()"), ("janbu", "polylines()")]
)
def test_steep_anchor_at_the_top_of_a_wall_drags_no_sliver_down(method, search, mode):
    """A passive one never lowers F. Prestress that points down a steep slide does, a little."""
    wall = """soil clay { unit_weight = 19; cohesion = 35 }
    geometry { ground = [(-10, 0), (0, 0), (0, 7), (25, 7)]; bottom = -3; layer clay }
    crack { depth = 2.5 }\n"""
    nail = f"anchor top {{ head = (0, 6.5); tail = (10, 1); force = 150; mode = {mode} }}"
    assert fs(wall + nail, method, search) > (0.997 if mode == "passive" else 0.9) * fs(wall, method, search)
