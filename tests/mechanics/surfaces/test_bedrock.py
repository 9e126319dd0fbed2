"""A bottom that is a line, and the surfaces that follow it."""

import numpy as np
import pytest
from helpers import CLAY, CUT, METHODS, codes, fs, run, solve
from pytest import approx

ROCK = [(0, -3), (24, -1), (40, 3), (55, 4), (70, 9)]
ON_ROCK = CLAY + CUT.replace("-10", str(ROCK))
HARD = "soil rock { unit_weight = 19; cohesion = 3000 }\n"


@pytest.mark.parametrize(("method", "surface"), [("bishop", "circles()"), ("spencer", "polylines()")])
def test_bedrock_stops_a_search_as_a_hard_layer_does(method, surface):
    layered = CLAY + HARD + CUT.replace("layer clay", f"layer clay; layer rock below {ROCK}")
    assert fs(ON_ROCK, method, surface) == approx(fs(layered, method, surface), rel=3e-3)


def test_given_surface_may_not_cut_it():
    slope = "slope s {{ method = janbu; surface = {} }}"
    for surface in ("circle((26, 22), 23)", "polyline([(19, 0), (48, 3), (56, 10)])"):
        assert codes(ON_ROCK + slope.format(surface)) == ["bad-surface"]
    assert codes(ON_ROCK + slope.format("polyline([(21, 0.5), (24, -1), (40, 3), (50, 10)])")) == []


@pytest.mark.parametrize("method", [*METHODS[2:], "corps_2"])
def test_composite_is_the_polyline_through_its_points(method):
    x = np.union1d(np.linspace(8, 53, 4000), [24, 40])
    y = np.maximum(22 - np.sqrt(28**2 - (x - 26) ** 2), np.interp(x, *np.transpose(ROCK)))
    polyline = f"polyline({list(zip(x.tolist(), y.tolist(), strict=True))})"
    assert fs(ON_ROCK, method, "composite((26, 22), 28)", 400) == approx(fs(ON_ROCK, method, polyline), rel=5e-4)


def test_bishop_on_a_composite_by_fredlund_and_krahns_moments():
    edges = np.linspace(26 - np.sqrt(28**2 - 22**2), 26 + np.sqrt(28**2 - 12**2), 4001)
    levels = np.maximum(22 - np.sqrt(28**2 - (edges - 26) ** 2), np.interp(edges, *np.transpose(ROCK)))
    x, y, angle = (
        (edges[1:] + edges[:-1]) / 2 - 26,
        (levels[1:] + levels[:-1]) / 2 - 22,
        np.arctan2(np.diff(levels), np.diff(edges)),
    )
    weight, length = (
        19 * (np.interp(x + 26, [20, 40], [0, 10]) - y - 22) * np.diff(edges),
        np.diff(edges) / np.cos(angle),
    )
    lever, arm, tan, factor = (
        x * np.sin(angle) - y * np.cos(angle),
        x * np.cos(angle) + y * np.sin(angle),
        np.tan(np.radians(25)),
        2,
    )
    for _ in range(60):
        normal = (weight - 10 * length * np.sin(angle) / factor) / (np.cos(angle) + np.sin(angle) * tan / factor)
        factor = (10 * length + normal * tan) @ lever / (weight @ x - normal @ arm)
    assert fs(ON_ROCK, "bishop", "composite((26, 22), 28)", 400) == approx(factor, rel=2e-4)


def test_composite_ends_where_the_rock_is_bare():
    bare = CLAY + CUT.replace("-10", "0")
    cut_short = CLAY + "geometry { ground = [(20, 0), (40, 10), (70, 10)]; bottom = 0; layer clay }"
    found = solve(bare, "spencer", "composite((26, 22), 28)")
    assert found["surface"]["exit"] == approx([20, 0], abs=1e-5)
    assert found["fs"] == approx(fs(cut_short, "spencer", "composite((26, 22), 28, between = [20, 51.298])"), rel=1e-4)


@pytest.mark.parametrize("bottom", ["0", "-1.5", str(ROCK), "[(0, 2), (30, 2), (30, -2), (70, -2)]"])
def test_search_of_composites_beats_circles_and_can_be_pasted(bottom):
    section = "soil clay { unit_weight = 19; cohesion = 25; friction = 3 }\ncrack { depth = 1 }\n" + CUT.replace(
        "-10", bottom
    )
    found = solve(section, "bishop", "composites()")
    assert found["fs"] < 1.0005 * fs(section)
    assert fs(section, "bishop", found["surface"]["text"]) == approx(found["fs"], rel=2e-4)


def test_random_bedrock_with_a_search_for_every_sample():
    """F falls as the rock goes down, so pf is the chance that it lies under the level at which F is at the limit."""
    section = "soil clay { unit_weight = 19; cohesion = 30 }\n" + CUT.replace("-10", "[(0, z), (70, z + 2)]")
    limit = fs(section + "param z = -5", surface="composites()")
    text = (
        f"random z ~ uniform(-6, -2)\nslope s {{ method = bishop; surface = composites() }}\nanalyze it "
        f"= monte_carlo(s.fs < {limit}, 2000, sampling = latin_hypercube)"
    )
    assert run(section + text)["it"]["pf"] == approx(0.25, abs=0.015)


@pytest.mark.parametrize(
    "rock", ["[(0, -8), (40, -3), (70, -6)]", "[(0, -8), (30, -8), (30, -3), (50, -3), (50, -6), (70, -6)]"]
)
def test_no_water_flows_through_bedrock(rock):
    flow = "seepage flow { left = 0; right = 8 }\nanalyze it = deterministic(flow.discharge)\n"
    soils = CLAY.replace("19;", "19; permeability = 1e-5;") + flow
    tight = (
        soils + "soil rock { permeability = 0 }\n" + CUT.replace("layer clay", f"layer clay; layer rock below {rock}")
    )
    assert run(soils + CUT.replace("-10", rock))["it"]["value"] == approx(run(tight)["it"]["value"], rel=5e-3)
