"""Each premise of a proof, taken away in turn, lowers the verdict and is named."""

from xml.etree import ElementTree

import pytest

import roll
from tests.systems.support import FAIR, QUICK, SERVED, OpenServer, Server, statuses

RULES = [SERVED, "G F output == none"]


def test_a_model_that_is_a_guess_proves_nothing():
    model = roll.check(Server(restart=True), settings=QUICK).model
    report = roll.check(model, [*RULES, "G output != ack"], assume=FAIR)
    assert statuses(report) == ["probably violated", "probably holds", "probably violated"]
    assert all("the model, which is probable" in finding.reason for finding in report.findings)


def test_snapshots_whose_tests_were_cut_short_prove_nothing():
    report = roll.check(OpenServer(restart=True), RULES, assume=FAIR, settings={"budget.steps": 60})
    assert statuses(report) == ["probably violated", "probably holds"]
    assert all("cut short" in finding.reason for finding in report.findings)
    assert report.model.doubt


def test_a_short_loop_of_snapshots_proves_nothing():
    settings = {"budget.steps": 30}
    report = roll.replay(OpenServer(2, True), SERVED, (["req"], ["tick", "req"]), settings=settings)
    assert (statuses(report), report.findings[0].reason[-9:]) == (
        ["probably violated"],
        "cut short",
    )


class Queue:
    inputs, identity = ("put", "force", "get"), "the same for both"

    def __init__(self, is_lax):
        self.is_lax = is_lax

    def reset(self):
        self.size = 0

    def state(self):
        return self.size

    def step(self, name):
        if name == "force" and self.size == 30 and self.is_lax:
            return "overflow"
        self.size = max(self.size - 1, 0) if name == "get" else min(self.size + 1, 30)
        return "ok"


def test_no_proof_rests_on_stored_answers(tmp_path, monkeypatch):
    def check(is_lax, **settings):
        rule = "G output != overflow"
        return roll.check(Queue(is_lax), rule, journal=tmp_path / "j", settings=settings)

    assert statuses(check(False)) == statuses(check(False)) == ["holds"]
    monkeypatch.setattr("roll.systems.devices.journal.sample", lambda *groups: [])
    with pytest.raises(roll.PluginError, match="does not answer as its journal says"):
        check(True)


def test_a_violation_that_the_system_has_not_repeated_is_only_probable(tmp_path):
    def check(**settings):
        rule, witness = "G output != ack", (["req", *["tick"] * 20], [])
        return roll.replay(Server(20), rule, witness, journal=tmp_path / "j", settings=settings)

    assert statuses(check()) == statuses(check()) == ["violated"]
    [finding] = check(**{"budget.steps": 15}).findings
    assert finding.status == "probably violated"
    assert "from the journal" in finding.reason


def test_a_label_from_a_journal_proves_nothing(tmp_path):
    class Labelled(Server):
        identity, state = "one", 0

        def step(self, name):
            self.left += self.delay
            return "none"

    for delay, status in (0, "holds"), (1, "probably holds"):
        system = Labelled(delay)
        report = roll.check(system, RULES[1], journal=tmp_path / "j", settings=QUICK)
        assert statuses(report) == [status]


@pytest.mark.parametrize("bound", [20, 1000])
def test_a_bounded_response_is_violated_by_its_prefix(bound):
    never = roll.Mealy(["req", "tick"], [{0: ("wait", 0), 1: ("wait", 0)}])
    rule = f"G(input == req -> F[0..{bound}] output == ack)"
    assert len(roll.check(never, rule).findings[0].witness.prefix) == bound + 1
    assert statuses(roll.check(never, rule, assume=FAIR)) == ["violated"]


@pytest.mark.parametrize(
    ("formulas", "assume"),
    [("G(input == Req -> F output == ack)", FAIR), (SERVED, "G output == ack"), ([], FAIR)],
)
def test_a_check_that_cannot_fail_is_an_error_in_junit(formulas, assume):
    [suite] = ElementTree.fromstring(roll.check(OpenServer(), formulas, assume=assume).to_junit())
    assert (suite.get("tests"), suite.get("errors")) == ("1", "1")
    assert "says too little" in suite.find("testcase/error").get("message")


def test_snapshots_that_the_system_has_not_repeated_prove_nothing(tmp_path):
    def check(**settings):
        server = OpenServer(9, restart=True)
        server.identity = "server"
        return roll.check(server, RULES, assume=FAIR, journal=tmp_path / "j", settings=settings)

    assert statuses(check()) == ["violated", "holds"]
    report = check(**{"budget.steps": 25})
    assert statuses(report) == ["probably violated", "probably holds"]
    assert all("from the journal" in finding.reason for finding in report.findings)
