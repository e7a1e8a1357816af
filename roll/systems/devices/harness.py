"""What a system may say about its own check, beside its inputs and steps."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Enum
from inspect import isroutine
from typing import Any

from roll.contracts.finding import Witness
from roll.queries.user_code import failure
from roll.systems.devices.device import inputs_of
from roll.systems.devices.snapshots import takes_nothing
from roll.systems.properties.inputs import Inputs
from roll.systems.properties.values import name_of


def fair_inputs(system: object, inputs: Inputs, warn: Callable[[str], None]) -> Iterator[str]:
    """The fair inputs that `system` names, without those that this check was not given."""
    for name in map(inputs.name_for, _named_fair(system)):
        if name in inputs.names:
            yield name
        elif getattr(system, "inputs", None) is None:
            warn(f"the attribute `fair` names {name!r}, which is none of the inputs")
        elif (own := inputs_of(system, None)).name_for(name) not in own.names:
            yield name  # a slip


def _named_fair(system: object) -> list[str]:
    """What the attribute or method `fair` of `system` gives: inputs, or just one.

    A Boolean or None names none, since a lock may have a flag of this name.
    """
    try:
        fair: Any = getattr(system, "fair", None)
        fair = fair() if takes_nothing(fair) else fair
        is_several = isinstance(fair, Iterable) and not isinstance(fair, str | bytes | Enum)
        is_none = isinstance(fair, bool | None) or isroutine(fair)
        return sorted(map(name_of, fair if is_several else [] if is_none else [fair]))
    except Exception as error:
        raise failure("the system failed in fair", error) from error


def properties_for(system: Any, given: Sequence[str]) -> list[tuple[str, str]]:
    """The formulas to check when the user has `given` these, each as shown and as meant."""
    if not hasattr(system, "properties_for"):
        return [(text, text) for text in given]
    try:
        chosen = system.properties_for(list(given))
        meanings = chosen if isinstance(chosen, Mapping) else {}
        return [(str(text), str(meanings.get(text, text))) for text in chosen]
    except Exception as error:
        raise failure("the system failed in properties_for", error) from error


def note_assumptions(system: Any, formulas: Sequence[str], fair: Sequence[str]) -> None:
    """Tell `system` what the user assumes: it must not stand still while that asks for inputs."""
    try:
        if hasattr(system, "note_assumptions"):
            system.note_assumptions(list(formulas), list(fair))
    except Exception as error:
        raise failure("the system failed in note_assumptions", error) from error


def listen(system: Any, warn: Callable[[str], None], doubt: Callable[[str], None]) -> None:
    """Let `system` give warnings, and reasons why no verdict about it is a proof."""
    try:
        if hasattr(system, "send_remarks_to"):
            system.send_remarks_to(warn, doubt)
    except Exception as error:
        raise failure("the system failed in send_remarks_to", error) from error


def can_explain(system: object) -> bool:
    return hasattr(system, "explain_witness")


def explanation(system: Any, witness: Witness) -> str:
    """What `system` says of `witness`, right after it has run the prefix and one turn."""
    try:
        return str(system.explain_witness(witness)) if can_explain(system) else ""
    except Exception as error:
        raise failure("the system failed in explain_witness", error) from error
