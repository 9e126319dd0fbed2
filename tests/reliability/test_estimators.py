"""Every reliability method against closed forms, and its stated uncertainty against its real scatter."""

import math

import numpy as np
import pytest
from helpers import CASES, checked, run
from pytest import approx
from scipy import integrate, stats

from slopedsl.interpreter.options import Options
from slopedsl.interpreter.runner import run_case
from slopedsl.reliability.planes import union_shares

XY = "random x ~ normal(0, 1)\nrandom y ~ normal(0, 1)\n"
RS = "random r ~ normal(10, 1.5)\nrandom s ~ normal(5, 1)\ncorrelate r, s = 0.4\nrandom idle ~ gumbel(3, 1)\n"
ANALYTIC = ("taylor", "fosm", "point_estimate", "form", "sorm")
SAMPLING = ("monte_carlo", "importance_sampling", "subset_simulation")


def analyse(declarations, call):
    return run(f"{declarations}\nanalyze it = {call}")["it"]


@pytest.mark.parametrize("method", ANALYTIC)
@pytest.mark.parametrize(("condition", "sign"), [("r < s", 1), ("s >= r + 0 * idle", 1), ("r > s", -1)])
def test_correlated_normals_are_exact_with_the_right_sign(method, condition, sign):
    result, beta = analyse(RS, f"{method}({condition})"), sign * 5 / math.sqrt(1.5**2 + 1 - 2 * 0.4 * 1.5)
    assert (result["beta"], result["pf"]) == approx((beta, stats.norm.cdf(-beta)), rel=1e-5)


def test_design_point_is_in_the_users_units():
    result = analyse("random r ~ lognormal(200 kPa, cov = 0.2)\nrandom s ~ lognormal(80 kPa, cov = 0.3)", "form(r < s)")
    zr, zs = math.log(1.04), math.log(1.09)
    beta = (math.log(2.5) - zr / 2 + zs / 2) / math.sqrt(zr + zs)
    meeting = 200 * math.exp(-zr / 2 - beta * zr / math.sqrt(zr + zs))
    assert result["beta"] == approx(beta, abs=1e-3)
    assert result["design_point"] == approx({"r": meeting, "s": meeting}, rel=2e-3)
    assert result["alpha"] == approx({"r": -math.sqrt(zr / (zr + zs)), "s": math.sqrt(zs / (zr + zs))}, abs=3e-3)


def test_taylor_table_and_the_difference_from_fosm():
    declarations = "random a ~ normal(2, 0.5)\nrandom b ~ uniform(1, 1 + sqrt(12))"
    result = analyse(declarations, "taylor(a^3 + b < 1)")
    b = 1 + math.sqrt(3)
    assert result["table"]["a"] == approx({"above": 15.625 + b, "below": 3.375 + b, "change": 12.25})
    assert (result["sd"], result["shares"]["b"]) == approx((math.hypot(6.125, 1), 1 / (6.125**2 + 1)))
    assert analyse(declarations, "fosm(a^3 + b < 1)")["sd"] == approx(math.hypot(6, 1))


def test_point_estimate_has_the_mean_of_a_correlated_product():
    assert analyse(RS, "point_estimate(r * s < 20)")["mean"] == approx(50 + 0.4 * 1.5)


def test_moment_methods_use_the_truncated_moments():
    result = analyse("random c ~ normal(0, 2) in [0, inf]", "taylor(c < 0.1)")
    assert (result["mean"], result["sd"]) == approx((stats.halfnorm(0, 2).mean(), stats.halfnorm(0, 2).std()))


@pytest.mark.parametrize("curvature", [0.1, -0.05])
def test_sorm_on_a_parabola(curvature):
    exact = integrate.quad(lambda y: stats.norm.pdf(y) * stats.norm.cdf(-4 - curvature * y * y), -9, 9)[0]
    result = analyse(XY, f"sorm(4 - x + {curvature} * y^2 < 0)")
    assert (result["pf"], result["beta_form"]) == (approx(exact, rel=0.03), approx(4, abs=1e-3))


@pytest.mark.parametrize("method", ANALYTIC + SAMPLING)
@pytest.mark.parametrize("joint", ["or", "and"])
def test_system_of_modes_with_very_different_units(method, joint):
    both = stats.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]]).cdf([-2, -1.8])
    exact = both if joint == "and" else stats.norm.cdf(-2) + stats.norm.cdf(-1.8) - both
    result = analyse(
        XY + "limit_state a when 1e-3 * x > 2e-3\nlimit_state b when 600 * x + 800 * y > 1800", f"{method}(a {joint} b)"
    )
    assert result["pf"] == approx(exact, rel=0.015 if method in ANALYTIC else 0.15)


def test_each_mode_is_given_beside_the_system():
    result = analyse(XY + "limit_state a when x > 1\nlimit_state b when y > 2", "monte_carlo(a or b, samples = 1e6)")
    assert result["modes"] == approx({"a": 0.15866, "b": 0.02275}, rel=0.02)


@pytest.mark.parametrize("method", ["form", "sorm", "importance_sampling", "subset_simulation"])
@pytest.mark.parametrize("condition", ["x^2 + y^2 + 1 < 0", "exp(x) < 0", "x^2 < 0", "u < 0", "2 < 1"])
def test_no_beta_where_failure_is_impossible(method, condition):
    result = analyse(XY + "random u ~ uniform(0, 1)", f"{method}({condition})")
    assert "error" in result and "beta" not in result


def test_form_warns_of_several_design_points():
    result = analyse(XY, "form(12.5 < abs(x * y))")
    assert result["beta"] == approx(5, abs=2e-3) and "several design points" in result["warnings"][0]
    assert analyse(XY, "form(min(3.5 - 0.2 * x, 30 + 10 * y) < 0)")["beta"] == approx(3, abs=1e-3)


def test_form_gives_the_nearest_point_and_the_series_of_all():
    result = analyse(XY, "form(min(3 - x, 3.1 - y) < 0)")
    assert result["beta"] == approx(3, abs=1e-3) and "in series" in result["warnings"][0]
    assert result["pf_series"] == approx(1 - stats.norm.cdf(3) * stats.norm.cdf(3.1), rel=5e-3)


def test_shares_of_a_union_add_up_to_the_multinormal():
    betas, alphas = np.array([2.0, 2.2, 2.5]), np.array([[1, 0, 0], [0.8, 0.6, 0], [0.6, 0, 0.8]])
    exact = 1 - stats.multivariate_normal(cov=alphas @ alphas.T, seed=0).cdf(betas)
    assert union_shares(betas, alphas).sum() == approx(exact, rel=0.01)


def test_design_point_on_a_corner():
    """Past x = -2 nothing more is lost, so the nearest point is (-2, -1.5)."""
    result = analyse(XY, "form(3 * max(x, -2) + y + 7.5 < 0)")
    assert result["beta"] == approx(2.5, abs=0.01) and "corner" in result["warnings"][0]
    assert "importance_sampling" in analyse(XY, "sorm(3 * max(x, -2) + y + 7.5 < 0)")["error"]


@pytest.mark.parametrize("method", ["form", "taylor"])
@pytest.mark.parametrize("condition", ["x > 2 or 2 < 1", "x > 2 and 1 < 2"])
def test_mode_that_is_certain_or_impossible_leaves_the_other(method, condition):
    assert analyse(XY, f"{method}({condition})")["beta"] == approx(2, abs=1e-3)


@pytest.mark.parametrize("samples", [1000, 5000, 20_000])
def test_samples_is_a_true_limit_of_importance_sampling(samples):
    result = analyse(XY, f"importance_sampling(x + y > 4, cov = 0.001, samples = {samples})")
    assert result["evaluations"] <= samples and "short of" in result["warnings"][0]
    assert result["pf"] == approx(stats.norm.sf(8**0.5), rel=4 * result["cov"])


@pytest.mark.parametrize("method", SAMPLING)
def test_certain_failure(method):
    result = analyse(XY, f"{method}(x^2 + 1 > 0)")
    assert (result["pf"], result["beta"]) == (1, None)


def test_monte_carlo_runs_to_a_precision_and_warns_of_few_failures():
    result = analyse(XY, "monte_carlo(x > 3, cov = 0.05)")
    assert 0.04 < result["cov"] <= 0.05 and result["pf"] == approx(0.00135, rel=0.15) and not result["warnings"]
    assert "samples would give 100" in analyse(XY, "monte_carlo(x > 3, samples = 10000)")["warnings"][0]
    assert "short of" in analyse(XY, "monte_carlo(x > 3, samples = 20000, cov = 0.05)")["warnings"][0]


def test_influence_counts_effects_that_are_not_linear():
    shares = analyse(XY + "random z ~ normal(0, 1)", "monte_carlo(abs(x) + 0.6028 * y + 0 * z > 2)")["influence"]
    assert shares == approx({"x": 0.5, "y": 0.5, "z": 0}, abs=0.04)


PRODUCT = 4 * integrate.quad(lambda x: stats.norm.pdf(x) * stats.norm.cdf(-12.5 / x), 0.5, 12, epsabs=0)[0]
PROBLEMS = {
    "plane": ("x + y > 5.2 * sqrt(2)", stats.norm.cdf(-5.2)),
    "four corners": ("abs(x * y) > 12.5", PRODUCT),
    "ring": ("x^2 + y^2 > 25", math.exp(-12.5)),
}


def over_seeds(call):
    case = checked(f"{XY}analyze it = {call}")
    return [run_case(case, options=Options(seed)).outcomes["it"].result for seed in range(100)]


@pytest.mark.parametrize("method", ["importance_sampling", "subset_simulation"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_stated_cov_matches_the_scatter_over_100_seeds(method, problem):
    condition, exact = PROBLEMS[problem]
    results = over_seeds(f"{method}({condition})")
    estimates, stated = np.array([result.pf for result in results]), np.mean([result.cov for result in results])
    assert estimates.mean() == approx(exact, rel=0.35 * stated)
    assert estimates.std() / exact == approx(stated, rel=0.25)


@pytest.mark.parametrize("sampling", ["random", "latin_hypercube", "antithetic", "sobol"])
@pytest.mark.parametrize(
    ("condition", "exact"),
    [("x + 0.3 * y > 0.5", stats.norm.cdf(-0.5 / math.sqrt(1.09))), ("abs(x) > 1.5", 2 * stats.norm.cdf(-1.5))],
)
def test_intervals_cover_the_truth_and_are_not_needlessly_wide(sampling, condition, exact):
    results = over_seeds(f"monte_carlo({condition}, samples = 4096, sampling = {sampling})")
    low, high = np.transpose([result.pf_interval for result in results])
    assert ((low <= exact) & (exact <= high)).sum() >= 88
    assert (high - low).mean() < 1.4 * 2 * 1.96 * np.std([result.pf for result in results])


def test_every_method_agrees_on_a_searched_slope_near_1e_7():
    text = (CASES / "system" / "three_layers.slope").read_text().partition("analyze")[0]
    for old, new in (("mean = 8,", "mean = 30,"), ("mean = 10,", "mean = 35,"), ("mean = 48,", "mean = 62,")):
        text = text.replace(old, new)
    results = run(
        text
        + "".join(
            f"analyze {name} = {name}(sliding)\n" for name in ("sorm", "importance_sampling", "subset_simulation")
        )
    )
    assert 1e-8 < results["sorm"]["pf"] < 1e-6
    for name in ("importance_sampling", "subset_simulation"):
        assert results[name]["pf"] == approx(results["sorm"]["pf"], rel=3 * results[name]["cov"] + 0.05)
