"""Made-up cuts in which weak layers cut out a block, each with a surface that runs in the middle of those layers."""

import numpy as np

from slopedsl.mechanics.section import Layer, Section, Soil

KINDS = ("seam and fault", "buried seam and fault", "bottom and fault", "seam and two faults", "bent seam and fault")


def _strip(line, thickness):
    """A polygon about a line that runs from left to right."""
    slopes = np.diff(line[:, 1]) / np.diff(line[:, 0])
    half = thickness / 2 * np.hypot(1, np.maximum(np.append(slopes, slopes[-1]), np.append(slopes[0], slopes)))
    return [(x, y + up) for (x, y), up in (*zip(line, half, strict=True), *zip(line[::-1], -half[::-1], strict=True))]


def _onward(start, degrees, level):
    return np.array([start[0] + (level - start[1]) / np.tan(np.radians(degrees)), level])


def cut(seed):
    """A section, and the corners of its wedge. There are other weak layers too, and half of them are mirrored."""
    random, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    height, thickness = random.uniform(10, 30), random.choice([0.05, 0.1, 0.3, 0.6])
    crest = height * random.uniform(0.9, 2)
    left, right, bottom = -2 * height, crest + 3.5 * height, -random.uniform(0.4, 0.7) * height
    x = np.unique(np.append(np.linspace(left, right, random.choice([2, 2, 150])), [0, crest]))
    y = np.interp(x, [0, crest], [0, height]) + random.normal(0, 0.02, len(x)) * (len(x) > 4)
    soils = [
        Soil("rock", 21.0, 21.0, random.uniform(1, 2.5) * height, random.uniform(26, 36)),
        *(Soil(name, 20.0, 20.0, random.uniform(0, 6), random.uniform(9, 18)) for name in ("seam", "gouge")),
    ]
    dip, start = random.uniform(0, 0.2), random.uniform(0.03, 0.3) * height
    if kind in ("buried seam and fault", "bottom and fault"):
        dip, start = random.uniform(0, 0.05) * (kind != "bottom and fault"), -random.uniform(0.05, 0.15) * height
    toe = np.array([max(start, 0) * crest / height, start])
    heel = toe + random.uniform(0.6, 1.05) * (crest - toe[0]) * np.array([1, dip])
    seam = [toe + (left - 1 - toe[0]) * np.array([1, dip]), toe + (right + 1 - toe[0]) * np.array([1, dip])]
    wedge = [toe - (1, dip)] if start > 0 else [_onward(toe, -30, 0.2), toe]
    if kind == "bent seam and fault":
        knee = (toe + heel) / 2
        heel = heel + np.array([0, random.uniform(0.05, 0.2) * (heel[0] - knee[0])])
        seam[1:] = knee, knee + (heel - knee) * (right + 1 - knee[0]) / (heel[0] - knee[0])
        wedge.append(knee)
    angle, faults = random.uniform(40, 70), []
    if kind == "seam and two faults":
        flat = random.uniform(25, 35)
        wedge.append(heel)
        faults.append([_onward(heel, flat, heel[1] - 2), _onward(heel, flat, height + 0.5)])
        heel, angle = _onward(heel, flat, (heel[1] + height) / 2), random.uniform(50, 70)
    wedge += [heel, _onward(heel, angle, height + 0.5)]
    faults.append([_onward(heel, angle, random.choice([heel[1] - thickness, bottom - 1])), wedge[-1]])
    faults.append([(far := wedge[-1][0] + 0.2 * height, 0), _onward((far, 0), random.uniform(50, 80), height + 0.5)])

    def line(points, up=0.0):
        return [(float(x) * (-1 if seed % 2 else 1), float(y + up)) for x, y in points]

    layers = [Layer("rock")]
    if random.random() < 0.5:
        layers += [Layer("seam", line(seam, 0.4 * height + thickness)), Layer("rock", line(seam, 0.4 * height))]
    layers += [Layer("seam", line(seam, thickness / 2)), Layer("rock", line(seam, -thickness / 2))]
    if kind == "bottom and fault":
        bottom, layers = start - thickness / 2, layers[:-1]
    layers += [Layer("gouge", inside=line(_strip(np.array(fault), thickness))) for fault in faults]
    table = line([(left, 0), (0, 0), (right, 0.5 * height)], -0.1) if random.random() < 0.4 else None
    return Section(line(zip(x, y, strict=True)), float(bottom), soils, layers, 9.81, table), line(wedge)
