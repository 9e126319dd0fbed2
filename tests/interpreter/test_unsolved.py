"""Samples that leave their range, or have no solution, are counted."""

from helpers import CLAY, CUT, fs, run
from pytest import approx


def test_draws_outside_a_range_are_held_and_counted():
    text = (
        "random c ~ normal(5, 5)\n"
        + CLAY.replace("= 10", "= c")
        + CUT
        + "slope s { method = bishop; surface = arc(20, 44, 25) }\n"
    )
    result = run(text + "analyze mc = monte_carlo(s.fs < 1, samples = 20000)")["mc"]
    assert result["min"] == approx(fs(CLAY.replace("= 10", "= 0") + CUT, surface="arc(20, 44, 25)"))
    assert int(result["warnings"][-1].split()[1].replace(",", "")) == approx(0.1587 * 20000, rel=0.05)


def test_unsolved_samples_are_counted_and_widen_the_interval():
    """The crest overhangs the toe in a quarter of the samples."""
    text = (
        "random x ~ uniform(15, 35)\n"
        + CLAY
        + CUT.replace("(40, 10)", "(x, 10)")
        + "slope s { method = bishop; surface = circles() }\n"
    )
    result = run(text + "analyze mc = monte_carlo(s.fs < 0.1, samples = 2000)")["mc"]
    assert result["unsolved"] == approx(500, abs=60)
    assert result["pf"] == 0 and result["pf_interval"][1] > result["unsolved"] / 2000
