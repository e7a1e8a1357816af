import random
import re

from roll.drawing.scene import LOOP, STEM
from roll.systems.reports.drawing import picture
from roll.words import Lasso
from tests.drawing.test_geometry import NAMES, laid_out, touching


def drawn(inputs, machine, witness=None, most_arrows=100):
    names = [f"s{state}" for state in range(len(machine))]
    return picture(inputs, machine, names, witness, "", most_arrows)


def lines_of(graph):
    """The statement and the colour of each line of a label."""
    return {
        (line.split(" [")[0].strip(), text, "".join(re.findall(r' color="(#\w+)"', line)))
        for line in graph.splitlines()
        for text in re.findall(r'"\xa0(.*?) \\l"', line)
    }


def test_a_loop_that_takes_two_turns_is_drawn_closed():
    machine = [{0: ("x", 1), 1: ("y", 3)}, {1: ("y", 2)}, {1: ("z", 1)}, {}]
    graph = drawn("ab", machine, Lasso((0,), (1,)), most_arrows=1)
    assert lines_of(graph) == {
        ("0 -> 1", "1: a / x", STEM),
        ("1 -> 2", "2: b / y", LOOP),
        ("2 -> 1", "2: b / z", LOOP),
    }
    assert "3 of 4 states" in graph


def test_a_witness_ends_where_the_model_does():
    graph = drawn("ab", [{0: ("x", 0)}], Lasso((0,), (1, 0)))
    assert lines_of(graph) == {("0 -> 0", "1: a / x", STEM)}


def test_else_never_covers_an_input_that_was_not_learned():
    machine = [dict.fromkeys(range(3), ("x", 0)) | {3: ("y", 1)}, dict.fromkeys(range(3), ("x", 1))]
    assert lines_of(drawn("abcd", machine)) == {
        ("0", "else / x", ""),
        ("0 -> 1", "d / y", ""),
        ("1", "a, b, c / x", ""),
    }


def test_no_two_labels_touch():
    rng, graphs = random.Random(0), []
    for number in range(40):
        size = rng.randint(1, 6)
        machine = [
            {a: (rng.choice(NAMES), rng.choice([q, rng.randrange(size)])) for a in range(6)}
            for q in range(size)
        ]
        witness = Lasso(*(tuple(rng.choices(range(6), k=4)) for _ in range(2)))
        graphs.append(drawn(NAMES, machine, witness, 100 * (number % 2)))
    assert [pair for graph in laid_out(graphs) for pair in touching(graph)] == []
