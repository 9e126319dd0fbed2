import math

import pytest
from helpers import ROOT, cli, cli_json
from pytest import approx
from scipy import stats
from written import Parsed, rows

from slopedsl.reach import running

CASE = """param crest = 8 m
random flood ~ normal(5 m, 1 m)
analyze first = form(flood > crest)
require first.beta >= 1.5
"""
TABLE = "Levee survey\n\nSection;Chainage;crest (cm);notes\n=A;K1+000;700;\nB;K1+250,5;600;low\nC;K2+000;;\n"
CHANCES = [stats.norm.sf(beta) for beta in (1, 2, 3)]


@pytest.fixture
def reach(tmp_path):
    def write(table=TABLE, case=CASE):
        (tmp_path / "a.slope").write_text(case)
        (tmp_path / "t.csv").write_text(table)
        return "run", tmp_path / "a.slope", "--table", tmp_path / "t.csv"

    return write


def test_table_is_ranked_with_bounds(reach):
    summary = cli_json(*reach())["reach"]
    assert [(one["name"], one["chainage"], one["status"]) for one in summary["ranking"]] == [
        ("B", 1250.5, 3),
        ("=A", 1000, 0),
        ("C", 2000, 0),
    ]
    expected = [CHANCES[0], 1 - math.prod(1 - chance for chance in CHANCES), sum(CHANCES)]
    assert [summary[key] for key in ("pf_lower", "pf_independent", "pf_upper")] == approx(expected)
    assert cli(*reach()).exit_code == 3


def test_consequence_turns_pf_into_risk(reach):
    ranking = cli_json(*reach("crest,consequence ($)\n6,1\n7,100\n"))["reach"]["ranking"]
    assert [one["risk"] for one in ranking] == approx([100 * CHANCES[1], CHANCES[0]])


def test_section_without_failures_counts_with_its_bound(reach):
    summary = cli_json(
        *reach("crest\n20\n30\n", CASE.replace("form(flood > crest", "monte_carlo(flood > crest, 1000"))
    )["reach"]
    assert summary["pf_lower"] == 0 and summary["pf_upper"] == approx(2 * (1 - 0.025**0.001))


@pytest.mark.parametrize("cell", ["7 kPa", "7..5", "(", "nothing", "8-10", "12/21/2026", "n/a", "#REF!"])
def test_bad_section_stops_no_other_and_voids_the_upper_bound(reach, cell):
    command = reach(f"name,crest\nA,{cell}\nB,7\n")
    summary = cli_json(*command)["reach"]
    assert [(one["status"], one["pf"]) for one in summary["ranking"]] == [(1, None), (0, approx(CHANCES[1]))]
    assert summary["pf_upper"] is None and cli(*command).exit_code == 1


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("name,crset\nA,7\n", "did you mean"),
        ("crest\n", "no row"),
        ("name,crest\nA,7\nOld pump house,\n", "only a name"),
        ("name,crest\nA,7\n#2,6\n", "starts with"),
        ("a,b\n1,2\n", "no column"),
    ],
)
def test_bad_table(reach, table, words):
    done = cli(*reach(table))
    assert done.exit_code == 2 and words in " ".join(done.stderr.split())


def test_folder_with_a_shared_file_and_a_broken_one(tmp_path):
    (tmp_path / "flood.slope").write_text("random flood ~ normal(5 m, 1 m)")
    for name, crest in (("a", 8), ("b", 7), ("c", "")):
        (tmp_path / f"{name}.slope").write_text(
            f'use "flood.slope"\nparam chainage = {crest}\nanalyze it = form(flood > {crest})'
        )
    done = cli_json("run", tmp_path)
    assert [(one["name"], one["chainage"]) for one in done["reach"]["ranking"]] == [("c", None), ("b", 7), ("a", 8)]
    assert len(done["sections"]) == 4 and done["sections"][0]["diagnostics"] == []


def test_page_and_tables(reach, tmp_path):
    assert "chainage" in cli(*reach(), "--report", tmp_path / "r.html", "--csv", tmp_path / "out").stdout
    page = Parsed(tmp_path / "r.html")
    assert page.tags.count("svg") == 1 and "chainage (m)" in page.text and "not met in 1 section" in page.text
    assert [row["name"] for row in rows(tmp_path / "out" / "reach.csv")] == ["B", "'=A", "C"]
    assert len(rows(tmp_path / "out" / "results.csv")) == 3


def test_rerun_carries_on_until_an_input_changes(reach, monkeypatch):
    solved, solve = [], running._solve

    def stopping(job):
        if len(solved) == 2 and not stopping.has_stopped:
            stopping.has_stopped = True
            raise KeyboardInterrupt
        solved.append(job[0].params["crest"].term)
        return solve(job)

    stopping.has_stopped = False
    monkeypatch.setattr(running, "_solve", stopping)
    assert cli(*reach()).exit_code == 130
    resumed = cli_json(*reach())
    assert solved == [7, 6, 8] and resumed == cli_json(*reach(), "--fresh") and len(solved) == 6
    cli(*reach(TABLE.replace("600", "650")))
    assert solved[6:] == [6.5]
    cli(*reach(case=CASE.replace("5 m", "5.1 m")))
    assert len(solved) == 10


def test_example():
    folder = ROOT / "examples" / "reach"
    ranking = cli_json("run", folder / "levee.slope", "--table", folder / "sections.csv", "--only", "nominal")["reach"][
        "ranking"
    ]
    alone = cli_json("run", folder / "levee.slope", "--only", "nominal", "--set", "batter=2.5", "--set", "c_mean=11")
    assert (ranking[0]["name"], ranking[0]["fs"]) == ("Old breach", alone["analyses"]["nominal"]["fs"])


def test_separate_analyses_are_not_taken_for_a_system_unsaid(reach):
    assert "separate ways to fail" in " ".join(
        cli(*reach(case=CASE + "analyze other = form(flood < 1)")).stdout.split()
    )


def test_bound_of_any_analysis_counts_and_a_worse_sweep_is_named(reach):
    more = "analyze mc = monte_carlo(flood > 30, 1000)\nanalyze low = form(flood > crest) for crest in [5]"
    command = reach("crest\n12\n", CASE + more)
    assert cli_json(*command)["reach"]["pf_upper"] == approx(1 - 0.025**0.001)
    assert "`low.rows[0]` has a pf of 0.5" in " ".join(cli(*command).stdout.split())


def test_chainages_share_one_unit(tmp_path):
    (tmp_path / "a.slope").write_text(CASE + "param chainage = 100")
    (tmp_path / "b.slope").write_text(CASE + "units us\nparam chainage = 200 m")
    assert sorted(one["chainage"] for one in cli_json("run", tmp_path)["reach"]["ranking"]) == approx([100, 200])


def test_open_quote_drops_no_section(reach):
    done = cli(*reach('name,crest,notes\nA,7,"low\nB,6,\nC,5,\n'))
    assert done.exit_code == 2 and "never closed" in " ".join(done.stderr.replace("│", "").split())


def test_files_of_one_name_that_change_places_are_other_inputs(tmp_path):
    text = 'analyze it = deterministic(sum(column("up/t.csv", "h")) - sum(column("down/t.csv", "h")))'
    (tmp_path / "a.slope").write_text(text)
    for levels in ((5, 3), (3, 5)):
        for folder, level in zip(("up", "down"), levels, strict=True):
            (tmp_path / folder).mkdir(exist_ok=True)
            (tmp_path / folder / "t.csv").write_text(f"h\n{level}\n")
        assert cli_json("run", tmp_path)["sections"][0]["analyses"]["it"]["value"] == levels[0] - levels[1]
