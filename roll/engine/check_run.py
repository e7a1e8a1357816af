"""One check, from a configuration to a report, however it ends."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from time import perf_counter
from typing import NamedTuple

from roll.automata.machine import Outputs, outputs_of
from roll.base.alarm import enforced
from roll.base.budget import Stopped
from roll.base.errors import ConfigError, RollError
from roll.base.interrupts import guarded
from roll.config.configuration import Config
from roll.contracts.finding import CheckStats, Finding, Witness
from roll.engine import check_settings
from roll.engine.observers import Observer, Observers
from roll.events import Found
from roll.systems.devices import harness
from roll.systems.devices.device import Misaligned, inputs_of
from roll.systems.devices.observations import Observations
from roll.systems.devices.records import Records
from roll.systems.devices.runner import Runner
from roll.systems.devices.votes import VotingRunner
from roll.systems.findings import Findings
from roll.systems.observed import observed, shown
from roll.systems.properties import remarks
from roll.systems.properties.formulas import Claim, claim, claims_in
from roll.systems.properties.inputs import Inputs
from roll.systems.properties.slips import Slips
from roll.systems.properties.specification import Specification
from roll.systems.properties.values import name_of
from roll.systems.report import Background, Report
from roll.systems.reports.mealy import Mealy
from roll.systems.reports.replay_call import ReplayCall
from roll.systems.searches.sampling import sample_outputs
from roll.systems.searches.search import Search
from roll.systems.sources import Subject, open_system, restricted
from roll.systems.witnesses import as_lasso
from roll.words import Lasso, Word


class Request(NamedTuple):
    """What a call or a command asks for, beside the configuration."""

    system: object = None
    """None for the configured one."""
    inputs: Iterable[object] | None = None
    whole: bool = False
    """Whether the model is wanted for itself."""
    witnesses: Sequence[Witness] | None = None
    """If given, only these are judged."""
    complaint: str = ""
    """If given, having no property is an error with this message."""
    call: ReplayCall = ReplayCall()


class CheckRun:
    def __init__(self, config: Config, request: Request, observers: Mapping[str, Observer]) -> None:
        self._config, self._request = config, request
        self._composition = check_settings.composition_of(config)
        self._events, self._start = Observers(config.registry, observers), perf_counter()
        self._warnings: list[str] = []
        self._said_slips: dict[str, None] = {}
        self._held_back: set[str] = set()
        """The formulas whose violation was not announced when it was found."""
        self._search: Search | None = None
        self._observations: Observations | None = None
        self._model: Mealy | None = None
        self._reason = ""
        self.fault: BaseException | None = None
        """An error of the system, or Ctrl-C, that came too late to cost the report."""

    def run(self) -> Report:
        self._warn(*self._config.registry.complaints, *check_settings.unused_keys(self._config))
        with guarded():
            try:
                # The stack is inside the `try`, as closing a program can show a line too many.
                with ExitStack() as stack, enforced(self._config.general.timeout):
                    self._check(stack)
            except (Stopped, KeyboardInterrupt, MemoryError, RollError) as stop:
                if self._search is None or (isinstance(stop, RollError) and not self._observations):
                    raise
                self._stop(stop)
        return self._report()

    def stats(self) -> CheckStats:
        """The statistics so far. Another thread may ask."""
        stats = CheckStats(seconds=perf_counter() - self._start, reason=self._reason)
        if (search := self._search) is not None:
            stats.method, stats.states = search.method, len(search.machine[0])
            found = (finding.steps or 0 for finding in list(self._findings.violated.values()))
            stats.steps_at_last_finding = max(found, default=None)
            if (check := search.black_box) is not None:
                stats.test_steps = check.learning.hypothesis.passed
                stats.oracle_steps = {oracle.name: oracle.steps for oracle in check.oracles}
        if (observations := self._observations) is not None:
            stats.steps, stats.resets = observations.runner.steps, observations.runner.resets
            stats.journal_steps = observations.records.inherited
        return stats

    def _check(self, stack: ExitStack) -> None:
        subject, inputs = self._specify(stack)
        specification, witnesses = self._specification, self._request.witnesses
        lassos = None if witnesses is None else [as_lasso(each, inputs) for each in witnesses]
        self._findings = Findings(specification, self._announce, self._events.warn)
        self._search = search = Search(
            specification, self._config.general, self._changed, self._warn
        )
        self._slips = Slips(specification, subject.system, self._outputs, lassos is not None)
        self._distrust(*self._slips.of_inputs.values())
        if self._model is None:
            self._in_system(search, subject, inputs, lassos, stack)
        else:
            self._not_needed("a model is searched as it is", ("journal",))
            if self._model.doubt:
                self._warn(f"the verdicts are about the model, which is {self._model.doubt}")
            if inputs.standstill is None:
                self._warn(*remarks.gaps(self._model.rows, len(inputs.names)))
            search.in_model(observed(self._model, specification), self._model.doubt, lassos)
            self._remark_on_replay(lassos or (), partial(outputs_of, self._model.rows), False)
        self._remark_on(search)

    def _specify(self, stack: ExitStack) -> tuple[Subject, Inputs]:
        options, limits = self._config.general.check, self._config.general.limits
        assumptions = [claim(text, limits, self._warn, "assumption") for text in options.assume]
        given = [claim(text, limits, self._warn, "property") for text in options.ltl]
        if options.properties is not None:
            given += claims_in(options.properties, limits, self._warn)
        subject = open_system(self._config, self._request.system, self._warn, stack)
        properties = self._properties(subject.system, given)
        harness.note_assumptions(subject.system, options.assume, options.fair)
        if self._request.complaint and not (properties or options.properties):
            raise ConfigError(self._request.complaint)
        values = subject.inputs if self._request.inputs is None else self._request.inputs
        if isinstance(model := subject.system, Mealy):
            self._model = model if values is None else restricted(model, map(name_of, values))
            values = self._model.inputs
        inputs = inputs_of(subject.system, values)
        own = harness.fair_inputs(subject.system, inputs, self._warn)
        fair = list(dict.fromkeys([*own, *map(inputs.name_for, options.fair)]))
        if fair and self._model and any(len(row) < len(inputs.names) for row in self._model.rows):
            inputs = inputs.with_standstill()
        self._specification = Specification(
            inputs, properties, assumptions, fair, options.alternate, limits
        )
        return subject, inputs

    def _properties(self, system: object, given: Sequence[Claim]) -> list[Claim]:
        known, limits = {each.text: each for each in given}, self._config.general.limits
        return [
            known[text]
            if text == meant and text in known
            else Claim(
                text, claim(meant, limits, self._warn, "property").formula, text not in known
            )
            for text, meant in harness.properties_for(system, [each.text for each in given])
        ]

    def _in_system(
        self,
        search: Search,
        subject: Subject,
        inputs: Inputs,
        lassos: Sequence[Lasso] | None,
        stack: ExitStack,
    ) -> None:
        general, guard = self._config.general, self._specification.guard()
        repeats = general.check.repeats
        create = Runner if repeats == 1 else partial(VotingRunner, repeats)
        runner = create(subject.system, inputs, guard, general.budget.steps, self._warn)
        stack.callback(runner.finish)
        harness.listen(subject.system, self._warn, partial(self._doubt, search))
        with ExitStack() as watching:
            if subject.timeout is not None:
                watching.enter_context(runner.watchdog(subject.timeout))
            identity = subject.identity() if general.journal else ""  # before the first reset
            runner.begin()
            records = Records(runner)
            if general.journal is not None:
                from roll.systems.devices.journal import journalled

                records = stack.enter_context(journalled(general.journal, identity, runner))
            self._observations = observations = Observations(runner, records)
            stack.callback(observations.close)
            if lassos is not None:
                search.by_replay(observations, lassos)
                # In a system's own account of a hang, the last input only brings it out.
                spare = harness.can_explain(subject.system)
                self._remark_on_replay(lassos, lambda word: observations.ask(word).outputs, spare)
            else:
                whole = self._request.whole or not self._specification.properties
                search.in_system(observations, stack.enter_context(self._composition), whole)
                if search.method != "snapshots" or not search.is_complete:
                    sample_outputs(observations, general.seed, self._awaits_outputs)
            self._findings.narrate(observations, subject.system)

    def _awaits_outputs(self) -> bool:
        """Whether a violation counts for nothing, because no output has had its field yet."""
        found = list(self._findings.violated.values())
        return not self._slips.of_inputs and self._slips.discounted(found) != found

    def _remark_on_replay(
        self, lassos: Sequence[Lasso], run: Callable[[Word], Outputs], spares_last: bool
    ) -> None:
        """A regression test whose witness cannot be run any more must not pass in silence."""
        inputs = self._specification.inputs
        for lasso in () if self._findings.violated else lassos:
            word = tuple(a for a in lasso.prefix + lasso.period if a != inputs.standstill)
            word = word[:-1] if spares_last and len(lasso.prefix) == len(word) > 1 else word
            self._warn(*remarks.unfinished_witness(inputs.alphabet.names(word), len(run(word))))

    def _remark_on(self, search: Search) -> None:
        specification, (machine, ends) = self._specification, search.machine
        is_open = len(search.found) < len(specification.properties)
        if search.method == "snapshots":
            self._not_needed("the snapshots were searched; check.snapshots = 0 ignores them")
        elif search.method == "testing":
            self._warn(
                *check_settings.if_set(
                    self._config, ("check", "learner"), "not used, as no oracle needs a model"
                )
            )
            if specification.assumes_outputs and is_open:
                self._warn(
                    "without a model, nothing shows that any run of the system satisfies the "
                    'assumptions; the oracle "model" would'
                )
        elif not specification.properties and not search.is_complete and search.black_box:
            self._reason = f"no finite model was found: {search.black_box.why_no_model}"
        may_block = specification.may_block or self._model is not None
        has_part = search.method == "learning" and is_open and may_block
        known = machine if search.is_complete or has_part else None
        violated = len(search.found) if self._model else 0
        self._distrust(*remarks.vacuity(specification, known, violated, is_all=search.is_complete))
        if known is not None and is_open and may_block:
            if self._model is not None:  # what it lacks is known to be missing
                letters = range(len(specification.inputs.alphabet))
                ends = [dict.fromkeys(letters) for _ in machine]
            self._warn(*remarks.dead_ends(specification, known, ends))

    def _not_needed(self, why: str, *more: tuple[str, ...]) -> None:
        for key in (*check_settings.COMPOSITION, *more):
            self._warn(*check_settings.if_set(self._config, key, f"not used, as {why}"))

    def _stop(self, stop: BaseException) -> None:
        if not isinstance(stop, Stopped | MemoryError):
            self.fault = stop
        if isinstance(stop, Misaligned) and self._search is not None:
            self._findings.withdraw_all(self._search)
        cause = "interrupted" if isinstance(stop, KeyboardInterrupt) else str(stop)
        busy = self._observations and self._observations.runner.unanswered
        self._reason = (cause or "the memory ran out") + (f"; {busy}" if busy else "")

    def _warn(self, *messages: str) -> None:
        for message in messages:
            if message not in self._warnings:
                self._warnings.append(message)
                self._events.warn(message)

    def _distrust(self, *messages: str) -> None:
        """Warn of a slip in the formulas, after which no verdict should pass a test."""
        self._said_slips |= dict.fromkeys(messages)
        self._warn(*messages)

    def _doubt(self, search: Search, reason: str) -> None:
        if search.premises.system_doubt is None:
            search.premises.system_doubt = reason
            self._warn(f"no verdict is a proof: {reason}")
            for number in list(self._findings.violated):
                self._changed(number, None)

    def _changed(self, number: int, steps: int | None) -> None:
        assert self._search is not None
        self._findings.update(self._search, number, self.stats().steps if steps is None else steps)

    def _announce(self, finding: Finding) -> None:
        """Tell the observers, unless a slip may be the cause: later outputs must show that."""
        if self._slips.discounted([finding])[0] is finding:
            self._events.emit(Found(finding))
        else:
            self._held_back.add(finding.formula)

    def _outputs(self) -> set[str]:
        rows = self._search.machine[0] if self._search else ()
        outputs = {output for row in rows for output, _ in row.values()}
        return outputs.union(self._observations.tree.outputs[1:] if self._observations else ())

    def _report(self) -> Report:
        search, specification = self._search, self._specification
        assert search is not None
        (machine, ends), findings = search.machine, self._findings.all(search)
        found = self._slips.causes()
        self._distrust(*found.values())
        if search.method != "replay" and (outputs := self._outputs()):  # one lasso shows few
            self._warn(*remarks.unseen_outputs(specification, outputs, found))
        if (model := self._model) is not None:
            findings = [_with_outputs(finding, model) for finding in findings]
        else:
            model = shown(machine, ends, specification, search.doubt)
            if search.holding and (failure := search.premises.failure(search.holding)):
                self._warn(f"the verdicts are not proved: {failure}")
        labelled = (
            findings
            if self._model
            else [self._findings.violated.get(n, f) for n, f in enumerate(findings)]
        )
        findings, labelled = map(self._slips.discounted, (findings, labelled))
        for finding in labelled:
            if finding.witness is not None and finding.formula in self._held_back:
                self._events.emit(Found(finding))
        slips = list(self._said_slips)
        background = Background(specification, machine, labelled, slips, self._request.call)
        return Report(findings, model, self.stats(), self._warnings, background)


def _with_outputs(finding: Finding, model: Mealy) -> Finding:
    if finding.witness is None:
        return finding
    return replace(finding, outputs=tuple(model.run(sum(finding.witness, ()))))
