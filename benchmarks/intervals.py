"""How often the 95 % intervals of the rare-event methods hold the true pf.  python benchmarks/intervals.py

In each made-up embankment the face has the least F, and the clay under it most of the risk. The true pf is by
quadrature over the directions of three variables, with a full search at every point. On the surveyed levee, whose
variables are too many for that, it is from a large Monte Carlo run.
"""

import sys

import numpy as np
from scipy import stats
from surveyed_sections import levee

from slopedsl.interpreter.options import Options
from slopedsl.interpreter.runner import run_case
from slopedsl.interpreter.workbench import Workbench
from slopedsl.language.program import load
from slopedsl.language.source import from_text
from slopedsl.language.terms import Evaluator
from slopedsl.lint import lint
from slopedsl.mechanics.search.searcher import Searcher
from slopedsl.model.slopes import SlopeBuilder
from slopedsl.model.variables import Joint

METHODS = ("importance_sampling", "subset_simulation")
ANALYSES = "".join(f"analyze {method} = {method}(bank.fs < 1)\n" for method in (*METHODS, "form"))


def checked(text):
    return lint(load(from_text(text)))[0]


def embankment(seed, strength):
    """The rock at its foot has variables that never matter."""
    random = np.random.default_rng(seed)
    height, crust, upper, lower = random.uniform(6, 11), *np.cumsum(random.uniform((0.5, 1.5, 2), (2, 4, 5)))
    return f"""
random phi ~ normal(mean = 39, sd = 0.95)
random su1 ~ lognormal(mean = {strength * height * random.uniform(0.85, 1):.1f}, cov = 0.3)
random su2 ~ lognormal(mean = {strength * height:.1f}, cov = 0.3)
random c_rock ~ lognormal(mean = 300, cov = 0.2)
random phi_rock ~ normal(mean = 40, sd = 2)
random g_rock ~ normal(mean = 23, sd = 1)
soil fill {{ unit_weight = 21; friction = phi }}
soil crust {{ unit_weight = 19; cohesion = 10; friction = 34 }}
soil upper {{ unit_weight = 18; cohesion = su1 }}
soil lower {{ unit_weight = 18; cohesion = su2 }}
soil rock {{ unit_weight = g_rock; cohesion = c_rock; friction = phi_rock }}
geometry {{
  ground = [(-35, 0), (0, 0), ({1.52 * height:.2f}, {height:.2f}), (60, {height:.2f})]; bottom = {-lower - 2:.2f}
  layer fill; layer crust below 0; layer upper below {-crust:.2f}
  layer lower below [(-35, {-upper - 0.5:.2f}), (60, {-upper + 0.5:.2f})]; layer rock below {-lower:.2f}
}}
slope bank {{ method = bishop; surface = circles(toward = left, min_depth = 0.5) }}
"""


def by_quadrature(case, names=("phi", "su1", "su2"), count=3000, farthest=8.0):
    """Along each ray from the origin, the slope fails beyond one radius."""
    bench, steps = Workbench(case), np.arange(count) + 0.5
    engine, joint = bench.nominal_slope("bank").engine, Joint(case, bench.variables, case.variables)
    heights, turns = 1 - 2 * steps / count, np.pi * (1 + 5**0.5) * steps
    rays = np.zeros((len(joint.names), count))
    across = np.sqrt(1 - heights**2)
    rays[[joint.names.index(name) for name in names]] = across * np.cos(turns), across * np.sin(turns), heights

    def fails(normals):
        values = joint.values(normals)
        slope = SlopeBuilder(case, Evaluator(lambda leaf: values[leaf.name])).slope(case.all("slope")["bank"])
        return Searcher(engine).search(engine.pack(slope, normals.shape[1])).least < 1

    rays = rays[:, fails(farthest * rays)]
    radii = np.full(rays.shape[1], farthest / 2)
    for halving in range(2, 12):
        radii += np.where(fails(radii * rays), -1, 1) * farthest / 2**halving
    return stats.chi(3).sf(radii).sum() / count


def row(name, case, truth, seeds):
    cells = []
    for method in METHODS:
        results = [run_case(case, [method], Options(seed)).outcomes[method].result for seed in range(seeds)]
        low, high = np.transpose([result.pf_interval for result in results])
        mean = np.mean([result.pf for result in results])
        cells.append(f"{((low <= truth) & (truth <= high)).sum()}; {mean / truth:.2f}")
    first = run_case(case, ["form"]).outcomes["form"].result
    print(
        f"| {name} | {truth:.2e} | {' | '.join(cells)} | {first.pf / truth:.2f}; {first.pf_series / truth:.2f} |",
        flush=True,
    )


if __name__ == "__main__":
    seeds = int(sys.argv[1]) if sys.argv[1:] else 100
    print(f"Each cell has how many intervals of {seeds} hold the true pf, and the mean estimate over it.\n")
    print("| section | true pf | `importance_sampling` | `subset_simulation` | `form`: nearest; in series |")
    print("| --- | --- | --- | --- | --- |")
    for seed, strength in enumerate((8, 10.5, 13.5)):
        case = checked(embankment(seed, strength) + ANALYSES)
        row(f"embankment {seed + 1}", case, by_quadrature(case), seeds)
    case = checked(levee(4, points=80, strata=5).replace("100_000", "3_000_000") + ANALYSES)
    row("surveyed levee", case, run_case(case, ["mc"]).outcomes["mc"].result.pf, seeds)
