"""The speed on surveyed sections, beside a textbook one and xslope.  python benchmarks/surveyed.py"""

import tempfile
from pathlib import Path

import peers
from search import THREE_LAYERS, in_process
from surveyed_sections import levee
from timing import CASES, SLOPEDSL, command, duration, faster, heading, row, seconds_and_megabytes, slower

from slopedsl.interpreter.workbench import Workbench
from slopedsl.language.program import load_file
from slopedsl.lint import lint

LEVEE = CASES / "surveyed" / "levee.slope"
LIKE_SECTIONS = 5


def whole_commands(folder):
    def beside_textbook(work, path, analysis):
        """The two are timed in turn, so that a busy machine slows both."""
        runs = ([*SLOPEDSL, "run", path, "--only", analysis], [*SLOPEDSL, "run", THREE_LAYERS])
        ours, textbook = map(min, zip(*([command(run, 1) for run in runs] for _ in range(3)), strict=True))
        slower(work, ours, "three layers", textbook)

    def written(text):
        (folder / "case.slope").write_text(text)
        return folder / "case.slope"

    beside_textbook("the levee, 100,000 Bishop samples", LEVEE, "mc_circular")
    beside_textbook("the levee, FORM", LEVEE, "form_circular")
    beside_textbook("the levee, 10,000 Spencer `polylines()` samples", LEVEE, "mc_free")
    for seed in range(LIKE_SECTIONS):
        beside_textbook(f"made-up levee {seed + 1}, 100,000 Bishop samples", written(levee(seed)), "mc")
    for extra in ("shaking", "moving load", "moving layer"):
        beside_textbook(f"made-up levee 2 with {extra}", written(levee(1, extras=[extra])), "mc")


def growth():
    def a_sample(**sizes):
        return in_process(levee(1, variables=12, **sizes), "mc", 2) / 1e5

    slower("a sample with 2,500 points", a_sample(points=2500), "250 points", a_sample(points=250))
    slower("a sample with 30 strata", a_sample(strata=30), "3 strata", a_sample(strata=3))


def main():
    heading("xslope")
    with tempfile.TemporaryDirectory() as folder:
        whole_commands(Path(folder))
        run = [*SLOPEDSL, "run", LEVEE, "--only", "mc_circular"]
        cold, (warm, memory) = command(run, 1, NUMBA_CACHE_DIR=folder), seconds_and_megabytes(run)
    row(
        "the levee with an empty kernel cache",
        duration(cold),
        f"a warm run: {duration(warm)}",
        f"{duration(cold - warm)} more",
    )
    row("the levee, peak memory", f"{memory:.0f} MB")
    growth()
    nominal = Workbench(lint(load_file(LEVEE))[0]).nominal_slope("circular")
    xslope, factor = peers.xslope_search(peers.xslope_levee(nominal.slope.section), 1)
    faster("one circle search of the levee", in_process(LEVEE.read_text(), "f_circular", 5), "xslope", xslope)
    print(f"\nThe searches give F = {nominal.solution.factor:.3f} (slopedsl) and {factor:.3f} (xslope).")


if __name__ == "__main__":
    main()
