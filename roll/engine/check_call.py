"""The Python calls `roll.check` and `roll.replay`."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, cast

from roll.config.configuration import Config
from roll.config.settings import Origin, Settings
from roll.contracts.finding import Witness
from roll.contracts.result import Interrupted
from roll.engine.observers import log_warning
from roll.events import Event, Found

if TYPE_CHECKING:
    from roll.systems.report import Report

Path = str | os.PathLike[str]


def check(
    system: object = None,
    properties: Path | Iterable[str] | None = None,
    *,
    inputs: Iterable[object] | None = None,
    assume: str | Iterable[str] | None = None,
    fair: Iterable[object] | None = None,
    alternate: bool | None = None,
    learner: str | None = None,
    oracle: str | Iterable[str] | None = None,
    timeout: float | None = None,
    seed: int | None = None,
    journal: Path | None = None,
    config: Path | None = None,
    settings: Mapping[str, Any] | None = None,
    plugins: Iterable[object] = (),
) -> "Report":
    """Find the inputs on which `system` violates `properties`, which are formulas of LTL.

    `system` has `reset()` and `step(input)`, or is a SUL of AALpy, a `Mealy` machine or the path
    of one in DOT; by default it is the configured one. `properties` may be the path of a file,
    and with none the model is just learned. Only infinite runs that satisfy all of `assume`
    count, and in which no input of `fair` stays enabled for ever without being taken. With
    `alternate`, an input and its output are two positions of a trace. `learner` and `oracle` are
    the keys `learner` and `oracles` of the table `[check]`.

    A spent budget leaves properties `undecided`. If the system crashes, hangs or contradicts
    itself, the `PluginError` has the findings so far as its `report`.
    """
    oracles = oracle.split(",") if isinstance(oracle, str) else _listed(oracle)
    values: dict[str, Any] = {
        "timeout": timeout,
        "seed": seed,
        "journal": journal,
        "check.alternate": alternate,
    }
    values |= {"check.learner": learner, "check.oracles": oracles}
    return _run(system, properties, None, inputs, assume, fair, values, config, settings, plugins)


def replay(
    system: object,
    properties: Path | Iterable[str] | None,
    witness: tuple[Iterable[object], Iterable[object]],
    *,
    inputs: Iterable[object] | None = None,
    assume: str | Iterable[str] | None = None,
    fair: Iterable[object] | None = None,
    alternate: bool | None = None,
    learner: str | None = None,
    oracle: str | Iterable[str] | None = None,
    timeout: float | None = None,
    seed: int | None = None,
    journal: Path | None = None,
    config: Path | None = None,
    settings: Mapping[str, Any] | None = None,
    plugins: Iterable[object] = (),
) -> "Report":
    """Judge one `witness`, a prefix and a period, as a regression test.

    It takes the options of `check`, so that one set serves both, though it needs no learner,
    oracle or seed. A property that the witness does not violate `probably holds`, as it does when
    the next input is no longer enabled.
    """
    from roll.systems.witnesses import as_witness

    values: dict[str, Any] = {
        "timeout": timeout,
        "seed": seed,
        "journal": journal,
        "check.alternate": alternate,
    }
    witnesses = [as_witness(witness)]
    return _run(
        system, properties, witnesses, inputs, assume, fair, values, config, settings, plugins
    )


def _run(
    system: object,
    properties: Path | Iterable[str] | None,
    witnesses: Sequence[Witness] | None,
    inputs: Iterable[object] | None,
    assume: str | Iterable[str] | None,
    fair: Iterable[object] | None,
    values: dict[str, Any],
    config: Path | None,
    settings: Mapping[str, Any] | None,
    plugins: Iterable[object],
) -> "Report":
    from roll.engine.check_run import CheckRun, Request
    from roll.systems.properties.values import name_of
    from roll.systems.reports.replay_call import ReplayCall

    inputs = list(inputs) if isinstance(inputs, Iterator) else inputs
    if fair is not None:
        fair = [fair] if isinstance(fair, str) else list(map(name_of, fair))
    values |= {"check.assume": _listed(assume), "check.fair": fair}
    options = {name: values[f"check.{name}"] for name in ("assume", "fair", "alternate")}
    call = ReplayCall.like(
        system, {"inputs": inputs, **options, "config": config, "settings": settings}
    )
    is_file = isinstance(properties, str) and properties.endswith(".ltl") and "=" not in properties
    if is_file or isinstance(properties, os.PathLike):
        values["check.properties"] = properties
    else:
        values["check.ltl"] = _listed(properties)
    if isinstance(system, str | os.PathLike):
        values |= {"system.name": "model", "system.path": system}
        system = None
    base = Settings() if config is None else Settings.from_file(config)
    if properties is not None:
        base = without_properties(base)
    layered = base.with_values(settings or {}).with_values(values)
    request = Request(system, inputs, witnesses=witnesses, call=call)
    job = CheckRun(Config(layered, plugins), request, {"log": _log})
    report = job.run()
    if isinstance(job.fault, KeyboardInterrupt):
        raise Interrupted(cast(Any, report))
    if job.fault is not None:
        cast(Any, job.fault).report = report
        raise job.fault
    return report


def without_properties(settings: Settings) -> Settings:
    """Properties that are given directly replace those of the file, in both of their keys."""
    if not isinstance(settings.values.get("check"), dict):
        return settings
    return settings.layered({("check", "ltl"): [], ("check", "properties"): None}, Origin(""))


def _listed(formulas: str | Iterable[str] | None) -> list[str] | None:
    return None if formulas is None else [formulas] if isinstance(formulas, str) else list(formulas)


def _log(event: Event) -> None:
    log_warning(event)
    if isinstance(event, Found):
        import logging

        from roll.systems.reports.text import brief

        logging.getLogger("roll").info(brief(event.finding))
