"""The run of a word that a picture shows: an accepting one, or else one that gets furthest.

The runs on a lasso are the paths in the product of the automaton with the lasso's positions. The
word is accepted just if that product has a cycle through an accepting state, and a shortest way
to the nearest such state and round its cycle is the run that is drawn.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from roll.automata.dfa import DFA, visited
from roll.automata.dpa import DPA, Taken, run_of, successors
from roll.automata.graph import cyclic_components
from roll.automata.nba import NBA, edges_of, explore, of_edges
from roll.automata.nfa import NFA, graph_of
from roll.automata.paths import Edges
from roll.base.errors import InputError
from roll.families.decompositions import find_decomposition
from roll.families.fdfa import FDFA
from roll.words import Lasso
from roll.words.syntax import parse_word


class Run(NamedTuple):
    """The states of a run. The loop, if there is one, starts and ends where the stem ends."""

    stem: Sequence[int]
    loop: Sequence[int] = ()
    edges: Collection[Taken] = ()
    """The edges themselves, in a parity automaton, where parallel ones differ."""


class WordPath(NamedTuple):
    runs: dict[int | None, Run]
    """In the automaton or the leading one (None), and in the progress automaton of a state."""
    caption: str


def as_graph(automaton: NBA | DPA | DFA | NFA) -> NBA:
    """The same states, edges and marks, but no priorities."""
    if isinstance(automaton, DPA):
        return of_edges(automaton.alphabet, successors(automaton.edges), [0], ())
    if isinstance(automaton, DFA):
        return of_edges(automaton.alphabet, edges_of(automaton), [0], automaton.accepting)
    return graph_of(automaton) if isinstance(automaton, NFA) else automaton


def path_of(automaton: NBA | DPA | FDFA | DFA | NFA, word: str | Lasso | Sequence[str]) -> WordPath:
    alphabet = automaton.alphabet
    if isinstance(automaton, DFA | NFA):
        if isinstance(word, Lasso):
            raise InputError("this automaton reads finite words, and a lasso is infinite")
        names = [part.strip() for part in word.split(";")] if isinstance(word, str) else word
        names = [name for name in names if name]
        masks = [1 << alphabet.index(name) for name in names]
        return _followed(as_graph(automaton), masks, [], "; ".join(names) or "ε")
    if isinstance(word, Lasso):
        if not word.period or not {*word.prefix, *word.period} <= {*range(len(alphabet))}:
            raise InputError(f"{word!r} is no lasso over the {len(alphabet)} letters")
        word = alphabet.format(word)
    if not isinstance(word, str):
        raise InputError(f'{word!r:.80} is no lasso; write one as "a; cycle{{b}}"')
    if isinstance(automaton, DPA):
        return _parity_run(automaton, alphabet.parse(word), word)
    if isinstance(automaton, FDFA):
        return _decomposed(automaton, alphabet.parse(word))
    return _followed(automaton, *parse_word(word, alphabet), word)


def _followed(automaton: NBA, prefix: list[int], period: list[int], text: str) -> WordPath:
    masks, edges = prefix + period, edges_of(automaton)
    nodes: list[tuple[int, int]] = []

    def moves(node: tuple[int, int]) -> list[tuple[int, tuple[int, int]]]:
        nodes.append(node)
        state, at = node
        mask = masks[at] if at < len(masks) else 0
        following = len(prefix) if period and at + 1 == len(masks) else at + 1
        return [(1, (t, following)) for t, letters in edges[state].items() if letters & mask]

    starts = [(state, 0) for state in automaton.initial]
    runs = explore(automaton.alphabet, starts, moves, lambda node: node[0] in automaton.accepting)
    if not nodes:
        return WordPath({None: Run([])}, f"{text} is rejected: no state is initial.")
    graph = edges_of(runs)
    # Nodes are numbered breadth first: the least is the nearest, and the last the furthest.
    ends = [node for part in cyclic_components(graph) for node in part]
    ends = ends or [node for node, (_, at) in enumerate(nodes) if at == len(masks)]
    good = runs.accepting.intersection(ends)
    end = min(good or ends, default=len(nodes) - 1)
    stem = [end] if end in runs.initial else _route(graph, runs.initial, end)
    loop = _route(graph, [end], end) if period and ends else []
    while len(stem) > 1 and loop and nodes[stem[-2]][0] == nodes[loop[-2]][0]:
        stem, loop = stem[:-1], [loop[-2], *loop[:-1]]  # enter the loop where it is first met
    run = Run([nodes[node][0] for node in stem], [nodes[node][0] for node in loop])
    if good:
        verdict = "accepted"
    elif not ends:
        verdict = f"rejected: no run gets past letter {len(stem)}"
    else:
        verdict = f"rejected: no run {'loops through' if period else 'ends in'} an accepting state"
    return WordPath({None: run}, f"{text} is {verdict}.")


def _route(graph: Sequence[Edges], sources: Sequence[int], goal: int) -> list[int]:
    """The nodes of a shortest non-empty path, which must exist."""
    paths: dict[int, int | None] = dict.fromkeys(sources)
    order = list(sources)
    for node in order:
        if goal in graph[node]:
            break
        for target in graph[node]:
            if target not in paths:
                paths[target] = node
                order.append(target)
    route = [goal, node]
    while (parent := paths[route[-1]]) is not None:
        route.append(parent)
    return route[::-1]


def _parity_run(automaton: DPA, word: Lasso, text: str) -> WordPath:
    stem, loop = run_of(automaton, word)
    least, end = min(priority for _, _, priority in loop), loop[0][0]
    run = Run([*(edge[0] for edge in stem), end], [*(edge[0] for edge in loop), end], stem + loop)
    verdict = f"{'rejected' if least % 2 else 'accepted'}: its loop has the least priority {least}"
    return WordPath({None: run}, f"{text} is {verdict}.")


def _decomposed(family: FDFA, word: Lasso) -> WordPath:
    accepted = find_decomposition(family, word, accepted=True)
    pair = accepted or find_decomposition(family, word, accepted=False)
    assert pair is not None, "every lasso has a normalised decomposition"
    stem = visited(family.leading.rows, pair.prefix)
    anchor = stem[-1]
    runs: dict[int | None, Run] = {
        None: Run(stem, visited(family.leading.rows, pair.period, anchor)),
        anchor: Run([0], visited(family.progress[anchor].rows, pair.period)),
    }
    verdict = "accepted" if accepted else "rejected"
    return WordPath(runs, f"{family.alphabet.format(pair)} is {verdict}.")
