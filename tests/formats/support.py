"""Small automata in every format, and comparison by short words."""

from roll import formats
from roll.automata.align import align
from roll.automata.nba import accepts_some
from roll.words.syntax import parse_word
from tests.support import short_lassos

FORMATS = ["hoa", "ba", "gff", "never"]


def hoa(body, header="Start: 0", acceptance="1 Inf(0)", propositions='2 "a" "b"'):
    head = f"HOA: v1\nAP: {propositions}\nAcceptance: {acceptance}\n{header}\n"
    return f"{head}--BODY--\n{body}\n--END--\n"


def accepts(automaton, word):
    return accepts_some(automaton, *parse_word(word, automaton.alphabet))


def agree(a, b):
    """Whether the automata accept the same short words."""
    a, b = align(a, b)
    lassos = short_lassos(len(a.alphabet), 1, 2)
    return all((lasso in a) == (lasso in b) for lasso in lassos)


def through(automaton, *route, note=None):
    for format in route:
        automaton = formats.loads(formats.dumps(automaton, format, note=note))
    return automaton


def random_hoa(rng, states=4):
    """Any labels, marks on states and edges, and any acceptance condition."""
    size, sets = rng.randint(1, states), rng.randint(1, 4)

    def formula(atom, depth):
        if not depth or rng.random() < 0.25:
            return atom()
        return f"({formula(atom, depth - 1)} {rng.choice('&|')} {formula(atom, depth - 1)})"

    def literal():
        return rng.choice(["0", "1", "!0", "!1", "t"])

    def demand():  # never t or f: Spot's parser crashes on "Fin(!0) | t"
        return f"{rng.choice(['Inf', 'Fin'])}({'!' * (rng.random() < 0.2)}{rng.randrange(sets)})"

    def marks(chance):
        return "{" + " ".join(str(s) for s in range(sets) if rng.random() < chance) + "}"

    on_states, on_edges = rng.choice([(0.4, 0), (0, 0.35), (0.2, 0.2)])
    body = [
        f"State: {state} {marks(on_states)} "
        + " ".join(
            f"[{formula(literal, 1)}] {rng.randrange(size)} {marks(on_edges)}"
            for _ in range(rng.randint(1, 3))
        )
        for state in rng.sample(range(size), size)
    ]
    starts = f"States: {size} Start: 0" + f" Start: {size - 1}" * (size > 1 and rng.random() < 0.2)
    return hoa("\n".join(body), starts, f"{sets} {formula(demand, rng.randint(0, 3))}")
