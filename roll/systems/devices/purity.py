"""Which parts of Python only compute on their arguments. All else may keep a state unseen."""

import re
import sys
from functools import cache
from types import ModuleType
from typing import Any

_MODULES = """abc array base64 binascii bisect builtins cmath codecs collections contextlib copy
copyreg csv dataclasses datetime decimal difflib encodings enum fnmatch fractions functools
genericpath graphlib hashlib heapq hmac html ipaddress itertools json keyword math numbers operator
pathlib posixpath pprint queue random re reprlib roll shlex sre statistics string struct textwrap
types typing unicodedata weakref weakrefset zlib"""
_PARTS = """io.BytesIO io.StringIO posix.fspath posix._path_normpath posix._path_splitroot_ex
sys.intern sys.exc_info thread.RLock thread.allocate_lock thread.get_ident thread.lock
threading.BoundedSemaphore threading.Condition threading.Event threading.RLock threading.Semaphore
urllib.parse uuid.UUID"""
_PURE = re.compile(rf"_?({'|'.join(map(re.escape, f'{_MODULES} {_PARTS}'.split()))})(\.|$)")
_IMPURE = re.compile(
    r"builtins\.(__import__|breakpoint|eval|exec|globals|input)$"
    r"|threading\.Condition\.wait$"
    r"|datetime\.\w+\.(now|today|utcnow)$|decimal\.[gs]etcontext$|functools\..*\.cache_(clear|info)$"
)
"""The exceptions within the pure modules. A step that waits is served by another thread."""
_ONE_WAY = re.compile(
    r"builtins\.print$|_?warnings\.warn$|time\.sleep$|importlib\._bootstrap\.|roll\.base\."
    r"|logging\.(\w+\.)?(getLogger|isEnabledFor|log|debug|info|warning|error|exception|critical)$"
)
"""A step learns nothing from these. `roll.base` has our signal handlers, which interrupt steps."""


@cache
def is_pure(name: str) -> bool:
    """Whether the function, class or module of this dotted `name` is known to be pure.

    The functions of Python that it calls are judged by their own names.
    """
    return bool(_PURE.match(name)) and not _IMPURE.match(name.lstrip("_"))


@cache
def is_one_way(name: str) -> bool:
    """Whether the function `name` may change the world, but tells its caller nothing of it."""
    return bool(_ONE_WAY.match(name))


def is_console(value: object) -> bool:
    return value is not None and (value is sys.stdout or value is sys.stderr)


def dotted_name(function: Any) -> str:
    """The full name of a function of C. A method is named after the class that defines it."""
    owner, name = function.__self__, function.__name__
    if owner is None or isinstance(owner, ModuleType):
        module = function.__module__ or getattr(owner, "__name__", "builtins")
        return f"{module}.{name}"
    kinds = (*(owner if isinstance(owner, type) else type(owner)).__mro__, type)
    return next((f"{k.__module__}.{k.__name__}.{name}" for k in kinds if name in vars(k)), name)
