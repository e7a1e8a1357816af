"""An identity follows the data that configures an object, and not what a run does to it."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from types import SimpleNamespace

import pytest

import roll
from roll.queries.fingerprint import Fingerprint
from roll.queries.identity import note_run, of_object

SOURCE = """
import collections, dataclasses, decimal, enum, functools, heapq, pathlib, random, re, tempfile
import threading, time, types, typing

class Mode(enum.Enum):
    STRICT, LAX = 1, 2

class Bits(enum.Flag):
    A, B = 1, 2

@dataclasses.dataclass
class Config:
    size: int
    tags: set = dataclasses.field(default_factory=set)

class Pair(typing.NamedTuple):
    left: object

class Slotted:
    __slots__ = ("value",)
    def __init__(self, value): self.value = value

class Inner:
    def __init__(self, limit, shared):
        self.limit, self.out, self.count, self.me = limit, shared, 0, self
    def push(self, x):
        self.count += 1
        self.out.append(x)

def note(where, x): where.append(x)
SEEN, TABLE = [], {"a": 1}

class Device:
    def __init__(self, given):
        self.given = given
        self.log, self.heap, self.alias, self.passed, self.shared = [], [], [], [], []
        self.counts, self.queues, self.memo = {"a": 0}, {"a": collections.deque()}, {}
        self.read = collections.defaultdict(int)
        self.inner, self.stats = Inner(given, self.shared), types.SimpleNamespace(calls=0)
        self.lock, self.random = threading.Lock(), random.Random()
        self.birth = [time.time(), tempfile.mktemp()]
        self.folder = pathlib.Path(tempfile.mktemp(prefix="mine"))
        self.files = [self.folder]
    def reset(self):
        self.size, self.fresh = 0, [self.given]
    @functools.cached_property
    def lazy(self): return [1]
    def step(self, x, history=[]):
        self.log.append((x, self.given))
        self.memo[len(self.log)] = self.given
        self.counts[x] += TABLE.get(x)
        for queue in self.queues.values():
            queue.append(x)
        heapq.heappush(self.heap, len(self.log))
        mine = self.alias
        mine.append(self.lazy)
        note(self.passed, x)
        self.inner.push(x)
        self.stats.calls += self.read[x] + 1
        SEEN.append(Bits.A | Bits.B)
        history.append(x)
        return "ok"
"""
GIVEN = [
    *("Mode.STRICT", "Mode.LAX", "Bits.A", "Bits.A | Bits.B", "[1, 2]", "[2, 1]", "[[Mode.LAX]]"),
    *("{'a', 'b', 'c'}", "{'a', 'b'}", "{'a': 1, 'b': 2}", "{'a': 2, 'b': 1}", "{Mode.LAX: 1}"),
    *("dict.fromkeys({'x', 'y', 'z'})", "frozenset(Mode)", "frozenset([Mode.LAX])"),
    *("Config(1)", "Config(2)", "Config(1, {'p', 'q'})", "Pair([1])", "Pair([2])"),
    *("Slotted(1)", "Slotted(2)", "Inner(1, [])", "Inner(2, [])", "range(3)", "range(4)"),
    *("types.SimpleNamespace(a=1)", "types.SimpleNamespace(a=2)", "int", "float"),
    *("collections.deque(maxlen=1)", "collections.deque(maxlen=2)", "bytearray(1)"),
    *("pathlib.Path('a')", "pathlib.Path('b')", "re.compile('a')", "re.compile('b')"),
    *("decimal.Decimal(1)", "decimal.Decimal(2)", "functools.partial(max, 1)"),
    *("functools.partial(max, 2)", "(lambda n: lambda: n)([1])", "(lambda n: lambda: n)([2])"),
]


@pytest.fixture
def scope():
    scope = {"__name__": "mine"}
    sys.modules["mine"] = type(sys)("mine")  # dataclasses look for it
    exec(SOURCE, scope)
    yield scope
    del sys.modules["mine"]


def test_each_argument_counts(scope):
    identities = [Fingerprint(eval(f"Device({given})", scope)).text for given in GIVEN]
    alike = [
        given for given, each in zip(GIVEN, identities, strict=True) if identities.count(each) > 1
    ]
    assert not alike


def test_a_run_changes_nothing_and_a_later_edit_does(scope):
    device, twin = (scope["Device"]({"limit": [3]}) for _ in range(2))
    before = of_object("system", device)
    device.reset()
    device.step("a")
    note_run(before)
    device.step("a")
    assert of_object("system", device) == of_object("system", twin) == before
    device.given["limit"][0] = 4
    assert of_object("system", device) != before
    scope["TABLE"]["a"] = 2
    assert of_object("system", twin) != before


def test_the_same_in_every_process():
    script = f"{SOURCE}\nfrom roll.queries.identity import of_object\n"
    script += f"print(of_object('system', Device([{', '.join(GIVEN)}])))"
    command, environments = [sys.executable, "-c", script], [{"PYTHONHASHSEED": s} for s in "12"]
    first, second = (subprocess.check_output(command, env=os.environ | e) for e in environments)
    assert first == second


@pytest.mark.parametrize(
    "rest", ["", " using rules #0123456789ab", " using rules #0123456789ab with data #0123456789ab"]
)
def test_a_journal_of_an_earlier_release_is_confirmed_in_full_and_taken_over(tmp_path, rest):
    class Counter:
        def __init__(self, top):
            self.top = top

        def reset(self):
            self.n = 0

        def step(self, _):
            self.n += 1
            return self.n == self.top

    def replay(top, steps):
        options = {"inputs": "a", "journal": path, "settings": {"budget.steps": 120}}
        return roll.replay(Counter(top), "G output == false", (["a"] * steps, []), **options).stats

    path = tmp_path / "j.db"
    replay(200, 100)
    with closing(sqlite3.connect(path)) as database, database:
        old = f"system {Counter.__qualname__} #0123456789ab{rest}"
        database.execute("UPDATE system SET identity = ?", (old,))
    with pytest.raises(roll.InputError, match="stale: it has false after"):
        replay(99, 1)
    stats = replay(200, 100)
    assert (stats.journal_steps, stats.steps) == (100, 0)
    with pytest.raises(roll.InputError, match="code has changed, or its data"):
        replay(201, 1)


def test_a_journal_of_an_earlier_release_is_rewritten_for_a_system_with_more_inputs(tmp_path):
    def replay(inputs):
        system = SimpleNamespace(reset=int, step=str, inputs=inputs, enabled_inputs=inputs)
        return roll.replay(system, "G output != x", (["b", "c"], []), journal=path).stats

    path = tmp_path / "j.db"
    stored = replay(["b", "c"]).steps
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE system SET identity = 'system SimpleNamespace #0123456789ab'")
    for _ in range(2):
        assert replay(["a", "b", "c"]).journal_steps == stored == 2
