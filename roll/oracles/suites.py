"""The families of tests of `explore`. Each is lazy, and most never end."""

from collections.abc import Iterator, Sequence
from itertools import count, cycle

from roll.oracles.hypothesis_graph import HypothesisGraph
from roll.oracles.walks import Chance
from roll.words import Lasso, Word
from roll.words.enumeration import short_lassos

_REPETITIONS = (1, 1, 1, 2, 2, 3, 3, 4, 5, 6, 7, 8, 10, 12, 16, 24, 32, 60)
"""Of a pumped piece: mostly few, as most counters are small. 60 is a multiple of 2 to 6."""
_VERY_LONG, _LONG, _MEDIUM, _SHORT = 0.9, 0.7, 0.5, 0.4
"""The chance that a random part grows by one more. Walks are long, and made-up words short."""
_SLIP = 0.25
"""The chance that a step leaves its path: about once in a short walk."""
_EVEN, _MOSTLY = 0.5, 0.7
"""The chance of the first of two ways to go on: as good as the other, or the better one."""


def suites(graph: HypothesisGraph, chance: Chance, known: Sequence[Lasso]) -> list[Iterator[Lasso]]:
    """All families, always in the same order."""
    return [
        short_lassos(graph.letters),
        transition_cover(graph, chance),
        loop_cover(graph, chance),
        (word for word, _ in detours(graph, chance)),
        walks(graph, chance),
        walks(graph, chance, _SLIP),
        pumped(graph, chance),
        mutations(graph, chance, known),
    ]


def transition_cover(graph: HypothesisGraph, chance: Chance) -> Iterator[Lasso]:
    """Each leading transition again and again, with an ending that aims at each verdict."""
    places = [
        (verdict, state, _letters(graph, chance))
        for verdict, prefixes in graph.prefixes.items()
        for state in prefixes.words
    ]
    for verdict, state, letters in cycle(places):
        prefixes, letter = graph.prefixes[verdict], next(letters)
        target = prefixes.after(chance, state, letter)
        way, anchor = prefixes.walk(chance, target, chance.geometric(0, _MEDIUM))
        period = graph.period(chance, anchor, verdict, chance.geometric(1, _MEDIUM))
        yield Lasso((*prefixes.words[state], letter, *way), period)


def loop_cover(graph: HypothesisGraph, chance: Chance) -> Iterator[Lasso]:
    """Periods through each transition of a loop graph, again and again."""
    letters: dict[object, Iterator[int]] = {}
    for _ in count() if graph.layers else ():
        for layer, (verdict, anchors) in enumerate(graph.layers):
            loops = graph.loops(anchor := chance.pick(anchors), verdict)
            for node, word in loops.words.items():
                if (layer, node) not in letters:
                    letters[layer, node] = _letters(graph, chance)
                letter = next(letters[layer, node])
                target = loops.after(chance, node, letter)
                rest, _ = loops.walk(chance, target, chance.geometric(0, _SHORT))
                yield Lasso(graph.whole.words[anchor], (*word, letter, *rest))


def detours(graph: HypothesisGraph, chance: Chance) -> Iterator[tuple[Lasso, Lasso]]:
    """A way into a state with an ending that tells it from others, and its *twin*.

    The twin takes the shortest way, so the teacher tells them apart only if a transition is wrong.
    """
    whole = graph.whole
    for state, word, letters in cycle(
        [(*x, _letters(graph, chance)) for x in graph.open.words.items()]
    ):
        way, state = graph.open.walk(chance, state, chance.geometric(0, _MEDIUM))
        if not way or chance.random() < _EVEN:
            letter = chance.randrange(graph.letters) if way else next(letters)
            way, state = (*way, letter), whole.after(chance, state, letter)
        ending = graph.identifier(chance, state) if chance.random() < _MOSTLY else None
        prefix, period = ending or ((), _random_word(graph, chance, chance.geometric(1, _SHORT)))
        yield Lasso(word + way + prefix, period), Lasso(whole.words[state] + prefix, period)


def walks(graph: HypothesisGraph, chance: Chance, slip: float = 0) -> Iterator[Lasso]:
    """Random paths of the hypothesis to an accepted or a rejected loop, which may `slip`."""
    for verdict, prefixes in cycle(graph.prefixes.items()):
        state = chance.pick(prefixes.nodes)
        way, anchor = prefixes.walk(chance, state, chance.geometric(0, _LONG), slip)
        steps = chance.geometric(1, chance.pick((_LONG, _VERY_LONG)))
        yield Lasso(prefixes.words[state] + way, graph.period(chance, anchor, verdict, steps, slip))


def pumped(graph: HypothesisGraph, chance: Chance) -> Iterator[Lasso]:
    """Words with one piece many times over, for what the language counts."""

    def repeated(word: Word) -> Word:
        at, size = chance.randint(0, len(word)), chance.geometric(1, _MEDIUM)
        own = word[at : at + size] if chance.random() < _EVEN else ()
        piece = own or _random_word(graph, chance, size)
        return word[:at] + piece * chance.pick(_REPETITIONS) + word[at:]

    walked = walks(graph, chance)
    for access in cycle(graph.whole.words.values()):
        # Walks avoid the sinks, and a sink too may count.
        walk = next(walked, None) if chance.random() < _MOSTLY else None
        prefix, period = walk or (access, _random_word(graph, chance, chance.geometric(1, _SHORT)))
        if chance.random() < _EVEN:
            yield Lasso(repeated(prefix), period)
        else:
            yield Lasso(prefix, repeated(period))


def mutations(graph: HypothesisGraph, chance: Chance, known: Sequence[Lasso]) -> Iterator[Lasso]:
    """Neighbours of examples and earlier counterexamples: where one error was, others are.

    A letter or a piece of another known word goes in, in place of none or a few letters.
    """
    for prefix, period in cycle(known):
        for _ in range(chance.geometric(1, _SHORT)):
            if chance.random() < _EVEN:
                piece = _random_word(graph, chance, 1)
            else:
                other = chance.pick(known)
                whole = other.prefix + other.period * 2
                at = chance.randrange(len(whole))
                piece = whole[at : at + chance.geometric(0, _LONG)]
            if chance.random() < _EVEN:
                prefix = _inserted(chance, prefix, piece, chance.geometric(0, _MEDIUM))
            else:
                period = _inserted(chance, period, piece, chance.geometric(0, _MEDIUM))
        if period:
            yield Lasso(prefix, period)


def _letters(graph: HypothesisGraph, chance: Chance) -> Iterator[int]:
    """All letters in turn without end, from a random one on."""
    return (letter % graph.letters for letter in count(chance.randrange(graph.letters)))


def _random_word(graph: HypothesisGraph, chance: Chance, size: int) -> Word:
    return tuple(chance.choices(range(graph.letters), k=size))


def _inserted(chance: Chance, word: Word, piece: Word, replaced: int = 0) -> Word:
    at = chance.randint(0, len(word))
    return word[:at] + piece + word[at + replaced :]
