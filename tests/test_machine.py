"""The machine that a case runs on: its threads, and the cache of compiled kernels."""

import os
import subprocess
import sys
import time

import pytest
from helpers import CASES, in_new_process

# One small stage stands for all, which would take half a minute to compile.
COMPILE = """
from slopedsl.mechanics.methods.ordinary import sum_for_ordinary
from slopedsl.mechanics.runtime.compiling import address_of
address_of(sum_for_ordinary)
"""


def compile_a_stage(folder, **environment):
    """Whether it had to be compiled."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)} | environment
    done = subprocess.run([sys.executable, "-c", COMPILE], capture_output=True, text=True, env=environment, check=True)
    return "compiling" in done.stderr


def test_damaged_cache_heals_and_old_ones_go(tmp_path):
    old, recent, other = (tmp_path / name for name in ("kernels-" + "0" * 16, "kernels-" + "1" * 16, "mine"))
    for folder, days in ((old, 40), (recent, 2), (other, 400)):
        folder.mkdir()
        os.utime(folder, (time.time() - days * 86_400,) * 2)
    assert compile_a_stage(tmp_path)
    assert not old.exists() and recent.exists() and other.exists()
    for suffix, damage in (("nbi", lambda data: b""), ("nbc", lambda data: data[:900] + b"????" + data[904:])):
        (path,) = tmp_path.rglob(f"*.{suffix}")
        path.write_bytes(damage(path.read_bytes()))
        assert compile_a_stage(tmp_path)
    assert not compile_a_stage(tmp_path)
    assert compile_a_stage(tmp_path, NUMBA_CPU_NAME="generic") and len(list(tmp_path.glob("kernels-*"))) == 3


@pytest.mark.parametrize("threads", ["auto", "0"])
def test_bad_number_of_threads_gets_one_line(threads):
    done = in_new_process("run", CASES / "core" / "fk77_dry.slope", NUMBA_NUM_THREADS=threads)
    assert done.returncode == 2 and done.stderr.count(b"\n") == 1 and b"NUMBA_NUM_THREADS" in done.stderr
