"""Every component that ships passes its suite. The external oracles do so in tests/plugins."""

import sys

import pytest

import roll_example
from roll.testing import check_learner, check_oracle, check_teacher
from roll.testing.cases import LANGUAGES

TARGET = LANGUAGES["finitely many b"]
WORDS = {"accepts": ["b; cycle{a}"], "rejects": ["cycle{a; b}"]}

USER_CODE = """
def member(prefix, period):
    return "b" not in period

class Lamp:
    def reset(self):
        self.last = None

    def step(self, letter):
        self.last = letter
        return letter == "b"

    def state(self):
        return self.last

if __name__ == "__main__":
    import sys
    for line in sys.stdin:
        print(int("b" not in line.split(";")[1]), flush=True)
"""


@pytest.mark.parametrize("structure", ["tree", "table"])
@pytest.mark.parametrize(
    "name", ["anchored", "periodic", "syntactic", "recurrent", "limit", "ldollar"]
)
def test_learners(name, structure):
    check_learner(name, {"structure": structure})


def test_teachers(tmp_path):
    code, file = tmp_path / "conforming.py", tmp_path / "target.ba"
    code.write_text(USER_CODE)
    TARGET.save(file)
    letters = {"alphabet": ["a", "b"]}
    check_teacher("automaton", {"path": file}, **WORDS)
    check_teacher("ltl", {"formula": "FG a"}, accepts=["!a; cycle{a}"], rejects=["cycle{a; !a}"])
    check_teacher("function", {**letters, "function": f"{code}:member"}, **WORDS)
    check_teacher("program", {**letters, "command": [sys.executable, str(code)]}, **WORDS)
    check_teacher(
        "system",
        {**letters, "system": f"{code}:Lamp"},
        accepts=WORDS["rejects"],
        rejects=WORDS["accepts"],
    )


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("native", {}),
        ("native", {"structural": False}),
        ("quick", {}),
        ("pac", {"epsilon": 0.2, "delta": 0.2}),
        ("explore", {"tests": 40, "tests_per_transition": 1}),
    ],
)
def test_oracles(name, options):
    check_oracle(name, options, complete=name == "native")


def test_the_oracle_of_examples(tmp_path):
    (tmp_path / "words.txt").write_text("in b; cycle{a}\nout cycle{a; b}\n")
    check_oracle("examples", {"path": tmp_path / "words.txt"}, targets=[TARGET])


def test_the_example_plugin():
    check_learner("lstar", plugins=[roll_example])
    check_teacher("recurring", {"word": "aba"}, plugins=[roll_example], accepts=["cycle{a; b}"])
    check_oracle("bounded", {"length": 3}, plugins=[roll_example])
