"""The speed of stages, Uplift-Van and drawdown.  python benchmarks/stages.py [IMPORTED.slope]

The argument is a case that `slopedsl import` wrote, such as the high water of D-Stability's tutorial.
"""

import re
import sys
import tempfile
from pathlib import Path

from search import THREE_LAYERS, in_process
from timing import CASES, SLOPEDSL, command, heading, slower

EXAMPLES = CASES.parent.parent / "examples"
SEARCHES = {"bishop": "circles", "uplift_van": "double_circles"}


def searched_samples(name, text, folder):
    """Of the last search over circles in the text, with each method."""
    *_, last = re.finditer(r"slope (\w+) \{\s*method = \w+[;\s]*surface = \w*circles", text)
    for method, family in SEARCHES.items():
        case = f"{text[: last.start()]}slope {last[1]} {{ method = {method}; surface = {family}{text[last.end() :]}"
        (folder / "case.slope").write_text(f"{case}\nanalyze timed = monte_carlo({last[1]}.fs < 1, 100_000)\n")
        runs = ([*SLOPEDSL, "run", folder / "case.slope", "--only", "timed"], [*SLOPEDSL, "run", THREE_LAYERS])
        ours, textbook = map(min, zip(*([command(run, 1) for run in runs] for _ in range(2)), strict=True))
        slower(f"{name}, 100,000 `{method}` samples", ours, "three layers", textbook)


def drawdown():
    text = (EXAMPLES / "dam_in_drawdown.slope").read_text() + "analyze timed = monte_carlo(sliding, 50_000)\n"
    for method in ("bishop", "spencer"):
        drawn = text.replace("method = spencer", f"method = {method}")
        plain = drawn.replace("; drawdown = three_stage", "").replace("cohesion = 2", "cohesion = c_R")
        ours, base = (in_process(one, "timed", 2) / 5e4 for one in (drawn, plain))
        slower(f"a `{method}` sample in three-stage drawdown", ours, "without", base)


def main():
    heading()
    with tempfile.TemporaryDirectory() as folder:
        for path in (EXAMPLES / "levee_on_peat.slope", *map(Path, sys.argv[1:])):
            searched_samples(path.stem, path.read_text(), Path(folder))
    drawdown()


if __name__ == "__main__":
    main()
