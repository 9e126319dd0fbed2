"""How often a much denser search finds a lower F than ours.  python benchmarks/thoroughness.py"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from slopedsl.mechanics.engine import Engine
from slopedsl.mechanics.search.critical import critical
from slopedsl.mechanics.search.effort import Effort
from slopedsl.mechanics.search.searcher import Searcher
from slopedsl.mechanics.section import Layer, Section, Soil
from slopedsl.mechanics.slope import Slope
from slopedsl.mechanics.surfaces import FAMILIES

DENSE = Effort(
    spacing=0.1,
    growth=1.2,
    most_stations=150,
    sags=tuple(np.linspace(0.02, 1, 8)),
    starts=8,
    last_step=2e-5,
    promise=1e3,
)


def section(seed):
    """One to three benches, up to four soils with thin weak seams between some, and water in half of them."""
    random = np.random.default_rng(seed)
    ground = [(0.0, 0.0), (random.uniform(10, 40), 0.0)]
    for _ in range(random.integers(1, 4)):
        (x, y), rise = ground[-1], random.uniform(2, 10)
        crest = x + rise * random.choice([0.3, 1, 1.5, 2, 3])
        ground += [(crest, y + rise), (crest + random.uniform(2, 8), y + rise)]
    end, height, bottom = ground[-1][0] + 30, ground[-1][1], -random.uniform(1, 15)

    def soil(name):
        strength = (
            (random.uniform(25, 80), 0.0) if random.random() < 0.25 else (random.uniform(3, 30), random.uniform(15, 38))
        )
        return Soil(name, 19.0, 20.0, *strength)

    soils, layers = [soil("top")], [Layer("top")]
    for number, level in enumerate(np.sort(random.uniform(bottom, height, random.integers(0, 4)))[::-1]):
        dip = random.uniform(-2, 2)
        if random.random() < 0.35:
            thickness = random.uniform(0.1, 0.8)
            soils.append(Soil(f"seam {number}", 18.0, 18.0, random.uniform(0, 5), random.uniform(6, 14)))
            layers.append(Layer(soils[-1].name, [(0, level - dip + thickness), (end, level + dip + thickness)]))
        soils.append(soil(f"soil {number}"))
        layers.append(Layer(soils[-1].name, [(0, level - dip), (end, level + dip)]))
    table = [*ground[:2], (end, random.uniform(0, 0.3) * height)] if random.random() < 0.5 else None
    return Section([*ground, (end, height)], bottom, soils, layers, 9.81, table)


def shortfall(slope):
    engine = Engine(slope)
    return critical(engine).solution.factor / Searcher(engine).search(engine.nominal, DENSE).least[0] - 1


if __name__ == "__main__":
    print("| search | sections | over 0.3 % too high | over 1 % | worst |\n| --- | --- | --- | --- | --- |")
    for method, search, count in (
        ("bishop", "circles", 100),
        ("spencer", "circles", 50),
        ("morgenstern_price", "polylines", 50),
    ):
        slopes = [Slope(section(seed), method, FAMILIES[search](min_depth=1.0)) for seed in range(count)]
        errors = np.array(list(ThreadPoolExecutor(2).map(shortfall, slopes)))
        print(
            f"| `{search}`, `{method}` | {count} | {(errors > 0.003).sum()} | {(errors > 0.01).sum()} | "
            f"{100 * errors.max():.2f} % |",
            flush=True,
        )
