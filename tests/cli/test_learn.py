import io
import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import roll
from roll.cli import main

ROOT = Path(__file__).parents[2]
EXAMPLE = str(ROOT / "examples" / "request_grant.hoa")
ROLL = [sys.executable, "-m", "roll"]

# Says when the second round has begun, and then keeps the oracle busy for ever.
SLOW = """
import sys, roll

class Slow:
    def __init__(self, setup):
        pass

    def check(self, query):
        if query.round == 1:
            return roll.Verdict.unknown("later")
        print("busy", file=sys.stderr, flush=True)
        while True:
            pass

@roll.hookimpl
def roll_oracles():
    return [roll.Component("slow", "", Slow)]
"""
SLOWLY = ["learn", EXAMPLE, "--set", "plugins.load=slow.py", "--oracle", "slow,native"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("slow.py").write_text(SLOW)


def test_the_automaton_goes_to_standard_output_and_all_else_to_standard_error(capsys):
    assert main(["learn", "-c", str(ROOT / "roll.toml"), "--stats", "stats.json"]) == 0
    output, errors = capsys.readouterr()
    assert roll.equiv(roll.loads(output), EXAMPLE)
    assert errors.startswith("exact: 3 states, 8 transitions")
    assert "\r" not in errors
    stats = json.loads(Path("stats.json").read_text())
    assert (stats["status"], stats["states"], stats["transitions"]) == ("exact", 3, 8)
    assert sum(stats["oracle_answers"].values()) == stats["equivalence_queries"]


def test_the_format_is_the_extensions_else_the_inputs(capsys):
    assert main(["learn", EXAMPLE, "-o", "out.ba", "-q"]) == 0
    assert capsys.readouterr() == ("", "")
    assert main(["learn", "out.ba"]) == 0
    assert "->" in capsys.readouterr().out
    assert roll.equiv("out.ba", EXAMPLE)


def test_a_stream_gives_a_stream(capsys, monkeypatch):
    text = Path(EXAMPLE).read_bytes() * 2
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text)))
    assert main(["learn", "-", "--stats", "stats.json"]) == 0
    assert capsys.readouterr().out.count("--END--") == 2
    assert [json.loads(line)["states"] for line in Path("stats.json").read_text().splitlines()] == [
        3,
        3,
    ]


def test_init_writes_a_file_that_runs_and_never_replaces_one(capsys):
    assert main(["init"]) == 0
    assert main(["learn"]) == 0
    assert main(["learn", EXAMPLE, "--learner", "ldollar"]) == 0
    Path("roll.toml").write_text("seed = 1")
    assert main(["init"]) == 2
    assert Path("roll.toml").read_text() == "seed = 1"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["learn"], "nothing to learn"),
        (["lern"], 'did you mean "learn"?'),
        (["learn", "absent.hoa"], "absent.hoa"),
        (["learn", EXAMPLE, "--learner", "recurent"], 'did you mean "recurrent"?'),
        (["learn", EXAMPLE, "--timeout", "soon"], "timeout: expected a number"),
        (["learn", EXAMPLE, "--set", "seed"], "KEY=VALUE"),
        (["learn", EXAMPLE, "-o", "absent/out.hoa"], "there is no folder"),
        (["learn", EXAMPLE, "--ltl", "a"], "not both"),
        (["learn", "--ltl", "a U"], "formula:1:4"),
        (["accepts", EXAMPLE, "req; grant"], "cycle"),
    ],
)
def test_bad_input_is_exit_2_with_its_cause(capsys, words, message):
    assert main(words) == 2
    output, errors = capsys.readouterr()
    assert not output
    assert message in errors


def test_no_dba_is_exit_1_and_no_file(capsys):
    assert main(["learn", "--ltl", "F G a", "--as", "dba", "-o", "out.hoa"]) == 1
    assert "no deterministic Büchi automaton" in capsys.readouterr().err
    assert not Path("out.hoa").exists()


def test_no_dba_still_has_statistics():
    assert main(["learn", "--ltl", "F G a", "--as", "dba", "--stats", "stats.json"]) == 1
    stats = json.loads(Path("stats.json").read_text())
    assert (stats["status"], stats["states"]) == ("exact", 0)
    assert "no deterministic" in stats["reason"]


@pytest.mark.parametrize(
    "flags",
    [
        ["-o", "./mine.hoa"],
        ["--stats", "mine.hoa"],
        ["--trace", "mine.hoa"],
        ["-o", "roll.toml"],
        ["-o", "x.hoa", "--stats", "x.hoa"],
        ["-o", "x.hoa", "--journal", "x.hoa"],
    ],
    ids=" ".join,
)
def test_an_output_never_replaces_another_file_of_the_run(capsys, flags):
    files = {Path("mine.hoa"): Path(EXAMPLE).read_text(), Path("roll.toml"): "seed = 1"}
    for path, text in files.items():
        path.write_text(text)
    assert main(["complement", "mine.hoa", *flags]) == 2
    assert "would replace it" in capsys.readouterr().err
    assert {path: path.read_text() for path in files} == files
    assert not Path("x.hoa").exists()


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        (["learn", "--ltl", "G(Req -> F Grant)"], "Grant is read as G rant"),
        (["accepts", EXAMPLE, "cycle{!req & !grnat}"], "no proposition grnat"),
        (["complement", "a.ba", "--to", "hoa"], "among words of the named letters"),
    ],
)
def test_a_likely_misunderstanding_gets_a_warning(capsys, words, warning):
    Path("a.ba").write_text("a,0->0\n")
    assert main(words) == 0
    assert warning in capsys.readouterr().err


def test_a_black_box_may_print_and_needs_an_oracle_that_samples(capsys):
    Path("chatty.py").write_text("def member(u, v):\n    print('thinking')\n    return 'a' in v\n")
    Path("roll.toml").write_text(
        '[teacher]\nname = "function"\nfunction = "chatty:member"\nalphabet = ["a", "b"]'
    )
    assert main(["learn"]) == 0
    assert roll.loads(capsys.readouterr().out).accepts("", "ab")
    assert main(["learn", "--oracle", "native"]) == 4
    assert "such as explore" in capsys.readouterr().err


def test_a_saved_family_is_a_target():
    assert main(["learn", EXAMPLE, "--as", "fdfa", "-o", "family.json"]) == 0
    assert main(["equiv", "family.json", EXAMPLE]) == 0


def test_a_timeout_keeps_the_last_hypothesis_marked(capsys):
    assert main([*SLOWLY, "--timeout", "0.5", "--stats", "stats.json"]) == 3
    output, errors = capsys.readouterr()
    assert "not confirmed" in output
    assert "NOT CONFIRMED" in errors
    assert json.loads(Path("stats.json").read_text())["status"] == "stopped"


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_keeps_the_last_hypothesis_marked(number):
    with subprocess.Popen(
        [*ROLL, *SLOWLY, "-o", "out.hoa"], stderr=subprocess.PIPE, text=True
    ) as process:
        assert process.stderr.readline() == "busy\n"
        process.send_signal(number)
        errors = process.stderr.read()
    assert process.returncode == 130
    assert errors.startswith("NOT CONFIRMED")
    assert "not confirmed: interrupted" in Path("out.hoa").read_text()


def test_a_terminal_gets_a_live_line_even_inside_a_round():
    pexpect = pytest.importorskip("pexpect")
    terminal = pexpect.spawn(ROLL[0], [*ROLL[1:], *SLOWLY], encoding="utf-8")
    terminal.expect(r"round 2: \d+ leading \+ \d+ progress states, \d+ queries")
    terminal.sendintr()
    terminal.expect(pexpect.EOF)
    terminal.close()
    assert terminal.exitstatus == 130


@pytest.mark.parametrize("command", ["include", "equiv"])
def test_a_witness_is_a_word_that_accepts_takes(capsys, command):
    assert main(["learn", "--ltl", "G(req -> F grant) & G F other", "-o", "other.never"]) == 0
    assert main(["complement", EXAMPLE, "-o", "not.ba"]) == 0
    for a, b in [(EXAMPLE, "other.never"), ("not.ba", EXAMPLE)]:
        capsys.readouterr()
        assert main([command, a, b]) == 1
        witness = capsys.readouterr().out.strip()
        answers = [main(["accepts", path, witness]) for path in (a, b)]
        assert (sorted(answers) if command == "equiv" else answers) == [0, 1]


def test_inclusion_has_a_direction_and_may_stay_undecided():
    assert main(["learn", "--ltl", "G(req -> F grant)", "-o", "wide.hoa"]) == 0
    assert main(["include", EXAMPLE, "wide.hoa"]) == 0
    assert main(["equiv", EXAMPLE, "wide.hoa"]) == 1
    assert main(["include", EXAMPLE, "wide.hoa", "--oracle", "pac"]) == 3
    answer = roll.include("wide.hoa", EXAMPLE)
    assert (bool(answer), answer.accepted_by) == (False, "a")
    assert roll.accepts("wide.hoa", answer.witness)
    with pytest.raises(roll.RollError, match="undecided"):
        bool(roll.include(EXAMPLE, "wide.hoa", oracle="pac"))


def test_plugins_lists_options_with_their_defaults(capsys):
    assert main(["plugins", "--json"]) == 0
    native = next(
        o for o in json.loads(capsys.readouterr().out)["oracles"] if o["name"] == "native"
    )
    assert {option["name"]: option["default"] for option in native["options"]} == {
        "structural": True,
        "timeout": None,
    }


def test_a_small_run_imports_nothing_heavy():
    heavy = {"py4j", "spot", "sqlite3", "tqdm", "pebble", "psutil", "filelock", "xml"}
    script = f"import sys, roll.cli; roll.cli.main(['learn', {EXAMPLE!r}]); print(*sys.modules)"
    modules = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "roll.learners.anchored" in modules.stdout.split()
    assert heavy.isdisjoint(modules.stdout.split())
