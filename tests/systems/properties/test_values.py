"""A comparison means what its author meant, or is a slip that decides nothing."""

import enum
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from http import HTTPStatus
from types import SimpleNamespace

import pytest

import roll
from roll.cli import main
from roll.events import Found
from tests.systems.support import QUICK, SERVED, OpenServer, statuses

Reply = enum.Enum("Reply", {"OK": "fine", "ERROR": "error", "FAIL": "error"})
Level = enum.Enum("Level", "LOW HIGH")
Bits = enum.Flag("Bits", "SYN ACK RST")


@dataclass
class Record:
    kind: str


@pytest.fixture(autouse=True)
def few_tests_of_snapshots(monkeypatch):
    monkeypatch.setattr("roll.systems.searches.snapshots._FEWEST_TESTS", 0)


def check(formulas, *outputs, **options):
    """The input n is answered with the nth output."""
    system = SimpleNamespace(reset=int, step=outputs.__getitem__, state=lambda: 0)
    return roll.check(system, formulas, inputs=range(len(outputs)), settings=QUICK, **options)


@pytest.mark.parametrize(
    ("value", "names"),
    [
        (Reply.ERROR, ["ERROR", "error", "FAIL", '"Reply.ERROR"']),
        (HTTPStatus(500), ["500", "INTERNAL_SERVER_ERROR"]),
        (Level.HIGH, ["2", "HIGH"]),
        (True, ["true", "True"]),
        (1.0, ["1", "1.0"]),
        ([1, 2], ['"[1,2]"', '"[1, 2]"']),
    ],
)
def test_each_name_of_a_value_matches(value, names):
    for whole, atom in (value, "output == {}"), ({"x": value}, "output.x == {}"):
        atoms = [atom.format(name) for name in names]
        report = check([f"G({' & '.join(atoms)})", *(f"G !({each})" for each in atoms)], whole)
        assert statuses(report) == ["holds"] + ["violated"] * len(names)
    assert statuses(check(f"G({' & '.join(f'{n} in output' for n in names)})", [value])) == [
        "holds"
    ]


@pytest.mark.parametrize(
    ("atom", "output"),
    [
        ("output > 1", Level.HIGH),
        ("2 in output & SYN in output & !(RST in output)", Bits.SYN | Bits.ACK),
        ("output.ERROR & output.error", {Reply.ERROR: 1}),
        ('output != "1.0"', "1"),
    ],
)
def test_members_in_other_propositions(atom, output):
    assert statuses(check(f"G({atom})", output)) == ["holds"]


def test_an_input_is_known_by_its_name_and_its_value():
    system = SimpleNamespace(reset=int, step=lambda reply: reply.name, state=lambda: 0)
    rules = ["G(input == ERROR <-> output == ERROR)", "G F input == fine"]
    assert statuses(roll.check(system, rules, inputs=Reply, fair=["OK"])) == ["holds", "holds"]


def test_two_names_of_a_member_that_did_not_exist_yet_are_refused(monkeypatch):
    monkeypatch.setattr("roll.systems.properties.predicates.members_named", lambda _: ())
    with pytest.raises(roll.RollError, match="give a value one name"):
        check("G(output == OK -> output == fine)", Reply.OK)


@pytest.mark.parametrize(
    ("atom", "values"),
    [
        *(("output.x > 5", [each]) for each in (timedelta(9), [1], "many", None, True, Reply.OK)),
        ("output.x > 5", [0, timedelta(9)]),
        *(("output.x == 3", [None, each]) for each in ([1, 2, 3], timedelta(3), False, date.min)),
        *(("output.x == bad", [each]) for each in (500, True, Reply.ERROR, Record("bad"), ["bad"])),
        *(("bad in output.x", [each]) for each in (7, [[1]], [Reply.OK], Bits.SYN, iter("a"))),
        *((f"output.y{rest}", [1]) for rest in ("", " == 1", " < 2", ".z")),
        ("output.x.upper", ["text"]),
        ("output == bad", ["bad"]),
        ("input == none", [1]),
    ],
)
def test_a_comparison_that_can_never_be_true_decides_nothing(atom, values):
    report = check([f"G !({atom})", f"G F {atom}"], *({"x": v} for v in values))
    assert statuses(report) == ["undecided", "undecided"]
    assert report.findings[0].reason in report.slips
    with pytest.raises(AssertionError, match="says too little"):
        report.assert_holds()


@pytest.mark.parametrize(
    ("atom", "outputs"),
    [
        ("output == error", [(1, 2)]),
        ("output == ERROR", [Reply.OK]),
        ("output > 5", ["ok", None, Decimal(3)]),
        ("output.x > 0", [{"x": False}]),
        ("output.x == low", [{"x": None}]),
        ("output.x == inf", [{"x": 1.5}, "no field"]),
        ("sent in output", [[], None]),
        ("RST in output", [Bits(0)]),
    ],
)
def test_a_comparison_that_is_merely_never_true_is_decided(atom, outputs):
    report = check([f"G !({atom})", f"G F {atom}"], *outputs)
    assert (statuses(report), report.slips) == (["holds", "violated"], [])


def test_numbers_never_equal_a_word_unless_the_system_has_that_word():
    class Counter:
        reset = state = int

        def step(self, number):
            return "overflow" if number > 1 else number

    report = roll.check(Counter(), ["G output != overflow", "G output != one"], inputs=[0, 1])
    assert statuses(report) == ["holds", "undecided"]


def test_a_violation_stands_unless_the_intended_proposition_could_mend_it():
    rules = ["G !(output.bad | output.typo)", "G(output.bad -> output.typo)"]
    rules += ["G(output.bad <-> output.typo)", "G output.bad"]
    assert statuses(check(rules, {"bad": True})) == ["violated", "undecided", "undecided", "holds"]
    report = check("G !output.bad", {"bad": True}, assume="G !output.typo")
    assert statuses(report) == ["undecided"]


def test_a_check_does_not_end_on_a_violation_before_it_has_met_a_rare_field():
    class Lock:
        def reset(self):
            self.typed = ""

        def step(self, key):
            self.typed = self.typed + key if "abcb".startswith(self.typed + key) else ""
            return {"open": True} if self.typed == "abcb" else {}

    report = roll.check(Lock(), "G F output.open", inputs="abc", settings={"check.patience": 40})
    assert statuses(report) == ["probably violated"]


def test_a_misspelt_field_gives_status_3_and_no_announcement(tmp_path, capsys):
    (tmp_path / "m.dot").write_text('digraph { __start0 -> s; s -> s [label="a / x"] }')
    assert main(["check", str(tmp_path / "m.dot"), "--ltl", "G F output.ackd"]) == 3
    assert "says too little" in capsys.readouterr().err
    found = []

    class Listener:
        @roll.hookimpl
        def roll_event(self, event):
            found.extend([event.finding.formula] if isinstance(event, Found) else [])

    check(["G F output.ackd", "G output.acked"], {"acked": False}, plugins=[Listener()])
    assert found == ["G output.acked"]


@pytest.mark.parametrize(
    "fair", ["tick", lambda self: ["tick"], property(lambda self: {"tick": 1}.keys())]
)
def test_each_spelling_of_the_attribute_fair(fair):
    assert statuses(roll.check(type("Fair", (OpenServer,), {"fair": fair})(), SERVED)) == ["holds"]


def test_an_attribute_fair_that_names_no_input():
    def verdict(fair, **options):
        server = type("Fair", (OpenServer,), {"fair": fair})()
        return statuses(roll.check(server, SERVED, **options))

    assert verdict(True) == verdict("tick", inputs=["req"]) == ["violated"]
    assert verdict("tock") == verdict("tock", inputs=["req", "tick"]) == ["undecided"]


def test_a_partial_model_is_violated_on_transitions_that_it_has():
    model = roll.Mealy("ab", [{0: ("x", 0), 1: ("y", 1)}, {}])
    report = roll.check(model, "G output != x", assume="G F input == b")
    assert (report.findings[0].witness, report.slips) == ((("a",), ()), [])
    report = roll.check(model, ["G output != x", "F output == y"], assume="G F input == b")
    assert "every other property holds vacuously" in report.slips[0]


@pytest.mark.parametrize(
    ("witness", "said"),
    [((["b"], []), "at the start, b"), ((["a"], ["b"]), "inputs a, b"), ((["a"], ["a"]), "")],
)
def test_a_replay_warns_of_a_witness_that_cannot_be_run(witness, said):
    live = SimpleNamespace(reset=int, step=str, inputs="ab", enabled_inputs=lambda: ["a"])
    for system in live, roll.Mealy("ab", [{0: ("a", 0)}]):
        report = roll.replay(system, "G output != b", witness, settings=QUICK)
        assert report
        assert [said in w for w in report.warnings if "replayed" in w] == [True] * bool(said)
