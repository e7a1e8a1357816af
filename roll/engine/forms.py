"""The forms of a result. Each is computed from the learned automaton, with no further query.

- `nba` is reduced.
- `ldba` guesses an accepting state, and goes on with the breakpoint construction in its component.
- `fdfa` is a family that is right on every normalised decomposition.
- `dba` is built from such a family [LST23]. It is always inside the language, and equals it if any
  deterministic Büchi automaton does. One polynomial inclusion check decides which.

Each passes the `FinalCheck`. The forms `minimal` and `dpa` are in `minimisation` and `parity`.
"""

from collections.abc import Callable
from contextlib import suppress
from copy import copy

from roll.automata import DPA, NBA
from roll.automata.artifact import Style, mark_of, set_mark, set_style, style_of
from roll.automata.nba import trim
from roll.automata.operations import completed, single_initial
from roll.base.budget import Stopped
from roll.base.errors import PluginError
from roll.config.life_cycle import blamed
from roll.config.tables import Form, Output
from roll.contracts.component import LearnerSetup
from roll.contracts.hypothesis import Hypothesis, unreduced
from roll.contracts.result import NotDeterministicError, Result, count
from roll.engine.final_check import FinalCheck, random_words
from roll.engine.session import membership_of
from roll.equivalence.family_search import FamilySearch
from roll.families import FDFA
from roll.families.deterministic import deterministic_part
from roll.families.limit_deterministic import limit_deterministic
from roll.inclusion.checker import counterexample
from roll.kit import FDFALearner, FDFAOptions, Kind, difference, limit, recurrent
from roll.reduction.pipeline import reduce_learned, reduce_strongly
from roll.words import Lasso


def confirmed(hypothesis: Hypothesis, check: FinalCheck) -> NBA:
    """The automaton of the last hypothesis. An oracle may have looked at its family alone."""
    return check.kept("the reduction", hypothesis.automaton, unreduced(hypothesis), guessed=False)


def finished(automaton: NBA, family: FDFA | None, membership_calls: int, check: FinalCheck) -> NBA:
    """A small automaton for the last hypothesis.

    When a limit cuts this short, the smallest one so far is as right as the hypothesis.
    """
    if family is None:  # the learner's own automaton, whose state numbers may mean something
        return automaton
    small = reduce_learned(automaton, family, membership_calls)
    with suppress(Stopped, MemoryError):
        return check.kept("the reduction", small, automaton, family=family)
    return automaton


def reduced(automaton: NBA, warn: Callable[[str], None]) -> NBA:
    """The strong reduction by itself, of an automaton that was not learned."""
    return FinalCheck(warn).kept("the reduction", reduce_strongly(automaton), automaton)


def shaped(
    automaton: NBA, hypothesis: Hypothesis, form: Form, learner: object, check: FinalCheck
) -> tuple[NBA, Hypothesis]:
    """The automaton to hand out in `form`, and the hypothesis whose family goes with it."""
    step = f"the conversion to {form}"
    if form == "ldba":
        made = limit_deterministic(trim(single_initial(automaton)))
        return check.kept(step, made, automaton), hypothesis
    if form == "fdfa":
        kind = learner.kind if isinstance(learner, FDFALearner) else recurrent
        family = Hypothesis(saturated(automaton, kind, hypothesis.fdfa))
        wrong = (pair[0] for pair in check.counterexamples.items() if family.contradicts(*pair))
        if (word := next(wrong, None) or _accepted_outside(family, automaton)) is None:
            return automaton, family
        check.report(step, automaton.alphabet.format(word))
        if hypothesis.fdfa is None:
            raise PluginError(f"{step} failed, and the learner has no family to give in its place")
        return automaton, hypothesis
    if automaton.is_deterministic:
        return automaton, hypothesis
    candidate = deterministic_part(saturated(automaton, limit, hypothesis.fdfa))
    if counterexample(automaton, candidate) is not None:
        raise NotDeterministicError(
            "no deterministic Büchi automaton has the learned language; "
            "a limit-deterministic one does (--as ldba)"
        )
    return check.kept(step, candidate, automaton), hypothesis


def styled(automaton: NBA | DPA, output: Output, source: object) -> NBA | DPA:
    """`automaton` as `output` wants it written, with the controllable propositions of `source`."""
    style = Style(output.acceptance == "edges", output.complete, style_of(source).controllable)
    if style == style_of(automaton) and not output.complete:
        return automaton
    made = (
        completed(automaton) if output.complete and isinstance(automaton, NBA) else copy(automaton)
    )
    set_mark(made, mark_of(automaton))
    set_style(made, style)
    return made


def hand_over(result: Result, output: Output, source: object) -> None:
    """The last change to `result`: its automaton is `styled`, and then counted."""
    result.automaton = styled(result.automaton, output, source)
    count(result)


def _accepted_outside(family: Hypothesis, automaton: NBA) -> Lasso | None:
    """Among a few random words. The family's own automaton may rightly accept less than it."""
    return next((word for word in random_words(unreduced(family)) if word not in automaton), None)


def saturated(automaton: NBA, kind: Kind, learned: FDFA | None = None) -> FDFA:
    """A family that is right on every normalised decomposition: `learned`, if that is one.

    Learning stops once the Büchi automaton is right, when the family may still be wrong on some
    decompositions. Then a family of `kind` is learned from that automaton, at no teacher's cost.
    """
    searches = FamilySearch(automaton), FamilySearch(automaton, accepted=True)

    def mistake(family: FDFA) -> Lasso | None:
        return (
            searches[0].intersection_witness(family, False)
            or searches[0].inclusion_counterexample(family, True)
            or searches[1].inclusion_counterexample(family, False)
        )

    if learned is not None and mistake(learned) is None:
        return learned
    setup = LearnerSetup(
        options=FDFAOptions(), alphabet=automaton.alphabet, member=membership_of(automaton)
    )
    learner = FDFALearner(kind, setup)
    while word := mistake(learner.family()):
        learner.refine(word)
    return learner.family()


def concluded(learner: object, name: str, confirmed: NBA) -> NBA | None:
    """What `learner.conclude` gives, if it has that method. It must keep the language."""
    if (conclude := getattr(learner, "conclude", None)) is None:
        return None
    with blamed("learner", name):
        automaton = conclude(confirmed)
    if not isinstance(automaton, NBA) or automaton.alphabet != confirmed.alphabet:
        raise PluginError(f'the learner "{name}" concluded {automaton!r}, no NBA over the alphabet')
    if automaton is not confirmed and (word := difference(automaton, confirmed)):
        raise PluginError(
            f'the learner "{name}" concluded an automaton that differs from the confirmed one on '
            + confirmed.alphabet.format(word)
        )
    return automaton
