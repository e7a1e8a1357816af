"""The files of the user's own modules that some code imports, found without running any."""

import ast
import os
import sys
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from hashlib import sha256
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType

_FOLDERS = Path(os.__file__).parent, Path(__file__).parents[1]
_LIBRARIES = tuple(f"{each}{os.sep}" for folder in _FOLDERS for each in (folder, folder.resolve()))
"""The folders of the standard library and of roll."""
_first_seen: dict[Path, tuple[object, str]] = {}
"""For a file, the `__spec__` of its loaded module and the digest that the file had then."""


class Sources:
    """With `loaded`, the code runs in this process; else it is a program with its own path."""

    def __init__(self, *, loaded: bool = True) -> None:
        self._loaded = loaded
        self._modules: dict[Path, ModuleType] = {}
        for module in list(sys.modules.values()) if loaded else ():
            if (file := file_of(module)) and _is_own(file):
                self._modules[file.resolve()] = module
        self._found: set[Path] = set()
        self._read: set[Path] = set()

    def add_imports(self, file: Path) -> None:
        """Add what `file` imports anywhere, even within a function, and so on."""
        waiting = [file.resolve()]
        while waiting:
            file = waiting.pop()
            if file not in self._read:
                self._read.add(file)
                files = self._imported_by(file)
                self._found.update(files)
                waiting += files

    def add_module(self, name: str, folder: Path | None = None) -> None:
        for file in self._located(name, folder):
            if _is_own(file):
                self._found.add(file)
                self.add_imports(file)

    def digests(self, but: Iterable[Path] = ()) -> dict[str, str]:
        """The digests by the names of the modules, so that a project may move to another folder."""
        known = {file.resolve() for file in but}
        found: dict[str, list[str]] = {}
        for file in self._found | known:
            now, then = self._digests_of(file)
            if file not in known or now != then:
                found.setdefault(_name_of(file), []).append(now + then * (now != then))
        return {name: " ".join(sorted(digests)) for name, digests in found.items()}

    def _digests_of(self, file: Path) -> tuple[str, str]:
        """The digests of `file` now and when it was loaded: an edit changes no code that runs."""
        now = sha256(_contents(file)).hexdigest()
        spec = getattr(self._modules.get(file), "__spec__", None)
        if spec is None:
            return now, now
        if file not in _first_seen or _first_seen[file][0] is not spec:
            _first_seen[file] = spec, now
        return now, _first_seen[file][1]

    def _imported_by(self, file: Path) -> set[Path]:
        root, package = _root_of(file), _name_of(file.with_name("__init__.py"))
        files = {f for name in _imports(file, package) for f in self._located(name, root)}
        # For computed names. A package also has the submodules that others have imported.
        if (module := self._modules.get(file)) and file.stem != "__init__":
            values = list(vars(module).values())
            files.update(found.resolve() for found in map(file_of, values) if found)
        # A teacher that is installed as a package still owns the rest of that package.
        home = root / package.partition(".")[0] if package else None
        return {f for f in files if _is_own(f) or (home and f.is_relative_to(home))}

    def _located(self, name: str, folder: Path | None) -> Iterator[Path]:
        """The files of the module `name` and of the packages around it."""
        top = name.partition(".")[0]
        path = [str(folder)] if folder else []
        if self._loaded:
            if loaded := file_of(sys.modules.get(top)):
                path.append(str(_root_of(loaded)))
            path += sys.path
        for part in name.split("."):
            spec = PathFinder.find_spec(part, path)
            if spec and spec.origin:
                yield Path(spec.origin).resolve()
                path = list(spec.submodule_search_locations or ())
            else:
                path = [str(Path(each, part)) for each in path if spec]


def is_own_module(name: str, packages: Collection[str] = ()) -> bool:
    """Whether the module `name` is the user's own, or lies in one of `packages`, and is Python."""
    package, file = name.partition(".")[0], file_of(sys.modules.get(name))
    if file is None:
        return package != "roll" and package not in sys.stdlib_module_names
    return file.suffix not in (".so", ".pyd") and (package in packages or _is_own(file))


def file_of(module: object) -> Path | None:
    file = vars(module).get("__file__") if type(module) is ModuleType else None
    return Path(file) if isinstance(file, str) else None


def _contents(file: Path) -> bytes:
    """The same on every system; empty if `file` cannot be read."""
    with suppress(OSError):
        return file.read_bytes().replace(b"\r\n", b"\n") if file.is_file() else b""
    return b""


def _imports(file: Path, package: str) -> Iterator[str]:
    """The dotted names that `file` imports. The last part may be something that a module holds."""
    text, nodes = _contents(file), []
    if file.suffix == ".py" or (text.startswith(b"#!") and b"python" in text.partition(b"\n")[0]):
        with suppress(SyntaxError, ValueError, RecursionError):
            nodes = list(ast.walk(ast.parse(text)))
    for node in nodes:
        match node:
            case ast.Import(names):
                yield from (alias.name for alias in names)
            case ast.ImportFrom(module, names, level):
                above = package.rsplit(".", level - 1)[0] if level else ""
                yield from (".".join(filter(None, (above, module, each.name))) for each in names)
            case ast.Call(ast.Name(name) | ast.Attribute(_, name), [ast.Constant(str(first)), *_]):
                if name in ("import_module", "__import__"):
                    yield first


def _root_of(file: Path) -> Path:
    """The folder from which `file` is imported."""
    return next((f for f in file.parents if not (f / "__init__.py").is_file()), file.parent)


def _name_of(file: Path) -> str:
    *packages, name = file.relative_to(_root_of(file)).parts
    return ".".join(packages if name == "__init__.py" else [*packages, name.partition(".")[0]])


def _is_own(file: Path) -> bool:
    """Whether `file` is no part of Python, of roll or of an installed package."""
    return not _is_library(file) and not _is_library(file.resolve())  # resolving is slow


def _is_library(file: Path) -> bool:
    installed = "site-packages" in file.parts or "dist-packages" in file.parts
    return installed or str(file).startswith(_LIBRARIES)
