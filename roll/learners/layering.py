"""Chooses the anchors of the anchored learner, so that a large scope needs no progress automaton.

A small scope gets one anchor, the state with the most entering edges. In a large one, the loops
whose verdicts are known are consulted. The states that lie on loops of one verdict alone form a
*layer*: all are anchors, and give that verdict to all their loops. What is still cyclic without
them is treated in the same way. Where no state is left for a layer, a single anchor is chosen.

This peels off the priorities of a parity condition, the most important first. So if the leading
automaton can carry a parity condition for the language on its states, as that of a reactive system
often can, layers describe the language without any progress automaton.

Only some loops are known, so a layer is a guess. A counterexample adds a known loop, and the layers
are chosen again so that they agree with it.
"""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from roll.automata.dfa import DFA, normalised, visited
from roll.automata.nba import edges_of
from roll.base.bitset import lowest
from roll.families.scopes import Scopes, anchored_scopes, most_entered
from roll.kit import Leading, shortest_word
from roll.words import Lasso

SMALL_SCOPE = 24
"""In a scope of at most so many states, single anchors cost fewer rounds than layers."""
_MOST_ROTATIONS = 64
"""A loop is spliced at its first so many places only, since each takes a copy of the loop."""


class KnownLoop(NamedTuple):
    """A normalised word, its verdict, and the leading states on its loop."""

    word: Lasso
    verdict: bool
    states: frozenset[int]


class Layering:
    """Collects loops with their verdicts, and turns them into `scopes`."""

    def __init__(self, leading: Leading) -> None:
        self._leading = leading
        self._known: dict[Lasso, bool] = {}
        self.evidence: dict[int, KnownLoop] = {}
        """For each anchor of a layer, a loop in its scope that has its verdict."""
        self.large: set[int] = set()
        """The single anchors of large scopes, where no state was left for a layer."""

    def add(self, word: Lasso, verdict: bool) -> None:
        """Note the verdict on `word`. The layers follow it from the next call of `scopes` on."""
        self._known[word] = verdict

    def ask_short_loops(self, anchor: int) -> None:
        """Ask about a short loop of each anchor in the refuted layer of `anchor`.

        Each loop that disagrees with the layer would otherwise cost a counterexample.
        """
        leading, known = self._leading, self.evidence[anchor]
        edges = edges_of(leading.dfa)
        layer = [u for u, own in self.evidence.items() if own is known]
        words = []
        for state in layer:
            # A self-loop if there is one, else a way to a neighbour and back.
            for other in sorted(edges[state], key=lambda other: other != state):
                if state in edges[other]:
                    loop = lowest(edges[state][other]), lowest(edges[other][state])
                    words.append(Lasso(leading.classifier.words[state], loop))
                    break
        for word, answer in zip(words, leading.member.batch(words), strict=True):
            if answer != known.verdict:
                self.add(word, answer)

    def spliced_words(self, word: Lasso, verdict: bool) -> Iterator[Lasso]:
        """Words that switch between the loop of `word` and a known one of the other verdict.

        They switch at a shared state, and often show that it stands for two residuals.
        """
        dfa = self._leading.dfa
        places = _rotations(dfa, word)
        for other in reversed([each for near in self._loops_from.values() for each in near]):
            if other.verdict != verdict and not other.states.isdisjoint(places):
                for state, theirs in _rotations(dfa, other.word).items():
                    if (ours := places.get(state)) is not None:
                        yield Lasso(ours.prefix, theirs.period)
                        yield Lasso(theirs.prefix, ours.period)

    def scopes(self) -> Scopes:
        """The scopes for the current leading automaton, which agree with all words added."""
        self.evidence, self.large = {}, set()
        self._loops_from: dict[int, list[KnownLoop]] = {}
        """The known loops, each under the least of its states."""
        for word, verdict in self._known.items():
            known = self._known_loop(word, verdict)
            self._loops_from.setdefault(min(known.states), []).append(known)
        return anchored_scopes(self._leading.dfa, self._anchors)

    def _anchors(self, scope: frozenset[int]) -> Collection[int]:
        """A layer of `scope`, an accepting one if possible, or else a single anchor."""
        if len(scope) > SMALL_SCOPE:
            near = (each for state in scope for each in self._loops_from.get(state, ()))
            loops = [each for each in near if each.states <= scope] or [self._ask_some_loop(scope)]
            for verdict in (True, False):
                opposite = (loop.states for loop in loops if loop.verdict != verdict)
                layer = scope.difference(*opposite)
                meeting = (loop for loop in loops if not loop.states.isdisjoint(layer))
                if known := next(meeting, None):
                    self.evidence.update(dict.fromkeys(layer, known))
                    return sorted(layer)
        anchor = most_entered(self._leading.dfa, scope)
        if len(scope) > SMALL_SCOPE:
            self.large.add(anchor)
        return [anchor]

    def _ask_some_loop(self, scope: frozenset[int]) -> KnownLoop:
        leading, state = self._leading, min(scope)
        loop = shortest_word(leading.dfa, state, state, scope)
        assert loop is not None
        word = Lasso(leading.classifier.words[state], loop)
        return self._known_loop(word, leading.member(word))

    def _known_loop(self, word: Lasso, verdict: bool) -> KnownLoop:
        dfa = self._leading.dfa
        word = normalised(dfa.rows, word)
        return KnownLoop(
            word, verdict, frozenset(visited(dfa.rows, word.period, dfa.run(word.prefix)))
        )


def _rotations(leading: DFA, word: Lasso) -> dict[int, Lasso]:
    """For some states on the loop of a normalised word, its decomposition at that state."""
    prefix, loop = word
    path = visited(leading.rows, loop[:_MOST_ROTATIONS], leading.run(prefix))[:-1]
    return {u: Lasso(prefix + loop[:at], loop[at:] + loop[:at]) for at, u in enumerate(path)}
