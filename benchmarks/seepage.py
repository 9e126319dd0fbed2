"""The speed of seepage, beside xslope's at equal accuracy.  python benchmarks/seepage.py"""

from functools import cache

import peers
from timing import CASES, best_of, faster, heading, row

from slopedsl.interpreter.runner import run_case
from slopedsl.language.program import load, load_file
from slopedsl.language.source import from_text
from slopedsl.lint import lint

LEVEE = [(-25, 0), (0, 0), (30, 10), (37, 10), (67, 0), (92, 0)]
# The ground, the bottom, the wet boundaries on the left and the right, and the seepage face.
SECTIONS = {
    "rectangular dam": (
        [(0, 1), (0.5, 1)],
        0,
        [(1, [(0, 0), (0, 1)]), (0.5, [(0.5, 0), (0.5, 0.5)])],
        [(0.5, 1), (0.5, 0.5)],
    ),
    "levee": (LEVEE, -10, [(0, [(-25, -10), *LEVEE[:2]]), (9, [(40, 9), *LEVEE[-2:], (92, -10)])], LEVEE[1:3]),
}
# Rows of elements over the height.
ROWS = (4, 8, 12, 16, 24, 32, 48, 64)


@cache
def ours(name, rows):
    ground, bottom, ((left, _), (right, _)), _ = SECTIONS[name]
    text = f"""soil fill {{ permeability = 1 }}
    geometry {{ ground = {ground}; bottom = {bottom}; layer fill }}
    seepage flow {{ left = {left}; right = {right}; refinement = {max(rows / 32, 0.25)} }}
    analyze q = deterministic(flow.discharge)"""
    case = lint(load(from_text(text)))[0]
    return best_of(2, lambda: run_case(case).outcomes["q"].result.value)


@cache
def theirs(name, rows):
    return peers.xslope_seepage(*SECTIONS[name], max(y for _, y in SECTIONS[name][0]) / rows)


def on_coarsest_good_mesh(solve, name, true, allowed):
    """Seconds; those on the finest mesh if none is good."""
    runs = (solve(name, rows) for rows in ROWS)
    return next((run for run in runs if abs(run[1] / true - 1) <= allowed), None) or solve(name, ROWS[-1])


def main():
    heading("scikit-fem", "xslope", "gmsh")
    for name, true in (("rectangular dam", 0.75), ("levee", ours("levee", 96)[1])):
        for allowed in (0.01, 0.0025):
            (own, _), (other, found) = (on_coarsest_good_mesh(solve, name, true, allowed) for solve in (ours, theirs))
            faster(
                f"{name}, discharge to {100 * allowed:g} %",
                own,
                f"xslope, {100 * abs(found / true - 1):.2f} % off",
                other,
            )
    case = lint(load_file(CASES.parent.parent / "examples" / "levee_seepage.slope"))[0]
    (use,) = run_case(case, ["mc"]).outcomes["mc"].seepage
    row("10,000 searched samples with a random level", f"{use.solves} solutions")


if __name__ == "__main__":
    main()
