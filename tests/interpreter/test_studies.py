import math

import pytest
from helpers import CLAY, CUT, cli, cli_json, codes, diagnose, run
from pytest import approx
from scipy import stats

MARGIN = "param mean = 3 m\nparam sd = 1 m\nrandom x ~ normal(mean, sd)\nlimit_state z when x < 0\n"


def test_sweep_runs_the_last_name_fastest_on_common_random_numbers():
    rows = run(MARGIN + "analyze mc = monte_carlo(z, 1000) for mean in [1, 200 cm], sd in range(0, 2)")["mc"]["rows"]
    assert [tuple(row["at"].values()) for row in rows] == [(1, 0), (1, 1), (1, 2), (2, 0), (2, 1), (2, 2)]
    assert (rows[0]["sd"], rows[0]["pf"]) == (0, 0)
    assert (rows[2]["sd"], rows[4]["mean"]) == approx((2 * rows[1]["sd"], rows[1]["mean"] + 1))


def test_scenarios_change_params_and_variables():
    text = MARGIN + (
        "scenario plain {}\nscenario low { mean = 2 }\nscenario flat { x ~ uniform(-1, 9) }\nscenario known { x = 5 }\n"
    )
    results = run(
        text
        + (
            "analyze f = form(z) for scenario in [plain, low, flat]\n"
            "analyze v = deterministic(x) for scenario in [low, known], sd in [7]"
        )
    )
    assert [row["pf"] for row in results["f"]["rows"]] == approx(
        [stats.norm.cdf(-3), stats.norm.cdf(-2), 0.1], rel=1e-3
    )
    assert [(row["at"]["scenario"], row["value"]) for row in results["v"]["rows"]] == [("low", 2), ("known", 5)]


def test_lint_tries_scenarios_and_the_ends_of_sweeps():
    (found,) = diagnose(MARGIN + "analyze f = form(z) for sd in [1, 2, -1]")
    assert found.code == "bad-distribution" and found.message.startswith("with sd = -1")
    assert codes(MARGIN + "scenario s { mean = 2 kPa }") == ["dimension"]


def test_row_without_a_result_leaves_the_others():
    result = run(MARGIN + "analyze f = form(z) for sd in [0, 1]")["f"]
    assert "error" in result and "error" in result["rows"][0] and result["rows"][1]["beta"] == approx(3)


@pytest.mark.parametrize(
    ("until", "expected", "holds"),
    [("f.beta >= 3.8", 3.8, "above"), ("f.pf > 1 %", 2.32635, "below"), ("f.beta == 2", 2, "at")],
)
def test_design(until, expected, holds):
    result = run(MARGIN + f"analyze f = form(z)\nanalyze d = design(mean, between = [1, 9], until = {until})")["d"]
    assert (result["value"], result["holds"]) == (approx(expected, abs=1e-4), holds)


def test_back_analysis_of_a_wedge():
    text = (
        "param c = 1 kPa\n"
        + CLAY.replace("= 10", "= c")
        + CUT.replace("(40, 10)", "(20, 10)")
        + "slope s { method = janbu; surface = polyline([(20, 0), (30, 10)]) }\n"
    )
    result = run(text + "analyze f = deterministic(s)\nanalyze d = design(c, between = [0, 100], until = f.fs >= 1)")[
        "d"
    ]
    assert result["value"] == approx(19 * 10 / 4 * (1 - math.tan(math.radians(25))), rel=1e-5)


def test_design_without_a_solution_says_what_the_ends_gave():
    result = run(MARGIN + "analyze f = form(z)\nanalyze d = design(mean, between = [1, 2], until = f.beta >= 3)")["d"]
    assert (
        "value" not in result
        and "mean = 1 gives f.beta = 1" in result["error"]
        and "mean = 2 gives f.beta = 2" in result["error"]
    )


@pytest.mark.parametrize(
    ("lines", "met"),
    [
        ("analyze a = form(z)\nrequire a.beta >= 2.9 and a.design_point.x < 1 cm", True),
        ("analyze a = form(z) for mean in [4, 2]\nrequire a.beta >= 2.9", False),
        ("analyze a = form(z) for mean in [4, 2]\nrequire a.rows[0].beta >= 2.9", True),
        # No failure in 100 samples bounds beta at 1.8.
        ("analyze a = monte_carlo(x < -9, 100)\nrequire a.beta >= 1.7", True),
        ("analyze a = monte_carlo(x < -9, 100)\nrequire a.beta >= 1.9", False),
        ("analyze a = monte_carlo(x < -9, 100)\nrequire a.pf < 1e-3", False),
        ("analyze a = monte_carlo(sqrt((x - 2) / 1 m) > 2, 1000)\nrequire a.pf < 0.05", False),
    ],
)
def test_requirement_gates_the_exit_status(tmp_path, lines, met):
    (tmp_path / "a.slope").write_text(MARGIN + lines)
    done = cli("run", tmp_path / "a.slope")
    assert done.exit_code == (0 if met else 3) and ("pass:" if met else "FAIL:") in done.stdout
    assert cli_json("run", tmp_path / "a.slope")["requirements"][0]["met"] is met


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ("analyze a = form(z)\nrequire a.betta > 3", "unknown-field"),
        ("analyze a = form(z)\nrequire a.alpha > 3", "wrong-kind"),
        ("require x > 3", "not-available"),
        ("analyze a = form(z)\nlimit_state w when a.beta < 1", "not-available"),
        ("let k = 1\nanalyze a = form(z) for k in [1, 2]", "wrong-kind"),
        ("analyze a = form(z) for mean in [1 kPa]", "dimension"),
        ("analyze d = design(mean, [1, 2], until = d.value > 1)", "cycle"),
        (
            "analyze a = form(z) for mean in [1, 2]\nanalyze d = design(mean, [1, 2], until = a.beta > 1)",
            "unsuitable-analysis",
        ),
        ("analyze r = fragility(z, over = x, at = [1, 2], method = form, samples = 9)", "unknown-field"),
        ("random h ~ frequency_curve(return_period = [(5, 100), (6, 10)])", "bad-distribution"),
    ],
)
def test_bad_studies(lines, code):
    assert codes(MARGIN + lines) == [code]


FLOOD = "random level ~ gumbel(6, 0.8)\nrandom strength ~ normal(9, 0.7)\nlimit_state z when strength < level\n"


@pytest.mark.parametrize("method", ["form", "taylor", "importance_sampling", "monte_carlo, samples = 4e5"])
def test_fragility_against_direct_sampling(method):
    results = run(
        FLOOD
        + (
            f"analyze direct = monte_carlo(z, 4e6)\n"
            f"analyze curve = fragility(z, level, range(6, 13, step = 0.5), method = {method})"
        )
    )
    curve = results["curve"]
    assert curve["pf"] == approx(results["direct"]["pf"], rel=0.04)
    assert sum(row["share"] for row in curve["rows"]) == approx(1)
    assert curve["rows"][6]["at"] == {"level": 9} and curve["rows"][6]["pf"] == approx(0.5, abs=0.02)


def test_fragility_claims_no_beta_that_its_samples_cannot_show():
    for levels in ([30, 31], [-3, -2]):
        curve = run(
            FLOOD.replace("gumbel(6, 0.8)", f"normal({levels[0] + 0.5}, 0.2)")
            + f"analyze curve = fragility(z, level, {levels}, method = monte_carlo, samples = 1000)"
        )["curve"]
        assert curve["beta"] is None and curve["pf"] == (levels[0] > 0)


def test_fragility_warns_when_the_range_is_too_short():
    curve = run(FLOOD + "analyze curve = fragility(z, level, [6, 7, 8], method = form)")["curve"]
    assert curve["pf"] - curve["pf_in_range"] == approx(
        curve["mass_below"] * stats.norm.cdf(-3 / 0.7) + curve["mass_above"] * stats.norm.cdf(-1 / 0.7), rel=1e-3
    )
    assert "outside `at`" in curve["warnings"][0]


@pytest.mark.parametrize(
    "table", ["return_period = [(8 m, 10), (6, 2), (9, 100 year)]", "exceedance = [(6, 50 %), (8, 0.1), (9, 0.01)]"]
)
def test_frequency_curve_goes_through_its_points_and_on_as_gumbel(table):
    rows = run(
        f"param h = 0\nrandom level ~ frequency_curve({table})\nanalyze f = form(level > h) for h in [8, 9, 10]"
    )["f"]["rows"]
    beyond = stats.gumbel_r.sf(2 * stats.gumbel_r.isf(0.01) - stats.gumbel_r.isf(0.1))
    assert [row["pf"] for row in rows] == approx([0.1, 0.01, beyond], rel=1e-3)


def test_bad_row_of_a_sweep_stops_only_itself(tmp_path):
    path = tmp_path / "a.slope"
    text = "param s = 1\nrandom x ~ normal(0, s)\nanalyze rows = form(x > 2) for s in [-1, 2]\n"
    path.write_text(text + "analyze plain = form(x > 2)")
    found = cli_json("run", path)["analyses"]
    assert found["plain"]["beta"] == approx(2) and found["rows"]["rows"][1]["beta"] == approx(1)
    assert "error" in found["rows"]["rows"][0]
    assert [cli(*words, path).exit_code for words in (["lint"], ["run"], ["run", "--only", "plain"])] == [1, 1, 0]


def test_sobol_points_do_not_follow_the_order_of_statements():
    lines = [
        "random a ~ normal(0, 1)",
        "random b ~ gumbel(0, 1)",
        "analyze it = monte_carlo(a + b > 2, 4096, sampling = sobol)",
    ]
    assert run("\n".join(lines))["it"]["mean"] == run("\n".join(reversed(lines)))["it"]["mean"]
