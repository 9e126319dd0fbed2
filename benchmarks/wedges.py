"""How often `polylines()` stops above a wedge that is known by construction.  python benchmarks/wedges.py"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from wedge_sections import KINDS, cut

from slopedsl.mechanics.engine import Engine
from slopedsl.mechanics.faults import NoSolutionError
from slopedsl.mechanics.search.critical import critical
from slopedsl.mechanics.slope import Slope
from slopedsl.mechanics.surfaces import FAMILIES

METHODS, SECTIONS = ("spencer", "morgenstern_price", "janbu"), 300


def excess(seed):
    """Of the search's F over the wedge's; NaN where the method has no solution on the wedge."""
    (section, wedge), method = cut(seed), METHODS[seed % len(METHODS)]
    try:
        known = critical(Engine(Slope(section, method, FAMILIES["polyline"](wedge)))).solution.factor
    except NoSolutionError:
        return np.nan
    return critical(Engine(Slope(section, method, FAMILIES["polylines"](min_depth=1.0)))).solution.factor / known - 1


if __name__ == "__main__":
    excesses = np.array(list(ThreadPoolExecutor(2).map(excess, range(SECTIONS))))
    print("| wedge | sections | search within 3 % of it | over 1 % too high | worst |\n| --- | --- | --- | --- | --- |")
    for place, kind in enumerate(KINDS):
        own = excesses[place :: len(KINDS)]
        own = own[np.isfinite(own)]
        print(f"| {kind} | {len(own)} | {(abs(own) < 0.03).sum()} | {(own > 0.01).sum()} | {100 * own.max():+.2f} % |")
