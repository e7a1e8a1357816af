"""An identity changes with the code that the answers depend on, and with nothing else."""

import importlib
import sqlite3
import sys
from contextlib import closing
from pathlib import Path

import pytest

import roll
from roll.queries.identity import note_run, of_command, of_object
from roll.queries.journal import Journal
from roll.queries.journal_file import sealed
from roll.queries.user_code import identity_of, resolve
from tests.teachers.support import AB, FINITELY_MANY_B, learn
from tests.teachers.test_function import judge

RULES = "BAD = {'b'}\n\ndef good(v):\n    return not BAD & set(v)\n"
HARNESS = "import rules\n\ndef member(u, v):\n    return rules.good(v)\n"
FUNCTION = {"name": "function", "function": "harness.py:member", "alphabet": ["a", "b"]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    yield tmp_path
    forget(tmp_path)


def forget(folder):
    """As if a new process had started."""
    for name, module in list(sys.modules.items()):
        if str(folder) in repr(getattr(module, "__spec__", "")):
            del sys.modules[name]
    importlib.invalidate_caches()


def write(**files):
    for name, text in files.items():
        path = Path(name.replace("_in_", "/") + ".py")
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)


def configured(folder):
    forget(folder)
    return identity_of(None, "function", resolve("harness.py:member", "key", folder)[1])


def given(folder):
    forget(folder)
    return of_object("function", importlib.import_module("harness").member)


def program(folder):
    return of_command(["python3", "harness.py"], folder)


@pytest.mark.parametrize("identity", [configured, given, program])
@pytest.mark.parametrize(
    ("harness", "edited"),
    [
        (HARNESS, "rules"),
        ("from rules import BAD\ndef member(u, v): return not BAD & set(v)", "rules"),
        ("def member(u, v):\n import rules\n return rules.good(v)", "rules"),
        ("r = __import__('rules')\ndef member(u, v): return r.good(v)", "rules"),
        ("import middle\ndef member(u, v): return middle.good(v)", "rules"),
        ("from pack import good\ndef member(u, v): return good(v)", "pack_in_deep"),
        ("from loose import deep\ndef member(u, v): return deep.good(v)", "loose_in_deep"),
    ],
)
def test_the_imported_modules_count_and_no_others(folder, identity, harness, edited):
    write(harness=harness, rules=RULES, middle="from rules import *", other="")
    write(pack_in___init__="from .deep import good", pack_in_deep=RULES, loose_in_deep=RULES)
    before = identity(folder)
    write(other="x = 1")
    assert identity(folder) == before
    write(**{edited: RULES.replace("'b'", "'a'")})
    assert identity(folder) != before


def test_an_object_rests_on_the_classes_and_tables_of_its_module(folder):
    source = (
        "import functools, json\nTABLE = {'a': 1}\n@functools.cache\ndef cost(x): return TABLE[x]\n"
        "class Lift:\n @property\n def top(self): return cost('a') + 3\n"
        "class Harness:\n def reset(self): self.lift = Lift()\n"
        " def __call__(self, u, v): return self.lift.top > 0\n"
        "member = Harness()\nTIMEOUT = 60\n"
    )
    write(harness=source)
    before = given(folder)
    sys.modules["harness"].member.reset()
    note_run(before)
    assert of_object("function", sys.modules["harness"].member) == before
    for old, new, same in ("60", "90  # more", True), (": 1", ": 2", False), ("+ 3", "- 3", False):
        write(harness=source.replace(old, new))
        assert (given(folder) == before) == same


def test_code_that_was_edited_after_its_import_is_neither_the_old_nor_the_new(folder):
    write(harness=HARNESS, rules=RULES)
    old, member = given(folder), sys.modules["harness"].member
    write(rules=RULES.replace("'b'", "'a'"))
    assert len({old, of_object("function", member), given(folder)}) == 3


def test_each_folder_has_its_own_modules(folder):
    write(one_in_harness=HARNESS, one_in_rules=RULES)
    write(two_in_harness=HARNESS, two_in_rules=RULES.replace("'b'", "'a'"))
    members = [resolve("harness:member", "key", folder / name)[0] for name in ("one", "two", "one")]
    assert [member("", "a") for member in members] == [True, False, True]


def as_released(identity, target=None, **settings):
    """A journal that names its teacher as roll 0.1 did."""
    first = learn(target, settings, journal="j.db")
    with closing(sqlite3.connect("j.db")) as database, database:
        database.execute("UPDATE teacher SET identity = ?", (identity,))
    return first


def test_a_journal_of_the_first_release_resumes_and_then_covers_the_imports():
    write(harness=HARNESS, rules=RULES)
    first = as_released("function harness.py:member #2b326d11f343", teacher=FUNCTION)
    again = learn(None, {"teacher": FUNCTION}, journal="j.db")
    assert again.stats.journal_answers == first.stats.membership_queries
    write(rules=RULES + "# mended")
    with pytest.raises(roll.InputError, match=r"(?s)stale.* using rules #"):
        learn(None, {"teacher": FUNCTION}, journal="j.db")


@pytest.mark.skipif(sys.version_info[:2] != (3, 11), reason="the digest is of 3.11's code")
def test_the_digest_of_a_function_stays_as_journals_have_it(folder):
    write(harness=HARNESS, rules=RULES)
    assert given(folder).startswith("function member in memory #0d8253009327 using rules #")


def test_a_journal_that_digests_an_earlier_roll_is_checked_in_full():
    first = as_released("function NBA.accepts #0123456789ab", FINITELY_MANY_B.accepts)
    other = roll.NBA(AB, 1, [0], [0], [(0, 0, 0)])
    with pytest.raises(roll.InputError, match="stale: it has True"):
        learn(other.accepts, journal="j.db")
    again = learn(FINITELY_MANY_B.accepts, journal="j.db")
    assert again.stats.journal_answers == first.stats.membership_queries


def test_the_identity_of_a_function_follows_its_code_and_constants():
    def identity(source):
        scope = {"__name__": "mine"}
        exec(source, scope)
        return of_object("function", scope["f"])

    source = (
        "N = 3\ncalls = 0\ndef helper(v): return 'a' in v\n"
        "def make(x):\n def f(u, v):\n  global calls\n  calls += 1\n"
        "  return helper(v) and v.count(x) > N\n return f\nf = make('b')\n"
    )
    assert identity(source) == identity(f"# moved\n\n{source}unused = 1")
    for old, new in (
        ("N = 3", "N = 4"),
        ("'a' in", "'b' in"),
        ("make('b')", "make('a')"),
        (">", "<"),
    ):
        assert identity(source) != identity(source.replace(old, new))
    universal = roll.NBA(AB, 1, [0], [0], [(0, 0, 0), (0, 1, 0)])
    assert of_object("function", universal.accepts) != of_object(
        "function", FINITELY_MANY_B.accepts
    )


def test_counterexamples_of_an_earlier_release_are_used_again():
    calls = []

    def counted(hypothesis):
        return calls.append(hypothesis) or judge(hypothesis)

    learn(FINITELY_MANY_B.accepts, equivalent=counted, journal="j.db")
    with closing(sqlite3.connect("j.db")) as database, database:
        rows = database.execute("SELECT prefix, period FROM verdicts").fetchall()
        database.execute("DELETE FROM verdicts")
        rows = [sealed(f"an old digest {at}", *row) for at, row in enumerate(rows)]
        database.executemany("INSERT INTO verdicts VALUES (?, ?, ?, ?)", rows)
    calls.clear()
    learn(FINITELY_MANY_B.accepts, equivalent=counted, journal="j.db")
    assert len(rows) > len(calls) == 1


def test_a_journal_with_the_finer_letters_of_an_earlier_release_resumes():
    finer = roll.Alphabet(["!a & !b", "a & !b", "!a & b", "a & b"])
    with closing(Journal(Path("j.db"), "ltl FG a & FG b", finer)) as journal:
        journal.add([(roll.Lasso((), (3,)), True), (roll.Lasso((2,), (1, 0)), False)])
    first, second = (roll.learn(ltl="FG a & FG b", journal="j.db").stats for _ in range(2))
    assert (first.journal_answers, second.membership_queries) == (2, 0)
    with closing(Journal(Path("j.db"), "ltl FG a & FG b", finer)) as journal:
        assert len(journal.answers) == 2 + first.membership_queries
        assert all(member == (set(w.period) == {3}) for w, member in journal.answers.items())
