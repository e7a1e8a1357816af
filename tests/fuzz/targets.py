"""What the fuzzer drives. Each target may raise `RollError`; anything else is a finding."""

import io
import random
import sys
from contextlib import suppress
from pathlib import Path
from unittest import mock

from roll import Alphabet, InputError, Limits, formats, ltl
from roll.automata.align import align
from roll.config.configuration import Config
from roll.config.settings import Settings
from roll.formats.examples import read_log
from roll.formats.formulas import read_formulas
from roll.formats.text import decode
from roll.ltl.classes import classes_for
from roll.systems.reports import mealy
from roll.words.proposition_names import canonical
from roll.words.spelling import quoted
from roll.words.syntax import parse_word
from roll.words.terms import comparison_of
from tests.formats.never.claims import random_claim
from tests.formats.support import FORMATS, hoa, random_hoa
from tests.support import random_lasso, random_nba

LIMITS = Limits(states=200, letters=32, propositions=8, nesting=50)
ALPHABETS = [
    Alphabet(["a", "b c", "0"]),
    Alphabet(["(a)", "(!a)"]),
    formats.loads(hoa("State: 0 [0] 0 State: 1 [1] 1")).alphabet,
]
TESTS = Path(__file__).parent.parent


def _as_stdin(data):
    return mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))


def automata(data):
    """Whatever is read can be written, and is read back with the same language."""
    with _as_stdin(data):
        documents = list(formats.read("-", limits=LIMITS, warn=len))
    rng = random.Random(data)
    for document in documents:
        format = rng.choice(FORMATS)
        formats.render(document.fdfa or document.automaton, "dot", note=document.name)
        text = formats.render(document.automaton, format, note=document.name).decode()
        try:
            a, b = align(document.automaton, formats.loads(text))
        except InputError as error:
            raise AssertionError(format, data) from error
        for lasso in (random_lasso(rng, len(a.alphabet), 1, 2) for _ in range(3)):
            assert (lasso in a) == (lasso in b), (format, data)


def words(data):
    text = data.decode(errors="surrogateescape")
    for alphabet in ALPHABETS:
        with suppress(InputError):
            parse_word(text, alphabet)
            lasso = alphabet.parse(text)
            assert alphabet.parse(alphabet.format(lasso)) == lasso
        with suppress(InputError):
            alphabet.index(text)


def formulas(data):
    """A proposition is read back from its quoted name, and a term from its spelling."""
    text = data.decode(errors="surrogateescape")
    assert canonical(canonical(text)) == canonical(text)
    formula = ltl.parse(text, LIMITS, warn=len)
    classes_for(formula, LIMITS)
    for name in formula.propositions:
        comparison_of(name)
        assert ltl.parse(quoted(name)).propositions == (name,)


def formula_files(data):
    with _as_stdin(data):
        lines = read_formulas("-", LIMITS, warn=len)
    for line in lines:
        assert ltl.parse(line.text, LIMITS) == line.formula


def machines(data):
    """A Mealy machine is read back from its own DOT with the same answers."""
    with _as_stdin(data):
        model = mealy.read("-", LIMITS, len)
    with _as_stdin(model.dumps().encode()):
        again = mealy.read("-", LIMITS, len)
    word = random.Random(data).choices(again.inputs, k=4)
    assert again.run(word) == model.run(word), data


def examples(data):
    with _as_stdin(data):
        sample = read_log("-", LIMITS, finite=len(data) % 2 == 1).sample
    for word in sample.positive + sample.negative:
        assert sample.alphabet.parse(sample.spelled(word)) == word, data


def configurations(data):
    settings = Settings.from_text(decode(data, "roll.toml"), "roll.toml")
    if "plugins" not in settings.values:  # that table imports the modules that it names
        Config(settings)


def _written(format):
    rng = random.Random(0)
    some = [random_nba(rng, 2), random_nba(rng, 3), formats.loads(random_hoa(rng, 2))]
    return [formats.dumps(automaton, format, note="note") for automaton in some]


TARGETS = {
    "hoa": (
        automata,
        [
            *_written("hoa"),
            *(random_hoa(random.Random(seed), 2) for seed in range(4)),
            hoa('State: 0 "s" /* /**/ */ 0 0 {0} 0 0') + "HOA: v1 --ABORT--",
            hoa("State: [t] 0 {0} 0", acceptance="1 Fin(!0) | t & f"),
            hoa("State: 0 [0] 0", "properties: !univ-branch a.b: 1").replace("v1", "v1.1"),
            'HOA: v1.1 Alphabet: 2 "a" "b" Acceptance: 0 t --BODY-- State: 0 [!0] 0 --END--',
        ],
    ),
    "ba": (automata, [*_written("ba"), "a\\u002c,x->y\n% letter without a transition: b\n"]),
    "gff": (automata, _written("gff")),
    "never": (
        automata,
        [
            *_written("never"),
            "never { T: do :: atomic { x>1 -> assert(!(x>1)) } :: else -> break od; accept: skip }",
            *(random_claim(random.Random(seed)) for seed in range(6)),
            "never { c?[m,eval(x)]; P[0]@cs && P:x == 'a'; empty(c) || nfull(c); c_expr { f } }",
            "#define p (x > 1)\n#define f(a) a+1\n#include <m>\nbyte x; inline i() { x++ }\n"
            "proctype P() { i() }\n#if defined(p) && 2/1\nnever { p; f(x) }\n#else\n#endif",
        ],
    ),
    "json": (automata, [(TESTS / "formats/samples/finitely_many_a.v1.json").read_text()]),
    "words": (
        words,
        [
            'a; "b c"; cycle{0; (a)}',
            "!a & b; cycle{a -> (b xor 1) | ~c <-> true}",
            "not n == 1 and a[0]; cycle{P@cs or b=0 /* c */}",
        ],
    ),
    "ltl": (
        formulas,
        [
            'G(a -> F "b c") U X !d',
            "[]<>p && (q W r=0) xor F 1 <-> a R b",
            'X[2!] (x+1)*2 >= -y[0].z U G[0:2] P@cs ==> F[1..] o != "a b"',
            "not len(c) mod 2 = 0 and c?[m] /* c */ or (a -> b : c) < 'x' # d",
        ],
    ),
    "ltl-file": (
        formula_files,
        [
            "# c\nG a // d\n/* e\n*/ ltl p { [] n > 0 }\nLTLSPEC F b; -- f\n",
            "MODULE m\nVAR x : 0..1;\nLTLSPEC G(input in {a, b} ->\n output = 0) INVARSPEC x",
            '#inputs [a]\n(! oZ WU ia)\nltl { [] (iB ->\n output == "\\x41\\n") }',
        ],
    ),
    "mealy": (
        machines,
        [
            'digraph g { __start0 [shape=none]; __start0 -> a; a -> b [label="x / y"]\n'
            'b -> a [label="x/\\"z\\""]; a -> a [label="t / &lt;"] /* c */ }',
            "digraph { node [shape=box] 0 -> 1 [label=<a | b<br/>o>]; 1 -> 1 [label=<a<br/>p>] }",
            'digraph { a, b -> {c} [label="x | y/1\\nOther/2"] c -> a [label="G /x/3, y/4"] }',
            'digraph { a [label="a|x" shape=record] a -> a [label=i] __start0 -> a [label=""] }',
        ],
    ),
    "examples": (
        examples,
        [
            '# c\nin a; cycle{"b c"}\nout cycle{a} # d\n',
            "in: p & !q; cycle{q & p}\nout cycle{!p & !q}\n",
            'id;verdict;prefix;period\n1;good;a b;b\n2;0;;"a; b"\n',
            'word,label\n"a; cycle{b}",in\n',
            "1,0;0,0::1\n---\n0,1\n---\nG\n",
            "p,q\n---\n1,0;0,0\n---\n0,1\n---\nG,F\n---\nr,s\n",
            "in a; b # c\nout\nout b;\n",
            "events,label\na -> b,1\n,0\n",
        ],
    ),
    "config": (
        configurations,
        [
            'seed = 1\n[teacher]\nname = "automaton"\npath = "x"\n[limits]\nstates = 9',
            '[learner]\nname = "periodic"\nstructure = "table"\n[output]\npath = "y"\nas = "nba"',
            '[oracle]\nchain = ["quick", "native"]\n[oracle.native]\nstructural = false',
        ],
    ),
}
"""Each target's function and the texts to start from."""
