"""Ordinary classes, which were not written for a check, get true verdicts."""

import enum
import itertools
import logging
import socket
import threading
from dataclasses import dataclass
from decimal import Decimal
from random import Random
from types import SimpleNamespace
from typing import NamedTuple

import pytest

import roll
from tests.systems.support import QUICK, statuses

RULES = ["G output != open", "(G input == fail) -> F output == open"]


class Breaker:
    """`state` is a label: it hides the failures, which `count` keeps somewhere."""

    inputs = ("ok", "fail")

    def __init__(self, counter):
        self.counter = counter

    def reset(self):
        self.state, self.hidden = "closed", self.counter()

    def step(self, event):
        if event == "fail" and self.hidden() >= 5000:
            self.state = "open"
        return self.state


def in_closure():
    seen = []
    return lambda: seen.append(1) or len(seen)


class InSlots:
    __slots__ = ("n",)

    def __call__(self):
        self.n = getattr(self, "n", 0) + 1
        return self.n


def in_large_table():
    table = dict.fromkeys(range(99), 0)
    return lambda: table.update({7: table[7] + 1}) or table[7]


def in_generator():
    return (n for n in range(10**9)).__next__


def in_order(size):
    table = dict.fromkeys(range(size))
    return lambda: table.update({(key := next(iter(table))): table.pop(key)}) or key


def in_function():
    def count():
        count.calls += 1
        return count.calls

    count.calls = 0
    return count


class Tally:
    n = 0


def count_in_class():
    Tally.n += 1
    return Tally.n


def in_class():
    Tally.n = 0
    return count_in_class


@pytest.mark.parametrize(
    "counter",
    [
        *(in_closure, InSlots, in_large_table, in_generator, in_function, in_class),
        *(lambda: itertools.count().__next__, lambda: in_order(3), lambda: in_order(99)),
    ],
)
def test_a_label_proves_nothing(counter):
    report = roll.check(Breaker(counter), RULES, settings=QUICK)
    assert not {"holds", "violated"} & set(statuses(report))
    assert ("`Tally.n`" if counter is in_class else "`hidden`") in report.warnings[0]


FAILURES = []


def test_a_label_proves_nothing_of_data_that_is_kept_beside_the_attributes():
    enclosed = []

    class Global(Breaker):
        def reset(self):
            self.state = FAILURES.clear()

        def step(self, event):
            return FAILURES.append(event)

    class Enclosed(Breaker):
        def reset(self):
            self.state = enclosed.clear()

        def step(self, event):
            return enclosed.append(event)

    class Derived(Breaker, list):
        def reset(self):
            self.state = self.clear()

        def step(self, event):
            return self.append(event)

    for kind, name in (Global, "FAILURES"), (Enclosed, "enclosed"), (Derived, "self"):
        report = roll.check(kind(None), "G output == None", settings=QUICK)
        assert statuses(report) == ["probably holds"]
        assert f"`{name}`" in report.warnings[0]


def test_a_label_gives_no_exact_automaton():
    class Good(Breaker):
        def step(self, event):
            return super().step(event) == "closed"

    assert roll.learn(Good(in_closure), alphabet=["ok", "fail"]).status == "probable"


class Toggle:
    inputs = ("a",)
    limits = {"most": 1}  # noqa: RUF012

    def __init__(self):
        self.log, self.lock, self.owner = logging.getLogger("toggle"), threading.Lock(), self
        self.table, self.dice = list(range(99)), Random(0)

    def reset(self):
        self.state, self.shadow = 0, {"lit": [0]}

    def step(self, _):
        self.log.debug("step")
        self.shadow["lit"][0] = self.state = 1 - self.state
        return self.state


def test_an_attribute_that_tells_all_still_proves():
    assert statuses(roll.check(Toggle(), ["G F output == 1", "F G output == 1"])) == [
        "holds",
        "violated",
    ]


def test_data_that_cannot_be_seen_is_named():
    toggle = Toggle()
    with socket.socket() as toggle.wire:
        report = roll.check(toggle, "G F output == 1", settings=QUICK)
    assert statuses(report) == ["probably holds"]
    assert "`wire` holds a socket" in report.warnings[0]


def test_a_function_that_is_given_as_state_is_a_promise():
    toggle = Toggle()
    system = SimpleNamespace(reset=toggle.reset, step=toggle.step, state=lambda: toggle.state)
    system.wire = (n for n in "opaque")
    assert statuses(roll.check(system, "G F output == 1", inputs="a")) == ["holds"]


@pytest.mark.parametrize("arguments", [0, 1])
def test_a_handler_in_state_is_not_called(arguments):
    class Handlers:
        def reset(self):
            self.state = self.idle

        def idle(self, event=None):
            self.state = self.busy
            return "begun"

        def busy(self, event=None):
            self.state = self.idle
            return "done"

        def step(self, event):
            return self.state(*[event] * arguments)

    assert statuses(roll.check(Handlers(), "G F output == done", inputs="a")) == ["holds"]


class Reply(NamedTuple):
    flags: frozenset


@dataclass
class Message:
    flags: set


class Equal:
    def __init__(self, members):
        self.members = set(members)

    def __eq__(self, other):
        return self.members == other.members


@pytest.mark.parametrize(
    "make",
    [
        frozenset,
        dict.fromkeys,
        Equal,
        lambda members: [set(members)],
        lambda members: Reply(frozenset(members)),
        lambda members: Message(set(members)),
        lambda members: enum.Flag("Flags", "SYN ACK")(0),
    ],
)
def test_equal_outputs_are_one_output(make):
    dice, outputs = Random(1), [make([0, 8]), make([8, 0])]
    system = SimpleNamespace(reset=int, step=lambda _: dice.choice(outputs))
    report = roll.check(system, "G output != none", inputs="ab", settings=QUICK)
    assert (statuses(report), report.model.states) == (["probably holds"], 1)


class Batch:
    """A SUL that takes a whole script at once."""

    inputs, scripts = ("feed", "cut"), ()

    def pre(self):
        pass

    def step(self, letter):
        pass

    def query(self, word):
        self.scripts += (" ".join(word),)
        return ["jam" if pair == ("feed", "feed") else "ok" for pair in zip((0, *word), word)]  # noqa: B905


def test_the_own_query_of_a_sul_is_used():
    [finding] = roll.check(Batch(), "G output != jam").findings
    assert (finding.status, finding.witness.prefix) == ("violated", ("feed", "feed"))


def test_a_query_gets_no_input_that_an_assumption_forbids():
    sul, polite = Batch(), "G(output == jam -> X input == cut)"
    report = roll.check(sul, "G F output == ok", assume=polite, settings=QUICK)
    assert statuses(report) == ["probably holds"]
    assert any("feed feed" in script for script in sul.scripts)
    assert not any("feed feed feed" in script for script in sul.scripts)


@pytest.mark.parametrize(
    "outputs", [({"a": 1, "b": 2}, {"b": 2, "a": 1}), (Decimal("1.0"), Decimal("1.00"))]
)
def test_an_output_keeps_the_name_that_a_formula_gives_it(outputs):
    system = SimpleNamespace(reset=lambda: None, step=outputs.__getitem__, state=lambda: 0)
    for input, output in enumerate(outputs):
        rule = f'G(input == {input} -> output == "{output}")'
        assert statuses(roll.check(system, rule, inputs=[0, 1])) == ["holds"]


def test_constants_beside_the_attributes_cost_no_proof():
    Light, table = enum.Enum("Light", "OFF ON"), [{"next": 1 - n % 2} for n in range(99)]

    @dataclass
    class Lamp:
        state: Light = Light.OFF

        def reset(self):
            self.state = Light.OFF

        def step(self, _):
            self.state = list(Light)[table[self.state is Light.ON]["next"]]
            return Reply(frozenset(Message({self.state.name}).flags)).flags

    assert statuses(roll.check(Lamp(), "G F ON in output", inputs="a")) == ["holds"]
