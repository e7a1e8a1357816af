"""Witnesses as users hand them in: from Python, or in the JSON of an earlier check."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from roll.base.errors import InputError, suggestion
from roll.base.limits import Limits
from roll.contracts.finding import Witness
from roll.formats.text import read_text, source_name
from roll.systems.properties.formulas import claim
from roll.systems.properties.inputs import Inputs
from roll.systems.properties.values import name_of
from roll.systems.report import VERSION
from roll.words import Lasso


def as_witness(given: Any) -> Witness:
    parts = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else []
    if len(parts) != 2 or any(isinstance(p, str) or not isinstance(p, Iterable) for p in parts):
        raise InputError(
            f"a witness is two lists of inputs, the prefix and the period, and not {given!r:.200}"
        )
    return Witness(*(tuple(map(name_of, part)) for part in parts))


def as_lasso(witness: Witness, inputs: Inputs) -> Lasso:
    """A witness without a period may end where the system stands still."""
    letters = {name: letter for letter, name in enumerate(inputs.names)}
    parts = [list(map(inputs.name_for, part)) for part in witness]
    for name in (*parts[0], *parts[1]):
        if name not in letters:
            hint = suggestion(name, letters)
            raise InputError(f'the witness has "{name}", which is no input of the system; {hint}')
    prefix, period = (tuple(letters[name] for name in part) for part in parts)
    return Lasso(prefix, period or (() if inputs.standstill is None else (inputs.standstill,)))


def read_findings(path: Path) -> list[tuple[str, Witness]]:
    """The formula and the witness of each violation in a file of `roll check --json`."""
    source, text = source_name(path), read_text(path)
    try:
        data = json.loads(text)
        if data["version"] > VERSION:
            cause = f"this roll reads version {VERSION} of a check's JSON, not {data['version']}"
            raise InputError(f"{cause}; upgrade roll")
        pairs = [(each["formula"], each["witness"]) for each in data["findings"]]
        found = [(str(text), as_witness(parts)) for text, parts in pairs if parts is not None]
        for formula, _ in found:  # here, so that an error names this file
            claim(formula, Limits(), lambda warning: None, "property")
    except json.JSONDecodeError as error:
        raise InputError(f"no JSON: {error.msg}", source, error.lineno, error.colno) from None
    except InputError as error:
        raise InputError(error.cause, source) from None
    except (LookupError, TypeError, ValueError, RecursionError):
        raise InputError("this is no file of `roll check --json`", source) from None
    if not found:
        raise InputError("it has no witness, so there is nothing to replay", source)
    return found
