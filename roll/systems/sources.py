"""Where a system comes from: a Python call, or the table `[system]`."""

from collections.abc import Callable, Iterable
from contextlib import ExitStack
from typing import Any, NamedTuple

from roll.base.errors import ConfigError
from roll.config.configuration import Config
from roll.config.life_cycle import close, created
from roll.contracts.component import SystemSetup
from roll.queries.identity import of_object
from roll.queries.user_code import identity_of, resolve
from roll.systems.devices.device import made
from roll.systems.options import ModelOptions, PythonOptions
from roll.systems.reports.mealy import Mealy, letters_of, read


class Subject(NamedTuple):
    """A system or a `Mealy`, with what its configuration says of it."""

    system: Any
    identity: Callable[[], str]
    inputs: Iterable[object] | None = None
    timeout: float | None = None
    """For one call. A program has its own."""


def open_system(
    config: Config, given: object, warn: Callable[[str], None], stack: ExitStack
) -> Subject:
    """`given`, or else the configured system. `stack` closes what is made here."""
    table = config.settings.values.get("system")
    keys = table if isinstance(table, dict) else {}
    kind = "program" if "command" in keys else "model" if "path" in keys else "python"
    if given is None:
        return _created(config, kind, warn, stack)
    ours = keys.get("name", kind) == "python"
    options = config.choice("system", kind).options if ours else PythonOptions()
    if (system := made(given)) is not given:
        stack.callback(close, "system", "python", system, warn)
    return _subject(system, options, lambda: _identity("system", system))


def _created(config: Config, kind: str, warn: Callable[[str], None], stack: ExitStack) -> Subject:
    choice = config.choice("system", kind)
    setup = SystemSetup(
        options=choice.options,
        seed=config.general.seed,
        warn=warn,
        directory=choice.folder,
        limits=config.general.limits,
        resolve=lambda name, key: resolve(name, key, choice.folder)[0],
    )
    system = created("system", choice, setup, stack)
    if isinstance(system, Subject):
        stack.callback(close, "system", choice.name, system.system, warn)
        return system
    timeout = getattr(system, "step_timeout", None)
    return Subject(system, lambda: _identity(choice.name, system), timeout=timeout)


def _identity(kind: str, system: object) -> str:
    """A system that runs the user's code may name that, as its own data changes from run to run."""
    return of_object(kind, getattr(system, "identified_by", system))


def python_system(setup: SystemSetup[PythonOptions]) -> Subject:
    reference = setup.options.object
    if reference is None:
        raise ConfigError(
            "nothing to check: name a model file, or describe a [system] in roll.toml, such as "
            'object = "device.py:Device"'
        )
    found, file = resolve(reference, "system.object", setup.directory)
    name = f"system {reference}"
    return _subject(made(found), setup.options, lambda: identity_of(None, name, file))


def _subject(system: object, options: PythonOptions, identity: Callable[[], str]) -> Subject:
    return Subject(system, lambda: options.identity or identity(), options.inputs, options.timeout)


def model_system(setup: SystemSetup[ModelOptions]) -> Subject:
    return Subject(read(setup.options.path, setup.limits, setup.warn), str, setup.options.inputs)


def restricted(model: Mealy, inputs: Iterable[str]) -> Mealy:
    """`model` with these inputs alone."""
    letters = dict(enumerate(letters_of(model, inputs)))
    rows = [{new: row[old] for new, old in letters.items() if old in row} for row in model.rows]
    return Mealy((model.inputs[old] for old in letters.values()), rows, model.names, model.doubt)
