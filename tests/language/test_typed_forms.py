"""One case, as people type and save it; and the limits on its size."""

import re

import pytest
from helpers import cli_json, codes, diagnose, run
from pytest import approx

from slopedsl.language import limits

PLAIN = """case "Cut"
random c ~ lognormal(mean = 12 kPa, cov = 0.2)
random phi ~ normal(mean = 25 deg, sd = 2 deg)
soil clay { unit_weight = 19 kN/m3; cohesion = c; friction = phi }
geometry {
  ground = [(0, 0), (20, 0), (40, 10), (70, 10)]
  bottom = -10
  layer clay
}
slope bank { method = bishop; surface = circle(center = (25, 22), radius = 23) }
analyze mc = monte_carlo(bank.fs < 1.6, samples = 1000)
"""
FULL_WIDTH = str.maketrans("(),;=[]{}<~", "（），；＝［］｛｝＜～")


def summary(analyses):
    return [analyses["mc"][key] for key in ("pf", "mean", "sd")]


def far_away(text):
    return re.sub(r"\((\d+), (\d+)\)", lambda point: f"({int(point[1]) + 654321}, {int(point[2]) + 1200})", text)


FORMS = {
    "tabs": PLAIN.replace(" ", "\t"),
    "no-break spaces": PLAIN.replace(" ", "\u00a0"),
    "ideographic spaces": PLAIN.replace(" ", "\u3000"),
    "symbols": PLAIN.replace(" deg", "°").replace("m3", "m³").replace("-10", "−10").replace('"Cut"', "“Cut”"),
    "full width": PLAIN.translate(FULL_WIDTH),
    "capitals": re.sub(r"\b(?!c\b|phi|mc\b)[a-zA-Z]\w*", lambda word: word[0].upper(), PLAIN),
    "british": PLAIN.replace("analyze", "analyse").replace("center", "centre"),
    "tight units": PLAIN.replace(" kPa", "kPa").replace("0.2", "20%").replace("1000", "1e3"),
    "brace on the next line": PLAIN.replace(" {", "\n{"),
    "repeated points": PLAIN.replace("(20, 0)", "(20, 0), (20, 0)").replace("(0, 0)", "(0, 0), (0, 0)"),
    "survey coordinates": far_away(PLAIN).replace("-10", "1190"),
    "other names": PLAIN.replace("clay", "黏土").replace("bank", "β坡"),
}


@pytest.mark.parametrize("text", FORMS.values(), ids=FORMS)
def test_typed_form(text):
    assert diagnose(text) == [] and summary(run(text)) == approx(summary(run(PLAIN)), rel=1e-7)


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gbk", "cp1252"])
def test_saved_form(encoding, ending, tmp_path):
    title = "Déblai à 25°" if encoding == "cp1252" else "路堑 φ"
    (tmp_path / "a.slope").write_bytes(
        PLAIN.replace("Cut", title).replace(" deg", "°").replace("\n", ending).encode(encoding)
    )
    done = cli_json("run", tmp_path / "a.slope")
    assert done["case"] == title and summary(done["analyses"]) == summary(run(PLAIN))


def test_users_names_keep_their_case():
    assert run("param H = 3\nparam h = 2\nparam φ = 1\nanalyze x = deterministic(H - h + φ)")["x"]["value"] == 2


DOUBLING = "function f0(x) = x + x\n" + "".join(f"function f{n + 1}(x) = f{n}(x) + f{n}(x)\n" for n in range(40))
TOO_LARGE = {
    "nesting": "let a = " + "(" * 20_000 + "1" + ")" * 20_000,
    "chain": "random a0 ~ normal(0, 1)\n" + "".join(f"let a{n + 1} = a{n} + 1\n" for n in range(2000)),
    "list": "let a = range(0, 1e9)",
    "sweep": "param a = 1\nparam b = 1\nanalyze x = deterministic(a + b) for a in range(1, 100), b in range(1, 100)",
    "expansion": DOUBLING + "let a = f40(1)",
    "variables": "".join(f"random v{n} ~ normal(0, 1)\n" for n in range(limits.VARIABLES + 50)),
    "slices": PLAIN.replace("method = bishop", "method = bishop; slices = 1e6"),
    "samples": PLAIN.replace("1000", "1e12"),
}


@pytest.mark.parametrize("text", TOO_LARGE.values(), ids=TOO_LARGE)
def test_past_a_limit_there_is_one_refusal(text):
    assert codes(text) in (["too-large"], ["out-of-range"])


def test_limits_on_files(tmp_path):
    for depth in range(limits.INCLUDE_DEPTH + 2):
        (tmp_path / f"{depth}.slope").write_text(f'use "{depth + 1}.slope"')
    (tmp_path / "large.slope").write_text("#" * (limits.FILE_BYTES + 1))
    assert [one["code"] for one in cli_json("lint", tmp_path / "0.slope")] == ["too-large"]
    assert "larger than" in cli_json("lint", tmp_path / "large.slope")[0]["message"]
