import re

import pytest
from helpers import CLAY, CUT, ROOT, cli, cli_json, codes, diagnose

from slopedsl.lint.rules import rules


@pytest.mark.parametrize("rule", rules().values(), ids=rules())
def test_bad_example_breaks_its_rule_alone_and_good_one_none(rule, tmp_path):
    (tmp_path / "soils.slope").write_text(CLAY)
    (tmp_path / "tests.csv").write_text("c\n18\n21\n")
    (tmp_path / "stations.csv").write_text("station,level\n0+00,3\n1+25,8\n")
    (tmp_path / "cyrillic.csv").write_text("грунт,c\nпесок,18\nсуглинок,21\n", encoding="cp1251")
    for name, lines in (("bad", rule.bad), ("good", rule.good)):
        (tmp_path / f"{name}.slope").write_text(rule.example(lines), encoding="utf-8")
    (found,) = cli_json("lint", tmp_path / "bad.slope")
    assert found["code"] == rule.code and found["severity"] in rule.severity
    assert cli_json("lint", tmp_path / "good.slope") == []
    assert rule.good.split("\n")[0] in cli("explain", rule.code).stdout


def test_every_code_in_the_source_is_a_rule():
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "slopedsl").rglob("*.py"))
    assert set(re.findall(r'\b(?:fault|error|warning)\(\s*"([a-z-]+)"', source)) == {*rules(), "internal"}


def test_explain_lists_and_suggests():
    assert "hidden-layer" in cli("explain").stdout and cli("explain", "warning[unused]").exit_code == 0
    done = cli("explain", "hiden-layer")
    assert done.exit_code == 2 and "hidden-layer" in done.stderr


def test_comment_silences_only_that_warning_on_that_line():
    text = (
        "soil foam { unit_weight = 1.5 }  # light fill; ignore[unused, implausible-value]\nsoil b { unit_weight = 1.5 }"
    )
    assert [one.span.line for one in diagnose(text)] == [2]
    assert codes("soil a { cohesion = -1 }  # ignore[out-of-range]") == ["out-of-range"]
    assert codes('case "# ignore[implausible-value]"; soil b { unit_weight = 1.5 }', "warning") == ["implausible-value"]


@pytest.mark.parametrize(
    ("text", "word"),
    [
        ("soil a { unit_weight = 1900 }", "kg/m3"),
        ("soil a { unit_weight = 120 }", "pcf"),
        ("units us\nsoil a { unit_weight = 19 }", "kN/m3"),
        ("random g ~ normal(1.9, 0.1)\nsoil a { unit_weight = g }", "density"),
        ("soil a { friction = 0.52 }", "radians"),
        ("soil a { cohesion = 20000 }", "Pa"),
        ("soil a { unit_weight = 19; saturated_unit_weight = 10 }", "buoyant"),
        ("water { unit_weight = 62.4 }", "pcf"),
        ("soil a { retention = van_genuchten(0.036, 1.56) }", "cm"),
        (f"{CLAY.replace('}', '; permeability = 1e-6 }')}{CUT}seepage flow {{ rain = 0.3 }}", "mm/h"),
        ("random c ~ normal(20, cov = 15)\nsoil a { cohesion = c }", "15 %"),
        ("random c ~ normal(5, 5)\nsoil a { cohesion = 1.2 * c }", "negative"),
        ("use levee\nrandom k ~ normal(1e-7, 2e-7)\nlet length = leakage_length(3, k, 9, 1e-4)", "negative"),
        ("random c ~ fit(normal, [10, 11, 10, 12, 11, 10, 12, 110])", "mistyped"),
        ("random a ~ normal(0, 1)\nrandom b ~ normal(0, 1)\ncorrelate a, b = 0.5\nanalyze x = form(a < -3)", "`b`"),
        (f"{CLAY}soil sand {{ friction = 30 }}\n{CUT}analyze x = deterministic(1)", "`sand`"),
        ("random a ~ normal(0, 1)\nlimit_state z when a < -3\nanalyze x = deterministic(a)", "`z`"),
        (f"{CLAY}{CUT}slope s {{ method = bishop; surface = circles() }}\nanalyze x = form(s.fs < 1)", "random"),
    ],
)
def test_one_suspect_thing_gives_one_warning(text, word):
    (found,) = diagnose(text)
    assert found.severity == "warning" and word in f"{found.message} {found.help}"


@pytest.mark.parametrize(
    "text",
    [
        "soil a { unit_weight = 120 pcf; friction = 0.52 rad; cohesion = 20000 Pa }",
        "units us\nsoil a { unit_weight = 120; cohesion = 20000 }\nwater { unit_weight = 64 }",
        "soil peat { unit_weight = 10.2; friction = 0 }",
        "random k ~ lognormal(1e-6 m/s, cov = 3)",
        "param c = 9\nscenario wet { c ~ normal(9, 1) }\nanalyze x = form(c < 5) for scenario in [wet]",
    ],
)
def test_unusual_but_sound(text):
    assert diagnose(text) == []


@pytest.mark.parametrize("kind", ["levee", "cut", "landslide"])
def test_new_case_lints_clean_runs_and_is_never_overwritten(kind, tmp_path):
    path = tmp_path / "大堤 km 1.5.slope"
    assert cli("new", kind, tmp_path / "大堤 km 1.5").exit_code == 0
    assert cli("lint", "--strict", path).exit_code == 0
    done = cli_json("run", path)
    assert done["case"] == "大堤 km 1.5" and all(check["met"] for check in done["requirements"])
    path.write_text("mine")
    assert cli("new", kind, path).exit_code == 2 and path.read_text() == "mine"


@pytest.mark.parametrize("arguments", [("dam", "a"), ("cut", "no/such/folder"), ("cut", ".")])
def test_new_refuses(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("new", *arguments).exit_code == 2 and not list(tmp_path.iterdir())
