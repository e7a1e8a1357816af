"""Reading RABIT's reports, on outputs of the real jar. No Java is needed."""

import pytest

from roll import Alphabet, Lasso, PluginError
from roll_external.problem import Problem
from roll_rabit import text
from tests.plugins.support import ALL, LANGUAGES, NONE, RECORDED, RECORDED_PAIRS, ring


def verdict(name, old="", new=""):
    output = (RECORDED / f"{name}.txt").read_text()
    assert old in output
    return text.verdict(Problem(*RECORDED_PAIRS[name]), output.replace(old, new).splitlines())


@pytest.mark.parametrize("name", ["included", "both_empty"])
def test_included(name):
    assert verdict(name).kind == "exact"


def test_a_lasso_is_taken_as_it_is():
    assert verdict("lasso").counterexample.canonical() == Lasso((), (1,))


def test_a_finite_prefix_is_extended_to_an_accepted_word():
    assert verdict("prefix").counterexample == Lasso((1,), (0,))


def test_a_denial_without_a_word_decides_nothing():
    assert verdict("prefix", "Counterexample: 1\n", "").kind == "unknown"


def test_notices_of_the_jvm_are_harmless():
    notice = "Picked up JAVA_TOOL_OPTIONS: -XX:+HeapDumpOnOutOfMemoryError\n"
    assert verdict("included", "Included.\n", notice + "Included.\n").kind == "exact"


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("included", "Included.\n", "", "no verdicts"),
        ("included", "Included.\n", "Included. Or not.\n", "no verdicts"),
        ("included", "Included.\n", "Included.\nNot included.\n", "2 verdicts"),
        ("included", "Included.\n", "Counterexample: 0\nIncluded.\n", "contradicts"),
        ("included", "Included.\n", "java.lang.StackOverflowError\nIncluded.\n", "crashed"),
        ("included", "Included.\n", 'Exception in thread "x"\nIncluded.\n', "crashed"),
        ("included", "Aut B: # of Trans. 4", "Aut B: # of Trans. 3", "read both"),
        ("included", "Aut A: ", "", "read both"),
        ("prefix", "Counterexample: 1", "Counterexample: b", "no word"),
        ("prefix", "Counterexample: 1", "Counterexample: 1 ()", "no word"),
        ("prefix", "Counterexample: 1", "Counterexample: 7", "outside the alphabet"),
        ("prefix", "Counterexample: 1", "Counterexample: 0", "no accepted word"),
        ("prefix", "Counterexample: 1", "Counterexample: 1 (1)", "is false"),
    ],
)
def test_a_flawed_report_is_refused(name, old, new, complaint):
    with pytest.raises(PluginError, match=complaint):
        verdict(name, old, new)


def test_the_empty_language_gets_an_accepting_state_out_of_reach():
    assert text.files(Problem(NONE, ALL)) == ("[0]\n[1]\n", "[0]\n0,[0]->[0]\n[0]\n")


def test_several_initial_states_become_one():
    left, _ = text.files(Problem(LANGUAGES["a^ω + b^ω"], ALL))
    assert left == "[2]\n0,[0]->[0]\n1,[1]->[1]\n0,[2]->[0]\n1,[2]->[1]\n[0]\n[1]\n"


def test_letters_have_one_width_whatever_their_names():
    automaton = ring(Alphabet(f"a,b->{i}" for i in range(11)))
    left, _ = text.files(Problem(automaton, automaton))
    assert left.splitlines()[10:12] == ["09,[9]->[10]", "10,[10]->[0]"]
