"""An attribute `state` proves just if the steps touch nothing but data that is compared."""

import cProfile
import gc
import sys
import threading
from types import ModuleType

import pytest

import roll
from roll.systems.devices.snapshots import NoSnapshot, Snapshots
from tests.systems.support import QUICK, statuses

STORE = """
count, items = 0, []
def bump():
    global count
    count += 1
class Box:
    n = 0
"""
DEVICE = """
import abc, array, bisect, collections, contextlib, copy, ctypes, dataclasses, datetime, decimal
import enum, fractions, functools, hashlib, heapq, io, itertools, json, logging, math, mmap
import operator, os, pathlib, queue, random, re, socket, sqlite3, struct, sys, threading, time
import typing, warnings, weakref
import library, store
from store import bump
{setup}
class Device:
    state = "on"
    def reset(self): {reset}
    def step(self, x):
        {step}
"""


@pytest.fixture
def device(monkeypatch, tmp_path):
    def module(name, source, **variables):
        made = ModuleType(name)
        monkeypatch.setitem(sys.modules, name, made)
        vars(made).update(variables)
        exec(source, vars(made))
        return made

    def make(step, setup="", reset="pass"):
        module("store", STORE)
        module("library", STORE, __file__="/site-packages/library.py")
        source = DEVICE.format(setup=setup, reset=reset, step=step)
        return module("device", source, PATH=str(tmp_path / "data")).Device()

    monkeypatch.setenv("COUNT", "0")
    return make


def doubt(system, inputs=("a",)):
    snapshots = Snapshots(system, inputs)
    try:
        for steps in 3, 1:
            snapshots.reset()
            snapshots.checked()
            for _ in range(steps):
                snapshots.step(0, inputs[0])
                snapshots.checked()
    except NoSnapshot as cause:
        return str(cause)
    return None


HIDDEN = [
    ("open(PATH, 'a').close()", "", "io.open"),
    ("pathlib.Path(PATH).touch()", "", "posix."),
    ("os.path.exists(PATH)", "", "posix.stat"),
    ("list(map(os.system, []))", "", "posix.system"),
    ("os.environ['COUNT'] += '1'", "", "os.environ"),
    ("from os import getenv; getenv('COUNT')", "", "os.getenv"),
    ("sqlite3.connect(PATH).close()", "", "sqlite3.connect"),
    ("socket.socket", "", "socket.socket"),
    ("time.time()", "", "time.time"),
    ("datetime.datetime.now()", "", "datetime.now"),
    ("random.choice('ab')", "", "module random"),
    ("random.Random().random()", "", "without a seed"),
    ("random.SystemRandom().random()", "", "urandom"),
    ("decimal.getcontext().prec += 0", "", "getcontext"),
    ("threading.Thread()", "", "threading.Thread"),
    ("CELL.value += 1", "CELL = ctypes.c_int()", "CELL"),
    ("PAGE[0] += 1", "PAGE = mmap.mmap(-1, 1)", "PAGE"),
    ("BYTES[0] += 1", "BYTES = array.array('b', [0])", "BYTES"),
    ("next(IDS)", "IDS = itertools.count()", "IDS"),
    ("OWN.n = 1", "OWN = threading.local()", "OWN"),
    ("library.bump()", "", "library.bump"),
    ("library.count += 1", "", "library.count"),
    ("library.Box.n += 1", "", "library.Box"),
    ("store.count += 1", "", "store.count"),
    ("bump()", "", "count"),
    ("from store import items as mine; mine.append(x)", "", "store.items"),
    ("add(store)", "def add(where): where.count += 1", "store.count"),
    ("setattr(store, 'cou' + 'nt', 1)", "", "store.count"),
    ("globals()['n'] = 1", "", "globals"),
    ("global fresh; fresh = 1", "", "fresh"),
    ("math.mine = 1; math.mine += 0", "math.mine = 0", "math.mine"),
    ("type(self).n = 1", "", "Device.n"),
    ("note(x)", "def note(x, seen=[]): seen.append(x)", "note"),
    ("Mode.A.n = 1", "Mode = enum.Enum('Mode', 'A')", "Mode"),
    ("box().n += 1", "box = functools.cache(store.Box); box()", "box"),
    ("box().update(a=1)", "box = functools.lru_cache(lambda: {}); box()", "box"),
    ("logging.root.setLevel(logging.root.level)", "", "setLevel"),
]


@pytest.mark.parametrize(("step", "setup", "named"), HIDDEN)
def test_data_beside_the_attributes_is_named(device, step, setup, named):
    assert named in doubt(device(step, setup))


@pytest.mark.parametrize(
    ("setup", "reset", "step"),
    [
        ("A, B = object(), object()", "self.at = A", "self.at = B"),
        ("", "self.a, self.b = [], []", "self.a = self.b"),
        ("T = [[] for _ in range(99)]", "self.at = T[0]", "self.at = T[1]"),
        ("", "self.n = 1", "self.n = True"),
    ],
)
def test_equal_values_that_code_can_tell_apart(device, setup, reset, step):
    assert "leaves something out" in doubt(device(step, setup, reset))


def test_a_thread_may_serve_the_steps(device):
    setup = "IN, OUT = queue.Queue(), queue.Queue()\ndef serve(): [*map(OUT.put, iter(IN.get, 0))]"
    system = device("IN.put(x); OUT.get(); IN.task_done(); OUT.task_done()", setup)
    (server := threading.Thread(target=sys.modules["device"].serve)).start()
    try:
        assert "thread" in doubt(system)
    finally:
        sys.modules["device"].IN.put(0)
        server.join()


def test_an_input_may_hold_data(device):
    assert "`inputs`" in doubt(device("x.append(1)"), [[]])


RECORDS = """
class Base(abc.ABC, typing.Generic[typing.TypeVar("T")]): ...
@dataclasses.dataclass(slots=True)
class Job(Base):
    tags: list[str] = dataclasses.field(default_factory=list)
    @property
    def size(self): return len(self.tags)
class Pair(typing.NamedTuple):
    left: int
Bits = enum.Flag("Bits", "A B")
@functools.singledispatch
def size(x): return 0
@contextlib.contextmanager
def guard(): yield
double = functools.lru_cache(lambda x: 2 * x)
PATTERN, LOG = re.compile("a"), logging.getLogger("device")
"""


@pytest.mark.parametrize(
    ("held", "step"),
    [
        ("Job()", "self.held = dataclasses.replace(Job(), tags=[]); repr(self.held.size)"),
        ("Pair(1)", "self.held = Pair(2)._replace(left=1); collections.namedtuple('P', 'x')(1)"),
        ("Bits.A", "self.held = ~(Bits(2) | Bits['B']) & Bits.A; list(Bits)"),
        ("collections.deque([1], 2)", "self.held.rotate(); copy.deepcopy(self.held)"),
        ("collections.Counter(a=1), collections.defaultdict(list)", "self.held[0].most_common()"),
        ("collections.OrderedDict(a=1), {1, 2}", "self.held[0].move_to_end('a')"),
        ("[1]", "heapq.heapify(self.held); bisect.bisect(self.held, 1); sorted(x, key=str.upper)"),
        ("decimal.Decimal(1), fractions.Fraction(1)", "self.held[0] + 1, self.held[1] / 3"),
        ("datetime.date(2000, 1, 1)", "(self.held + datetime.timedelta(1)).isoformat()"),
        (
            "queue.Queue(), threading.RLock()",
            "q, _ = self.held; q.put(q.empty()); q.get(); q.task_done()",
        ),
        ("random.Random(0), io.StringIO('a')", "random.Random(1).choice('ab')"),
        ("weakref.ref(self), self.step, struct.Struct('b')", "self.held[2].pack(1)"),
        ("functools.partial(operator.add, 1)", "functools.reduce(max, map(self.held, [1, 2]))"),
        ("pathlib.PurePath('a')", "str(self.held / 'b'); os.path.join('a', 'b')"),
        ("0", "json.loads(json.dumps([1])); re.sub('b+', '', x); PATTERN.match(x); math.sqrt(4)"),
        ("0", "hashlib.sha256(x.encode()).hexdigest(); list(itertools.product(x, x))"),
        ("0", "size(x); double(x); self.time = store.count"),
        ("0", "with guard(), contextlib.suppress(queue.Empty): getattr(self, 'held')"),
        ("0", "print(x, file=sys.stderr); LOG.error(x); time.sleep(0); import colorsys"),
    ],
)
def test_plain_data_and_pure_helpers_keep_the_proof(device, held, step):
    assert doubt(device(step, RECORDS, f"self.time, self.held = 0, ({held})")) is None


def test_tracers_and_profilers_go_on_and_are_no_part_of_a_step(device):
    lines, calls, tracer = [], [], sys.gettrace()

    def trace(frame, event, _):
        lines.extend([frame.f_code.co_name] * (event == "line"))
        return trace

    system = device("self.n = 0", reset="self.n = 0")
    sys.settrace(trace)
    sys.setprofile(profiler := lambda *event: calls.append(1))
    try:
        assert (doubt(system), sys.getprofile()) == (None, profiler)
    finally:
        sys.setprofile(None)
        sys.settrace(tracer)
    assert "step" in lines
    with cProfile.Profile():
        before = sys.getprofile()
        assert (doubt(system), sys.getprofile(), gc.isenabled()) == (None, before, True)


def test_a_step_that_cannot_be_watched_proves_nothing(device):
    system, doubts = device("pass"), []
    sys.setprofile(lambda *event: doubts or doubts.append(doubt(system)))  # as a debugger's prompt
    sys.setprofile(None)
    assert "cannot be watched" in doubts[0]


def test_a_label_beside_a_file_proves_nothing_in_a_check_or_a_teacher(device):
    step = "with open(PATH, 'a') as file: return file.write(x) and file.tell() < 6"
    system = device(step, reset="open(PATH, 'w').close()")
    report = roll.check(system, "G output == true", inputs="a", settings=QUICK)
    assert statuses(report) == ["violated"]
    result = roll.learn(system, alphabet="a", settings={"oracle.explore.tests": 5})
    assert (result.status, result.automaton.accepts("", "a")) == ("probable", False)


@pytest.mark.parametrize("getter", ["1 / 0", "self.jobs.clear()", "[]", "time.time()"])
def test_a_property_state_does_no_harm(device, getter):
    step = "self.jobs.append(x); return len(self.jobs) > 2"
    step += f"\n    state = property(lambda self: {getter})"
    system = device(step, reset="self.jobs = []")
    [finding] = roll.check(system, "G output == false", inputs="a", settings=QUICK).findings
    assert (finding.status, finding.witness.prefix) == ("violated", ("a",) * 3)


def test_a_label_leaves_half_of_a_budget(device):
    system = device("self.state += 1", reset="self.state = 0")
    report = roll.check(system, "G output == None", inputs="a", settings={"budget.steps": 200})
    assert report.stats.method == "learning"
