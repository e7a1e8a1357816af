"""The paper's running example, and its Büchi constructions to the letter."""

from itertools import product

from roll import DFA, FDFA, NBA, Alphabet

AB = Alphabet("ab")
lasso = AB.lasso

FIGURE_1 = FDFA(DFA(AB, [[0, 0]]), [DFA(AB, [[1, 1], [1, 0]], [1])])
A_OR_B_FOR_EVER = NBA(AB, 2, [0, 1], [0, 1], [(0, 0, 0), (1, 1, 1)])

CONFIGURATIONS = [
    *product(["periodic", "syntactic", "recurrent"], ["tree", "table"], ["under", "over"]),
    *product(["ldollar"], ["tree", "table"], ["under"]),
]


def literal_approximation(family, under):
    """Definition 4, with each ε-transition joined to the letter before or after it."""
    leading, letters = family.leading.rows, range(len(family.alphabet))
    edges = {(u, a, leading[u][a]) for u in range(len(leading)) for a in letters}
    fresh = []
    for u, progress in enumerate(family.progress):
        states = range(progress.states)
        for v in progress.accepting:
            fresh.append((u, v))
            for m, x, y, a in product(
                range(len(leading)), states, states if under else [v], letters
            ):
                target = (
                    u,
                    v,
                    leading[m][a],
                    progress.rows[x][a],
                    progress.rows[y][a] if under else v,
                )
                sources = [(u, v, m, x, y)] + [u, (u, v)] * ((m, x, y) == (u, 0, v))
                targets = [target] + [(u, v)] * (target[2:] == (u, v, v))
                edges.update(product(sources, [a], targets))
    names = dict.fromkeys([0, *fresh, *(edge[end] for edge in edges for end in (0, 2))])
    number = {name: index for index, name in enumerate(names)}
    transitions = [(number[source], a, number[target]) for source, a, target in edges]
    return NBA(family.alphabet, len(names), [0], map(number.get, fresh), transitions)
