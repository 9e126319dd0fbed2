"""What each strength, water, surface and support costs a searched sample.  python benchmarks/ground.py

Each is put into the surveyed levee, and timed in turn with the levee as it is.
"""

import re
import sys

from search import in_process
from surveyed import LEVEE
from timing import heading, slower

SAMPLES = 100_000
PLAIN = "use strength\n" + LEVEE.read_text()
FILL, ROAD, WATER = "cohesion = c_fill; friction = phi_fill", "load road", r"\)\] \}\nload"
GRID = "[(x, y, 9.81 kN/m3 * (2 m + x / 20 - y)) for x in range(-45 m, 75 m, 4 m) for y in range(-14 m, 8 m, 2 m)]"
CHANGES = {
    "a power curve": (FILL, "strength = power_curve(here.normal_stress, (1 kPa + c_fill / 8) * tan(phi_fill), 0.85)"),
    "Hoek-Brown": (FILL, "strength = hoek_brown(here.normal_stress, 600 * c_fill, gsi = phi_fill / 2 deg, mi = 4)"),
    "a table of strengths": (
        FILL,
        "strength = c_fill + tan(phi_fill) * interpolate([(0, 0 kPa), (20, "
        "26), (50, 52), (200, 170)], here.normal_stress)",
    ),
    "anisotropic undrained strength": (
        "cohesion = su_peat",
        "strength = su_peat * adp(here.base_angle, 1.2, 1, 0.8) / 1 kPa",
    ),
    "a line of head": (WATER, ")]; head 0.3 * river in sand, clay }\nload"),
    "a head along a line": (WATER, ")]; head 0.3 * river along -8 }\nload"),
    "`cos_squared`": (WATER, ")]; correction = cos_squared }\nload"),
    "372 given pressures": (WATER, f")]; pressures = {GRID} }}\nload"),
    "bedrock": ("bottom = -14", "bottom = [(-45, -12), (0, -7), (20, -9), (75, -13)]"),
    "`composites()`": (r"circles\(", "composites("),
    "`lowe_karafiath`": ("method = bishop", "method = lowe_karafiath"),
    "a level load": ("pressure = traffic", "pressure = traffic; horizontal = -0.2 * traffic"),
    "a pile": (ROAD, "pile row { head = (8, 3); tip = (8, -12); force = 40 }\nload road"),
    "a passive pile by Ito and Matsui": (
        ROAD,
        "pile row { head = (8, 3); tip = (8, -12); diameter = 0.3; spacing = 4; mode = passive }\nload road",
    ),
    "a sheet with `interface`": (
        ROAD,
        "anchor sheet { head = (2, 0.6); tail = (38, 0.6); force = 60; interface = 20 }\nload road",
    ),
}


def main():
    heading()
    for name, (pattern, new) in CHANGES.items():
        text, count = re.subn(pattern, new, PLAIN, count=1)
        assert count, pattern
        if all(word in name for word in sys.argv[1:]):
            ours, plain = (in_process(own, "mc_circular", 2) / SAMPLES for own in (text, PLAIN))
            slower(f"a sample with {name}", ours, "without", plain)


if __name__ == "__main__":
    main()
