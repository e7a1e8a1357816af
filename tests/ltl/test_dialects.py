"""What users of Spot, Spin, Owl and NuSMV write."""

import random

import pytest

import roll
from roll import InputError, Limits
from roll.cli import main
from roll.formats.formulas import read_formulas
from roll.ltl import parse
from roll.ltl.letters import boolean_parts
from roll.teachers.formula import FormulaTeacher
from roll.words.formula import Propositions


def warnings_of(text):
    found = []
    parse(text, warn=found.append)
    return found


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("[] (n==1 -> <> done [0])", 'G("n == 1" -> F "done[0]")'),
        ('!output != "a b" U input = X', r'!"output != \"a b\"" U "input == X"'),
        ("output == U U U[0] W P[1] @ CS", '"output == U" U "U[0]" W "P[1]@CS"'),
        ("(x+1)*2 > y & (x&1) == 1 + z", '"(x + 1) * 2 > y" & "(x & 1) == 1 + z"'),
        ("G -x<-1 | x mod 2 = 0 | 2 > 1", 'G "-x < -1" | "x % 2 == 0" | 1'),
        ("len(c) > 0 & empty (c) & c?[m]", '"len(c) > 0" & "empty(c)" & "c?[m]"'),
        ("X > 2 & Flag[0] & GFx == 1", '"X > 2" & "Flag[0]" & G F "x == 1"'),
        ("next(n) = n", '"next(n) == n"'),
        ("X[3] a & X[0] b", "X X X a & b"),
        ("F[1..3] a", "X(a | X(a | X a))"),
        ("G [0:2] a", "a & X(a & X a)"),
        ("GF[2..] a | F[1,1] b", "G X X F a | X b"),
        ("X[2!] a | G[1..2!] b", "X[!] X[!] a | X[!](b & X[!] b)"),
        ("a and not b or c ==> d <==> e", "a & !b | c -> d <-> e"),
        ("NOT a AND b OR c XOR d", "!a & b | c ^ d"),
        ("G(not release) & F next and b", 'G(!"release") & F "next" & b'),
        ('a /* U\n */ & "#" // b\n | c # d\n -> e -- f', 'a & "#" | c -> e'),
        # These parsed before the words and comparisons were read, and keep their meaning.
        ("not & and | F or", '"not" & "and" | F "or"'),
        ("not Ub", '"not" U b'),
        ("next or Ub", '(X "or") U b'),
        ("not until Ub", '"not" U "Ub"'),
        ("a=1 * b=0 + Fc = 1", "a & !b | F c"),
        ("X[]a --> b", "X G a -> b"),
    ],
)
def test_spellings(text, same):
    assert parse(text) == parse(same)


def test_quoted_names_that_differ_are_two_propositions():
    assert parse('"n==1" & "n == 1"').propositions == ("n==1", "n == 1")


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        *((f"G(a -> {past})", 8, "past operators") for past in ["Y b", "O(b)", "H[1,2] b", "Z !b"]),
        ("G(a S b)", 5, "past operators"),
        ("a since b", 3, "past operators"),
        ("AG EF a", 1, "CTL"),
        ("{a; b}", 1, "PSL"),
        ("a U[0:2] b", 4, "only X, F and G take bounds"),
        ("F[3:1] a", 2, "write F[1..3]"),
        ("F[3] a", 2, "as in F[1..3]"),
        ("F[0:2]", 7, "not the end"),
        ("X[999999999] a", 1, "limits.states"),
        ("a < b < c", 7, "two sides"),
        ("a <- b", 3, 'not "<"'),
        ("G(a - b)", 5, 'not "-"'),
        ("globally(a)", 9, 'not "("'),
        ("G(x == )", 7, "expected an operand"),
        ("a /* b", 3, "comment is never closed"),
    ],
)
def test_what_is_not_read_is_named(text, column, cause):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert (caught.value.column, cause in caught.value.cause) == (column, True)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("G(REQ -> F GRANT)", 'GRANT is read as G RANT; write "GRANT"'),
        *((name, f'write "{name}"') for name in ["Grant", "FULL", "FIFO", "Go", "XMIT_2", "F_ok"]),
        ("G(bad -> ff)", "Owl means false"),
        ("tt U a", "Owl means true"),
        ("G(a -> Yb)", "past operators"),
        ("aUb", "write a U b"),
        ("G not Ready", 'write !"Ready"'),
        ("F n = 0", "write n == 0"),
        ("n=1 U n=2", "write n == 1"),
    ],
)
def test_a_likely_slip_gets_a_warning(text, warning):
    [found] = warnings_of(text)
    assert warning in found


def test_ordinary_formulas_get_no_warning():
    assert not warnings_of('GFa & XXp1 U Ftrue & F1 & a=1 & "GRANT" & "ff" & On & Floor == 1')


def test_the_strong_next_is_the_next_on_infinite_words():
    strong, weak = (roll.learn(ltl=f"G(a -> {x} b)", oracle="native") for x in ("X[!]", "X"))
    assert roll.equiv(strong.automaton, weak.automaton, oracle="native").holds


def test_words_and_formulas_agree_on_boolean_operators():
    rng = random.Random(0)
    signs = ["&", "and", "|", "or", "xor", "^", "->", "==>", "<->", "\\/"]
    for _ in range(200):
        operands = rng.choices(["a", "!a", "b[0]", "not b[0]", "n>1", "!n > 1"], k=4)
        text = "".join(f"{operand} {rng.choice(signs)} " for operand in operands) + "a=0"
        formula = parse(text)
        label = Propositions(formula.propositions, Limits()).parse(text)
        assert [label] == list(boolean_parts(formula).values()), text


def test_spot_agrees_on_bounds(spot):
    rng = random.Random(0)
    for _ in range(40):
        a, b = sorted(rng.choices(range(4), k=2))
        bounded = [f"X[{b}]", f"X[{a}!]", f"F[{a}..{b}]", f"G[{a}:{b}!]", f"F[{a}:]", f"G[{a}..$]"]
        text = "{} a U {} b & {} (a xor b)".format(*rng.choices(bounded, k=3))
        ours = FormulaTeacher(text, Limits()).automaton.dumps("hoa")
        assert spot.are_equivalent(spot.automaton(ours), spot.formula(text)), text


def test_a_comment_ends_with_its_line_in_the_identity_too():
    one, two = (FormulaTeacher(f"a # c{gap}& b", Limits()) for gap in " \n")
    assert one.identity != two.identity


def test_a_file_has_a_formula_on_each_line(tmp_path):
    path, warnings = tmp_path / "spec.ltl", []
    path.write_text("# all\n\nG a # b\n/* c\n */ ltl p { <> GRANT }\nLTLSPEC NAME q := F b;\n")
    lines = read_formulas(path, warn=warnings.append)
    assert [line[:2] for line in lines] == [(3, "G a"), (5, "<> GRANT"), (6, "F b")]
    assert warnings == [f'{path}:5:16: GRANT is read as G RANT; write "GRANT" for a proposition']


@pytest.mark.parametrize(
    ("text", "message"), [("G a\n\n  F &\n", r"ltl:3:5: expected"), ("# none\n", "no formula")]
)
def test_a_fault_in_a_file_has_its_line(tmp_path, text, message):
    (tmp_path / "spec.ltl").write_text(text)
    with pytest.raises(InputError, match=message):
        read_formulas(tmp_path / "spec.ltl")


def test_a_file_of_formulas_is_a_target(tmp_path, capsys):
    path = tmp_path / "spec.LTL"
    path.write_text("G(a -> F[0,2] b)\n")
    expected = roll.learn(ltl="G(a -> b | X b | X X b)", oracle="native").automaton
    assert roll.equiv(roll.learn(path, oracle="native").automaton, expected, oracle="native").holds
    assert roll.accepts(roll.complement(path, oracle="native").automaton, "cycle{a & !b}")
    with pytest.raises(InputError, match="is no automaton"):
        roll.load(path)
    path.write_text("G a\nF b\n")
    assert main(["learn", str(path), "--oracle", "native"]) == 0
    assert capsys.readouterr().out.count("--END--") == 2
    with pytest.raises(InputError, match="several formulas"):
        roll.learn(path)
    path.write_text("#define p (n > 0)\nnever { accept: do :: p od }")
    assert roll.learn(path, oracle="native").automaton.alphabet.propositions == ("p",)
