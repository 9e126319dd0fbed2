"""Short ways to lint and run the text of a case."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from jsonschema import Draft202012Validator
from typer.testing import CliRunner

from slopedsl.cli.commands import app
from slopedsl.interpreter.runner import run_case
from slopedsl.language.program import load
from slopedsl.language.source import from_text
from slopedsl.lint import lint
from slopedsl.report.json_results import case_json

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
METHODS = ("ordinary", "bishop", "janbu", "janbu_corrected", "spencer", "morgenstern_price")
ALL_METHODS = (*METHODS, "corps_1", "corps_2", "lowe_karafiath", "transfer_explicit", "transfer_implicit")
CUT = "geometry { ground = [(0, 0), (20, 0), (40, 10), (70, 10)]; bottom = -10; layer clay }\n"
CLAY = "soil clay { unit_weight = 19; cohesion = 10; friction = 25 }\n"


def diagnose(text):
    return lint(load(from_text(text)))[1]


def codes(text, severity="error"):
    return [found.code for found in diagnose(text) if found.severity == severity]


def checked(text):
    case, found = lint(load(from_text(text)))
    assert not [(one.message, one.span.line) for one in found if one.severity == "error"]
    return case


def run(text):
    """The analyses, as in the JSON."""
    return valid(case_json("", run_case(checked(text)), []))["analyses"]


def value(expression, declarations=""):
    return run(f"{declarations}\nanalyze result = deterministic({expression})")["result"]["value"]


def solve(section, method="bishop", surface="circles()", slices=50):
    slope = f"slope s {{ method = {method}; surface = {surface}; slices = {slices} }}"
    return run(f"{section}\n{slope}\nanalyze result = deterministic(s)")["result"]


def fs(*arguments, **options):
    return solve(*arguments, **options)["fs"]


def cli(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def _closed(schema):
    """The schema lets later versions add keys. This one must have none that it leaves out."""
    if isinstance(schema, dict):
        return {key: _closed(part) for key, part in schema.items()} | (
            {"additionalProperties": False} if "properties" in schema else {}
        )
    return list(map(_closed, schema)) if isinstance(schema, list) else schema


SCHEMA = json.loads((ROOT / "docs" / "results.schema.json").read_text())
_VALIDATOR = Draft202012Validator(_closed(SCHEMA))


def valid(document):
    for one in document if isinstance(document, list) else ():
        _VALIDATOR.evolve(schema=_VALIDATOR.schema["$defs"]["diagnostic"]).validate(one)
    if isinstance(document, dict):
        _VALIDATOR.validate(document)
    return document


def cli_json(*arguments):
    return valid(json.loads(cli(*arguments, "--json").stdout))


def in_new_process(*arguments, **environment):
    command = [sys.executable, "-m", "slopedsl", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, timeout=300)


def look_up(results, path):
    for key in re.findall(r"\w+", path):
        results = results[int(key)] if key.isdigit() else results[key]
    return results


def expectations(path):
    """The `# expect` lines of a case file, each with its comment."""
    text = path.read_bytes().decode("ascii", "ignore")
    return [
        (claim.strip(), note.strip()) for claim, note in re.findall(r"^# expect ([^#\r\n]+)#?([^\r\n]*)", text, re.M)
    ]
