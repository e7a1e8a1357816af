"""All the data that a system's steps can reach, for comparing it at two moments.

That is the object, its inputs, the attributes of the user's classes, and the variables that the
code which has run mentions. A variable that turns up late had its first value until then: no code
could change it without a mention, except under another name that was compared already.
"""

import sys
from collections.abc import Hashable, Iterable, Iterator
from functools import cache
from itertools import accumulate, chain
from types import CodeType, FunctionType, ModuleType
from typing import Any

from roll.base.attributes import attributes_of
from roll.queries.sources import is_own_module
from roll.systems.devices.frozen import Freezer, Place
from roll.systems.devices.purity import is_pure

_BY_NAME = {"getattr", "setattr", "vars", "__dict__", "attrgetter"}
"""With one of these, code can reach any variable of a module."""
_OBJECT = -1
"""In a `Place`, in the stead of the number of a scope."""


class Contents:
    def __init__(self, owner: object, inputs: Iterable[object]) -> None:
        self._owner, self._inputs = owner, tuple(inputs)
        code = [*type(owner).__mro__, getattr(owner, "step", None)]
        packages = {str(getattr(each, "__module__", "")).partition(".")[0] for each in code}
        packages -= {"roll", *sys.stdlib_module_names}
        self.is_own = cache(lambda module: is_own_module(str(module), packages))
        """Whether the module of this name is the user's, or a part of the system under test."""
        self._scopes: list[tuple[str, Any, list[str] | None]] = []
        """A prefix for messages, then some names in a dictionary, or None for those of a class."""
        self._taken: dict[int, set[str]] = {}
        """The names that `_scopes` has of each dictionary or class."""
        self._modules: dict[ModuleType, None] = {}
        self._mentioned: set[str] = set()
        self._first: dict[Place, Hashable] = {}
        self._settled = 0
        """The scopes whose first values are known."""

    def add(self, code: CodeType, variables: dict[str, Any]) -> None:
        """From now on compare what `code` mentions. It must not have run yet."""
        names = set(filter(str.isidentifier, code.co_names))  # pytest's own are not
        self._mentioned |= names
        self._take("", variables, names)
        for module in (*self._modules, *_imported(code, variables.get("__package__") or "")):
            self._take_module(module)
        if self._settled < len(self._scopes):
            self._variables(Freezer(self._owner, self.is_own, self._reach))

    def changes(self) -> dict[Place, Hashable]:
        """The contents of all that differs from what it was at first; None for what is gone."""
        freezer = Freezer(self._owner, self.is_own, self._reach)
        contents = self._variables(freezer)  # first, so that a reference to one of them says which
        own = attributes_of(self._owner) | {"self": freezer.inherited(self._owner)}
        own["inputs"] = own.get("inputs"), self._inputs
        contents |= freezer.frozen(_OBJECT, own)
        if self._settled < len(self._scopes):  # the object holds a new class or module
            return self.changes()
        if (_OBJECT, "self") not in self._first:
            self._first = contents | self._first
        first = self._first
        return {p: contents.get(p) for p in first | contents if contents.get(p) != first.get(p)}

    def _variables(self, freezer: Freezer) -> dict[Place, Hashable]:
        contents: dict[Place, Hashable] = {}
        for number, (prefix, scope, names) in enumerate(self._scopes):  # it grows meanwhile
            held = attributes_of(scope) if names is None else scope
            values = {prefix + name: held[name] for name in names or held if name in held}
            values = _enclosed(values.values()) | values if names is None else values
            contents |= (part := freezer.frozen(number, values))
            if number == self._settled:
                self._first, self._settled = self._first | part, number + 1
        return contents

    def _reach(self, holder: type | ModuleType) -> None:
        if isinstance(holder, ModuleType):
            if holder not in self._modules:
                self._take_module(holder)
        elif id(holder) not in self._taken:
            self._taken[id(holder)] = set()
            self._scopes.append((f"{holder.__name__}.", holder, None))

    def _take_module(self, module: ModuleType) -> None:
        self._modules[module] = None
        name, variables, names = module.__name__, vars(module), self._mentioned
        if is_pure(name) and not self.is_own(name):  # the watch judges its code
            code = (n for n in names if callable(v := variables.get(n)) or type(v) is ModuleType)
            names = names.difference(code)
        elif names & _BY_NAME and name.partition(".")[0] not in sys.stdlib_module_names:
            names = names.union(attributes_of(module))
        self._take(f"{name}.", variables, names)

    def _take(self, prefix: str, variables: dict[str, Any], names: set[str]) -> None:
        taken = self._taken.setdefault(id(variables), set())
        if new := sorted(names - taken):
            taken.update(new)
            self._scopes.append((prefix, variables, new))


def _enclosed(members: Iterable[object]) -> dict[str, object]:
    """The cells of the methods among `members`, so that a warning can name them."""
    methods = (each for each in members if type(each) is FunctionType and each.__closure__)
    pairs = (
        zip(m.__code__.co_freevars, m.__closure__ or (), strict=True)
        for m in methods
        if not is_pure(m.__globals__.get("__name__", ""))
    )
    return dict(chain.from_iterable(pairs))


def _imported(code: CodeType, package: str) -> Iterator[ModuleType]:
    """The modules that `code` may import itself, also relative to its `package`."""
    packages = ["", *accumulate(f"{part}." for part in package.split(".") if part)]
    for name in code.co_names:
        # `import time` binds a variable, and `self.time` does not.
        is_attribute = name in sys.stdlib_module_names and name not in code.co_varnames
        for full in name.partition(".")[0], *(each + name for each in packages):
            if not (is_attribute and full == name) and (module := sys.modules.get(full.strip("."))):
                yield from [module] * isinstance(module, ModuleType)
