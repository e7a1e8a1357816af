"""Python objects and SULs, and their faults."""

import enum
import os
import pickle
import time
from random import Random

import pytest

import roll
import roll.testing
from tests.support import plugin_of, require
from tests.systems.support import FAIR, QUICK, SERVED, OpenServer, Server, statuses

posix = pytest.mark.skipif(os.name != "posix", reason="interrupting a call needs POSIX")


def test_a_sul_of_aalpy_and_a_model_for_it(tmp_path):
    try:
        import aalpy
        from aalpy.SULs import AutomatonSUL
    except ImportError:
        require("aalpy", "AALpy is not installed")
    setup = {"p": {0: ("a/b", "q"), 1: (7, "p")}, "q": {0: ("c d", "q"), 1: (7, "p")}}
    machine = aalpy.MealyMachine.from_state_setup(setup)
    formulas = ['G output != "c d"', "G(input == 1 -> output == 7)"]
    report = roll.check(AutomatonSUL(machine), formulas, inputs=[0, 1], settings=QUICK)
    assert statuses(report) == ["violated", "probably holds"]
    report.model.save(tmp_path / "m.dot")
    assert aalpy.bisimilar(aalpy.load_automaton_from_file(tmp_path / "m.dot", "mealy"), machine)


def test_each_pre_has_its_post_and_an_attribute_state_is_no_snapshot():
    class Sul:
        calls, state = "", "idle"

        def pre(self):
            self.calls += "("

        def post(self):
            self.calls += ")"

        def step(self, letter):
            return None

    sul = Sul()
    report = roll.check(sul, "G output == None", inputs=["a", "b"], settings=QUICK)
    assert statuses(report) == ["probably holds"]
    assert sul.calls == "()" * report.stats.resets


def test_inputs_and_outputs_need_not_be_strings():
    Light = enum.Enum("Light", "RED GREEN")

    class Echo:
        copies = restarts = 3

        def reset(self):
            pass

        def step(self, light):
            return light if light is Light.RED else b"go"

    [finding] = roll.check(Echo, "G output == RED", inputs=Light).findings
    assert (finding.witness.prefix, finding.outputs) == (("GREEN",), ("go",))


class Crashing(Server):
    def step(self, name):
        if self.left == 1 and name == "req":
            self.fail()
        return super().step(name)

    def fail(self):
        raise KeyError("lost")


def test_a_crash_names_its_inputs_and_keeps_the_findings():
    with pytest.raises(roll.PluginError, match=r"tick; req: KeyError.*test_devices.py") as error:
        roll.check(Crashing(), ["G input == tick", "G output != bad"])
    assert statuses(pickle.loads(pickle.dumps(error.value)).report) == ["violated", "undecided"]


@posix
def test_a_hang_names_its_inputs():
    hanging = type("Hanging", (Crashing,), {"fail": lambda self: time.sleep(60)})
    with pytest.raises(roll.PluginError, match=r"hangs on the inputs .*tick; req: no answer"):
        roll.check(hanging, "G output != bad", settings={"system.timeout": 0.2})
    report = roll.check(hanging, ["G input == tick", "G output != bad"], timeout=0.7)
    assert statuses(report) == ["violated", "undecided"]
    assert report.stats.reason.endswith("tick; req")


def test_ctrl_c_keeps_the_findings():
    class Interrupting(Crashing):
        def fail(self):
            raise KeyboardInterrupt

    with pytest.raises(roll.Interrupted) as stop:
        roll.check(Interrupting, ["G input == tick", "G output != bad"])
    assert statuses(stop.value.result) == ["violated", "undecided"]


class Noisy(Server):
    def __init__(self, noise):
        super().__init__()
        self.noise, self.rng = noise, Random(1)

    def step(self, name):
        output = super().step(name)
        return "static" if self.rng.random() < self.noise else output


def test_two_answers_to_one_sequence_are_both_shown():
    with pytest.raises(roll.PluginError, match="not deterministic") as error:
        roll.check(Noisy(0.03), SERVED, assume=FAIR)
    inputs, first, second = (line.split("; ") for line in str(error.value).split("\n")[1:4])
    assert len(inputs) == len(first) == len(second)
    assert (first[-1].endswith("static")) != (second[-1].endswith("static"))


def test_repeats_outvote_noise_but_not_a_coin():
    settings, formulas = QUICK | {"check.repeats": 3}, [SERVED, "G output != static"]
    report = roll.check(Noisy(0.05), formulas, assume=FAIR, settings=settings)
    assert (statuses(report), report.model.states) == (["probably holds"] * 2, 3)
    with pytest.raises(roll.PluginError, match="not deterministic"):
        roll.check(Noisy(0.5), formulas[:1], assume=FAIR, settings=settings)


@pytest.mark.parametrize(
    ("system", "inputs", "message"),
    [
        (object(), ["a"], "has no method step"),
        (Server(), ["a", "a"], "twice"),
        (Server(), [], "at least one"),
        (type("Bare", (), {"reset": id, "step": id})(), None, "needs its inputs"),
        (None, None, "nothing to check"),
    ],
)
def test_what_is_no_system_is_refused(system, inputs, message):
    with pytest.raises(roll.ConfigError, match=message):
        roll.check(system, SERVED, inputs=inputs)


def component(kind):
    return [plugin_of("system", roll.Component("mine", "", lambda setup: kind()))]


def test_a_plugin_declares_a_system():
    plugins = component(OpenServer)
    roll.testing.check_system("mine", plugins=plugins)
    report = roll.check(
        None, SERVED, assume=FAIR, settings={"system.name": "mine"}, plugins=plugins
    )
    assert statuses(report) == ["holds"]


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"left": 0, "reset": lambda self: None}, "not deterministic"),
        ({"state": lambda self: bool(self.left)}, "leaves something out"),
        ({"state": lambda self: self.steps}, "not always the same"),
    ],
)
def test_the_suite_finds_a_breach(changes, complaint):
    with pytest.raises(AssertionError, match=complaint):
        roll.testing.check_system("mine", plugins=component(type("Bad", (Server,), changes)))
