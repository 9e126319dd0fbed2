"""Made-up levees of the size that practice brings, as the text of a case whose slope is `bank`."""

import numpy as np


def _line(points):
    return "[" + ", ".join(f"({x:.3f}, {y:.3f})" for x, y in points) + "]"


def _ground(random, points, height):
    """With a ditch, a berm and 2.5 cm of scatter. Also the x of the crest's two edges."""
    berm, width, side = random.uniform(0.2, 0.4) * height, random.uniform(3, 9), random.uniform(2.2, 3)
    ditch, inner = random.uniform(-25, -14), 3 * berm + width + side * (height - berm)
    outer = inner + random.uniform(4, 8)
    corners = [(-50, 0), (ditch - 3, 0), (ditch - 1, -1.3), (ditch + 1, -1.3), (ditch + 3, 0), (0, 0), (3 * berm, berm)]
    corners += [
        (3 * berm + width, berm + 0.2),
        (inner, height),
        (outer, height),
        (outer + 2.7 * height, 0.6),
        (90, 0.3),
    ]
    x = np.linspace(-50, 90, points)
    return np.column_stack([x, np.interp(x, *np.transpose(corners)) + random.normal(0, 0.025, points)]), inner, outer


def levee(seed, points=250, strata=8, variables=25, extras=()):
    """`extras` may hold `shaking`, `moving load` and `moving layer`."""
    random = np.random.default_rng(seed)
    height, depth = random.uniform(5, 8), random.uniform(9, 15)
    ground, inner, outer = _ground(np.random.default_rng([seed, 1]), points, height)
    declared = [f"random river ~ gumbel(mean = {0.65 * height:.2f}, sd = 0.5) in [1.5, {height - 0.1:.2f}]"]

    def variable(name, kind, mean, cov):
        if len(declared) >= variables:
            return f"{mean:.3g}"
        declared.append(f"random {name} ~ {kind}(mean = {mean:.3g}, cov = {cov})")
        return name

    start = f"{inner + 0.5:.2f}"
    if "moving load" in extras:
        declared.append(f"random place ~ uniform({inner - 12:.2f}, {outer - 3:.2f})")
        start = "place"
    rest = [f"load road {{ from = {start}; to = {start} + 3; pressure = {variable('traffic', 'lognormal', 15, 0.3)} }}"]
    if "shaking" in extras:
        rest.append(f"seismic {{ horizontal = {variable('shaking', 'lognormal', 0.05, 0.4)} }}")
    shift = variable("shift", "normal", 1, 0.3) if "moving layer" in extras else "1"
    strengths, layers = [], ["layer soil0"]
    for number in range(strata):
        if number == 0 or random.random() < 0.35:
            cohesion = variable(f"c{number}", "lognormal", random.uniform(4, 12), 0.3)
            friction = variable(f"phi{number}", "lognormal", random.uniform(22, 32), 0.1)
            strengths.append(f"cohesion = {cohesion}; friction = {friction}")
        else:
            strengths.append(f"cohesion = {variable(f'su{number}', 'lognormal', random.uniform(24, 40), 0.22)}")
        if number:
            levels = -depth * ((number - 1) + random.uniform(-0.3, 0.3, 5)) / (strata - 1)
            top = _line(zip(np.linspace(-50, 90, 5), levels, strict=True))
            layers.append(f"layer soil{number} below {top.replace(')', f' + 1 - {shift})') if number == 2 else top}")
    for number, strength in enumerate(strengths):
        weight = variable(f"g{number}", "normal", 18.5 if number == 0 else random.uniform(12, 19), 0.04)
        rest.append(f"soil soil{number} {{ unit_weight = {weight}; saturated_unit_weight = {weight} + 1; {strength} }}")
    shore = f"{outer:.2f} + 2.7 * ({height:.2f} - river)"
    table = f"(-50, -0.7), (-10, -0.7), (0, -0.2), ({inner:.2f}, 0.6 * river), ({shore}, river), (90, river)"
    return "\n".join(
        [
            *declared,
            *rest,
            f"geometry {{ ground = {_line(ground)}; bottom = {-depth - 1:.1f}; {'; '.join(layers)} }}",
            f"water {{ table = [{table}] }}",
            "slope bank { method = bishop; surface = circles(toward = left, min_depth = 1.5) }",
            "analyze mc = monte_carlo(bank.fs < 1, samples = 100_000)\n",
        ]
    )
