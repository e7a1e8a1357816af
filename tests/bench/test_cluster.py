import json
import os
import signal
import sys
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path

import psutil
import pytest

import roll
from roll.cli import main
from tests.bench.saboteur import DAWDLE, HANG, HOG
from tests.bench.support import (
    INFINITELY_A,
    assert_cleared,
    eventually,
    processes_of,
    rows,
    sabotaged,
    started,
    write,
)
from tests.support import require

LOCAL = ("--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    """A scheduler's address and two workers, one under a nanny, in a folder of their own."""
    if not find_spec("distributed"):
        require("dask", "Dask is not installed (pip install '.[dask]')")
    (tmp_path / "elsewhere").mkdir()
    with ExitStack() as stack:
        with monkeypatch.context() as patch:
            patch.chdir("elsewhere")
            file = Path("scheduler.json").absolute()
            common = (*LOCAL, f"--scheduler-file={file}")
            stack.enter_context(started("dask", "scheduler", "--port=0", *common))
            worker = ("dask", "worker", "--nthreads=1", "--local-directory=.", *common)
            workers = [stack.enter_context(started(*worker, n)) for n in ("--no-nanny", "--nanny")]
        log = file.with_name("dask.log")
        eventually(lambda: log.read_text().count("Registered to:") == 2)
        yield json.loads(file.read_text())["address"], workers


def test_a_cluster_loses_a_worker_and_no_run(cluster):
    address, (victim, _) = cluster
    write({f"in/{number}.hoa": INFINITELY_A for number in range(2)})
    arguments = [f"--scheduler={address}", "--memory=140M"]
    seeds = ["--set=bench.matrix.seed=1,2", "--save=out"]

    def victim_is_busy():
        runs = psutil.Process(victim.pid).children(recursive=True)
        return any(Path(f"dawdle-{run.pid}").exists() for run in runs)

    with started("roll", *sabotaged(DAWDLE, HOG), "in", *arguments, *seeds) as bench:
        eventually(victim_is_busy)
        victim.kill()
        assert bench.wait(60) == 0
    expected = {f"counter:{DAWDLE}": "exact", f"counter:{HOG}": "stopped"}
    expected |= {"in/0.hoa": "exact", "in/1.hoa": "exact"}
    assert sorted((row["file"], row["status"]) for row in rows()) == sorted([*expected.items()] * 2)
    assert [roll.load(path).states for path in Path("out").glob("*/1.hoa")] == [2, 2]

    # An interrupt ends the run on the worker that is left.
    with started("roll", *sabotaged(HANG), *arguments) as bench:
        processes_of(HANG)
        os.killpg(bench.pid, signal.SIGINT)
        assert bench.wait(30) == 130
    assert_cleared(HANG)
    assert "Traceback" not in Path("roll.log").read_text()


def test_without_dask_the_message_names_the_extra(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "distributed", None)
    monkeypatch.delitem(sys.modules, "roll.bench.cluster", raising=False)
    assert main(["bench", "counter:2", "--scheduler=tcp://127.0.0.1:8786"]) == 2
    assert "pip install 'roll-omega[dask]'" in capsys.readouterr().err
