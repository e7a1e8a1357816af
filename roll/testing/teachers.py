"""The suite for teachers."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import ExitStack
from random import Random
from typing import Any

from roll.automata import NBA
from roll.automata.operations import intersection
from roll.config.configuration import Config
from roll.config.settings import Settings
from roll.contracts.protocols import Teacher
from roll.engine.session import create_teacher
from roll.testing.cases import expect, random_lasso, respelled, trial
from roll.words import Alphabet, Lasso


def check_teacher(
    name: str,
    options: Mapping[str, Any] | None = None,
    *,
    plugins: Iterable[object] = (),
    accepts: Iterable[str] = (),
    rejects: Iterable[str] = (),
    timeout: float = 60,
) -> None:
    """An answer depends on the word alone: not on its decomposition, the batch or the past.

    The answers agree with the teacher's automata, and with the words in `accepts` and
    `rejects`, which are spelled as in `a; cycle{a; b}`. A teacher that gives one answer to all
    random words needs one of these to show that it means it.
    """
    config = Config(Settings().with_values({"teacher": {**(options or {}), "name": name}}), plugins)
    rng = Random(0)
    with ExitStack() as stack, trial(f'the teacher "{name}"', timeout):
        teacher = create_teacher(config, lambda message: None, stack)
        alphabet = teacher.alphabet
        expect(isinstance(alphabet, Alphabet), "its `alphabet` is no Alphabet")
        known = {alphabet.parse(text): True for text in accepts}
        known |= {alphabet.parse(text): False for text in rejects}
        _compare(teacher, list(known), list(known.values()), "it is wrong on")

        drawn = (random_lasso(rng, alphabet, 1 + i // 40) for i in range(200))
        words = list(dict.fromkeys(word.canonical() for word in (*known, *drawn)))
        answers = _answers(teacher, words)
        _compare(teacher, words[::-1], answers[::-1], "in another order, it changes its answer to")
        for word, answer in zip(words[:20], answers, strict=False):
            _compare(teacher, [word], [answer], "outside a batch, it changes its answer to")
        longer = [respelled(rng, word) for word in words]
        _compare(teacher, longer, answers, "another spelling of the word changes its answer to")
        has_automata = _check_automata(teacher, words)
        expect(
            len(set(answers)) == 2 or known or has_automata,
            f"it answers {answers[0]} to every word; name some in `accepts` and `rejects`",
        )

        twin = create_teacher(config, lambda message: None, stack)
        _compare(twin, words, answers, "made a second time, it changes its answer to")
        identities = {getattr(each, "identity", None) for each in (teacher, twin)}
        expect(len(identities) == 1, "made a second time, it has another `identity`")


def _check_automata(teacher: Teacher, words: list[Lasso]) -> bool:
    """Whether the teacher has an automaton that bears its answers out."""
    automata = []
    for side, inside in (("automaton", True), ("complement", False)):
        automaton = getattr(teacher, side, None)
        if automaton is not None:
            expect(isinstance(automaton, NBA), f"its `{side}` is no NBA")
            expect(automaton.alphabet == teacher.alphabet, f"its `{side}` has another alphabet")
            # Random words may all miss a sparse language.
            probes = [*words, *filter(None, [automaton.some_word()])]
            expected = [(word in automaton) == inside for word in probes]
            _compare(teacher, probes, expected, f"it disagrees with its `{side}` on")
            automata.append(automaton)
    if len(automata) == 2:
        shared = intersection(*automata).some_word()
        expect(shared is None, "its `automaton` and its `complement` share a word")
    return bool(automata)


def _answers(teacher: Teacher, words: list[Lasso]) -> list[bool]:
    answers = list(teacher.member(words)) if words else []
    expect(len(answers) == len(words), f"it gave {len(answers)} answers to {len(words)} queries")
    for answer in answers:
        expect(type(answer) is bool, f"it answered {answer!r}, not True or False")
    return answers


def _compare(teacher: Teacher, words: list[Lasso], expected: Sequence[bool], fault: str) -> None:
    for word, answer, right in zip(words, _answers(teacher, words), expected, strict=True):
        expect(answer == right, f"{fault} {teacher.alphabet.format(word)}")
