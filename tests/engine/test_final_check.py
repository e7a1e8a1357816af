"""With a fault in any step after the oracle's last word, the result is still right, and warns."""

from time import monotonic

import pytest

import roll
from roll.automata.nba import empty
from roll.automata.operations import union, universal
from roll.cli import main
from roll.contracts import hypothesis
from roll.engine import final_check, finite_run, forms, parity
from roll.reduction.pipeline import Reduction
from roll.sat import fewest_states

FORMULA = "G(a -> F b) & GF c"
WARNING = "changed the language"


@pytest.fixture
def no_step_fails_the_final_check():
    """Here they do."""


def everything(automaton, *_):
    return universal(automaton.alphabet)


def nothing(automaton, *_):
    return empty(automaton.alphabet)


def one_word_more(automaton, *_):
    """So long that no run has it among its counterexamples."""
    chain = [(state, 0, min(state + 1, 9)) for state in range(10)]
    chain[8] = (8, len(automaton.alphabet) - 1, 9)
    return union(automaton, roll.NBA(automaton.alphabet, 10, [0], [9], chain))


def break_reduction(monkeypatch, fault):
    def after_learning(self):
        self.best = fault(self.best)

    monkeypatch.setattr(Reduction, "after_learning", after_learning)


@pytest.fixture(scope="module")
def right():
    return roll.learn(ltl=FORMULA, oracle="native").automaton


@pytest.mark.parametrize("fault", [everything, nothing, one_word_more])
@pytest.mark.parametrize("form", ["nba", "minimal"])
def test_a_faulty_reduction(monkeypatch, caplog, right, fault, form):
    break_reduction(monkeypatch, fault)
    result = roll.learn(ltl=FORMULA, oracle="native", form=form)
    assert result.status == "exact"
    assert roll.equiv(result.automaton, right, oracle="native")
    assert WARNING in caplog.text


@pytest.mark.parametrize("learner", ["anchored", "periodic", "limit"])
def test_the_family_lets_no_extra_word_pass(monkeypatch, caplog, learner):
    def unfinished(*_):
        raise final_check.Unfinished

    break_reduction(monkeypatch, one_word_more)
    monkeypatch.setattr(final_check, "brief_counterexample", unfinished)
    monkeypatch.setattr(final_check, "random_words", lambda _: ())
    roll.learn(ltl=FORMULA, oracle="native", learner=learner)
    assert WARNING in caplog.text


AB = roll.Alphabet("ab")
INFINITELY_MANY_A = roll.NBA(AB, 2, [0], [1], [(q, x, 1 - x) for q in (0, 1) for x in (0, 1)])
ALL_WORDS = roll.NBA(AB, 2, [0], [0, 1], INFINITELY_MANY_A.transitions())


@pytest.mark.parametrize("as_dpa", [False, True])
@pytest.mark.parametrize(
    ("made", "source"), [(ALL_WORDS, INFINITELY_MANY_A), (INFINITELY_MANY_A, ALL_WORDS)]
)
def test_each_direction_is_decided_though_only_the_marks_differ(monkeypatch, made, source, as_dpa):
    monkeypatch.setattr(final_check, "random_words", lambda _: ())
    if as_dpa:
        made = roll.DPA(AB, [[(1, 0, 0), (2, 0, int(made is INFINITELY_MANY_A))]])
    warnings = []
    assert not final_check.FinalCheck(warnings.append).passes("a step", made, source)
    assert "cycle{b}" in warnings[0]


@pytest.mark.parametrize("priority", [0, 1])
def test_a_faulty_parity_automaton(monkeypatch, caplog, right, priority):
    wrong = roll.DPA(right.alphabet, [[((1 << len(right.alphabet)) - 1, 0, priority)]])
    monkeypatch.setattr(parity, "narrowing", lambda *_: [parity.Found(wrong, 1)])
    result = roll.learn(right, oracle="native", form="dpa")
    assert roll.equiv(result.automaton, right, oracle="native")
    assert not result.minimal
    assert f"the conversion to dpa {WARNING}" in caplog.text


def test_of_a_complement(monkeypatch, caplog):
    break_reduction(monkeypatch, everything)
    assert not roll.complement(ltl="G F a", oracle="native").automaton.accepts([], ["a"])
    assert WARNING in caplog.text


def test_the_counterexamples_are_tried_however_large_and_late_it_is(monkeypatch, caplog, right):
    def late(automaton):
        monkeypatch.setattr("roll.base.budget.monotonic", lambda: monotonic() + 999)
        return nothing(automaton)

    break_reduction(monkeypatch, late)
    for search in "brief_counterexample", "counterexample", "random_words":
        monkeypatch.setattr(final_check, search, lambda *_: ())
    result = roll.learn(ltl=FORMULA, oracle="native", timeout=100)
    assert roll.equiv(result.automaton, right, oracle="native")
    assert WARNING in caplog.text


@pytest.mark.parametrize("rounds", [None, 2])
def test_a_faulty_reduction_of_each_round(monkeypatch, caplog, right, rounds):
    monkeypatch.setattr(hypothesis, "reduce", everything)
    result = roll.learn(ltl=FORMULA, oracle="native", settings={"budget.rounds": rounds})
    assert result.status == ("stopped" if rounds else "exact")
    assert rounds or roll.equiv(result.automaton, right, oracle="native")
    assert not result.automaton.accepts([], [result.automaton.alphabet.letters[0]])
    assert WARNING in caplog.text


@pytest.mark.parametrize("fault", [everything, one_word_more])
@pytest.mark.parametrize(
    ("form", "step"), [("ldba", "limit_deterministic"), ("dba", "deterministic_part")]
)
def test_a_faulty_form(monkeypatch, caplog, right, fault, form, step):
    monkeypatch.setattr(forms, step, lambda _: fault(right))
    monkeypatch.setattr(roll.NBA, "is_deterministic", property(lambda self: False))
    result = roll.learn(right, oracle="native", form=form)
    assert roll.equiv(result.automaton, right, oracle="native")
    assert f"the conversion to {form} {WARNING}" in caplog.text


@pytest.mark.parametrize("fault", [everything, nothing])
def test_a_faulty_family(monkeypatch, caplog, right, fault):
    wrong = roll.learn(fault(right), form="fdfa").fdfa
    monkeypatch.setattr(forms, "saturated", lambda *_: wrong)
    assert roll.equiv(roll.learn(right, form="fdfa").fdfa, right)
    assert WARNING in caplog.text


def test_a_faulty_minimum_proves_no_bound(monkeypatch, caplog, right):
    monkeypatch.setattr(fewest_states, "narrowing", lambda a, seed: iter([(everything(a), 1)]))
    result = roll.learn(right, form="minimal")
    assert (result.status, result.stats.language) == ("stopped", "exact")
    assert roll.equiv(result.automaton, right)
    assert WARNING in caplog.text


@pytest.mark.parametrize(("flags", "status"), [(["--reduce"], 0), (["--as", "minimal"], 3)])
def test_convert(monkeypatch, tmp_path, capsys, right, flags, status):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(forms, "reduce_strongly", one_word_more)
    monkeypatch.setattr(fewest_states, "narrowing", lambda a, seed: iter([(nothing(a), 1)]))
    right.save("in.hoa")
    assert main(["convert", "in.hoa", *flags, "-o", "out.hoa"]) == status
    assert WARNING in capsys.readouterr().err
    assert roll.equiv("in.hoa", "out.hoa")


def test_finite_words(monkeypatch):
    monkeypatch.setattr(finite_run, "as_dfa", lambda _, a: roll.DFA(a, [[0] * len(a)], [0]))
    with pytest.raises(roll.PluginError, match="not the one that was confirmed"):
        roll.learn_dfa(ltlf="F a")
