"""How time and memory grow with the sections of a reach.  python benchmarks/reach.py"""

import os
import random
import tempfile
from pathlib import Path

from timing import CASES, SLOPEDSL, duration, heading, row, seconds_and_megabytes, slower

LEVEE = CASES.parent.parent / "examples" / "reach" / "levee.slope"


def main():
    generator, runs = random.Random(1), {}
    rows = [f"{100 * n},{generator.uniform(7.5, 9):.2f},{generator.uniform(11, 16):.1f}" for n in range(200)]
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CACHE_HOME"], table = folder, Path(folder) / "sections.csv"
        for name, count, flags in (
            ("compile", 1, []),
            (50, 50, ["--fresh"]),
            (200, 200, ["--fresh"]),
            ("again", 200, []),
            ("local", 200, ["--fresh", "--scheduler", "local"]),
        ):
            table.write_text("\n".join(["chainage,height,c_mean", *rows[:count]]))
            runs[name] = seconds_and_megabytes([*SLOPEDSL, "run", LEVEE, "--table", table, *flags])
    heading("distributed")
    slower("200 sections", runs[200][0], "50 sections", runs[50][0])
    ratio = runs[200][1] / runs[50][1]
    row("the same, peak memory", f"{runs[200][1]:.0f} MB", f"50 sections: {runs[50][1]:.0f} MB", f"{ratio:.2f} x")
    print(
        f"\nRun again with all kept, they take {duration(runs['again'][0])}; with `--scheduler "
        f"local`, {duration(runs['local'][0])}."
    )


if __name__ == "__main__":
    main()
