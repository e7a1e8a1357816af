import io
import os
import re
import sys

import pytest

import roll
from roll.cli import main
from tests.teachers.support import AB, FINITELY_MANY_B, same_language
from tests.teachers.test_function import judge

terminal = pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")
MEMBER = r"Is (\S.*) in your language\? \[y/n\] $"
EQUAL = r"Is this your language\? \[.*\] $"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def game():
    import pexpect

    words = ["-m", "roll", "play", "-o", "out.ba"]
    with pexpect.spawn(sys.executable, words, encoding="utf-8", timeout=60) as child:
        yield child


def status(child):
    child.read()
    child.wait()
    return child.exitstatus


@pytest.fixture
def play(monkeypatch, capsys):
    def played(lines, *flags):
        monkeypatch.setattr(sys, "stdin", io.StringIO(lines.replace(",", "\n")))
        return main(["play", *flags]), capsys.readouterr().err

    return played


@terminal
def test_a_whole_game_with_a_slip(game):
    game.expect(MEMBER)
    game.sendline("n")
    game.expect(EQUAL)
    game.sendline("undo")
    game.expect_exact("Took back your no to cycle{a}.")
    asked = []
    while True:
        if game.expect([r"(?m)^" + MEMBER.replace(".*", r"[^\r]*"), EQUAL]) == 0:
            asked.append(AB.parse(game.match[1]).canonical())
            game.sendline("y" if asked[-1] in FINITELY_MANY_B else "n")
            continue
        game.sendline("save guess.ba")
        game.expect(r"Saved guess.ba.\s+" + EQUAL)
        word = judge(roll.load("guess.ba"))
        game.sendline("y" if word is None else AB.format(AB.lasso(*word)))
        if word is None:
            break
    assert status(game) == 0
    assert same_language(roll.load("out.ba"), FINITELY_MANY_B)
    assert len(asked) == len(set(asked)) < 15


@terminal
@pytest.mark.parametrize(("key", "expected"), [("c", 130), ("d", 3)])
def test_leaving_keeps_the_hypothesis(game, key, expected):
    game.expect(MEMBER)
    game.sendline("y")
    game.expect(EQUAL)
    game.sendcontrol(key)
    game.expect("NOT CONFIRMED")
    assert status(game) == expected
    assert roll.load("out.ba").accepts("", "a")


def test_a_word_that_is_no_counterexample_is_explained(play):
    code, text = play("maybe,y,n,cycle{c},a; cycle{a},cycle{b},y,y")
    assert code == 0
    assert "Please answer y or n" in text
    assert 'I cannot read that: no letter "c"' in text
    assert "a; cycle{a}, the same word as cycle{a}, is in your language, and the hyp" in text
    assert "you said that cycle{b} is in your language, and the hypothesis accepts it" in text


def test_showing_and_saving(play, folder):
    code, text = play("undo,show,y,show hoa,show x,save no/g.ba,save g.json,save g.gff,help,quit")
    assert code == 3
    for part in "nothing to undo", "no hypothesis yet", "*0:  a, b -> 0", "--BODY--", "no format":
        assert part in text
    assert "no/g.ba: cannot write" in text
    assert all(roll.load(name).accepts("", "b") for name in ("g.json", "g.gff"))


def test_a_journal_resumes_the_game_and_undo_reaches_into_it(play):
    assert play("n,cycle{b},y,y", "--journal", "j.db")[0] == 3
    _, text = play("undo,undo", "--journal", "j.db")
    assert "Is cycle{a}" not in text
    assert re.findall(r"Took back your yes to (.*)\.", text)[1] == "cycle{b}"
    code, text = play("y", "--journal", "j.db")
    assert code == 0
    assert "0 membership queries and 1 from the journal" in text


def test_another_teachers_configuration_is_ignored(play, folder):
    (folder / "roll.toml").write_text('[oracle]\nchain = ["pac"]\n[output]\npath = "dear.hoa"\n')
    code, text = play("y,y", "--alphabet", "req,ack")
    assert code == 0
    assert "Is cycle{req} in your language?" in text
    assert not (folder / "dear.hoa").exists()


def test_from_python(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.StringIO("y\ny\n"))
    settings = {"teacher": {"name": "person", "alphabet": ["x"]}}
    assert roll.learn(settings=settings).automaton.accepts("", "x")
    with pytest.raises(roll.ConfigError, match="complement"):
        roll.complement(settings=settings)
