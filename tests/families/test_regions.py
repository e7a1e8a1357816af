"""Both constructions on a tree of regions, against its definition on short lassos."""

import random

from roll.automata import DFA
from roll.automata.dfa import normalised, visited
from roll.automata.graph import cyclic_components
from roll.automata.nba import edges_of
from roll.automata.paths import subgraph
from roll.base.work import Effort
from roll.families.approximation import under_approximation
from roll.families.muller import MullerFDFA
from roll.families.regions import Region, RegionTree, buchi_of
from tests.paper import AB
from tests.support import naive_accepts, short_lassos


def random_trees(rng, edges, verdicts, depth):
    """The components of `edges`. Their children lack random transitions, and may overlap."""
    for nodes in cyclic_components(edges):
        inner, verdict, children = subgraph(edges, nodes), rng.choice(verdicts), []
        for _ in range(rng.randint(0, 3) if depth else 0):
            rows = [inner.get(state, {}).items() for state in range(len(edges))]
            fewer = [{t: m for t, own in row if (m := own & rng.randint(1, 3))} for row in rows]
            children += random_trees(rng, fewer, [not verdict], depth - 1)
        yield RegionTree(Region(inner, {q: q for q in nodes}), verdict, children)


def deepest_verdicts(trees, steps):
    for region, verdict, children in trees:
        if all(region.edges.get(q, {}).get(t, 0) >> letter & 1 for q, t, letter in steps):
            yield from set(deepest_verdicts(children, steps)) or [verdict]


def test_a_word_has_the_verdicts_of_its_deepest_regions():
    rng, sizes = random.Random(0), set()
    for _ in range(40):
        size = rng.randint(1, 4)
        leading = DFA(AB, [[rng.randrange(size) for _ in AB.letters] for _ in range(size)])
        roots = list(random_trees(rng, edges_of(leading), [False, True], 3))
        hasty = rng.random() < 0.5
        automata = {
            side: buchi_of(leading, roots, side, Effort(), hasty=hasty) for side in (False, True)
        }
        family = MullerFDFA(leading, roots)
        approximation = under_approximation(family)
        assert list(map(family.leading.run, family.words)) == list(range(family.leading.states))
        for word in short_lassos(2, 1, 4):
            prefix, loop = normalised(leading.rows, word)
            path = visited(leading.rows, loop, leading.run(prefix))
            verdicts = set(deepest_verdicts(roots, list(zip(path, path[1:], loop, strict=False))))
            sizes.add(len(verdicts))
            assert verdicts == {side for side, a in automata.items() if naive_accepts(a, word)}
            assert naive_accepts(approximation, word) == (word in family) in verdicts
    assert sizes == {1, 2}
