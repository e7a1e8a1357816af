from random import Random

import pytest

import roll
from roll.automata.membership import Acceptor
from roll.automata.nba import empty
from roll.contracts.hypothesis import family_of
from roll.oracles.search import fails, misjudges, shortened
from roll.queries.cache import Cache
from roll.teachers.function import FunctionTeacher
from tests.support import random_nba, short_lassos
from tests.teachers.support import AB, LIGHT, Recorder, finitely_many_b, learn, same_language


@pytest.mark.parametrize("learner", ["anchored", "syntactic", "ldollar"])
def test_random_automata_come_out_exactly(learner):
    rng = Random(learner)
    for _ in range(6):
        hidden = random_nba(rng)
        accepts = Acceptor(hidden)
        result = learn(
            lambda *word, accepts=accepts: accepts(AB.lasso(*word)),
            {"oracle.explore.tests": 300},
            learner=learner,
            oracle="explore",
        )
        assert result.status == "probable"
        assert same_language(result.automaton, hidden)


def test_a_run_of_letters_that_random_words_would_not_have():
    def no_twelve_b(prefix, period):
        return "b" * 12 not in "".join(prefix + period * 12) and "a" in period

    automaton = learn(no_twelve_b, {"oracle.explore.tests": 400}, alphabet="abc").automaton
    assert automaton.accepts("b" * 11, "a")
    assert not automaton.accepts("b" * 12, "a")


@pytest.mark.parametrize("learner", ["anchored", "periodic", "syntactic"])
def test_the_quick_judgement_of_a_family_is_one_of_its_verdicts(learner):
    rng = Random(1)
    for _ in range(8):
        settings = {"budget.rounds": 4}
        hypothesis = roll.learn(random_nba(rng, 6), learner=learner, settings=settings)._hypothesis
        for word in short_lassos(2, 2, 3) if family_of(hypothesis) else ():
            verdict = misjudges(family_of(hypothesis), word, False)
            assert hypothesis.contradicts(word, not verdict)


@pytest.mark.parametrize("learner", ["anchored", "periodic", "recurrent"])
@pytest.mark.parametrize("approximation", ["under", "over"])
def test_a_test_passes_only_if_the_automaton_is_right(learner, approximation, monkeypatch):
    monkeypatch.setattr("roll.families.decompositions._SMALL_PROGRESS", 4)
    rng, options = Random(2), {"learner": learner, "approximation": approximation}
    for _ in range(4):
        result = roll.learn(random_nba(rng, 6), settings={"budget.rounds": 5}, **options)
        hypothesis = result._hypothesis
        for word in short_lassos(2, 1, 4):
            assert fails(hypothesis, word, word not in hypothesis)
            for member in (False, True):
                assert hypothesis.contradicts(word, member) or not fails(hypothesis, word, member)


def test_a_sink_may_count_too():
    def member(prefix, period):
        word = "".join(prefix + period * 10)
        return word[0] == "a" and "b" * 9 + "c" not in word

    automaton = learn(member, {"oracle.explore.tests": 1000}, alphabet="abc").automaton
    assert automaton.accepts("ac" + "b" * 8, "c")
    assert not automaton.accepts("ac" + "b" * 9, "c")


def test_pieces_of_examples_are_joined_where_their_letters_meet():
    letters, runs = "abcdefghijklmnopqrst", ["abcdefg", "ahicdefg", "abcdjkfg", "ahicdlmfg"]

    def member(prefix, period):
        return "".join(prefix).rstrip("t") in [*runs, "abcdlmfg"] and set(period) == {"t"}

    result = learn(member, alphabet=letters, examples=[(run, "t") for run in runs])
    assert result.automaton.accepts("abcdlmfg", "t")
    assert not result.automaton.accepts("ahicdjkfg", "t")


@pytest.mark.parametrize(("learner", "batches"), [("anchored", True), ("recurrent", False)])
def test_tests_bring_batches_to_a_learner_that_takes_them(monkeypatch, learner, batches):
    calls, refine_all = [], roll.kit.BatchLearner.refine_all

    def spy(self, words):
        calls.append((len(words), self.leading.may_guess))
        return refine_all(self, words)

    monkeypatch.setattr(roll.kit.BatchLearner, "refine_all", spy)
    learn(lambda _, period: {"a", "b", "c"} <= set(period), alphabet="abc", learner=learner)
    assert bool(calls) == batches
    assert all(words > 1 and not may_guess for words, may_guess in calls)


@pytest.mark.parametrize("call", [roll.learn, roll.complement])
@pytest.mark.parametrize(("answer", "said"), [(False, "rejected"), (True, "accepted")])
def test_one_answer_to_all_words_is_a_warning(caplog, call, answer, said):
    result = call(lambda *_: answer, alphabet="ab", settings=LIGHT)
    [warning] = caplog.messages
    assert f"the teacher {said} every word" in warning
    assert "--examples" in warning
    assert f"but the teacher {said} every word" in result.stats.reason


def test_both_answers_or_a_proof_need_no_warning(caplog):
    learn(finitely_many_b)
    learn(lambda *_: False, equivalent=lambda _: None)
    learn(lambda *_: True, alphabet="a")
    assert not caplog.messages


def test_one_letter_has_one_word():
    result = roll.learn(lambda *_: True, alphabet="a")
    assert result.automaton.accepts("", "a")
    assert result.stats.membership_queries == 2  # with its spot check


def test_a_large_alphabet_is_explored_lazily():
    letters = [f"x{n}" for n in range(300)]
    settings = {"oracle.explore.tests_per_transition": 0}
    result = learn(lambda *_: True, settings, alphabet=letters, oracle="explore")
    assert result.stats.reason.startswith("passes 60 tests of its structure")


def test_the_seed_decides_the_queries():
    runs = [Recorder() for _ in range(3)]
    for function, seed in zip(runs, (1, 1, 2), strict=True):
        learn(function, seed=seed)
    assert runs[0].asked == runs[1].asked != runs[2].asked


def test_shortening_keeps_only_what_matters():
    teacher = FunctionTeacher(lambda _, period: {"a", "b"} <= set(period), AB)
    member = Cache(teacher, "function", roll.Stats())
    word = shortened(AB.lasso("abbab" * 9, "a" * 40 + "bb"), roll.Hypothesis(empty(AB)), member)
    assert member(word)
    assert len(word.prefix) + len(word.period) <= 3


def test_the_loop_shortens_what_a_black_box_offers():
    refuted = []

    class Watcher:
        @roll.hookimpl
        def roll_event(self, event):
            if isinstance(event, roll.events.Refuted):
                refuted.append(event.counterexample)

    def equivalent(automaton):
        return None if automaton.accepts("", "b") else ("ab" * 30, "b" * 50)

    learn(lambda _, period: "b" in period, equivalent=equivalent, plugins=[Watcher()])
    assert refuted == [roll.Lasso((), (1,))]
