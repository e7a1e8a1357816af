"""`roll doctor`."""

import re
from pathlib import Path

import pytest

from roll.cli import main

YES_MAN = """
import roll

class Yes:
    def __init__(self, setup):
        pass

    def included(self, a, b, budget):
        return roll.Verdict.exact()

@roll.hookimpl
def roll_oracles():
    return [roll.Component("yes", "agrees with everything", Yes)]
"""


@pytest.fixture
def doctor(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def doctor(configuration=""):
        Path("roll.toml").write_text(configuration)
        status = main(["doctor"])
        lines = capsys.readouterr().out.splitlines()
        rows = (re.fullmatch(r"(\S+) +((?:oracle |plugin )?\S+) +(.*)", line) for line in lines)
        return status, {row[2]: (row[1], row[3]) for row in rows}

    return doctor


@pytest.fixture
def bare(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setattr("roll_spot.package", lambda: None)


def test_what_is_missing_comes_with_its_remedy(doctor, bare):
    status, rows = doctor()
    assert status == 0
    assert rows["oracle native"] == ("ok", "proves a right hypothesis, refutes 2 of 2 wrong")
    assert rows["oracle pac"] == ("ok", "passes a right hypothesis, refutes 2 of 2 wrong")
    for subject, remedy in {
        "Java": "apt install default-jre",
        "Graphviz": "apt install graphviz",
        "oracle rabit": "apt install default-jre",
        "oracle spot": "pip install spottl",
    }.items():
        assert rows[subject][0] == "missing"
        assert remedy in rows[subject][1]


def test_a_missing_member_of_the_chain_is_a_failure(doctor, bare):
    assert doctor('oracle.chain = ["spot", "native"]')[0] == 4


def test_examples_are_missing_only_if_the_chain_names_them(doctor, bare):
    assert doctor()[1]["oracle examples"][0] == "ok"
    status, rows = doctor('oracle.chain = ["examples", "pac"]')
    assert (status, rows["oracle examples"][0]) == (4, "missing")


def test_broken_tools_plugins_and_oracles_are_found(doctor, bare):
    Path("yes_man.py").write_text(YES_MAN)
    Path("java").write_text("#!/bin/sh\necho 'Error: no runtime'; exit 1\n")
    Path("java").chmod(0o755)
    status, rows = doctor('plugins.load = ["yes_man.py", "gone.py"]\noracle.rabit.jar = "java"')
    assert status == 4
    for subject, cause in {
        "Java": "Error: no runtime",
        "oracle rabit": "Error: no runtime",
        "oracle yes": 'it claims "target in hypothesis"',
        "plugin gone.py": "FileNotFoundError",
    }.items():
        assert rows[subject][0] == "BROKEN"
        assert cause in rows[subject][1]


def test_a_real_tool_is_asked(doctor, brics_jar):
    _, rows = doctor('plugins.disable = ["rabit", "spot"]')
    assert rows["Java"][0] == "ok"
    answer = f"{brics_jar}: proves a right hypothesis, refutes 2 of 2 wrong"
    assert rows["oracle brics"] == ("ok", answer)
