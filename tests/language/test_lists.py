"""Comprehensions, local names, and the functions of lists."""

import math
import statistics

import numpy as np
import pytest
from helpers import CUT, codes, diagnose, fs, run, value
from pytest import approx
from scipy import stats


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("sum([i^2 for i in range(1, 5)])", 55),
        ("sum([x * y for (x, y) in [(1, 2), (3, 4)]])", 14),
        ("sum([x * y for x, y in [(1, 2), (3, 4)] if x > 1])", 12),
        ("count([0 for i in range(1, 4)\n for j in range(1, i)])", 10),
        ("sum([sum([i for i in range(0, i)]) for i in [2, 3]])", 9),
        ("sum([2 in for i in [1, 2]])", 0.1016),
        ("sum([])", 0),
        ("mean([1 m, 50 cm, 3])", 1.5),
        ("sd([2, 4, 4, 5, 9])", statistics.stdev([2, 4, 4, 5, 9])),
        ("interpolate([(0 day, 8 m), (2 day, 4 m)], 12 h)", 7),
        ("interpolate([(0, 8), (2, 4)], 5) + interpolate([(0, 8), (2, 4)], -5)", 12),
        ("interpolate([(2, 4), (0, 8)], 0.5)", 7),
        ("interpolate([(0, 1), (1, 1), (1, 5), (2, 7)], 1.5)", 6),
        ("1e-4 cm/sec + 3.6 mm/hr", 2e-6),
    ],
)
def test_value(expression, expected):
    assert value(expression) == approx(expected)


@pytest.mark.parametrize(
    "function",
    [
        "function f(a, b) { let s = a + b; s * s }",
        "function f(a, b)\n{\n  let s = (a +\n b)  # a sum\n\n  let let = s\n  let * s\n}",
        "let s = 100\nfunction f(a, b) = { let s = a + b; g(s) * s }\nfunction g(x) { x + s - 100 }",
    ],
)
def test_local_names(function):
    assert value("f(1, 2)", function) == 9


def test_a_users_names_win_over_the_new_ones():
    own = "param count = 4; param sec = 2; param if = 3; function sum(a, b) = a - b"
    assert value("sum(count, 1) * if + 6 m/sec / 1 m", own) == 12


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("random n ~ normal(3, 1)\nlet a = [i for i in range(0, n)]", "not-constant"),
        ("random n ~ normal(3, 1)\nlet a = [i for i in [1, 2] if i < n]", "not-constant"),
        ("let a = [i for i in 3]", "wrong-kind"),
        ("let a = [x for (x, y) in [1, 2]]", "wrong-kind"),
        ("let a = [i for i in [1]]\nlet b = i", "unknown-name"),
        ("let a = [0 for i in range(1, 9000) for j in range(1, 9000)]", "too-large"),
        ("let a = range(1, 9000)\nlet b = [sum(a) for i in a]", "too-large"),
        ("function f(a) { let a = 1; a }", "duplicate"),
        ("function f(a) { let b = c; let c = 1; b }", "unknown-name"),
        ("function f(a) { let b = 1 }", "syntax"),
        ("function f(a) { a; a }", "syntax"),
        ("let a = sum([1 m, 2 kPa])", "dimension"),
        ("let a = sd([1])", "wrong-kind"),
        ("let a = interpolate([(0, 1), (2, 1), (1, 3)], 1)", "out-of-range"),
        ("let a = interpolate([(0 m, 1), (2 m, 1)], 1 kPa)", "dimension"),
    ],
)
def test_one_fault_gives_one_error(text, code):
    assert codes(text) == [code]


def test_lists_of_random_values():
    text = "random a ~ normal(0, 1); random b ~ normal(0, 1)\n"
    found = run(text + "analyze it = form(mean([a + b * i / 1000 for i in range(0, 2000)]) > 3)")
    assert found["it"]["beta"] == approx(3 / math.sqrt(2), rel=1e-4)
    found = run(text + "analyze it = form(interpolate([(0, 0), (10 + a, 20), (50, 20)], 5) > 12.5)")
    assert found["it"]["beta"] == approx(2, rel=1e-3)


def test_interpolated_strength_is_the_formula_that_it_stands_for():
    soil = "soil clay {{ unit_weight = 19; cohesion = {} }}\n" + CUT.replace("{", "{{").replace("}", "}}")
    table = "interpolate([(0 m, 20 kPa), (4 m, 28 kPa), (4 m, 40 kPa), (100 m, 40 kPa)], here.depth)"
    formula = "if(here.depth < 4 m, 20 kPa + 2 kPa/m * here.depth, 40 kPa)"
    assert fs(soil.format(table), surface="circle((28, 20), 24)") == approx(
        fs(soil.format(formula), surface="circle((28, 20), 24)")
    )


def test_level_stretch_of_a_frequency_curve_truncates_and_samples():
    """Between its points the curve is straight on Gumbel paper."""
    curve = "random h ~ frequency_curve(exceedance = [(5, 0.5), (7, 0.1), (7, 0.05), (9, 0.01)]) in [0, 12]\n"
    variates = stats.gumbel_r.isf([0.05, 0.01])
    over_8, over_12 = stats.gumbel_r.sf(variates[0] + np.diff(variates) * [0.5, 2.5])
    found = run(curve + "analyze it = monte_carlo(h > 8, 400_000)\nanalyze first = form(h > 8)")
    assert [found[name]["pf"] for name in ("it", "first")] == approx([(over_8 - over_12) / (1 - over_12)] * 2, rel=0.03)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("soil a { cohesion = 1,200 psf }", "write `1200`"),
        ("param n = 1,200,000", "write `1200000`"),
        ("random c ~ normal(mean = 1,200 psf, cov = 0.2)", "write `1200`"),
        ("param h = 0,250", "write `0.250`"),
        ("let a = [1,200, 1,500]", "write `1200`"),
        ("let a = max(1,000, 5)", "write `1000`"),
        ("soil a { saturated_friction = 20; friction = 22 }", "it takes"),
        ("let a = min(1,250 psf, 900 psf)", "write `1250`"),
        ("let a = mean(1,2,3)", "`mean([a, b])`"),
        ("let a = tan(26)", "`deg`"),
        ("soil a { cohesion = 2 t/m2 }", "9.81"),
        ("function f(a) { return a }", "last line"),
        ("soil a { unit_wieght = 20 }", "`unit_weight`?"),
    ],
)
def test_advice(text, advice):
    (found,) = diagnose(text)
    assert advice in found.help


def test_g_is_gravity_for_shaking_and_grams_in_a_density():
    section = "soil clay { unit_weight = 1.9 g/cm3 * 10 m/s2; cohesion = 10; friction = 25 }\n" + CUT
    plain = section.replace("1.9 g/cm3 * 10 m/s2", "19")
    assert fs(section + "param k = 0.15 g\nseismic { horizontal = k }") == approx(
        fs(plain + "seismic { horizontal = 0.15 }")
    )
