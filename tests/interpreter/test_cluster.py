"""Against a real scheduler and worker processes, on loopback."""

import json
import os
import socket
import subprocess
import sys
import threading
import time

import pytest
from distributed import Client, LocalCluster
from helpers import cli, cli_json, in_new_process

SECTION = """use "soils.slope"
param height = 10
param n = 3000
geometry { ground = points("ground.csv"); bottom = -height; layer clay }
slope bank { method = bishop; surface = circles() }
analyze mc = monte_carlo(bank.fs < 1.4, n)
"""
STUDIES = """analyze long = monte_carlo(bank.fs < 1.4, 1_100_000, surface = fixed)
analyze rows = monte_carlo(bank.fs < 1.4, 2000) for height in [1, 5]
analyze curve = fragility(bank.fs < 1.4, c, [5, 10], method = form)
"""
SOILS = """random c ~ lognormal(10, cov = 0.3)
random phi ~ normal(25, 2)
soil clay { unit_weight = 19; cohesion = c; friction = phi }"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The paths are relative, and the workers stand in another folder: they cannot read these files."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "soils.slope").write_text(SOILS)
    (tmp_path / "ground.csv").write_text("0,0\n20,0\n40,10\n70,10\n")
    (tmp_path / "a.slope").write_text(SECTION)
    (tmp_path / "b.slope").write_text(SECTION + STUDIES)
    (tmp_path / "t.csv").write_text("height\n" + "\n".join(map(str, range(1, 17))))


@pytest.fixture
def cluster(tmp_path_factory):
    elsewhere = tmp_path_factory.mktemp("worker")
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as scheduler, Client(scheduler) as client:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", scheduler.scheduler_address, "--no-nanny"]
        command += ["--nthreads", "1", "--host", "127.0.0.1", "--no-dashboard", "--local-directory", "."]
        quiet = {
            "stdout": subprocess.DEVNULL,
            "stderr": subprocess.DEVNULL,
            "env": os.environ | {"NUMBA_NUM_THREADS": "1"},
        }
        workers = [subprocess.Popen([*command, "--name", str(name)], cwd=elsewhere, **quiet) for name in range(2)]
        try:
            client.wait_for_workers(2, timeout=120)
            yield client, workers
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()


def test_same_bits_as_on_one_machine_though_a_worker_is_killed(folder, cluster):
    (client, workers), table = cluster, ("run", "a.slope", "--table", "t.csv", "--fresh")
    address, scheduler, killed = client.scheduler.address, client.cluster.scheduler, []
    alone, studies = cli_json(*table), cli_json("run", "b.slope")
    assert cli_json("run", "b.slope", "--scheduler", address) == studies
    assert scheduler.n_tasks >= 6

    def kill_a_busy_worker():
        start, deadline = scheduler.n_tasks, time.monotonic() + 120
        while time.monotonic() < deadline and not killed:
            busy = [int(state.name) for state in list(scheduler.workers.values()) if state.processing]
            if busy and scheduler.n_tasks > start + 4:
                workers[busy[0]].kill()
                killed.append(busy[0])
            time.sleep(0.005)

    killer = threading.Thread(target=kill_a_busy_worker)
    killer.start()
    spread = cli_json(*table, "--scheduler", address)
    killer.join()
    assert killed and len(scheduler.workers) == 1 and spread == alone


def test_local(folder):
    done = in_new_process("run", "b.slope", "--only", "rows", "--json", "--scheduler", "local")
    assert json.loads(done.stdout) == cli_json("run", "b.slope", "--only", "rows") and done.stderr == b""


def test_scheduler_that_does_not_answer(folder):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = cli("run", "a.slope", "--scheduler", f"tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert done.exit_code == 1 and "cannot reach a scheduler" in done.stderr and not done.stdout


def test_cluster_without_slopedsl_gets_one_line(folder, tmp_path):
    code = """import sys, time
sys.modules["slopedsl"] = None
from distributed import LocalCluster
cluster = LocalCluster(n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None)
print(cluster.scheduler_address, flush=True)
time.sleep(120)"""
    with subprocess.Popen(
        [sys.executable, "-c", code], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as bare:
        try:
            done = cli("run", "a.slope", "--table", "t.csv", "--scheduler", bare.stdout.readline().strip())
        finally:
            bare.kill()
    assert done.exit_code == 1 and done.stderr.count("\n") == 1 and "lacks the package `slopedsl" in done.stderr
