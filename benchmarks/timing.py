"""Timing, and the table that a benchmark prints."""

import os
import platform
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path

CASES = Path(__file__).resolve().parent.parent / "tests" / "cases"
SLOPEDSL = [sys.executable, "-m", "slopedsl"]


def best_of(repeats, work):
    """The least seconds, and the last result."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def command(arguments, repeats=3, **environment):
    """The least seconds."""
    options = {"capture_output": True, "check": True, "env": os.environ | environment}
    return best_of(repeats, lambda: subprocess.run(list(map(str, arguments)), **options))[0]


def seconds_and_megabytes(arguments):
    """A child starts with its parent's peak of memory, so a small parent is put between."""
    code = (
        "import resource as r, subprocess as s, sys; s.run(sys.argv[1:], stdout=s.DEVNULL, "
        "check=True); print(r.getrusage(r.RUSAGE_CHILDREN).ru_maxrss)"
    )
    seconds, kilobytes = best_of(1, lambda: subprocess.check_output([sys.executable, "-c", code, *map(str, arguments)]))
    return seconds, int(kilobytes) / 1024


def duration(seconds):
    size, unit = next((pair for pair in ((1, "s"), (1e-3, "ms"), (1e-6, "µs")) if seconds >= pair[0]), (1e-9, "ns"))
    return f"{seconds / size:.3g} {unit}"


def heading(*packages):
    info = Path("/proc/cpuinfo")
    names = (
        [line.split(":")[1].strip() for line in info.read_text().splitlines() if "model name" in line]
        if info.exists()
        else []
    )
    versions = ", ".join(f"{package} {version(package)}" for package in ("slopedsl", "numba", *packages))
    print(
        f"{names[0] if names else platform.processor()}, {os.cpu_count()} cores, Python "
        f"{platform.python_version()}, {versions}\n"
    )
    print("| work | slopedsl | beside | ratio |\n| --- | --- | --- | --- |")


def row(work, ours, beside="", ratio=""):
    print(f"| {work} | {ours} | {beside} | {ratio} |", flush=True)


def faster(work, ours, peer, theirs):
    ratio = theirs / ours
    shown = f"{ratio:,.0f}" if ratio >= 100 else f"{ratio:.3g}"
    row(work, duration(ours), f"{peer}: {duration(theirs)}", f"{shown} x faster")


def slower(work, ours, what, base):
    row(work, duration(ours), f"{what}: {duration(base)}", f"{ours / base:.2f} x the time")
