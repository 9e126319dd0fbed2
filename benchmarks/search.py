"""The speed of the searches, beside xslope and pyslope.  python benchmarks/search.py"""

import subprocess
import sys
import tempfile

import peers
from timing import CASES, SLOPEDSL, best_of, command, duration, faster, heading, row, seconds_and_megabytes, slower

from slopedsl.interpreter.runner import run_case
from slopedsl.language.diagnostics import has_errors
from slopedsl.language.program import load
from slopedsl.language.source import from_text
from slopedsl.lint import lint

THREE_LAYERS = CASES / "system" / "three_layers.slope"
LEVEE = CASES.parent.parent / "examples" / "levee.slope"
SAMPLES = 100_000


def in_process(text, analysis, repeats=3):
    """Seconds from the checked case to the result: nominal search, pool, self-check and statistics included."""
    case, found = lint(load(from_text(text)))
    assert not has_errors(found), found
    run_case(case, [analysis])
    return best_of(repeats, lambda: run_case(case, [analysis]))[0]


def with_threads(count):
    """The number of threads is fixed at start-up, so this needs a process of its own."""
    code = (
        f"import os; os.environ['NUMBA_NUM_THREADS'] = '{count}'; import search; "
        f"print(search.in_process(search.THREE_LAYERS.read_text(), 'system', 5))"
    )
    return float(
        subprocess.run(
            [sys.executable, "-c", code], cwd=CASES.parent.parent / "benchmarks", capture_output=True, check=True
        ).stdout
    )


def main():
    text, case = THREE_LAYERS.read_text(), peers.xslope_case()
    (xslope, xslope_factor), (pyslope, pyslope_factor) = peers.xslope_search(case), peers.pyslope_search()
    bishop, run = in_process(text, "system"), [*SLOPEDSL, "run", THREE_LAYERS]
    heading("xslope", "pyslope")
    whole = command(run)
    faster("100,000 searched samples, Bishop, the whole command", whole, "one xslope search", xslope)
    faster("the same, a sample, in process", bishop / SAMPLES, "a pyslope search", pyslope)
    rigorous = in_process(text.replace("method = bishop", "method = morgenstern_price"), "system")
    slower("the same with Morgenstern-Price", rigorous / SAMPLES, "our Bishop", bishop / SAMPLES)
    flood = in_process((CASES / "system" / "levee_random_level.slope").read_text(), "mc")
    faster("levee with a random water level, a sample", flood / SAMPLES, "a pyslope search", pyslope)
    fixed = in_process(text.replace("n = 100_000", "n = 1_000_000"), "held") / 1e6
    faster(
        "fixed surface, a sample of a million, drawing included",
        fixed,
        "an xslope sample",
        peers.xslope_fixed_sample(case),
    )
    faster("one circle search", in_process(text, "nominal", 10), "an xslope search", xslope)
    faster("100,000 searched samples on two threads", with_threads(2), "on one", with_threads(1))
    million = command([*run, "--only", "system", "--set", "n=1e6"], 1)
    ten_million, memory = seconds_and_megabytes([*run, "--only", "system", "--set", "n=1e7"])
    slower("10 million searched samples", ten_million, "1 million", million)
    row("the same, peak memory", f"{memory:.0f} MB")
    imports = command([sys.executable, "-c", "import numpy, lark, typer, rich.console"], 9)
    slower("`lint` of the levee example", command([*SLOPEDSL, "lint", LEVEE], 9), "importing its libraries", imports)
    with tempfile.TemporaryDirectory() as empty:
        cold = command(run, 1, NUMBA_CACHE_DIR=empty)
    row(
        "first run, with an empty kernel cache",
        duration(cold),
        f"a warm run: {duration(whole)}",
        f"{duration(cold - whole)} more",
    )
    print(f"\nThe searches give F = {xslope_factor:.3f} (xslope) and {pyslope_factor:.3f} (pyslope).")


if __name__ == "__main__":
    main()
