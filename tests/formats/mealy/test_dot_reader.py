import random
import shutil
import subprocess

import pytest

import roll
from roll.formats.mealy import dot_reader
from roll.formats.mealy.dot_syntax import parse

AALPY_START = '__start0 -> p [label=""]'


def read(body, start="__start0 -> p", **limits):
    """The transitions as `source input output target`, and the warnings."""
    warnings = []
    text = f"digraph {{ {start}\n{body} }}"
    inputs, rows, names = dot_reader.read(text, "m.dot", roll.Limits(**limits), warnings.append)
    moves = {
        (names[q], inputs[a], out, names[to])
        for q, row in enumerate(rows)
        for a, (out, to) in row.items()
    }
    return moves, "\n".join(warnings)


def two_states(first, second):
    """Each label of `first` leads from p to q, and each of `second` back."""
    edges = [("p -> q", first), ("q -> p", second)]
    return "\n".join(f'{ends} [label="{label}"]' for ends, labels in edges for label in labels)


def outputs(moves, state):
    return {name: output for source, name, output, _ in moves if source == state}


@pytest.mark.parametrize("word", ["Other", "other", "else", "*"])
def test_other_stands_for_the_inputs_that_a_state_lacks(word):
    moves, said = read(two_states(["a / 1", "b / 2", "c / 3"], ["b / 4", f"{word} / 5"]))
    assert outputs(moves, "q") == {"a": "5", "b": "4", "c": "5"}
    assert f'm.dot:6:1: "{word}" is read as all the inputs' in said


def test_other_remains_where_it_stands_for_no_named_input():
    moves, said = read(two_states(["a / 1", "Other / 2"], ["a / 3", "Other / 4"]))
    assert (outputs(moves, "q"), said) == ({"a": "3", "Other": "4"}, "")
    moves, said = read(two_states(["a / 1", "Other / 2"], ["Other / 4"]))
    assert outputs(moves, "q") == {"a": "4", "Other": "4"}


@pytest.mark.parametrize("joined", ["a | b", "a|b", "a, b", "a;b", r"a\nb"])
def test_merged_inputs(joined):
    moves, said = read(two_states(["a / 1", "b / 2", "c / 3"], [f"{joined} / 4", "Other / 5"]))
    assert outputs(moves, "q") == {"a": "4", "b": "4", "c": "5"}
    assert "is read as 2 inputs" in said


@pytest.mark.parametrize("name", ["a | b", "a,b", "f(a | b)", "|a|"])
def test_a_name_that_every_state_has_is_one_input(name):
    moves, said = read(two_states([f"{name} / 1", "a / 2"], [f"{name} / 3", "a / 4"]))
    assert outputs(moves, "q") == {name: "3", "a": "4"}
    assert bool(said) == (name == "a | b")


def test_a_partial_machine_keeps_names_with_commas():
    moves, said = read(two_states(["put,1 / x", "put,2 / y"], ["put,1 / z"]))
    assert (outputs(moves, "q"), said) == ({"put,1": "z"}, "")


@pytest.mark.parametrize(
    ("first", "second", "expected", "doubt"),
    [
        (["GET /a/200"], ["GET /a/500"], {"GET /a": "500"}, True),
        (["/a/b/200"], ["/a/b/500"], {"/a/b": "500"}, True),
        (["v/a/1", "v/b/x/y"], ["v/a/3", "v/b/4"], {"v/a": "3", "v/b": "4"}, True),
        (["a/b/1"], ["a/b/2"], {"a": "b/2"}, True),
        (["a/text/html"], ["a/image/png"], {"a": "image/png"}, False),
        (["a/b / c/d"], ["a/b / c/e / f"], {"a/b": "c/e / f"}, False),
        (["f(a/b)/1"], ["f(a/b)/2"], {"f(a/b)": "2"}, False),
        (["a/1, b/2"], ["a/3", "b/4"], {"a": "3", "b": "4"}, True),
    ],
)
def test_several_slashes(first, second, expected, doubt):
    moves, said = read(two_states(first, second))
    assert (outputs(moves, "q"), bool(said)) == (expected, doubt)


@pytest.mark.parametrize("output", [r"b'A/1\r\nB: c/d'", r"C:\new\\x", r"ok\n", "&amp;"])
def test_aalpy_writes_names_as_they_are(output):
    moves, said = read(two_states([f"a/{output}"], ["a/x"]), AALPY_START)
    assert (outputs(moves, "p"), said) == ({"a": output}, "")


@pytest.mark.parametrize("start", [AALPY_START, "__start0 -> p"])
def test_the_notation_that_gives_a_complete_machine_wins(start):
    assert outputs(read(two_states([r"a/1\nb/2"], ["a/3", "b/4"]), start)[0], "p")["b"] == "2"
    assert "the labels are read" in read(two_states([r"a/1\nb/2"], [r"a/3\nb/4"]), start)[1]


@pytest.mark.parametrize(
    ("slash", "between"),
    [(" / ", r"\n"), ("/", r"\n"), (" / ", r"\l"), (" / ", ", "), (" / ", "; "), (" / ", " | ")],
)
def test_a_partial_machine_keeps_each_step_of_a_label(slash, between):
    first, second = f"a{slash}1{between}b{slash}2", f"a{slash}3{between}c{slash}4"
    moves, _ = read(two_states([first], [second]))
    assert (outputs(moves, "p"), outputs(moves, "q")) == (
        {"a": "1", "b": "2"},
        {"a": "3", "c": "4"},
    )


def test_a_label_of_aalpy_that_may_be_two_steps_gets_a_warning():
    moves, said = read(two_states([r"a/1\nb/2"], ["a/3"]), AALPY_START)
    assert outputs(moves, "p") == {"a": r"1\nb/2"}
    assert "the labels are read as one step each" in said


@pytest.mark.parametrize(
    "state", ['label="s|{}" shape=record', 'label="{{s | {}}}"', 'label="0 / {}"', 'label="s/{}"']
)
def test_a_step_of_a_moore_machine_gives_the_output_of_its_target(state):
    nodes = f"p [{state.format('off')}] q [{state.format('on')}]"
    moves, _ = read(nodes + two_states(["a", "b/c"], [r"a\nb/c"]))
    assert outputs(moves, "p") == {"a": "on", "b/c": "on"}
    assert outputs(moves, "q") == {"a": "off", "b/c": "off"}
    assert outputs(read(nodes + two_states(["a / 1"], ["a / 2"]))[0], "q") == {"a": "2"}


@pytest.mark.parametrize("kind", ["Mealy", "Moore"])
def test_what_aalpy_saves_is_read_with_the_same_answers(tmp_path, kind):
    automata, utils = pytest.importorskip("aalpy.automata"), pytest.importorskip("aalpy.utils")
    rng = random.Random(0)
    for _ in range(50):
        inputs = rng.sample(["a", "Other", "b | c", "d,e", "GET /x", "/y/z", r"f\n", "(1, 2)"], 3)
        answers = ["x", "y|z", r"b'1/2\r\nc/d'", r"a\\b", "&lt;", "{'k': 1}", ""]
        states = ["s0", "s1", "s2"]
        setup = {}
        for state, following in zip(states, states[1:] + states[:1], strict=True):
            targets = dict(zip(inputs, [following, *rng.choices(states, k=2)], strict=True))
            moves = {name: (rng.choice(answers), target) for name, target in targets.items()}
            setup[state] = moves if kind == "Mealy" else (rng.choice(answers), targets)
        machine = getattr(automata, f"{kind}Machine").from_state_setup(setup)
        utils.save_automaton_to_file(machine, tmp_path / "m.dot")
        word = rng.choices(inputs, k=20)
        expected = machine.execute_sequence(machine.initial_state, word)
        assert roll.Mealy.load(tmp_path / "m.dot").run(word) == expected


def test_a_saved_machine_has_no_shorthand(tmp_path, caplog):
    rows = [{0: ("x/1", 1), 1: ("y", 0), 2: ("z", 0)}, {0: ("x/2", 0), 3: ("z", 0)}]
    model = roll.Mealy(["Other", "a", "b", "a | b"], rows)
    model.save(tmp_path / "m.dot")
    assert list(roll.Mealy.load(tmp_path / "m.dot").transitions()) == list(model.transitions())
    assert not caplog.text


def test_lists_and_subgraphs_are_ends_of_edges():
    moves, _ = read('p, q -> q [label="a/1"] {p; subgraph { q }} -> {p} [label="b/2"]')
    assert moves == {(q, *step) for q in "pq" for step in [("a", "1", "q"), ("b", "2", "p")]}


def random_statements(rng, depth):
    def end():
        if depth and rng.random() < 0.25:
            return f"{rng.choice(['', 'subgraph '])}{{ {random_statements(rng, depth - 1)} }}"
        return ", ".join(rng.sample(["a", '"b"', "c:n", "-1", '"d" + "e"'], rng.randint(1, 2)))

    def statement():
        label = f"[label={rng.randrange(9)}]"
        chain = " -> ".join(end() for _ in range(rng.randint(1, 3)))
        return rng.choice([f"edge {label}", "rankdir=LR", chain, f"{chain} {label}"])

    return rng.choice(["; ", "\n"]).join(statement() for _ in range(rng.randint(1, 3)))


@pytest.mark.skipif(not shutil.which("gvpr"), reason="needs Graphviz")
def test_the_edges_are_those_of_graphviz():
    rng = random.Random(0)
    graphs = [f"digraph g{n} {{ edge [label=x] {random_statements(rng, 2)} }}" for n in range(100)]
    program = 'E { printf("%s %s %s %s\\n", $G.name, tail.name, head.name, label) }'
    listed = subprocess.check_output(["gvpr", program], input="\n".join(graphs), text=True)
    assert sorted(listed.splitlines()) == sorted(
        f"g{n} {edge.source} {edge.target} {edge.label}"
        for n, graph in enumerate(graphs)
        for edge in parse(graph, roll.Limits()).edges
    )


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("{" * 2000, "more than 1,000 levels of nesting"),
        ("p -> p [label=<" + "<tr>" * 60_000 + ">]", "expected a label"),
        ('p -> p [label="a/&#' + "9" * 5000 + ';"]', "is no character"),
        ("p -> p [label=<a<br/>&#" + "9" * 5000 + ";>]", "is no character"),
        (" -> ".join([",".join(map(str, range(2000)))] * 2), "with each transition written out"),
        ('p -> p [label="a/say "hi""]', "a quotation mark is written"),
        ('p -> wait-ack [label="a/x"]', "not '-'"),
        (two_states(["a | b / 1", "a / 2"], ["a / 3"]), 'second transition for "a"'),
    ],
    ids=range(8),
)
def test_refusals(body, message):
    with pytest.raises(roll.InputError, match=f"m.dot:.*{message}"):
        read(body)
