"""From a chosen component to the object that it stands for."""

from collections.abc import Callable
from typing import Any

from roll.base.errors import PluginError, RollError, describe
from roll.config.configuration import Choice
from roll.config.life_cycle import require_available as require_available
from roll.config.tables import General
from roll.contracts.component import TeacherSetup


def created(
    choice: Choice,
    kind: str,
    setup: Callable[..., TeacherSetup[Any]],
    general: General,
    warn: Callable[[str], None],
    fault: type[PluginError] = PluginError,
) -> Any:
    """A teacher or a system. What its factory raises becomes a `fault`."""
    require_available(choice, kind)
    given = setup(
        options=choice.options,
        seed=general.seed,
        warn=warn,
        directory=choice.folder,
        limits=general.limits,
    )
    try:
        return choice.entry.factory()(given)
    except RollError:
        raise
    except Exception as error:
        raise fault(f'the {kind} "{choice.name}" failed: {describe(error)}') from error
