"""The reference of a public module, from its signatures and docstrings."""

import importlib
from collections.abc import Iterator
from functools import cache
from typing import Any

import griffe

from docs.tools.markdown import document, prose
from docs.tools.pages import ROOT

_MODULES = ("roll", "roll.kit")
_MADE_BY_ROLL = ("Answer", "Monitor", "SystemQueries")
"""Plugins get these, and need them for annotations alone."""
_SPECIAL = ("__call__", "__contains__", "__bool__")


def page(name: str) -> str:
    module = _package() if name == "roll" else _package()[name.removeprefix("roll.")]
    names = getattr(importlib.import_module(name), "__all__", None) or [
        key for key, member in module.members.items() if not member.is_alias and key[0] != "_"
    ]
    found = [(key, _target(module[key])) for key in names if key[0] != "_"]
    parts = [_about(module)]
    for title, kind in (("Functions", "function"), ("Classes", "class"), ("Types", "attribute")):
        if members := [(key, member) for key, member in found if member.kind.value == kind]:
            parts.append(f"## {title}")
            parts += (part for key, member in members for part in _member(key, member))
    public = {key for each in _MODULES for key in dir(importlib.import_module(each))}
    todo, inner = [member for _, member in found], {}
    for member in todo:
        for each in _mentioned(member):
            if each.name not in public and each.path not in inner:
                inner[each.path] = each
                todo.append(each)
    if inner:
        parts += ["## Other names in these signatures", "They cannot be imported."]
        aliases = [f"{x.name} = {x.value}" for x in inner.values() if x.is_attribute]
        parts.append(aliases and _code("\n".join(sorted(set(aliases)))))
        parts += (part for x in inner.values() if x.is_class for part in _member(x.name, x))
    return document(f"`{name}`", parts)


@cache
def _package() -> Any:
    return griffe.load("roll", search_paths=[ROOT], allow_inspection=False)


def _target(member: Any) -> Any:
    return member.final_target if member.is_alias else member


def _member(name: str, member: Any) -> Iterator[str]:
    yield f"### `{name}`"
    if member.is_attribute:
        yield _code(f"{name} = {member.value}")
    elif member.is_function:
        yield _code(_signature(name, member))
    elif constructor := _constructor(member):
        yield _code(_signature(name, constructor, returns=False))
    yield _about(member)
    if member.is_class:
        bases = [str(base) for base in member.bases if str(base) in (*_exceptions(), "ValueError")]
        yield bases and f"It is a {' and a '.join(f'`{base}`' for base in bases)}."
        yield from _members(member)


def _constructor(cls: Any) -> Any:
    """None for a class that only `roll` makes: it is not public, or takes a private argument."""
    found = cls.all_members.get("__init__")
    is_public = any(hasattr(importlib.import_module(each), cls.name) for each in _MODULES)
    is_public &= cls.name not in _MADE_BY_ROLL
    if not found or not is_public or any(x.name[0] == "_" for x in _target(found).parameters):
        return None
    return _target(found)


def _exceptions() -> list[str]:
    public = vars(importlib.import_module("roll")).items()
    return [key for key, x in public if isinstance(x, type) and issubclass(x, BaseException)]


def _shown(cls: Any) -> dict[str, Any]:
    members = cls.all_members.items()
    return {name: _target(x) for name, x in members if name[0] != "_" or name in _SPECIAL}


def _members(cls: Any) -> Iterator[str]:
    """Those that a docstring explains, each on a line, after those that need none."""
    plain, explained = [], []
    for name, member in _shown(cls).items():
        typed = f"{name}: {member.annotation}" if getattr(member, "annotation", None) else name
        spelled = _signature(name, member, width=999) if member.is_function else typed
        if member.docstring:
            explained.append(f"- `{spelled}`: {' '.join(member.docstring.value.split())}")
        else:
            plain.append(f"`{spelled}`")
    yield plain and f"Members: {', '.join(plain)}."
    yield "\n".join(explained)


def _mentioned(member: Any) -> Iterator[Any]:
    """What the annotations of `member` name within the package."""
    if member.is_module:
        return
    if member.is_class:
        for part in [*_shown(member).values(), *filter(None, [_constructor(member)])]:
            yield from _mentioned(part)
        return
    if member.is_function:
        expressions = [member.returns, *(parameter.annotation for parameter in member.parameters)]
    else:
        expressions = [member.annotation or (member.value if member.parent.is_module else None)]
    for expression in expressions:
        for name in expression.iterate(flat=True) if isinstance(expression, griffe.Expr) else ():
            path = name.canonical_path if isinstance(name, griffe.ExprName) else ""
            if path.startswith("roll."):
                found = _target(_package()[path.removeprefix("roll.")])
                if not found.is_module and "TypeVar" not in str(getattr(found, "value", "")):
                    yield found


def _signature(name: str, function: Any, *, returns: bool = True, width: int = 92) -> str:
    parts = []
    for parameter in function.parameters:
        kind = parameter.kind.value
        stars = {"variadic positional": "*", "variadic keyword": "**"}.get(kind, "")
        if kind == "keyword-only" and not any(part[0] == "*" for part in parts):
            parts.append("*")
        if parameter.name != "self":
            default = "" if parameter.default is None or stars else f" = {parameter.default}"
            parts.append(f"{stars}{parameter.name}: {parameter.annotation}{default}")
    end = f" -> {function.returns}" * returns
    line = f"{name}({', '.join(parts)}){end}"
    if len(line) <= width:
        return line
    return "\n".join([f"{name}(", *(f"    {part}," for part in parts), f"){end}"])


def _code(text: str) -> str:
    return f"<!-- not run: a signature -->\n```python\n{text}\n```"


def _about(member: Any) -> str:
    return prose(member.docstring.value) if member.docstring else ""
