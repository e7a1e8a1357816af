"""The shortest accepted lasso that is a loop of the machine.

A loop of the product may go round a loop of the machine several times, so the shortest lasso of
the product need not be the shortest witness. Instead, a breadth-first search from each state
follows the machine alone, and keeps the transition profile of the word so far: what it does to
each state of the automaton. When the machine is back at the start, the profile tells from which
states the automaton accepts the word repeated for ever.
"""

from roll.automata.machine import states_of
from roll.automata.nba import accepting_components, edges_of
from roll.automata.paths import way_to
from roll.automata.profiles import accepting_from
from roll.base.bitset import lowest
from roll.base.budget import checkpoint
from roll.systems.properties.product import Product
from roll.systems.properties.step_automaton import TraceAutomaton
from roll.words import Lasso, Word

_Profile = tuple[tuple[int, int], ...]
"""For each state, the masks of those that a word leads to, and leads to past an accepting one."""
_MOST_STATES = 100
"""Of the automaton. Judging a profile takes their square, so above this any short lasso will do."""


def shortest_lasso(product: Product, tries: int) -> Lasso | None:
    """None if none is accepted. After so many `tries` of a transition, the shortest so far."""
    components = accepting_components(product.nba)
    if not components:
        return None
    best = _tightened(product)
    if product.automaton.states > _MOST_STATES:
        return best
    depths = _depths(product)
    entries: dict[int, list[int]] = {}
    looping = {product.pairs[node][0] for part in components for node in part}
    for node, (state, _) in enumerate(product.pairs):
        if state in looping:
            entries.setdefault(state, []).append(node)
    profiles, length, choice = _Profiles(product.automaton), sum(map(len, best)), None
    for anchor, nodes in entries.items():
        order: list[tuple[int, int, Word]] = [(anchor, 0, ())]
        seen = set()
        for state, profile, word in order:
            checkpoint()
            if depths[nodes[0]] + len(word) + 1 >= length or tries < 0:
                break
            for (letter, target), inputs in product.moves(state).items():
                tries -= 1
                following = target in looping and profiles.after(profile, letter)
                if not following or (target, following) in seen:
                    continue
                seen.add((target, following))
                period = (*word, lowest(inputs))
                order.append((target, following, period))
                if target == anchor:
                    accepting = profiles.accepting(following)
                    for node in nodes:
                        total = depths[node] + len(period)
                        if total < length and accepting >> product.pairs[node][1] & 1:
                            length, choice = total, (node, period)
    if choice is None:
        return best
    stem = way_to(edges_of(product.nba), product.nba.initial, {choice[0]})
    assert stem is not None
    return Lasso(stem[0], choice[1])


def _tightened(product: Product) -> Lasso:
    """A lasso of the product, with no more turns of the machine's loop than one."""
    lasso = product.nba.some_word()
    assert lasso is not None
    word, size, cut = lasso.prefix + lasso.period, len(product.nba.alphabet), len(lasso.prefix)
    path = zip(states_of(product.machine, word), word, strict=False)
    moves = tuple(state * size + input for state, input in path)
    parts = Lasso(moves[:cut], moves[cut:]).canonical()
    return Lasso(*(tuple(move % size for move in part) for part in parts))


def _depths(product: Product) -> dict[int, int]:
    depths = dict.fromkeys(product.nba.initial, 0)
    for node, edges in enumerate(edges_of(product.nba)):
        for target in edges:
            depths.setdefault(target, depths[node] + 1)
    return depths


class _Profiles:
    """Numbers the profiles. That of the empty word is 0, which no other word gets."""

    def __init__(self, automaton: TraceAutomaton) -> None:
        self._automaton, self._final = automaton, automaton.accepting
        self._profiles: list[_Profile] = [tuple((1 << q, 0) for q in range(automaton.states))]
        self._numbers: dict[_Profile, int] = {}
        self._after: dict[tuple[int, int], int | None] = {}
        self._accepting: dict[int, int] = {}

    def after(self, number: int, letter: int) -> int | None:
        """None if no state can read the longer word."""
        if (number, letter) not in self._after:
            after, rows = self._automaton.after, []
            for reached, past in self._profiles[number]:
                following = after(reached, letter)
                rows.append((following, after(past, letter) | following & self._final))
            profile, found = tuple(rows), None
            if any(reached for reached, _ in profile):
                found = self._numbers.setdefault(profile, len(self._profiles))
                if found == len(self._profiles):
                    self._profiles.append(profile)
            self._after[number, letter] = found
        return self._after[number, letter]

    def accepting(self, number: int) -> int:
        """The mask of the states that accept the word repeated for ever."""
        if number not in self._accepting:
            size = self._automaton.states
            rows = (reached | past << size for reached, past in self._profiles[number])
            self._accepting[number] = accepting_from(enumerate(rows), size)
        return self._accepting[number]
