import os
import sys

import psutil
import pytest

import roll
from tests.systems.support import FAIR, QUICK, SERVED, statuses

pytestmark = pytest.mark.skipif(os.name != "posix", reason="programs need POSIX")

SCRIPT = """
import os, sys, time
left = 0
open(f"started-{os.getpid()}", "w").close()
for line in map(str.strip, sys.stdin):
    output = "none"
    if line == "req" and left == 1:
        {fault}
    if line == "state":
        output = left
    elif line in ("reset", "req"):
        left = 2 * (line == "req")
    elif left:
        left -= 1
        output = "none" if left else "ack"
    print(output)
"""


def check(folder, fault="pass", formulas=SERVED, budget=None, **keys):
    (folder / "device.py").write_text(SCRIPT.replace("{fault}", fault))
    (folder / "roll.toml").write_text(
        f'[system]\ncommand = ["{sys.executable}", "-S", "device.py"]'
    )
    settings = {"system": {"inputs": ["req", "tick"], **keys}, "budget.steps": budget}
    return roll.check(
        None, formulas, assume=FAIR, config=folder / "roll.toml", settings=QUICK | settings
    )


def copies(folder):
    """How many were started. None is left."""
    started = [int(path.name.partition("-")[2]) for path in folder.glob("started-*")]
    assert not any(map(psutil.pid_exists, started))
    return len(started)


@pytest.mark.parametrize("workers", [1, 3])
def test_a_program_is_checked(tmp_path, workers):
    report = check(tmp_path, formulas=[SERVED, "G F output == none"], workers=workers)
    assert statuses(report) == ["probably violated", "probably holds"]
    assert copies(tmp_path) == workers


def test_workers_share_one_budget(tmp_path):
    assert check(tmp_path, formulas="G output != bad", budget=57, workers=3).stats.steps == 57


def test_a_program_may_show_its_state(tmp_path):
    assert statuses(check(tmp_path, state="state")) == ["violated"]


def test_without_a_line_for_it_a_reset_is_a_new_start(tmp_path):
    report = check(tmp_path, budget=8, reset="")
    assert 1 < copies(tmp_path) <= report.stats.resets


def test_a_crash_that_passes_costs_a_restart(tmp_path):
    report = check(tmp_path, "os.path.exists('once') or (open('once', 'w'), sys.exit(3))")
    assert statuses(report) == ["probably violated"]
    assert "ended with status 3" in report.warnings[0]
    assert copies(tmp_path) == 2


@pytest.mark.parametrize(
    ("fault", "keys", "message"),
    [
        ("sys.exit('lost')", {"workers": 2}, r"status 1 on .*tick; req, in 3 tries\n.*\n  lost"),
        ("time.sleep(60)", {"timeout": 1.5, "restarts": 0}, r"no answer in 1.5 s on .*tick; req"),
        ("os.write(1, b'one\\ntwo\\n')", {}, "extra line 'two"),
        ("pass", {"inputs": ["reset"]}, "set system.reset to another"),
        ("pass", {"command": ["./absent"]}, "cannot start the program ./absent"),
    ],
)
def test_a_fault_is_named(tmp_path, fault, keys, message):
    with pytest.raises(roll.RollError, match=message):
        check(tmp_path, fault, "G output != bad", **keys)
    copies(tmp_path)


def talk(script, steps=20, **keys):
    system = {"command": [sys.executable, "-S", "-c", f"import sys, time\n{script}"], **keys}
    settings = {"system": {"inputs": ["a"], **system}, "budget.steps": steps}
    return roll.check(None, "G output == ok", settings=settings)


SLOW = "for n, _ in enumerate(sys.stdin):\n time.sleep(0.01); print('ok')\n"


@pytest.mark.parametrize(
    ("script", "reset", "line"),
    [
        (f"print('welcome')\n{SLOW}", "", "welcome"),
        (f"print('welcome')\n{SLOW}", "reset", "welcome"),
        (f"print('welcome')\n{SLOW}print('bye')", "", "welcome"),
        (f"print('welcome')\n{SLOW.replace('0.01', '0.7')}", "", "welcome"),
        (f"print()\n{SLOW}", "", ""),
        (f"{SLOW} if n == 2: time.sleep(0.01); print('ok')\n", "reset", "ok"),
    ],
)
def test_a_line_too_many_never_passes(script, reset, line):
    with pytest.raises(roll.PluginError, match="extra line") as fault:
        talk(script, 1 if "0.7" in script else 20, reset=reset)
    # On a busy machine a greeting can pass for the first answer, which makes that one the extra.
    assert repr(line) in str(fault.value) or str(fault.value).endswith("extra line 'ok'")
    assert statuses(fault.value.report) == ["undecided"]


def test_a_farewell_is_no_extra_line():
    assert not talk(f"{SLOW}print('bye')", steps=4, reset="").findings[0].witness


def test_a_line_ends_at_its_newline():
    halves = "print('0' * 5000 * (x == 'state\\n'), end=''); time.sleep(0.01); print('ok')"
    assert statuses(talk(f"for x in sys.stdin: {halves}", state="state")) == [
        "probably holds"  # the budget cuts the tests of the snapshots short
    ]
    with pytest.raises(roll.PluginError, match="a line of more than 16 MiB"):
        talk("while True: print('x' * 99999, end='')")
    with pytest.raises(roll.PluginError, match="ended with status 1"):
        talk("input(); print('o', end=''); sys.exit(1)", reset="", restarts=0)
