"""Enabled and fair inputs, fields and members."""

import enum
import pickle
from dataclasses import dataclass
from itertools import count
from random import Random
from types import SimpleNamespace
from typing import NamedTuple

import pytest

import roll
from tests.systems.support import (
    FAIR,
    QUICK,
    SERVED,
    Hidden,
    Server,
    lassos,
    random_formula,
    random_model,
    satisfies,
    spelled,
    statuses,
)


def check(system, formulas, **options):
    return roll.check(system, formulas, settings=QUICK | options.pop("settings", {}), **options)


class Lock:
    """Locking twice is a deadlock."""

    inputs = ("lock", "unlock")

    def reset(self):
        self.depth = 0

    def enabled_inputs(self):
        return [["lock"], ["lock", "unlock"], []][self.depth]

    def step(self, name):
        assert name in self.enabled_inputs()
        self.depth += 1 if name == "lock" else -1
        return ["free", "held", "held"][self.depth]


def test_a_deadlock_violates_what_is_still_owed():
    report = check(Lock(), ["G F output == free", "G F output == held"])
    assert statuses(report) == ["violated", "probably holds"]
    assert report.findings[0].witness == (("lock", "lock"), ())
    assert "stands still for ever" in str(report)
    assert report.model.inputs == Lock.inputs


def test_an_assumption_that_hides_a_deadlock_gets_a_warning():
    class Invalid(Lock):
        enabled_inputs = None

        def step(self, name):
            return "error" if name not in Lock.enabled_inputs(self) else self.move(name)

        def move(self, name):
            self.depth += 1 if name == "lock" else -1
            return "held" if self.depth else "free"

    for system, assume in (Invalid(), "G output != error"), (Lock(), "G F input == unlock"):
        report = check(system, "G F output == free", assume=assume)
        assert statuses(report) == ["probably holds"]
        assert report.warnings[0].startswith("after the inputs lock; lock, no run satisfies")


@pytest.mark.parametrize(
    ("enabled", "message"),
    [(["lok"], 'did you mean "lock"'), (None, "gave None"), ("lock", "no list")],
)
def test_enabled_inputs_must_be_inputs(enabled, message):
    with pytest.raises(roll.PluginError, match=message):
        check(type("Odd", (Lock,), {"enabled_inputs": lambda _: enabled})(), "G F output == free")


def test_fair_is_an_assumption_for_an_input_that_is_always_enabled():
    for restart, status in (False, "probably holds"), (True, "probably violated"):
        fair, assumed = (
            check(Server(2, restart), SERVED, **o) for o in ({"fair": ["tick"]}, {"assume": FAIR})
        )
        assert (statuses(fair), fair.findings) == ([status], assumed.findings)


def test_a_system_may_name_its_fair_inputs_but_a_flag_names_none():
    server = Server()
    server.fair = ["tick"]
    assert check(server, SERVED)
    server.fair = True
    assert not check(server, SERVED)
    assert 'no input "tik"' in check(server, "G F true", fair=["tik"]).slips[0]


class Partial(Hidden):
    def enabled_inputs(self):
        return [self.inputs[letter] for letter in self.rows[self.at]]


class OpenPartial(Partial):
    def state(self):
        return self.at


def violates(model, formula, fair, prefix, period):
    """By running the model, for a lasso or for a run that stands still."""
    positions, starts, state = [], {}, 0
    for word in [prefix, *[period] * (model.states + 1)]:
        if word is period and starts.setdefault(state, len(positions)) < len(positions):
            break
        for letter in map(model.inputs.index, word):
            if letter not in model.rows[state]:
                return False
            output, state = model.rows[state][letter]
            enabled = {model.inputs[a] for a in model.rows[state]}
            positions.append({"input": model.inputs[letter], "output": output, "enabled": enabled})
    if not period:
        last = {"output": positions[-1]["output"]} if positions else {}
        return not model.rows[state] and not satisfies(formula, [*positions, last], len(positions))
    loop = positions[starts[state] :]
    is_fair = all(
        any(name == p["input"] or name not in p["enabled"] for p in loop) for name in fair
    )
    return is_fair and not satisfies(formula, positions, starts[state])


@pytest.mark.parametrize("seed", range(40))
def test_enabled_and_fair_inputs_agree_with_brute_force(seed):
    rng = Random(seed)
    model, fair = random_model(rng, 4), [["a"], ["b"], ["a", "b"]][seed % 3]
    for row in [model.rows[-1], *rng.choices(model.rows, k=seed % 2)]:
        row.pop(rng.randrange(2), None)
    formulas = [random_formula(rng) for _ in range(4)]
    systems = model, OpenPartial(model), Partial(model)
    reports = [check(system, map(spelled, formulas), fair=fair) for system in systems]
    short = [*lassos(5), *((u + v, ()) for u, v in lassos(5) if not u), ((), ())]
    for formula, exact, searched, learned in zip(
        formulas, *(r.findings for r in reports), strict=True
    ):
        assert searched.status == exact.status
        assert learned.status in {exact.status, f"probably {exact.status}"} - {"holds"}
        assert any(violates(model, formula, fair, *each) for each in short) == bool(exact.witness)
        for finding in exact, searched, learned:
            if finding.witness and finding.witness.period:
                assert violates(model, formula, fair, *finding.witness)


class Point(NamedTuple):
    size: int
    events: tuple


@dataclass
class Reply:
    done: bool
    inner: Point


Flags = enum.Flag("Flags", "SYN ACK RST")


@pytest.mark.parametrize(
    ("output", "true", "false"),
    [
        ({"waiting": 0}, "output.waiting == 0", "output.waiting != 0"),
        ({"size": 39.0}, "output.size < 40 & output.size == 39", "40 <= output.size"),
        ({"size": -2}, "output.size > -2.5", "output.size >= 0"),
        (Reply(True, Point(1, ())), "output.done & output.done == true", "output.inner.events"),
        (
            Point(1, ("sent", 3)),
            "sent in output.events & 3 in output.events",
            "se in output.events",
        ),
        ({"sent", "time-out"}, "sent in output & time-out in output", "time in output"),
        ("ACK+RST", "ACK in output & RST in output", "CK in output"),
        ("A|B", 'B in output & output == "A|B"', "output == A"),
        (Flags.SYN | Flags.ACK, "SYN in output", "RST in output"),
        (41, "output > 40", "output < 40"),
    ],
)
def test_fields_and_members(output, true, false):
    system = SimpleNamespace(reset=int, step=lambda _: output, state=int)
    report = check(system, [f"G({true})", f"G({false})"], inputs="a")
    assert (statuses(report), report.slips) == (["holds", "violated"], [])


def test_members_of_a_models_outputs():
    model = roll.Mealy("ab", [{0: ("SYN+ACK", 0), 1: ("ACK+RST", 0)}])
    report = check(model, ["G ACK in output", "G !(RST in output)"])
    assert statuses(report) == ["holds", "violated"]
    assert report.findings[1].outputs == ("ACK+RST",)


class Queue:
    class Request(NamedTuple):
        kind: str
        amount: int

    inputs = Request("put", 1), Request("put", 2), Request("get", 9)

    def __init__(self):
        self.ids = count()

    def reset(self):
        self.size = 0

    def step(self, request):
        self.size = min(self.size + request.amount, 5) if request.kind == "put" else 0
        return {"size": self.size, "id": next(self.ids)}


def test_data_that_no_property_mentions_is_left_out_but_shown(tmp_path):
    rules = ["G(input.kind == get -> output.size == 0)", "G output.size < 4"]
    queue = Queue()
    queue.identity = "queue"
    report = pickle.loads(pickle.dumps(check(queue, rules, journal=tmp_path / "j")))
    assert (statuses(report), report.model.states) == (["probably holds", "violated"], 4)
    assert report.findings[1].outputs[-1].startswith("{'size': 4, 'id': ")
    assert not report.violations().accepts([], [str(Queue.inputs[2])])
    assert check(queue, rules, journal=tmp_path / "j").stats.journal_steps
    with pytest.raises(roll.InputError, match=r"it is for: +outputs seen as output.size < 4"):
        check(queue, "G output.size < 3", journal=tmp_path / "j")


@pytest.mark.parametrize(
    ("formula", "slip"),
    [
        ("G !(output.sise > 9)", 'did you mean "size"'),
        ("G(input.kind == putt -> output.size > 0)", "no input of the"),
    ],
)
def test_a_misspelt_field_passes_no_test(formula, slip):
    with pytest.raises(AssertionError, match=slip):
        check(Queue(), formula).assert_holds()


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("G output.size = 1", "write == and not ="),
        ("G output.size < many", "needs a number"),
        ("G output.size == input.amount", "one must be a constant"),
        ("G size < 3", "says nothing of the system"),
    ],
)
def test_a_proposition_that_could_be_misread_is_refused(formula, message):
    with pytest.raises(roll.InputError, match=message):
        check(Queue(), formula)


def test_a_system_may_supply_properties_and_explain_a_witness():
    class Telling(Lock):
        def properties_for(self, given):
            return given or ["G F output == free"]

        def explain_witness(self, witness):
            return f"locked {self.depth} times\nby <{len(witness.prefix)}> steps"

    report = check(Telling(), None)
    assert report.findings[0].explanation == "locked 2 times\nby <2> steps"
    assert "  locked 2 times\n  by <2> steps\n" in str(report)
    assert "by &lt;2&gt; steps" in report.to_html()


def test_a_system_is_told_what_the_user_assumes():
    class Listening(Lock):
        def note_assumptions(self, *told):
            self.told = told

    check(system := Listening(), "G F output == free", assume="G F true", fair=["unlock"])
    assert system.told == (["G F true"], ["unlock"])


def test_an_empty_set_names_no_fair_input():
    assert statuses(roll.check(roll.Mealy("a", [{0: ("x", 0)}]), "G output == x", fair=set())) == [
        "holds"
    ]


def test_a_system_may_say_what_a_formula_means():
    class Meaning(Lock):
        def properties_for(self, given):
            return dict.fromkeys(given, "G F output == free")

    [finding] = check(Meaning(), "G F output == held").findings
    assert (finding.formula, finding.status) == ("G F output == held", "violated")


def test_a_system_may_warn_and_doubt_until_the_last_moment():
    class Doubting(Lock):
        def send_remarks_to(self, warn, doubt):
            self.doubt = doubt
            warn("it is a fake")

        def explain_witness(self, witness):
            self.doubt("it guessed")
            return "locked twice"

    report = check(Doubting(), "G F output == free")
    assert (statuses(report), report.findings[0].reason) == (["probably violated"], "it guessed")
    assert report.warnings == ["it is a fake", "no verdict is a proof: it guessed"]
