import random
import re

import pytest

import roll
from roll import DFA, NBA, NFA, Alphabet, ConfigError, InputError, Lasso, Picture
from roll.automata.artifact import set_mark
from roll.cli import main
from roll.drawing.captions import Captions
from roll.drawing.scene import LOOP, STEM, Scene
from roll.drawing.word_path import path_of
from tests.support import naive_accepts, random_lasso, random_nba

AB = Alphabet("ab")
CHAIN = NBA(AB, 5, [0], [1], [(0, 0, 1), (1, 0, 1), (1, 1, 2), (2, 1, 3), (3, 1, 4), (4, 1, 1)])


def arrows(picture):
    found = re.findall(r'(\w+) -> (\w+) \[label="(.*?)"(?:, color="(#\w+)")?', picture.dumps())
    return {(source, target): (text, colour) for source, target, text, colour in found}


def test_the_path_is_a_run_of_the_word_with_its_verdict():
    rng = random.Random(0)
    for _ in range(300):
        automaton, word = random_nba(rng, 5), random_lasso(rng)
        path = path_of(automaton, word)
        stem, loop, _ = path.runs[None]
        accepted = naive_accepts(automaton, word)
        assert path.caption.endswith(" is accepted.") == accepted
        assert bool(automaton.accepting.intersection(loop)) == accepted
        assert stem[0] in automaton.initial
        states, letters = [*stem, *loop[1:]], word.prefix + word.period * 40
        steps = zip(states, letters, states[1:], strict=False)
        assert all(target in automaton.successors(q, letter) for q, letter, target in steps)
        assert not loop or loop[0] == loop[-1] == stem[-1]


def test_the_part_around_a_word():
    path = {("0", "1"): ("a", STEM), ("1", "1"): ("a", LOOP)}
    assert arrows(Picture(CHAIN, word="cycle{a}", around=0)) == path
    near = Picture(CHAIN, word="cycle{a}", around=1)
    assert arrows(near) == path | {("1", "2"): ("b", "")}
    assert "Showing 3 of 5 states." in near.dumps()
    assert "no run gets past letter 3" in Picture(CHAIN, word="a; b; cycle{a}").dumps()


def test_access_words_are_shortest():
    words = Scene(CHAIN, Captions(AB)).access_words()
    assert words == {0: "ε", 1: "a", 2: "a; b", 3: "a; b; b", 4: "a; b; b; b"}


def test_else_means_every_letter_that_no_other_arrow_has():
    rng, said = random.Random(1), 0
    alphabet = Alphabet([f"letter{n}" for n in range(0, 24, 2)])
    for _ in range(200):
        ends = [rng.choices([[0], [1], [2], [0, 1], []], [20, 5, 5, 1, 1])[0] for _ in range(12)]
        edges = [(0, letter, target) for letter in range(12) for target in ends[letter]]
        for _, target, text, _ in Scene(
            NBA(alphabet, 3, [0], [0], edges), Captions(alphabet)
        ).arrows:
            if text == "else":
                said += 1
                assert all((target in row) == (set(row) <= {target}) for row in ends)
    assert said > 50


def test_letters_that_count_up_are_a_range():
    captions = Captions(Alphabet([f"a{n}" for n in range(30)]))
    assert captions(0b1101_1111_0000_0111) == "a0, a1, a2, a8…a12, a14, a15"


def test_finite_words_and_families():
    edges = [(0, 0, 0), (0, 0, 1), (1, 1, 1)]
    assert arrows(Picture(NFA(AB, 2, [0], [1], edges), word="a; b"))["0", "1"] == ("a", STEM)
    assert "a is rejected" in Picture(DFA(AB, [[1, 0], [1, 1]], [0]), word=["a"]).dumps()
    family = roll.learn(CHAIN, oracle="native").fdfa
    drawn = Picture(family, word="cycle{a}", around=0).dumps()
    assert ("is accepted" in drawn, drawn.count("subgraph cluster")) == (True, 2)


def test_a_picture_repeats_the_mark():
    automaton = NBA(AB, 1, [0], [0], [])
    set_mark(automaton, "not confirmed")
    assert "not confirmed" in Picture(automaton).dumps()


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"around": 1}, ConfigError),
        ({"word": "cycle{a}", "around": -1}, ConfigError),
        ({"word": "a; b"}, InputError),
        ({"word": Lasso((), (7,))}, InputError),
    ],
)
def test_bad_options(options, error):
    with pytest.raises(error):
        Picture(CHAIN, **options)


def test_from_the_command_line(tmp_path, capsys):
    CHAIN.save(source := tmp_path / "x.ba")
    flags = ["convert", str(source), "--word", "cycle{a}", "--around", "0", "--access-words"]
    assert main([*flags, "--to", "dot"]) == 0
    assert "Showing 2 of 5 states." in capsys.readouterr().out
    assert main(flags) == 2
    assert "is for pictures" in capsys.readouterr().err
