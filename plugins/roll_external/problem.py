"""An inclusion problem in the plain shape that every tool can take."""

from collections.abc import Iterable
from typing import NamedTuple

from roll import DFA, FDFA, NBA, InputError, Lasso, PluginError, Verdict


class Plain(NamedTuple):
    """A Büchi automaton with one initial state, and only useful states besides."""

    states: int
    initial: int
    accepting: list[int]
    transitions: list[tuple[int, int, int]]


class Problem:
    """Is L(a) ⊆ L(b)? In `left` and `right`, letters that no edge tells apart are one."""

    def __init__(self, a: NBA, b: NBA) -> None:
        require_one_alphabet(a, b)
        self._a, self._b = a.trimmed(), b.trimmed()
        self.letters = sorted(set(classes(self._a, self._b)))
        self.left, self.right = self._plain(self._a), self._plain(self._b)

    def refuted(self, prefix: Iterable[int], period: Iterable[int] | None) -> Verdict:
        """A tool's counterexample, once checked. Without a period, it is extended inside `a`."""
        a, word = self._a, self._restored(prefix)
        if period is None:
            states = set(a.initial)
            for letter in word:
                states = {target for state in states for target in a.successors(state, letter)}
            rest = NBA(a.alphabet, a.states, states, a.accepting, a.transitions()).some_word()
            if rest is None:
                raise PluginError("its counterexample is the start of no accepted word")
            lasso = Lasso(word + rest.prefix, rest.period)
        else:
            lasso = Lasso(word, self._restored(period))
        if lasso not in a or lasso in self._b:
            raise PluginError(f"its counterexample {a.alphabet.format(lasso)} is false")
        return Verdict.refuted(lasso)

    def _restored(self, word: Iterable[int]) -> tuple[int, ...]:
        try:
            return tuple(self.letters[letter] for letter in word)
        except IndexError:
            raise PluginError("its counterexample has a letter outside the alphabet") from None

    def _plain(self, automaton: NBA) -> Plain:
        codes = {letter: code for code, letter in enumerate(self.letters)}
        edges = [
            (s, codes[letter], t) for s, letter, t in automaton.transitions() if letter in codes
        ]
        states, accepting = automaton.states, sorted(automaton.accepting)
        if len(automaton.initial) == 1:
            return Plain(states, automaton.initial[0], accepting, edges)
        starts = set(automaton.initial)
        edges += sorted({(states, code, t) for s, code, t in edges if s in starts})
        return Plain(states + 1, states, accepting, edges)


def classes(*automata: NBA) -> list[int]:
    """For each letter, the least one that labels the same edges."""
    edges: list[list[tuple[int, int, int]]] = [[] for _ in automata[0].alphabet.letters]
    for side, automaton in enumerate(automata):
        for source, letter, target in automaton.transitions():
            edges[letter].append((side, source, target))
    least: dict[frozenset[tuple[int, int, int]], int] = {}
    return [least.setdefault(frozenset(own), letter) for letter, own in enumerate(edges)]


def require_one_alphabet(a: NBA | DFA | FDFA, b: NBA | DFA | FDFA) -> None:
    if a.alphabet != b.alphabet:
        raise InputError("the two automata must have the same alphabet")
