import os
import signal
from pathlib import Path

import pytest

from roll.bench import pool
from roll.cli import main
from tests.bench.saboteur import CHILD_HOGS, CRASH, HANG, HOG, KILL_WORKER, RESERVE, SLOW
from tests.bench.support import assert_cleared, eventually, processes_of, rows, sabotaged, started


def test_a_crash_is_a_row_and_leaves_no_child():
    assert main(sabotaged(CRASH, KILL_WORKER, 2)) == 0
    assert [(row["status"], row["reason"], row["states"]) for row in rows()] == [
        ("error", "the run crashed with the signal SIGKILL", ""),
        ("error", "the worker ended with the signal SIGKILL", ""),
        ("exact", "", "3"),
    ]
    assert_cleared(CRASH)
    assert_cleared(KILL_WORKER)


def test_a_run_stops_by_itself_and_is_killed_if_it_does_not(monkeypatch):
    monkeypatch.setattr(pool, "GRACE_SECONDS", 1.5)
    assert main([*sabotaged(SLOW, HANG), "--timeout=0.3"]) == 0
    own, killed = rows()
    assert (own["status"], own["equivalence_queries"]) == ("stopped", "1")
    assert own["reason"] == "the time limit of 0.3 s ran out"
    assert (killed["status"], killed["seconds"]) == ("stopped", "")
    assert killed["reason"] == "killed 1.5 s after the limit of 0.3 s"
    assert_cleared(HANG)


def test_the_memory_limit_is_on_resident_memory_with_that_of_children():
    assert main([*sabotaged(HOG, CHILD_HOGS, RESERVE), "--memory=140M"]) == 0
    *hogs, modest = rows()
    for hog in hogs:
        assert hog["status"] == "stopped"
        assert hog["reason"] == "the memory limit of 140 MB was exceeded"
    assert modest["status"] == "exact"
    assert_cleared(CHILD_HOGS)


def test_a_run_is_billed_for_no_import_and_no_earlier_peak(capfd):
    matrix = "--set=bench.matrix.learner.name=anchored,ldollar"
    assert main([*sabotaged(HOG, 2), matrix]) == 0
    peaks = [float(row["peak_memory_mb"]) for row in rows()]
    assert min(peaks[:2]) > max(peaks[2:]) + 120
    assert "imported during the run" not in capfd.readouterr().err


@pytest.mark.parametrize(
    ("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 130), (signal.SIGKILL, -9)]
)
def test_an_interrupted_bench_keeps_its_rows_and_leaves_no_process(number, status):
    with started("roll", *sabotaged(2, HANG)) as bench:
        processes_of(HANG)
        eventually(rows)
        os.killpg(bench.pid, number)
        assert bench.wait(30) == status
    assert_cleared(HANG)
    assert [(row["file"], row["status"]) for row in rows()] == [("counter:2", "exact")]
    assert "Traceback" not in Path("roll.log").read_text()
