"""`--as dpa`, `--acceptance` and `--complete`, as a user meets them."""

import json
import pickle
import re

import pytest

import roll
from roll.cli import main

FINITELY_MANY_A = "[0]\na,[0]->[0]\nb,[0]->[0]\nb,[0]->[1]\nb,[1]->[1]\n[1]\n"
CONTROLLER = """HOA: v1 States: 1 Start: 0 AP: 2 "in" "out" controllable-AP: 1
Acceptance: 0 t --BODY-- State: 0 [0&1 | !0&!1] 0 --END--
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.ba").write_text(FINITELY_MANY_A)
    (tmp_path / "roll.toml").write_text('oracle.chain = ["native"]')
    return tmp_path


def marks_are_on(text):
    on_states, on_edges = (re.search(rf"^{start}.*\}}$", text, re.M) for start in ("State:", r"\["))
    assert bool(on_states) != bool(on_edges)
    assert ("state-acc" in text, "trans-acc" in text) == (bool(on_states), bool(on_edges))
    return "states" if on_states else "edges"


def is_total(text):
    automaton = roll.loads(re.sub(r"Acceptance: (\d+) .*", r"Acceptance: \1 t", text))
    read = {(source, letter) for source, letter, _ in automaton.transitions()}
    return len(read) == automaton.states * len(automaton.alphabet)


@pytest.mark.parametrize("acceptance", ["states", "edges"])
@pytest.mark.parametrize(
    ("command", "form"),
    [("learn", "ldba"), ("learn", "dpa"), ("convert", "nba"), ("convert", "dpa")],
)
def test_marks_and_a_sink_for_every_form(folder, command, form, acceptance):
    flags = ["--as", form, "--acceptance", acceptance, "--complete"]
    assert main([command, "in.ba", *flags, "-o", "out.hoa"]) == 0
    text = (folder / "out.hoa").read_text()
    assert marks_are_on(text) == acceptance
    assert is_total(text)  # on valuations that are neither letter, too
    assert roll.equiv("in.ba", "out.hoa", oracle="native")


def test_the_summary_says_minimal_only_where_that_is_proved(folder, capsys):
    assert main(["complement", "in.ba", "--as", "dpa", "--acceptance", "edges"]) == 0
    assert "exact, and minimal: 1 state, 2 transitions, 2 priorities" in capsys.readouterr().err
    assert main(["complement", "in.ba", "--as", "dpa", "--stats", "s.json"]) == 0
    assert "not proved minimal: the lower bound is 1" in capsys.readouterr().err
    stats = json.loads((folder / "s.json").read_text())
    assert (stats["states"], stats["lower_bound"], stats["priorities"]) == (2, 1, 2)
    assert main(["learn", "--ltl", "a U b", "--as", "minimal", "--complete"]) == 0
    assert "minimal but for its sink: 3 states" in capsys.readouterr().err


@pytest.mark.parametrize(("formula", "states"), [("0", 1), ("1", 1), ("G F a", 2), ("G a", 2)])
def test_a_sink_is_added_only_where_it_is_needed(formula, states):
    result = roll.learn(ltl=formula, form="dba", complete=True, oracle="native")
    assert result.stats.states == result.automaton.states == states
    assert is_total(result.automaton.dumps())


@pytest.mark.parametrize("command", ["learn", "convert", "bench"])
def test_a_format_that_cannot_hold_it_is_refused(folder, capsys, command):
    place = ["--save", "saved"] if command == "bench" else []
    assert main([command, "in.ba", "--as", "dpa", "--to", "never", *place]) == 2
    assert (
        "a parity automaton cannot be written as never; use one of hoa" in capsys.readouterr().err
    )


def test_a_parity_automaton_is_converted_again(folder):
    formula = ["--ltl", "G F a & F G b | G F c"]
    assert main(["learn", *formula, "--as", "dpa", "-o", "states.hoa"]) == 0
    flags = ["--as", "dpa", "--acceptance", "edges", "-o", "edges.hoa"]
    assert main(["convert", "states.hoa", *flags]) == 0
    assert "States: 1\n" in (folder / "edges.hoa").read_text()
    assert roll.equiv("states.hoa", "edges.hoa", oracle="native")


def test_a_bench_saves_it_as_hoa(folder):
    assert main(["bench", "in.ba", "--as", "dpa", "--acceptance", "edges", "--save", "to"]) == 0
    text = (folder / "to" / "in.hoa").read_text()
    assert "acc-name: parity" in text
    assert marks_are_on(text) == "edges"


def test_a_black_box_gives_one_with_its_mark():
    result = roll.learn(lambda _, period: "a" not in period, alphabet="ab", form="dpa")
    assert result.status == "probable"
    assert "probable, not proved" in result.automaton.dumps()
    assert roll.equiv(result.automaton, "in.ba", oracle="native").holds is not False


def test_in_python(folder):
    result = roll.learn("in.ba", form="dpa", acceptance="edges", oracle="native", trace="t.html")
    automaton = pickle.loads(pickle.dumps(result)).automaton
    assert automaton.accepts("aa", "b")
    assert not automaton.accepts("", "bba")
    assert (automaton.successor(0, "a"), automaton.successor(0, "b")) == ((0, 1), (0, 2))
    assert sorted(automaton.transitions()) == [(0, 0, 0, 1), (0, 1, 0, 2)]
    assert roll.accepts(automaton, "a; cycle{b}")
    assert roll.complement(automaton, oracle="native").automaton.accepts("", "ab")
    assert "b {2}" in (folder / "t.html").read_text()
    with pytest.raises(roll.InputError, match="parity automaton cannot be written as ba"):
        automaton.save("out.ba")


def test_pictures_show_priorities_and_the_edges_of_a_run():
    automaton = roll.learn("in.ba", form="dpa", acceptance="edges", oracle="native").automaton
    dot = roll.Picture(automaton, word="cycle{b}").dumps()
    assert "cycle{b} is accepted" in dot
    assert re.search(r'"b \{2\}", color="#', dot)
    assert re.search(r'"a \{1\}", color=gray', dot)
    on_states = roll.learn("in.ba", form="dpa", oracle="native").automaton.dumps("dot")
    assert sorted(re.findall(r'"\d\\n\{(\d)\}"', on_states)) == ["1", "2"]


@pytest.mark.parametrize("edges", [[], [[(1, 0, 0)]], [[(3, 1, 0)]], [[(3, 0, 0), (1, 0, 1)]]])
def test_a_dpa_is_complete_and_deterministic(edges):
    with pytest.raises(roll.InputError, match="one edge for each state and letter"):
        roll.DPA(roll.Alphabet("ab"), edges)


@pytest.mark.parametrize(
    "command", [["convert"], ["convert", "--reduce"], ["convert", "--as", "dpa"], ["complement"]]
)
def test_the_files_of_synthesis_keep_their_outputs(folder, capsys, command):
    (folder / "in.hoa").write_text(f"REALIZABLE\n{CONTROLLER}UNREALIZABLE\n{CONTROLLER}")
    assert main([*command, "in.hoa"]) == 0
    assert capsys.readouterr().out.count('AP: 2 "in" "out"\ncontrollable-AP: 1\n') == 2


def test_a_conversion_warns_of_what_it_drops(folder, capsys):
    (folder / "in.hoa").write_text(CONTROLLER.replace("Start:", 'tool: "x" player: 1 Start:'))
    assert main(["convert", "in.hoa", "--to", "gff"]) == 0
    warnings = capsys.readouterr().err
    assert 'in.hoa: the result has no "player:"\n' in warnings
    assert "the format gff leaves out controllable-AP" in warnings


def test_a_verdict_alone_is_no_automaton():
    with pytest.raises(roll.InputError, match="without an automaton"):
        roll.loads("UNREALIZABLE\n")
