"""The estimators on slopes where one mechanism has the least F and another the risk.

Each mechanism rests on one variable, so pf follows from the values at which an independent search gives F = 1.
"""

from functools import cache

import numpy as np
import pytest
from helpers import ROOT, checked, run
from pytest import approx
from reference import Layered
from scipy import optimize, stats

from slopedsl.interpreter.options import Options
from slopedsl.interpreter.runner import run_case

GROUND = [(-30, 0), (0, 0), (13.7, 9), (55, 9)]
SU = stats.lognorm(np.log(1.09) ** 0.5, scale=110 / 1.09**0.5)
EMBANKMENT = f"""
random phi ~ normal(mean = 38, sd = 0.9)
random su ~ lognormal(mean = 110, cov = 0.3)
soil rockfill {{ unit_weight = 21; friction = phi }}
soil crust {{ unit_weight = 19; cohesion = 10; friction = 32 }}
soil clay {{ unit_weight = 18; cohesion = su }}
geometry {{ ground = {GROUND}; bottom = -8; layer rockfill; layer crust below 0; layer clay below -1.5 }}
slope s {{ method = bishop; surface = circles(toward = left, min_depth = 0.5) }}
"""
# Near that of the infinite slope, which a slide 0.5 m deep betters a little.
FACE_BETA = (38 - 33.15) / 0.9


@cache
def clay_beta():
    def factor(su):
        layers = [(99, 21, 0, 38), (0, 19, 10, 32), (-1.5, 18, su, 0)]
        return Layered(GROUND, -8, layers).search([(-8, 22, 0.8), (-5, 19, 0.85)])

    return -stats.norm.ppf(SU.cdf(optimize.brentq(lambda su: factor(su) - 1, 24, 33, xtol=0.01)))


def test_form_gives_the_surface_of_least_beta_and_each_mechanism():
    result = run(EMBANKMENT + "analyze f = deterministic(s)\nanalyze it = form(s.fs < 1)")["it"]
    betas = {one["soil"]: one["beta"] for one in result["slopes"]["s"]["mechanisms"][::-1] if one["soil"]}
    assert result["beta"] == betas["clay"] == approx(clay_beta(), abs=0.03)
    assert betas["rockfill"] == approx(FACE_BETA, abs=0.06)
    assert result["pf_series"] == approx(result["pf"] + stats.norm.sf(FACE_BETA), rel=0.02)


@pytest.mark.parametrize("method", ["importance_sampling", "subset_simulation"])
def test_intervals_hold_the_true_pf(method):
    case, exact = checked(f"{EMBANKMENT}analyze it = {method}(s.fs < 1)"), stats.norm.sf([clay_beta(), FACE_BETA]).sum()
    results = [run_case(case, options=Options(seed)).outcomes["it"].result for seed in range(10)]
    low, high = np.transpose([result.pf_interval for result in results])
    assert ((low <= exact) & (exact <= high)).sum() >= 8
    assert np.mean([result.pf for result in results]) == approx(exact, rel=0.2)


def test_subset_simulation_finds_a_foundation_that_is_a_random_field():
    """The field is all but uniform, so pf is that of the single variable."""
    text = EMBANKMENT + "spatial su = markov(horizontal = 5000 m, vertical = 500 m)\n"
    result = run(text + "analyze it = subset_simulation(s.fs < 1, samples = 2000)")["it"]
    assert result["pf"] == approx(stats.norm.sf(clay_beta()), rel=0.7)


def test_advice_names_no_method_that_a_field_rules_out():
    text = EMBANKMENT + "spatial su = markov(horizontal = 40 m, vertical = 4 m)\n"
    (advice,) = [
        one for one in run(text + "analyze it = monte_carlo(s.fs < 1, 500)")["it"]["warnings"] if "bounded" in one
    ]
    assert "subset_simulation" in advice and "importance_sampling" not in advice


def test_form_agrees_with_sampling_under_random_seepage():
    text = (ROOT / "examples" / "levee_seepage.slope").read_text().partition("analyze")[0].replace("< 1.2", "< 1.3")
    results = run(text + "analyze first = form(sliding)\nanalyze mc = monte_carlo(sliding, 10_000)")
    assert results["first"]["beta"] == approx(results["mc"]["beta"], abs=0.15)
