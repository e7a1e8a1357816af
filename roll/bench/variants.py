"""The configurations of a bench: a preset and named ones, each times the matrix."""

import re
from collections.abc import Iterator, Mapping
from copy import copy
from itertools import product
from typing import Any

from roll.base.errors import ConfigError
from roll.bench.config_id import identifying_settings
from roll.bench.task import Variant, fingerprint
from roll.config.configuration import Config
from roll.config.life_cycle import require_available
from roll.config.options import convert
from roll.config.settings import Key, Origin, Settings, Text
from roll.config.tables import Bench

DEFAULT_SECONDS = 60.0
"""For one run without a timeout, so that a hard input cannot hold up the whole bench."""

Changes = dict[Key, Any]

_LEARNER: list[Key] = [("learner", "name"), ("learner", "structure"), ("learner", "approximation")]
_PAPER = [
    (learner, structure, approximation)
    for learner in ("ldollar", "periodic", "syntactic", "recurrent")
    for structure in ("table", "tree")
    for approximation in (("under",) if learner == "ldollar" else ("under", "over"))
]
_FORM = ("as", "acceptance", "complete")
"""The keys of [output] that change a result, and name no file."""
_NOT_PER_RUN = ("teacher", "journal", "bench")
_MATRIX = ("bench", "matrix")
_UNITS = {"K": 1 / 1024, "M": 1, "G": 1024, "T": 1024**2}


def variants_of(settings: Settings, bench: Bench) -> list[Variant]:
    """Each is checked now, so that a slip in the last does not wait for hours of the others."""
    variants: dict[str, Variant] = {}
    learners = _learners(settings)
    for own in learners:
        for variant in _variants(own, bench, with_learner=len(learners) > 1):
            name = variant.name
            if any(name == other.name and variant.id != other.id for other in variants.values()):
                raise ConfigError(f'{settings.place(("bench",))}: two configurations are "{name}"')
            variants.setdefault(variant.id, variant)
    return list(variants.values())


def _learners(settings: Settings) -> list[Settings]:
    """For `--learner a,b`, the settings that `--learner a` and `--learner b` would give."""
    key = _LEARNER[0]
    given = _lookup(key, settings)
    if not isinstance(given, Text) or "," not in given:
        return [settings]
    names = (Text(name.strip()) for name in given.split(","))
    return [settings.layered({key: name}, settings.origin(key)) for name in names]


def _variants(settings: Settings, bench: Bench, *, with_learner: bool) -> Iterator[Variant]:
    megabytes = _megabytes(bench.memory, settings)
    axes = {
        key: _values(values, (*_MATRIX, *key), settings)
        for key, values in _flattened(_lookup(_MATRIX, settings) or {})
        if not _is_flag(key, settings)
    }
    for (title, base), values in product(_bases(settings, bench), product(*axes.values())):
        point = dict(zip(axes, values, strict=True))
        own = _changed(settings, base, ("bench", "configurations", title))
        config = Config(_for_one_run(_changed(own, point, _MATRIX)))
        require_available(config.learner, "learner")
        words = ["complement"] * bench.complement + [title or _title(config)]
        words += [config.learner.name] * bool(title and with_learner)
        words += [_word(key, value) for key, value in point.items() if title or key not in _LEARNER]
        id = fingerprint([identifying_settings(config), bench.complement, megabytes])
        seconds = config.general.timeout or DEFAULT_SECONDS
        yield Variant("-".join(words), id, config.settings, bench.complement, seconds, megabytes)


def _bases(settings: Settings, bench: Bench) -> list[tuple[str, Changes]]:
    bases: list[tuple[str, Changes]] = []
    if bench.preset:
        # A flag narrows the preset: overriding would make configurations that do not exist.
        given = {key: _lookup(key, settings) for key in _LEARNER if _is_flag(key, settings)}
        paper = (dict(zip(_LEARNER, values, strict=True)) for values in _PAPER)
        bases += [("", changes) for changes in paper if given.items() <= changes.items()]
        if not bases:
            wanted = " and ".join(f"{key[-1]} {value}" for key, value in given.items())
            raise ConfigError(f"the preset {bench.preset} has no learner with {wanted}")
    for name in bench.configurations:
        table = _lookup(("bench", "configurations", name), settings)
        bases.append((name, {k: v for k, v in _flattened(table) if not _is_flag(k, settings)}))
    return bases or [("", {})]


def _flattened(table: Mapping[str, Any], above: Key = ()) -> Iterator[tuple[Key, Any]]:
    for name, value in table.items():
        key = (*above, *name.split("."))
        yield from _flattened(value, key) if isinstance(value, dict) else [(key, value)]


def _values(values: Any, key: Key, settings: Settings) -> tuple[Any, ...]:
    if type(values) in (str, int, float, bool) or values == []:
        raise ConfigError(f"{settings.place(key)}: expected a list of the values to try")
    return tuple(convert(tuple[Any, ...], values, key, settings))


def _lookup(key: Key, settings: Settings) -> Any:
    """The raw value: what a flag gave gets its type only from the key that it ends up at."""
    value: Any = settings.values
    for name in key:
        value = value.get(name) if isinstance(value, dict) else None
    return value


def _is_flag(key: Key, settings: Settings) -> bool:
    return _lookup(key, settings) is not None and settings.origin(key).source.startswith("--")


def _changed(settings: Settings, changes: Changes, table: Key) -> Settings:
    for key, value in changes.items():
        if key[0] in _NOT_PER_RUN or (key[0] == "output" and key[-1] not in _FORM):
            raise ConfigError(f"{settings.place((*table, *key))}: a bench cannot vary this")
        place = settings.place((*table, *key)).removesuffix("." + ".".join(key))
        settings = settings.layered({key: value}, Origin(place, settings.origin(table).folder))
    return settings


def _for_one_run(settings: Settings) -> Settings:
    """Without the files of `roll learn`, which all runs would write at once."""
    own = copy(settings)
    own.values = {key: value for key, value in settings.values.items() if key not in _NOT_PER_RUN}
    given = {key: _lookup(("output", key), settings) for key in _FORM}
    own.values["output"] = {"as": "nba"} | {k: v for k, v in given.items() if v is not None}
    own.values.setdefault("timeout", DEFAULT_SECONDS)
    return own


def _title(config: Config) -> str:
    name, options = config.learner.name, config.learner.options
    keys = ("structure",) if name == "ldollar" else ("structure", "approximation")
    return "-".join([name, *(str(getattr(options, key)) for key in keys if hasattr(options, key))])


def _word(key: Key, value: Any) -> str:
    text = "+".join(map(str, value)) if isinstance(value, list) else str(value)
    text = text.lower() if isinstance(value, bool) else text
    if key in _LEARNER or key == ("oracle", "chain"):
        return text
    return f"{'.'.join(key[1:] or key)}={text}"


def _megabytes(size: float | str, settings: Settings) -> float:
    found = re.fullmatch(r"(\d{1,12}\.?\d*) *(?:([KMGT])(?:I?B)?)?", str(size).strip().upper())
    if not found or not float(found[1]):
        place = settings.place(("bench", "memory"))
        raise ConfigError(f'{place}: expected a size such as 500M or 2G, not "{size}"')
    return float(found[1]) * _UNITS[found[2] or "M"]
