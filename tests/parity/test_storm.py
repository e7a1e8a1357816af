"""The real Storm reads our automata, and computes probabilities that are known in closed form."""

import subprocess
import sys

import pytest

import roll
from docs.tools.pages import BLOCK, ROOT
from tests.support import require

GAMBLER = ROOT / "examples/storm/gambler.pm"
# One choice settles which of three cycles is run for ever.
CHOICES = """mdp
module cycles
    s : [0..5] init 0;
    [] s = 0 -> 0.1 : (s' = 1) + 0.2 : (s' = 3) + 0.7 : (s' = 5);
    [] s = 0 -> 0.4 : (s' = 1) + 0.5 : (s' = 3) + 0.1 : (s' = 5);
    [] s = 1 | s = 3 -> (s' = s + 1);
    [] s = 2 | s = 4 -> (s' = s - 1);
    [] s = 5 -> true;
endmodule
label "a" = s = 1 | s = 3;
label "b" = s = 2;
label "c" = s > 0 & s < 5;
"""


@pytest.fixture
def probability(tmp_path, monkeypatch):
    """That of the automaton in `f.hoa`, whose propositions stand for the labels in `names`."""
    try:
        import stormpy
    except ImportError:
        require("storm", "stormpy is not installed, or has no wheel for this platform")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "choices.nm").write_text(CHOICES)

    def check(model, names=None, operator="P"):
        names = names or {name: f'"{name}"' for name in roll.load("f.hoa").alphabet.propositions}
        labels = ", ".join(f'"{name}" -> {label}' for name, label in names.items())
        program = stormpy.parse_prism_program(str(model))
        [query] = stormpy.parse_properties(f'{operator}=? [HOA: {{"f.hoa", {labels}}}]', program)
        return pytest.approx(
            stormpy.model_checking(stormpy.build_model(program), query).get_value(0)
        )

    return check


@pytest.mark.parametrize(
    ("formula", "form", "expected"),
    [
        ("F G rich", "dpa", 1 / 4),
        ("F rich & F G broke", "dpa", 1 / 3 * 1 / 4),
        ("G F rich -> G F broke", "dpa", 3 / 4),
        ("!broke U rich", "dba", 1 / 3),
    ],
)
def test_the_gamblers_ruin(probability, formula, form, expected):
    for call, value in (roll.learn, expected), (roll.complement, 1 - expected):
        call(ltl=formula, form=form, complete=True).automaton.save("f.hoa")
        assert probability(GAMBLER) == value


def test_a_black_box_with_named_letters(probability):
    result = roll.learn(lambda _, period: "b" in period, alphabet="ab", form="dpa")
    result.automaton.save("f.hoa")
    assert probability(GAMBLER, {"a": '"rich"', "b": '!"rich"'}) == 3 / 4


@pytest.mark.parametrize(
    ("formula", "format", "best"),
    [
        ("G F b & F G c", "hoa", 0.4),
        ("G F a -> G F b", "hoa", 0.8),
        ("F G c & (G F a -> G F b)", "rabin", 0.4),
        ("F G c & (G F b -> F G a)", "rabin", 0.5),
    ],
)
def test_the_best_choices(probability, formula, format, best):
    roll.learn(ltl=formula, form="dpa").automaton.save("f.hoa", format)
    assert probability("choices.nm", operator="Pmax") == best


def test_the_script_for_ltl2datool(probability):
    formula = '& U ! "p0" "p1" | f F G & t "p0"'
    subprocess.run(
        [sys.executable, ROOT / "examples/storm/ltl2da.py", formula, "f.hoa"], check=True
    )
    assert probability(GAMBLER, {"p0": '"broke"', "p1": '"rich"'}) == 1 / 3 * 1 / 4


def test_the_guide(probability, tmp_path, capsys):
    blocks = list(BLOCK.finditer((ROOT / "docs/learn.md").read_text("utf-8")))
    [at] = (at for at, block in enumerate(blocks) if block["comment"] == "needs storm")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    roll.learn(ltl="F G rich", form="dpa").automaton.save("rich.hoa")
    exec(blocks[at]["text"], {})
    assert capsys.readouterr().out == blocks[at + 1]["text"] == "0.25\n"
