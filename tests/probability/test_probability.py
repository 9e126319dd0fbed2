import math

import numpy as np
import pytest
from helpers import checked, codes, run
from pytest import approx
from scipy import stats

from slopedsl.model.variables import Joint, Variables
from slopedsl.probability.dependence import normal_from_pearson
from slopedsl.probability.distributions import Lognormal, Uniform
from slopedsl.probability.streams import Streams

LAWS = {
    "normal(mean = -10, cov = 0.2)": stats.norm(-10, 2),
    "lognormal(mean = 10, sd = 5)": stats.lognorm(math.sqrt(math.log(1.25)), scale=10 / math.sqrt(1.25)),
    f"gumbel({3 + 2 * np.euler_gamma}, {2 * math.pi / math.sqrt(6)})": stats.gumbel_r(3, 2),
    "exponential(mean = 8, sd = 2)": stats.expon(6, 2),
    "exponential(mean = 3)": stats.expon(0, 3),
    "gamma(mean = 12, sd = 6)": stats.gamma(4, scale=3),
    f"weibull({stats.weibull_min(1.7).mean()}, {stats.weibull_min(1.7).std()})": stats.weibull_min(1.7),
    "uniform(2, 6)": stats.uniform(2, 4),
    "triangular(1, 2, 5)": stats.triang(0.25, 1, 4),
    "triangular(1, 5, 5)": stats.triang(1, 1, 4),
    "beta(mean = 5, sd = 2, min = 1, max = 11)": stats.beta(2, 3, 1, 10),
}


def marginal(declaration):
    return Variables(checked(f"random x ~ {declaration}")).marginal("x")


def draws(text, count=400_000):
    case = checked(text)
    joint = Joint(case, Variables(case), case.variables)
    return joint.values(Streams(1, joint.names).normals(count))


@pytest.mark.parametrize("count", [21, 2001])
@pytest.mark.parametrize("law", LAWS)
def test_quantiles_match_scipy_whole_and_truncated(law, count):
    z, reference = np.linspace(-5, 5, count), LAWS[law]
    assert marginal(law).from_normal(z) == approx(reference.ppf(stats.norm.cdf(z)), rel=1e-6, abs=1e-9)
    assert marginal(law).moments() == approx((reference.mean(), reference.std()), rel=1e-6)
    truncated = marginal(f"{law} in [{reference.ppf(0.2)}, {reference.ppf(0.9)}]")
    assert truncated.from_normal(z) == approx(reference.ppf(0.2 + 0.7 * stats.norm.cdf(z)), rel=1e-6)
    assert truncated.to_normal(reference.ppf(0.375)) == approx(stats.norm.ppf(0.25))


@pytest.mark.parametrize(("low", "high"), [(-1, math.inf), (8, 9), (-47, -46), (60, math.inf)])
def test_truncation_far_in_a_tail(low, high):
    reference = stats.truncnorm(low, high)
    assert marginal(f"normal(0, 1) in [{low}, {high}]").moments() == approx(
        (reference.mean(), reference.std()), rel=1e-5
    )


def test_nataf_against_closed_forms():
    sigmas = math.sqrt(math.log(1 + 0.8**2) * math.log(1 + 0.3**2))
    assert normal_from_pearson(Lognormal(5, 4), Lognormal(20, 6), -0.6) == approx(
        math.log(1 - 0.6 * 0.8 * 0.3) / sigmas
    )
    assert normal_from_pearson(Uniform(0, 1), Uniform(3, 9), 0.7) == approx(2 * math.sin(math.pi * 0.7 / 6))


@pytest.mark.parametrize(("written", "measure"), [("-0.55", stats.pearsonr), ("spearman(-0.55)", stats.spearmanr)])
def test_correlation_is_that_of_the_truncated_variables(written, measure):
    values = draws(f"random a ~ normal(5, 5) in [3, inf]\nrandom b ~ gumbel(4, 1)\ncorrelate b, a = {written}")
    assert measure(values["a"], values["b"])[0] == approx(-0.55, abs=0.004)


def test_perfect_correlation_and_a_constant():
    values = draws(
        "random a ~ normal(0, 1)\nrandom b ~ normal(1, 2)\n"
        "random k ~ lognormal(3, 0)\ncorrelate a, b = 1\ncorrelate a, k = 0.5",
        100,
    )
    assert values["b"] == approx(1 + 2 * values["a"], abs=1e-5)
    assert values["k"] == 3


def test_parameters_may_be_random():
    values = draws("random x ~ normal(mean = mu, sd = 4)\nrandom mu ~ normal(10, 3)")
    assert values["x"].std() == approx(5, rel=0.005)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("random a ~ lognormal(1, 1)\nrandom b ~ lognormal(1, 1)\ncorrelate a, b = -0.9", "impossible-correlation"),
        (
            "random a ~ normal(0, 1)\nrandom b ~ normal(0, 1)\n"
            "random c ~ normal(0, 1)\ncorrelate a, b = 0.9\ncorrelate b, c = 0.9",
            "impossible-correlation",
        ),
        ("random a ~ lognormal(-1, 1)", "bad-distribution"),
        ("random a ~ normal(1, -1)", "bad-distribution"),
        ("random a ~ normal(0, cov = 0.2)", "bad-distribution"),
        ("random a ~ beta(5, 6, 0, 10)", "bad-distribution"),
        ("random a ~ triangular(0, 5, 3)", "bad-distribution"),
        ("random a ~ normal(1, 1) in [3, 2]", "empty-interval"),
        ("random a ~ uniform(0, 1) in [2, 3]", "empty-interval"),
        ("random a ~ normal(1, 0) in [2, 3]", "empty-interval"),
    ],
)
def test_impossible_variables(text, code):
    assert codes(text) == [code]


def test_monte_carlo_against_the_normal_closed_form():
    result = run(
        "random r ~ normal(1e9 + 10, 3)\nrandom s ~ normal(1e9, 4)\nanalyze mc = monte_carlo(r < s, samples = 1e6)"
    )["mc"]
    assert result["pf_interval"][0] < stats.norm.cdf(-2) < result["pf_interval"][1]
    assert result["pf_interval"] == approx(list(stats.binomtest(result["failures"], 10**6).proportion_ci()))
    assert (result["beta"], result["beta_moment"], result["sd"], result["kurtosis"]) == approx((2, 2, 3, 3), abs=0.015)
    assert result["beta_lognormal"] is None


@pytest.mark.parametrize(("condition", "sign"), [("x < 1", 1), ("x > 1", -1)])
def test_betas_of_a_lognormal_variable(condition, sign):
    result = run(f"random x ~ lognormal(1.5, 0.3)\nanalyze mc = monte_carlo({condition}, samples = 1e6)")["mc"]
    exact = math.log(1.5 / math.sqrt(1.04)) / math.sqrt(math.log(1.04))
    assert (result["beta"], result["beta_lognormal"], result["beta_moment"]) == approx(
        (sign * exact, sign * exact, sign * 5 / 3), abs=0.01
    )
    assert result["skewness"] == approx(0.608, abs=0.01)


def test_no_failure_gives_a_bound_and_no_beta():
    result = run("random x ~ normal(10, 1)\nanalyze mc = monte_carlo(x < 0, samples = 1000)")["mc"]
    assert (result["pf"], result["beta"], result["pf_interval"]) == (0, None, [0, approx(1 - 0.025**0.001)])


def test_series_and_parallel_systems():
    text = (
        "random x ~ uniform(0, 1)\nrandom y ~ uniform(0, 1)\nlimit_state a when x < 0.2\nlimit_state b when y >= 0.7\n"
    )
    results = run(
        text
        + (
            "analyze either = monte_carlo(a or b)\n"
            "analyze both = monte_carlo(a and b)\nanalyze only = monte_carlo(a and not b)"
        )
    )
    assert [results[name]["pf"] for name in ("either", "both", "only")] == approx([0.44, 0.06, 0.14], abs=0.004)


def test_order_of_statements_and_idle_variables_change_nothing():
    lines = [
        "random a ~ normal(3, 1)",
        "random b ~ gumbel(1, 0.5)",
        "correlate a, b = 0.3",
        "analyze mc = monte_carlo(a < b, 5000)",
    ]
    assert run("\n".join(lines)) == run("\n".join(["random idle ~ normal(0, 1)", *reversed(lines)]))
