import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import roll
from tests.systems.support import FAIR, QUICK, SERVED, OpenServer, Server, statuses

FORMULAS = [SERVED, "G output != ack", "G F output == none"]


def check(system, journal, **settings):
    system.identity = "server"
    return roll.check(system, FORMULAS, assume=FAIR, journal=journal, settings=QUICK | settings)


@pytest.mark.parametrize("kind", [Server, OpenServer])
def test_a_second_check_repeats_only_a_sample(tmp_path, kind):
    first, second = (check(kind(6, restart=True), tmp_path / "j") for _ in range(2))
    assert [f.witness for f in second.findings] == [f.witness for f in first.findings]
    assert statuses(second) == statuses(first)
    assert 0 < second.stats.steps < first.stats.steps / 8


def test_a_killed_check_goes_on(tmp_path):
    script = """if True:
        import os, sys
        from tests.systems.devices.test_journal import Server, check
        class Dying(Server):
            def step(self, name):
                return os._exit(9) if self.steps == 700 else super().step(name)
        check(Dying(6), sys.argv[1])
    """
    command = [sys.executable, "-c", script, tmp_path / "j"]
    assert subprocess.run(command, cwd=Path(__file__).parents[3]).returncode == 9
    whole, rest = check(Server(6), None), check(Server(6), tmp_path / "j")
    assert statuses(rest) == statuses(whole)
    assert rest.stats.steps < whole.stats.steps - 550


def test_version_1_stays_readable(tmp_path):
    with closing(sqlite3.connect(tmp_path / "j")) as database:
        database.executescript(Path(__file__).with_name("journal_version_1.sql").read_text())
    report = check(OpenServer(2, restart=True), tmp_path / "j")
    assert report.stats.journal_steps > 0
    assert statuses(report) == ["violated", "violated", "holds"]


def test_a_changed_system_is_noticed_even_under_the_same_identity(tmp_path):
    check(Server(2), tmp_path / "j")
    with pytest.raises(roll.InputError, match=r"stale: it has \w+ after the inputs"):
        check(Server(3), tmp_path / "j")
    with pytest.raises(roll.InputError, match="stale: the system's code has changed"):
        roll.check(Server(2), SERVED, journal=tmp_path / "j")


def test_no_violation_is_certain_on_the_word_of_a_journal(tmp_path, monkeypatch):
    check(Server(2), tmp_path / "j")
    monkeypatch.setattr("roll.systems.devices.journal.sample", lambda *groups: [])
    with pytest.raises(roll.PluginError, match="does not answer as its journal says"):
        check(Server(1000), tmp_path / "j")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("UPDATE runs SET steps = replace(steps, 'ack', 'nak')", "damaged"),
        ("DELETE FROM runs WHERE id = 2", "damaged"),
        ("PRAGMA user_version = 2", "upgrade roll"),
    ],
)
def test_a_journal_that_cannot_be_trusted_is_refused(tmp_path, change, message):
    check(Server(), tmp_path / "j", **{"budget.steps": 60})
    with closing(sqlite3.connect(tmp_path / "j")) as database, database:
        database.execute(change)
    with pytest.raises(roll.InputError, match=message):
        check(Server(), tmp_path / "j")


def test_a_misspelt_field_does_not_pass_the_second_time(tmp_path):
    class Fielded(Server):
        identity = "fielded"

        def step(self, name):
            return {"error": False}

    for _ in range(2):
        report = roll.check(Fielded(), "G !output.eror", journal=tmp_path / "j", settings=QUICK)
        assert 'no output has had the field "eror"' in report.slips[0]
