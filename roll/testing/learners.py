"""The suite for learners."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack
from random import Random
from typing import Any

from roll.automata import NBA
from roll.config.configuration import Config
from roll.config.life_cycle import close, require_available
from roll.config.settings import Settings
from roll.contracts.component import LearnerSetup
from roll.contracts.hypothesis import Hypothesis, family_of, fingerprint_of
from roll.contracts.protocols import Learner
from roll.engine.session import membership_of
from roll.equivalence.family_search import FamilySearch
from roll.inclusion.checker import counterexample, polynomial
from roll.testing.cases import LANGUAGES, breach, expect, random_automaton, respelled, trial
from roll.words import Alphabet, Lasso


def check_learner(
    name: str,
    options: Mapping[str, Any] | None = None,
    *,
    plugins: Iterable[object] = (),
    targets: Iterable[NBA] | None = None,
    timeout: float = 60,
) -> None:
    """The learner finds each target exactly, from short and from padded counterexamples.

    It never repeats a hypothesis, reading one changes nothing, and a seed fixes the run.
    A learner for a subclass of the ω-regular languages gives `targets` from that class.
    """
    values = {"learner": {**(options or {}), "name": name}}
    choice = Config(Settings().with_values(values), plugins).learner
    require_available(choice, "learner")

    def create(target: NBA, stack: ExitStack) -> Learner:
        member = membership_of(target)
        setup = LearnerSetup(options=choice.options, alphabet=target.alphabet, member=member)
        learner: Learner = choice.entry.factory()(setup)
        stack.callback(close, "learner", name, learner, breach)
        return learner

    rng = Random(0)
    if targets is None:
        drawn = (random_automaton(rng, Alphabet("ab")) for _ in range(6))
        cases = LANGUAGES | {f"random automaton {i}": each for i, each in enumerate(drawn, 1)}
    else:
        cases = {f"target {i}": each for i, each in enumerate(targets, 1)}
    for title, target in cases.items():
        with trial(f'the learner "{name}" on {title}', timeout), ExitStack() as stack:
            learners = (create(target, stack) for _ in range(2))
            first, second = (_taught(each, target, Lasso.canonical) for each in learners)
            expect(first == second, "two runs with one seed differ")
            _taught(create(target, stack), target, lambda word: respelled(rng, word))


def _taught(learner: Learner, target: NBA, spell: Callable[[Lasso], Lasso]) -> list[int]:
    """The fingerprints of the hypotheses, up to the right one."""
    history: list[int] = []
    while True:
        hypothesis = learner.hypothesis()
        expect(isinstance(hypothesis, Hypothesis), f"{hypothesis!r} is no Hypothesis")
        expect(hypothesis.alphabet == target.alphabet, "its hypothesis has another alphabet")
        fingerprint = fingerprint_of(hypothesis)
        expect(fingerprint_of(learner.hypothesis()) == fingerprint, "asked twice, it gives two")
        expect(fingerprint not in history, "it makes no progress: a refuted hypothesis is back")
        history.append(fingerprint)
        word = _missed(hypothesis, target) or counterexample(hypothesis.automaton, target)
        if word is None:
            return history
        learner.refine(spell(word))


def _missed(hypothesis: Hypothesis, target: NBA) -> Lasso | None:
    """A word of `target` that `hypothesis` gets wrong. A family spares the exponential search."""
    if (family := family_of(hypothesis)) is None:
        return counterexample(target, hypothesis.automaton)
    word = polynomial(target, hypothesis.automaton)
    if isinstance(word, Lasso):
        return word
    return None if word else FamilySearch(target).intersection_witness(family, False)
