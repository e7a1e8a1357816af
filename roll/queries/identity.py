"""Digests of a teacher's code, so that a journal is not trusted after that code changes.

The identity of files is `NAME #DIGEST`, then ` using MODULES #DIGEST` for the user's modules that
they import. Journals of the first release have the first part alone. That of an object in memory is
`NAME in memory #DIGEST`, with the same second part; earlier releases wrote `NAME #DIGEST…`, with
digests that this one cannot compute.
"""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from roll.queries.fingerprint import Fingerprint
from roll.queries.sources import Sources

_SCRIPTS = {".awk", ".bash", ".jar", ".java", ".jl", ".js", ".lua", ".pl", ".py", ".rb", ".sh"}
_IN_MEMORY = " in memory #"


class _OfObject(str):
    fingerprint: Fingerprint


def of_files(name: str, paths: Iterable[Path]) -> str:
    """For modules that this process has loaded from `paths`."""
    files, sources = list(paths), Sources()
    for file in files:
        sources.add_imports(file)
    return _joined(_of_contents(name, files), sources.digests(but=files))


def of_command(command: Sequence[str], folder: Path) -> str:
    """Other files among the arguments than scripts may be logs, which change without harm."""
    executable, *arguments = command
    code = [executable] if "/" in executable else []
    code += [argument for argument in arguments if Path(argument).suffix in _SCRIPTS]
    files, sources = [folder / name for name in code], Sources(loaded=False)
    for file in files:
        sources.add_imports(file)
    if "-m" in arguments[:-1]:
        module = arguments[arguments.index("-m") + 1]
        sources.add_module(f"{module}.__main__", folder)
    own = _of_contents(f"program {shlex.join(command)}", files)
    return _joined(own, sources.digests(but=files))


def of_object(kind: str, target: object) -> str:
    """The `identity` of `target`; else its name, with digests of its code and its data."""
    if isinstance(chosen := getattr(target, "identity", None), str):
        return chosen
    name = getattr(target, "__qualname__", type(target).__qualname__)
    fingerprint, sources = Fingerprint(target), Sources()
    for file in fingerprint.files:
        sources.add_imports(file)
    own = f"{kind} {name}{_IN_MEMORY}{_digest(fingerprint.text)}"
    identity = _OfObject(_joined(own, sources.digests()))
    identity.fingerprint = fingerprint
    return identity


def note_run(identity: str) -> None:
    """Call this after a run, so that what it did to an object does not change its `identity`."""
    if isinstance(identity, _OfObject):
        identity.fingerprint.state.note_run()


def is_unverified(identity: str, stored: str) -> bool:
    """Whether `stored` may be an earlier release's name for `identity`. Only the answers tell."""
    name, in_memory, _ = identity.partition(_IN_MEMORY)
    if in_memory:
        return stored.startswith((f"{name} #", f"{name} of roll #"))
    return bool(re.search(r" #[0-9a-f]{12}$", stored)) and identity.startswith(f"{stored} using ")


def _of_contents(name: str, paths: Iterable[Path]) -> str:
    digest = sha256()
    for path in paths:
        with suppress(OSError):
            digest.update(sha256(path.read_bytes().replace(b"\r\n", b"\n")).digest())
    return f"{name} #{digest.hexdigest()[:12]}"


def _joined(own: str, modules: Mapping[str, str]) -> str:
    if not modules:
        return own
    names = sorted(modules)
    shown = ", ".join(names[:3]) + f" and {len(names) - 3} more" * (len(names) > 3)
    return f"{own} using {shown} #{_digest(repr(sorted(modules.items())))}"


def _digest(text: str) -> str:
    return sha256(text.encode(errors="backslashreplace")).hexdigest()[:12]
