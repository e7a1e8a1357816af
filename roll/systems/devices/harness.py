"""What a system may say about its own check, beside its inputs and steps."""

from collections.abc import Iterable, Sequence
from typing import Any

from roll.contracts.finding import Witness
from roll.queries.user_code import failure
from roll.systems.properties.values import name_of


def fair_inputs(system: object) -> list[str]:
    """Its attribute `fair`, unless that is no list: a lock may have a flag of this name."""
    fair = getattr(system, "fair", ())
    return sorted(map(name_of, fair)) if isinstance(fair, list | tuple | set | frozenset) else []


def properties_for(system: Any, given: Sequence[str]) -> list[str]:
    """The formulas to check when the user has `given` these."""
    if not hasattr(system, "properties_for"):
        return list(given)
    try:
        chosen: Iterable[str] = system.properties_for(list(given))
        return [str(text) for text in chosen]
    except Exception as error:
        raise failure("the system failed in properties_for", error) from error


def note_assumptions(system: Any, formulas: Sequence[str], fair: Sequence[str]) -> None:
    """Tell it what the user assumes: a system must not stand still while that asks for inputs."""
    try:
        if hasattr(system, "note_assumptions"):
            system.note_assumptions(list(formulas), list(fair))
    except Exception as error:
        raise failure("the system failed in note_assumptions", error) from error


def can_explain(system: object) -> bool:
    return hasattr(system, "explain_witness")


def explanation(system: Any, witness: Witness) -> str:
    """Call it right after the system has run the prefix and one turn of the period."""
    try:
        return str(system.explain_witness(witness)) if can_explain(system) else ""
    except Exception as error:
        raise failure("the system failed in explain_witness", error) from error
