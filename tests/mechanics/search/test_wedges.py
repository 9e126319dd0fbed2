"""`polylines()` finds blocks that several weak layers cut out, and says when it has reason to doubt a surface."""

import pytest
from helpers import fs, solve
from pytest import approx
from reference import Layered

ROCK = """soil rock { unit_weight = 21; cohesion = 35; friction = 32 }
soil gouge { unit_weight = 21; cohesion = 2; friction = 13 }
"""
GROUND = [(-30, 0), (0, 0), (24, 16), (80, 16)]


def fault(*line):
    """A layer of gouge about that line, 0.1 m thick when measured upright."""
    corners = [(x, y + 0.05) for x, y in line] + [(x, y - 0.05) for x, y in line[::-1]]
    return f"layer gouge inside {corners}"


WEDGES = {
    "seam and fault": (-8, [fault((-31, 2), (81, 2)), fault((18, -2), (37, 17))], [(3, 2), (22, 2), (36, 16)]),
    "bottom and fault": (
        0,
        [fault((-31, 0.05), (81, 0.05)), fault((19, -1), (31, 17))],
        [(0.075, 0.05), (19.7, 0.05), (30.333, 16)],
    ),
    "seam and two faults": (
        -8,
        [fault((-31, 2), (81, 2)), fault((12, 0), (46, 17)), fault((22, 3), (36, 17))],
        [(3, 2), (16, 2), (26, 7), (35, 16)],
    ),
}


@pytest.mark.parametrize("method", ["janbu", "spencer", "morgenstern_price"])
@pytest.mark.parametrize("kind", WEDGES)
def test_search_is_no_higher_than_a_wedge_known_by_construction(kind, method):
    bottom, faults, corners = WEDGES[kind]
    section = f"{ROCK}geometry {{ ground = {GROUND}; bottom = {bottom}; layer rock; {'; '.join(faults)} }}"
    wedge, found = fs(section, method, f"polyline({corners})"), solve(section, method, "polylines(min_depth = 2)")
    assert 0.85 * wedge < found["fs"] < 1.003 * wedge
    if method == "spencer":
        assert wedge == approx(Layered(GROUND, bottom, [(99, 21, 2, 13)]).spencer(corners), rel=2e-3)


def test_free_surface_far_under_the_best_circle_is_doubted():
    """Prandtl's exact F is 5.14 * 20 / 100, and the best circle's 5.52 * 20 / 100."""
    section = """soil clay { unit_weight = 18; cohesion = 20 }
    geometry { ground = [(-20, 0), (24, 0)]; bottom = -12; layer clay }
    load strip { from = 0; to = 4; pressure = 100 }"""
    result = solve(section, "spencer", "polylines(min_depth = 1)")
    assert 0.9 < result["fs"] < 1.104
    assert result["fs"] > 1.01 or any("under the best circle" in text for text in result["warnings"])
