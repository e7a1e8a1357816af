"""Words that tell two states of the target apart, or two sets of its states.

Deciding whether two sets accept the same is as hard as equivalence, so the transition check only
tries cheap candidates, from four sources:

- *Common words,* over many letters: the short words of the states, ranked by how evenly they part
  all states. The words become the learner's experiments. These recur in many nodes of its tree, and
  it learns a state's predicate for each only once.
- *Balanced periods,* which about half of all states accept. They keep the tree shallow.
- *One word for each state,* which it accepts. All other states may reject it, and it then adds a
  level to the tree for a single state.
- *The learner's own experiments,* which `Signatures` runs from all states at once.

Each word is run on both sets before it is given out, so a poor choice costs only time.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, reduce
from itertools import chain
from operator import or_
from random import Random

from roll.automata import NBA
from roll.automata.graph import reverse
from roll.automata.nba import accepting_components, edges_of
from roll.automata.packed_lassos import PackedLassos
from roll.automata.paths import shortest_path
from roll.base.bitset import lowest, members
from roll.base.work import Effort
from roll.words import Lasso, Word

_MOST_TRIES = 3
"""Words to try on one pair of sets. More find a difference sooner, and cost a run each."""
_MOST_BALANCED = 3
"""Balanced periods to keep. More tell more pairs apart, and cost two runs on each pair."""
_SAMPLE = 48
"""States that estimate how many accept a period. With fewer states any tree is shallow."""
_CANDIDATES = 8
"""Periods of accepted words to try. Each costs a run from every state of the sample."""
_RANDOM_LENGTHS = sorted([1, 2, 3, 4] * 4)
"""The lengths of the random periods that join them. Short ones make cheap experiments."""
_MOST_CYCLES = 100
"""Cycles to try for each verdict, at one search of the automaton each. In a random automaton
nearly all words have one verdict, and only a few cycles of the other attract many states."""
_LEAST_SHARE = 0.1
"""A period with fewer states on one side is no better than the word of a single state."""
_FEW_LETTERS = 16
"""With at most so many letters a learner has no predicates to reuse, and gets no common words."""
_MOST_BITS = 4000
"""The bits that `Signatures` adds at a time. More tell more sets apart, in a slower pass."""


class DistinguishingWords:
    """`graph` has the edges of the target, and `accepts` runs a word from some of its states.

    From each of these states `accepted` has its language. `rejected` has the complement, and is
    known only if the target is deterministic. Both may have further states.
    """

    def __init__(
        self,
        graph: NBA,
        accepts: Callable[[Lasso, Iterable[int]], bool],
        accepted: NBA,
        rejected: NBA | None = None,
    ) -> None:
        self.graph, self._accepts = graph, accepts
        self._words = {True: _AcceptedWords(accepted)}
        if rejected is not None:
            self._words[False] = _AcceptedWords(rejected)

    def accepts(self, word: Lasso, states: Iterable[int] | None = None) -> bool:
        return self._accepts(word, self.graph.initial if states is None else states)

    def between(self, left: frozenset[int], right: frozenset[int]) -> Lasso | None:
        """A word that just one of the sets accepts, among the words of a few of their states."""
        for verdict, words in self._words.items():
            for own, other in ((left, right), (right, left)):
                for state in sorted(filter(words.strategy.__contains__, own - other))[:_MOST_TRIES]:
                    if self.accepts(words.of(state), other) != verdict:
                        return words.of(state)
        return None

    @cached_property
    def common(self) -> "Signatures":
        """The short words of the states, as far as a fair share of all states accepts them."""
        accepted = self._words[True]
        signatures = Signatures(accepted.automaton)
        if len(self.graph.alphabet) > _FEW_LETTERS:
            live = sorted(state for state in accepted.strategy if state < self.graph.states)
            sample = live if len(live) <= _SAMPLE else Random(0).sample(live, _SAMPLE)
            words = dict.fromkeys(map(accepted.of, live))
            signatures.add(sorted(words, key=lambda word: len(word.prefix) + len(word.period)))
            signatures.prefer_balanced(sample)
        return signatures

    @cached_property
    def balanced(self) -> list[Lasso]:
        """Periods that part the states of a large automaton about evenly, if there are any."""
        live = [state for state in self._words[True].strategy if state < self.graph.states]
        if len(live) <= _SAMPLE:
            return []
        random = Random(0)
        sample = random.sample(sorted(live), _SAMPLE)
        shares: dict[Lasso, float] = {}
        best: list[Lasso] = []
        for periods in self._candidates([*sample, *live[:_SAMPLE]], random):
            for word in (Lasso((), period).canonical() for period in periods):
                shares[word] = sum(self.accepts(word, [state]) for state in sample) / _SAMPLE
            good = (word for word in shares if _LEAST_SHARE < shares[word] < 1 - _LEAST_SHARE)
            best = sorted(good, key=lambda word: abs(shares[word] - 0.5))[:_MOST_BALANCED]
            if len(best) == _MOST_BALANCED:
                break
        return best

    def _candidates(self, states: list[int], random: Random) -> Iterator[Iterable[Word]]:
        """Groups of periods that may be balanced, the cheaper ones first."""
        periods = {self._words[True].of(state).period for state in states}
        shortest = sorted(periods, key=lambda period: (len(period), period))[:_CANDIDATES]
        letters = range(len(self.graph.alphabet))
        yield [*shortest, *(tuple(random.choices(letters, k=size)) for size in _RANDOM_LENGTHS)]
        if False in self._words:  # else each run of a period would be a subset construction
            yield from (self._words[verdict].cycles(random) for verdict in (False, True))


class Signatures:
    """For each state, a bit mask of the known lassos and their suffixes that it accepts.

    A set of states accepts the union of its masks, so two sets are compared on all these words in a
    few steps on integers.
    """

    def __init__(self, automaton: NBA) -> None:
        self._automaton, self._known = automaton, set[Lasso]()
        self._accepted = [0] * automaton.states
        self._places: list[tuple[Lasso, int]] = []
        """For each bit, a lasso and how many of its letters to drop."""
        self._tiers = [-1]
        """Masks of the bits that may be given out, the best first."""

    def add(self, lassos: Iterable[Lasso]) -> None:
        """Take the new ones of `lassos`, as far as one pass over the automaton stays cheap."""
        start, new = len(self._places), PackedLassos(Effort())
        for lasso in lassos:
            bits = len(lasso.prefix) + len(lasso.period) + 1
            if lasso not in self._known and len(self._places) + bits <= start + _MOST_BITS:
                self._known.add(lasso)
                self._places += ((lasso, at) for at in range(bits))
                new.add([lasso])
        if len(self._places) > start:
            found = new.languages(edges_of(self._automaton), self._automaton.accepting)
            self._accepted = [x | y << start for x, y in zip(self._accepted, found, strict=True)]

    def prefer_balanced(self, sample: Sequence[int]) -> None:
        """Give out the words that part `sample` most evenly, and none that hardly parts it."""
        tiers: dict[int, int] = {}
        counts = Counter(chain.from_iterable(members(self._accepted[q]) for q in sample))
        for bit, count in counts.items():
            if (fewer := min(count, len(sample) + 1 - count)) >= _LEAST_SHARE * len(sample):
                tiers[fewer] = tiers.get(fewer, 0) | 1 << bit
        self._tiers = [tiers[fewer] for fewer in sorted(tiers, reverse=True)]

    def between(self, left: Iterable[int], right: Iterable[int]) -> Lasso | None:
        """A known word that just one of the two sets accepts."""
        one, other = (reduce(or_, (self._accepted[q] for q in qs), 0) for qs in (left, right))
        differing = one ^ other
        if not (bits := next(filter(None, (differing & tier for tier in self._tiers)), 0)):
            return None
        (prefix, period), at = self._places[lowest(bits)]
        turn = max(at - len(prefix), 0)
        return Lasso(prefix[at:], period[turn:] + period[:turn])


class _AcceptedWords:
    """An accepted word for each state of `automaton` that has one: those in `strategy`."""

    def __init__(self, automaton: NBA) -> None:
        self.automaton, self.strategy = automaton, _accepting_strategy(automaton)
        self._known: dict[int, Lasso] = {}

    def of(self, start: int) -> Lasso:
        if start not in self._known:
            state, letters, places = start, list[int](), dict[int, int]()
            while state not in places:
                places[state] = len(letters)
                letter, state = self.strategy[state]
                letters.append(letter)
            word, cut = tuple(letters), places[state]
            self._known[start] = Lasso(word[:cut], word[cut:]).canonical()
        return self._known[start]

    def cycles(self, random: Random) -> Iterator[Word]:
        """The shortest cycles through some accepting states."""
        automaton = self.automaton
        parts = {q: part for part in map(set, accepting_components(automaton)) for q in part}
        states = sorted(parts.keys() & automaton.accepting)
        for state in random.sample(states, min(len(states), _MOST_CYCLES)):
            if cycle := shortest_path(edges_of(automaton), [state], [state], parts[state]):
                yield cycle[0]


def _accepting_strategy(automaton: NBA) -> dict[int, tuple[int, int]]:
    """For each state that accepts a word, a letter and a successor. Following them accepts one."""
    edges, predecessors = edges_of(automaton), reverse(edges_of(automaton))
    component_of = {q: i for i, part in enumerate(accepting_components(automaton)) for q in part}
    order = sorted(component_of.keys() & automaton.accepting)
    strategy: dict[int, tuple[int, int]] = {}
    # Each state heads for the nearest accepting one, and in an accepting component stays inside.
    for state in order:
        for source in predecessors[state]:
            if source not in strategy and component_of.get(source) in (
                None,
                component_of.get(state),
            ):
                strategy[source] = lowest(edges[source][state]), state
                order.append(source)
    return strategy
