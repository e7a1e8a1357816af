"""Systems with queues, counters and timers: verdicts, witnesses and replays."""

import re
from collections import deque

import pytest

import roll
from roll.systems.devices.runner import Runner
from roll.systems.reports.mealy import picture_of
from roll.systems.searches import confirmation, limits
from tests.support import plugin_of
from tests.systems.devices.test_harness import Lock
from tests.systems.support import FAIR, QUICK, SERVED, Hidden, OpenServer, Server, statuses

LOW = "G(input == low -> F output == low)"


@pytest.fixture(autouse=True)
def _short_limits(monkeypatch):
    monkeypatch.setattr(limits, "_FEWEST_STEPS", 5000)


class Jobs:
    inputs = ("high", "low", "tick")

    def __init__(self, pick=lambda jobs: jobs[0]):
        self.pick = pick

    def reset(self):
        self.jobs = deque()

    def step(self, name):
        if name != "tick":
            self.jobs.append(name)
            return "queued"
        if not self.jobs:
            return "idle"
        self.jobs.remove(job := self.pick(self.jobs))
        return job


class Pool:
    inputs, size = ("call", "fail", "idle"), 200

    def reset(self):
        self.free = self.size

    def step(self, name):
        self.free -= name == "fail" and self.free > 0
        return "ok" if self.free else "exhausted"


@pytest.mark.parametrize("settings", [{"check.effort": 0.3}, QUICK])
def test_a_sound_queue_ends_by_itself_and_says_that_it_has_no_model(settings):
    report = roll.check(Jobs(), LOW, fair=["tick"], settings=settings)
    assert (statuses(report), report.stats.reason) == (["probably holds"], "")
    assert re.search(r"tried lassos \(.*no finite model was found", str(report))
    report.assert_holds()


def test_a_budget_is_spent_in_full():
    report = roll.check(Jobs(), LOW, fair=["tick"], settings={"budget.steps": 20_000})
    assert (statuses(report), report.stats.steps) == (["undecided"], 20_000)


def test_a_long_timer_is_no_starvation_unless_the_patience_says_so(caplog, step_seconds):
    step_seconds(0.005)
    report = roll.check(Server(delay=3600), SERVED, assume=FAIR, settings={"check.effort": 0.2})
    assert statuses(report) == ["probably holds"]
    assert "came to an end only after" in report.findings[0].reason
    assert "withdrawn" not in caplog.text
    [short] = roll.check(
        Server(3600), SERVED, assume=FAIR, settings={"check.patience": 300}
    ).findings
    assert (short.status, short.lasted) == ("probably violated", 300)


@pytest.fixture
def step_seconds(monkeypatch):
    return lambda seconds: monkeypatch.setattr(Runner, "seconds_per_step", seconds)


@pytest.mark.parametrize("system", [Server(400), Server(restart=True)])
def test_the_speed_of_the_machine_changes_nothing(system, step_seconds):
    reports = []
    for seconds in 1e-6, 0.005:
        step_seconds(seconds)
        reports.append(roll.check(system, SERVED, assume=FAIR, settings={"check.effort": 0.02}))
    fast, slow = reports
    assert (fast.findings, fast.stats.steps) == (slow.findings, slow.stats.steps)
    assert bool(slow) != system.restart


def test_a_replay_that_would_take_many_minutes_is_shorter_and_says_so(step_seconds):
    report = roll.check(Server(restart=True), SERVED, assume=FAIR)
    assert (report.findings[0].lasted, report.findings[0].reason) == (12_000, "")
    assert "lasted for all 12,000 steps" in str(report)
    step_seconds(0.25)
    report = roll.check(Server(restart=True), SERVED, assume=FAIR)
    assert report.findings[0].lasted == 480
    assert "so slow a system" in str(report)


def test_a_timer_is_outlasted_where_no_run_can_be_continued():
    settings = {"check.repeats": 2, "check.effort": 0.02}
    assert roll.check(Server(500), SERVED, assume=FAIR, oracle="lassos", settings=settings)


class Heartbeat:
    """The clock is enabled for so many beats. A request is answered after the last, or never."""

    inputs, fair = ("req", "tick"), ("tick",)

    def __init__(self, beats, answers=False):
        self.beats, self.answers = beats, answers

    def reset(self):
        self.left = None

    def enabled_inputs(self):
        return ["req"] if self.left is None else ["tick"] * (self.left > 0)

    def step(self, name):
        self.left = self.beats if name == "req" else self.left - 1
        return "ack" if self.answers and not self.left else "none"


@pytest.mark.parametrize("beats", [100, 1000])
def test_what_is_still_owed_when_a_loop_ends_is_a_finding(beats):
    options = {"oracle": "lassos", "settings": {"check.effort": 0.01}}
    [finding] = roll.check(Heartbeat(beats), SERVED, **options).findings
    assert (finding.status, finding.witness) == ("violated", (("req", *["tick"] * beats), ()))
    assert roll.check(Heartbeat(beats, answers=True), SERVED, **options)


def test_a_loop_that_is_broken_now_and_then_is_part_of_a_longer_one():
    class Chores(Heartbeat):
        inputs, fair = ("req", "tick", "chore"), ("tick", "chore")

        def enabled_inputs(self):
            return ["req" if self.left is None else "tick" if self.left % 400 else "chore"]

    settings = {"check.effort": 0.01}
    [finding] = roll.check(Chores(-1), SERVED, oracle="lassos", settings=settings).findings
    assert sorted(finding.witness.period) == ["chore", *["tick"] * 399]


@pytest.mark.parametrize("seed", range(3))
def test_a_witness_is_shrunk_without_a_model(seed):
    report = roll.check(Jobs(min), LOW, fair=["tick"], oracle="lassos", seed=seed, settings=QUICK)
    assert sorted(sum(report.findings[0].witness, ())) == ["high", "low", "tick"]


def test_a_counter_is_found_counted_down_and_folded():
    report = roll.check(Pool(), "G F output == ok", settings={"check.patience": 40})
    [finding] = report.findings
    assert finding.witness == (("fail",) * 199, ("fail",))
    assert re.search(r"199 ×  1…199  fail +ok\n +loop +200  fail +exhausted", str(report))
    assert "on 199 × (fail); cycle{fail}" in repr(report)
    assert "199 times" in (graph := picture_of(report.model, finding))
    assert "1 -> 1" in graph


def test_a_failing_assertion_prints_the_call_that_repeats_it():
    with pytest.raises(AssertionError) as failure:
        roll.check(Pool(), "G F output == ok", settings={"check.patience": 40}).assert_holds()
    call = str(failure.value).splitlines()[-1].strip()
    assert call.startswith("roll.replay(Pool(), ['G F output == ok'], (['fail'] * 199, ['fail'])")
    with pytest.raises(AssertionError, match="probably violated"):
        exec(call, {"roll": roll, "Pool": Pool})
    exec(call, {"roll": roll, "Pool": type("Mended", (Pool,), {"size": -1})})


def test_a_replay_judges_that_one_lasso():
    def replayed(system, witness):
        return statuses(roll.replay(system, SERVED, witness, assume=FAIR))

    starving = ["req"], ["tick", "req"]
    assert replayed(Server(restart=True), starving) == ["probably violated"]
    assert replayed(OpenServer(restart=True), starving) == ["violated"]
    assert replayed(OpenServer(), starving) == ["probably holds"]
    assert replayed(Server(restart=True), (["req"], ["tick"])) == ["probably holds"]
    assert replayed(Server(restart=True), ([], ["req"])) == ["probably holds"]  # it is unfair
    assert not roll.replay(Pool(), "G F output == ok", ([], ["call", "fail"]))


def test_a_replay_on_a_model_and_of_a_prefix():
    model = roll.Mealy("ab", [{0: ("x", 1), 1: ("y", 0)}, {0: ("x", 1), 1: ("bad", 1)}])
    rules = ["G output != bad", "G F output == y"]
    for system, doubt in (model, ""), (Hidden(model), "probably "):
        assert statuses(roll.replay(system, rules, (["a", "b"], []))) == [
            "violated",
            "probably holds",
        ]
        assert statuses(roll.replay(system, rules, ([], ["a"]))) == [
            "probably holds",
            f"{doubt}violated",
        ]


def test_a_witness_whose_next_input_is_not_enabled_violates_nothing():
    assert statuses(roll.replay(Lock(), "G F output == free", (["lock"] * 2, []))) == ["violated"]
    for witness in (["lock"] * 3, []), (["unlock"], ["lock"]), (["lock"], []):
        assert roll.replay(Lock(), "G F output == free", witness)


@pytest.mark.parametrize(
    ("witness", "message"),
    [((["lok"], []), 'did you mean "lock"'), (["lock", "lock"], "two lists")],
)
def test_a_bad_witness_is_refused(witness, message):
    with pytest.raises(roll.InputError, match=message):
        roll.replay(Lock(), "G F output == free", witness)


def test_what_ends_a_long_replay_is_judged_too():
    class Breaker(Pool):
        def step(self, name):
            self.free = self.free - 1 if name == "fail" else self.size
            return "closed" if self.free > -5000 else "open"

    rules = ["G output != open", "(G input == fail) -> F output == open"]
    report = roll.check(Breaker(), rules, settings={"check.effort": 0.05})
    assert statuses(report) == ["violated", "probably holds"]
    assert report.findings[0].witness == (("fail",) * 5200, ())


@pytest.mark.parametrize("seed", range(3))
def test_a_witness_shrinks_though_deleting_an_input_disables_others(seed):
    class Phases:
        """Three phases in turn, each with an extra input. Three of the last one fail."""

        inputs = ("a", "b", "c", "x", "y", "z")

        def reset(self):
            self.phase, self.extras = 0, ""

        def enabled_inputs(self):
            return ["abc"[self.phase], *["xyz"[self.phase]] * (len(self.extras) <= self.phase)]

        def step(self, name):
            if name in "abc":
                self.phase = (self.phase + 1) % 3
                self.extras *= self.phase > 0
            else:
                self.extras += name
            return "bad" if self.extras == "zzz" else "ok"

    [finding] = roll.check(Phases(), "G output == ok", oracle="lassos", seed=seed).findings
    assert finding.witness.prefix == tuple("abzzz")


def test_a_loop_that_outlasted_its_replay_must_outlast_a_timer_that_shrinking_shows(monkeypatch):
    monkeypatch.setattr(confirmation, "_ROUNDS", 500)

    class Suggesting:
        model = "none"

        def __init__(self, setup):
            self.lassos = iter([roll.Lasso((0,), (0, 0, 0, 0, 0, 0, 1))])

        def tests(self, hypothesis):
            return self.lassos

    plugins = [plugin_of("mealy_oracle", roll.Component("mine", "", Suggesting))]
    assert roll.check(Server(delay=500), SERVED, assume=FAIR, oracle="mine", plugins=plugins)


def test_the_witness_of_a_deadlock_in_a_model_can_be_replayed():
    model, rule = roll.Mealy("a", [{0: ("wait", 1)}, {}]), "F output == done"
    [finding] = roll.check(model, rule, fair=["a"]).findings
    assert finding.witness == (("a",), ())
    assert statuses(roll.replay(model, rule, finding.witness, fair=["a"])) == ["violated"]


def test_the_search_for_snapshots_does_not_just_fill_a_queue():
    system, sizes = Jobs(), []
    system.state = lambda: sizes.append(len(system.jobs)) or tuple(system.jobs)
    settings = QUICK | {"check.snapshots": 800}
    assert roll.check(system, "G output != lost", settings=settings)
    assert max(sizes) <= 200


@pytest.mark.parametrize("steps_after_ack", [600, 900, 5000])
def test_a_timer_is_no_finding_when_the_time_runs_out(monkeypatch, steps_after_ack):
    class Stopping(Server):
        end = None

        def step(self, name):
            if self.steps == self.end:
                raise KeyboardInterrupt
            if (output := super().step(name)) == "ack" and self.end is None:
                self.end = self.steps + steps_after_ack
            return output

    system = Stopping(400)  # by this clock, half of the time is gone after 600 steps
    monkeypatch.setattr("roll.systems.searches.violations.monotonic", lambda: system.steps / 20)
    with pytest.raises(roll.Interrupted) as stop:
        roll.check(system, [SERVED, "G output != lost"], assume=FAIR, timeout=60)
    assert statuses(stop.value.result) == ["undecided"] * 2


@pytest.mark.parametrize("budget", [1000, 2500, 40_000])
def test_a_backlog_is_no_finding_however_the_check_ends(budget, caplog):
    class Slow(Jobs):
        def reset(self):
            super().reset()
            self.ticks = 0

        def step(self, name):
            self.ticks += name == "tick"
            return "busy" if name == "tick" and self.ticks % 6 else super().step(name)

    class Suggesting:
        model = "none"

        def __init__(self, setup):
            self.lassos = iter([roll.Lasso((0,) * 200 + (1,), (2,))])

        def tests(self, hypothesis):
            return self.lassos

    plugins = [plugin_of("mealy_oracle", roll.Component("mine", "", Suggesting))]
    options = {"oracle": "mine", "plugins": plugins, "settings": {"budget.steps": budget}}
    report = roll.check(Slow(), [LOW, "G F true"], fair=["tick"], **options)
    assert report.findings[0].witness is None
    assert "withdrawn" not in caplog.text
