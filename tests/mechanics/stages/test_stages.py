"""Stages, stress history and D-Stability's conventions, against sums over thin slices that are written out here."""

import numpy as np
import pytest
from helpers import CLAY, CUT, cli, codes, run
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import norm

GROUND, WATER = np.array([(0, 0), (20, 0), (40, 10), (70, 10)], float).T, 9.81
CIRCLE = "circle(center = (26, 18), radius = 21)"
SHANSEP = (
    "use strength\nsoil clay {{ unit_weight = 19; strength = shansep(here.effective_stress, "
    "here.ocr, 0.3, 0.8); {} }}\n"
)


def ground(x):
    return np.interp(x, *GROUND)


def thin_slices(base, left=0.0, right=70.0):
    edges = np.linspace(left, right, 40_001)
    x, levels = (edges[1:] + edges[:-1]) / 2, base(edges)
    y, tangent = (levels[1:] + levels[:-1]) / 2, np.diff(levels) / np.diff(edges)
    inside = y < ground(x)
    return x[inside], y[inside], tangent[inside], edges[1] - edges[0]


X, Y, TANGENT, WIDTH = thin_slices(lambda x: 18 - np.sqrt(21**2 - (x - 26) ** 2), 6, 46)
TOTAL = 19 * (ground(X) - Y)


def undrained(strength, vertical=TOTAL):
    return 21 * (strength * np.hypot(1, TANGENT)).sum() / (vertical * (X - 26)).sum()


def shansep(stress, greatest):
    return 0.3 * stress * (np.maximum(greatest, stress) / stress) ** 0.8


def under(table):
    """The effective stress under a table that follows the ground where that is lower."""
    return TOTAL - WATER * np.maximum(np.minimum(table, ground(X)) - Y, 0)


def table(level):
    return f"table = [(0, 0), (20, 0), ({20 + 2 * level}, {level}), (70, {level})]"


def factor(text, options="", method="bishop", surface=CIRCLE):
    slope = f"slope s {{ method = {method}; surface = {surface}; slices = 400; {options} }}"
    return run(f"{text}\n{slope}\nanalyze it = deterministic(s)")["it"]["fs"]


WATERS = f"water low {{ {table(1)} }}\nwater middle {{ {table(4)} }}\nwater high {{ {table(9)} }}\n"
CHAIN = "stage a { water = middle }\nstage b { after = a; water = low }\nstage c { after = b; water = high }\n"


@pytest.mark.parametrize(
    ("state", "greatest"),
    [
        ("", under(1)),
        ("pop = 20", np.maximum(under(4) + 20, under(1))),
        ("ocr = 1.3", np.maximum(1.3 * under(4), under(1))),
        ("yield_stress = 100", np.maximum(100, under(1))),
        ("pop = 20; state_in = b", under(1) + 20),
        ("pop = 5; state_in = c", under(9) + 5),
        ("pop = 3 kPa/m * (10 m - here.y)", np.maximum(under(4) + 3 * (10 - Y), under(1))),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_yield_stress_is_carried_through_the_stages(state, greatest):
    found = factor(SHANSEP.format(state) + CUT + WATERS + CHAIN, "stage = c")
    assert found == approx(undrained(shansep(under(9), greatest)), rel=1e-3)


def test_a_cut_remembers_the_ground_that_was_dug_away_and_a_refill_does_not():
    level = "geometry flat { ground = [(0, 10), (70, 10)]; bottom = -10; layer clay }\n"
    dug = "geometry dug { ground = [(0, -5), (70, -5)]; bottom = -10; layer clay }\n"
    text = SHANSEP.format("") + CUT + level + dug + CUT.replace("geometry", "geometry cut")
    text += "stage a { geometry = flat }\nstage b { after = a; geometry = cut }\n"
    text += "stage c { after = a; geometry = dug }\nstage d { after = c; geometry = cut }\n"
    assert factor(text, "stage = b") == approx(undrained(shansep(TOTAL, 19 * (10 - Y))), rel=2e-3)
    assert factor(text, "stage = d") == approx(undrained(0.3 * TOTAL), rel=1e-3)


@pytest.mark.parametrize("spread", [0, 30])
def test_a_load_raises_strength_by_its_degree_of_consolidation(spread):
    load = f"load road {{ from = 40.5; to = 44; pressure = 50; consolidation = 30 %; spread = {spread} }}\n"
    wider = (ground(X) - Y) * np.tan(np.radians(spread))
    stress = 50 * 3.5 / (3.5 + 2 * wider) * (np.abs(X - 42.25) < 1.75 + wider)
    expected = undrained(0.3 * (under(9) + stress * np.where(Y < 9, 0.3, 1)), TOTAL + stress)
    assert factor(SHANSEP.format("") + CUT + f"water {{ {table(9)} }}\n" + load) == approx(expected, rel=1e-3)


def resistance(stress, tangent, cohesion, friction, factor, is_floored):
    """For each unit of width."""
    held = np.maximum(tangent, np.tan(np.arctan(friction) / 2 - np.pi / 4)) if is_floored else tangent
    normal = (stress - cohesion * held / factor) / (1 + friction * held / factor)
    return (cohesion + friction * (np.maximum(normal, 0) if is_floored else normal)) * np.hypot(1, tangent)


def bishop(cohesion, friction, is_floored=False, stress=TOTAL):
    driving = (TOTAL * (X - 26)).sum() / 21
    return brentq(lambda f: resistance(stress, TANGENT, cohesion, friction, f, is_floored).sum() / driving - f, 0.5, 9)


def test_floor_on_the_normal_stress():
    text, friction = CLAY.replace("cohesion = 10", "cohesion = 60") + CUT, np.tan(np.radians(25))
    floored, plain = bishop(60, friction, True), bishop(60, friction)
    assert floored > 1.001 * plain
    assert factor(text, "conventions = d_stability") == approx(floored, rel=2e-4)
    assert factor(text) == approx(plain, rel=2e-4)


def test_dilatancy_and_a_strength_on_each_side_of_the_table():
    phi, psi = np.radians([25, 10])
    share, is_wet = np.cos(phi) * np.cos(psi) / (1 - np.sin(phi) * np.sin(psi)), Y < 4
    text = CLAY.replace(" }", "; dilatancy = 10; wet_strength = 35 }") + CUT + f"water {{ {table(4)} }}"
    expected = bishop(np.where(is_wet, 35, 10 * share), np.where(is_wet, 0, share * np.tan(phi)), stress=under(4))
    assert factor(text) == approx(expected, rel=1e-3)


def uplift_van(level, is_floored):
    """Passive about (18, 6), active about (28, 14), on a bar at -4."""

    def base(x):
        passive, active = (
            6 - np.sqrt(10**2 - np.minimum(x - 18, 0) ** 2),
            14 - np.sqrt(18**2 - np.maximum(x - 28, 0) ** 2),
        )
        return np.where(x < 18, passive, active)

    x, y, tangent, width = thin_slices(base, 9, 45.9)
    total = 19 * (ground(x) - y)
    stress = total - WATER * np.maximum(np.minimum(level, ground(x)) - y, 0)

    def excess(f):
        shear, sides = width * resistance(stress, tangent, 10, np.tan(np.radians(25)), f, is_floored) / f, []
        for center, radius, part, sign in ((18, 10, x < 18, -1), (28, 18, x > 28, 1)):
            height, wet = ground(center) + 4, min(level, ground(center)) + 4
            water, moment = WATER * wet**2 / 2, (width * total * (x - center) - radius * shear)[part].sum()
            sides.append(water + (sign * moment - water * (radius - wet / 3)) / (radius - height / 3))
        return sides[1] - sides[0] - shear[(x >= 18) & (x <= 28)].sum()

    return brentq(excess, 0.8, 9)


@pytest.mark.parametrize("options", ["", "conventions = d_stability"])
@pytest.mark.parametrize("level", [1, 9])
def test_uplift_van_both_ways(level, options):
    text, expected = CLAY + CUT + f"water {{ {table(level)} }}", uplift_van(level, bool(options))
    surface = "double_circle(left = (18, 6), right = (28, 14), level = -4)"
    assert factor(text, options, "uplift_van", surface) == approx(expected, rel=1e-3)
    mirrored = "double_circle(left = (-28, 14), right = (-18, 6), level = -4)"
    assert factor(text.replace("(", "(-"), options, "uplift_van", mirrored) == approx(expected, rel=1e-3)


def test_search_over_double_circles_includes_the_circles_and_can_be_pasted():
    seam = "soil weak { unit_weight = 19; cohesion = 12 }\nsoil rock { unit_weight = 19; cohesion = 200 }\n"
    text = CLAY + seam + CUT.replace(" }", "; layer weak below -3; layer rock below -3.5 }")
    found = run(f"{text}slope s {{ method = uplift_van; surface = double_circles() }}\nanalyze it = deterministic(s)")[
        "it"
    ]
    assert found["fs"] < factor(text, surface="circles()")
    assert "level = -3.5" in found["surface"]["text"]
    assert factor(text, "", "uplift_van", found["surface"]["text"]) == approx(found["fs"], rel=3e-3)


@pytest.mark.parametrize(
    "layers", ["layer weak below -4", "layer weak inside [(18, -4), (28, -4), (28, -3.99), (18, -3.99)]"]
)
def test_a_base_on_a_boundary_takes_the_weaker_soil(layers):
    def with_layers(layers, level):
        text = CLAY + "soil weak { unit_weight = 19; cohesion = 12 }\n" + CUT.replace(" }", f"; {layers} }}")
        surface = f"polyline([(12, 0), (18, {level}), (28, {level}), (46, 10)])"
        return factor(text, "conventions = d_stability", "spencer", surface)

    inside = with_layers("layer weak inside [(18, -4.01), (28, -4.01), (28, -3.999), (18, -3.999)]", -4)
    assert with_layers(layers, -4) == approx(inside, rel=3e-3)


def test_one_limit_state_joins_stages_that_share_a_variable():
    text = "random c ~ normal(40, 6)\nsoil clay { unit_weight = 19; cohesion = c }\n" + CUT
    text += (
        "load fill { from = 40; to = 44; pressure = 40 }\nstage bare {}\nstage loaded { after = bare; "
        "loads = [fill] }\n"
    )
    text += "".join(
        f"slope {n[0]} {{ method = bishop; surface = {CIRCLE}; stage = {n} }}\n" for n in ("bare", "loaded")
    )
    found = run(text + "analyze it = monte_carlo(b.fs > 1 and l.fs < 1, 100_000)")["it"]
    needed = np.array([1 / undrained(1), 1 / undrained(1, TOTAL + 40 * (np.abs(X - 42) < 2))])
    assert found["pf"] == approx(np.diff(norm.cdf(needed, 40, 6))[0], rel=0.03)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("stage a { after = b }\nstage b { after = a }", "cycle"),
        ("slope s { method = bishop; surface = circles(); drawdown = b_bar }", "bad-stage"),
        (
            WATERS + CHAIN + "slope s { method = bishop; surface = circles(); stage = b; drawdown = three_stage }",
            "bad-stage",
        ),
        ("slope s { method = uplift_van; surface = polylines() }", "method-and-surface"),
        ('todo "add the wall"', "todo"),
    ],
)
def test_refusals(text, code):
    assert code in codes(CLAY + CUT + text)


def test_plot_draws_each_stage(tmp_path):
    (tmp_path / "a.slope").write_text(CLAY + CUT + WATERS + CHAIN.replace(" b", " second").replace(" c ", " third "))
    assert cli("plot", tmp_path / "a.slope", "-o", tmp_path / "a.svg").exit_code == 0
    assert all(name in (tmp_path / "a.svg").read_text() for name in ("second", "third"))
