"""The speed of a search through a random field, beside pyslope.  python benchmarks/fields.py"""

import tempfile
from pathlib import Path

import peers
from search import in_process
from timing import CASES, SLOPEDSL, faster, heading, row, seconds_and_megabytes


def main():
    text, (pyslope, factor) = (CASES / "spatial" / "cho_undrained.slope").read_text(), peers.pyslope_undrained()
    heading("pyslope")
    faster("a sample of 100,000, in process", in_process(text, "system", 2) / 1e5, "a pyslope search", pyslope)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "million.slope"
        path.write_text(text.replace("100_000", "1_000_000"))
        seconds, memory = seconds_and_megabytes([*SLOPEDSL, "run", path, "--only", "system"])
    faster("a sample of a million, the whole command", seconds / 1e6, "a pyslope search", pyslope)
    row("the same, peak memory", f"{memory:.0f} MB")
    print(f"\npyslope gives F = {factor:.3f} at the mean strength.")


if __name__ == "__main__":
    main()
