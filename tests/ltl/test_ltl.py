import random

import pytest

import roll
from roll import InputError, Limits
from roll.ltl import classes, parse
from roll.ltl.classes import classes_for
from roll.ltl.evaluation import Evaluator
from roll.ltl.letters import alphabet_of, masks_of
from roll.ltl.normal import NormalForm
from roll.ltl.translation import translate
from roll.teachers.formula import FormulaTeacher
from roll.words import labels
from tests.ltl.formulas import random_formula
from tests.support import random_lasso


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("[](p -> <>q)", "G(p -> F q)"),
        ("always (p implies eventually q)", "G(p -> F q)"),
        ("p V q && ()r || ~s", "((p R q) & X r) | !s"),
        (r"p /\ q \/ r <=> s", "((p & q) | r) <-> s"),
        ("p until q weakuntil r release s", "p U (q W (r R s))"),
        ("GFa U!b", "(G(F(a))) U (!(b))"),
        ("a xor b | c -> d -> e", "((a ^ b) | c) -> (d -> e)"),
        ("G(acquire -> F release) & F next", 'G("acquire" -> F "release") & F "next"'),
        ("next next U F1", '(X "next") U "F1"'),
        ("FALSE | a=0 | Xb.c", '0 | !a | X "b.c"'),
        ("□(a → ◇¬b)", "G(a -> F !b)"),
    ],
)
def test_spellings_and_precedence(text, same):
    assert parse(text) == parse(same)


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("", 1, "not the end"),
        ("G(a -> F & b)", 10, 'not "&"'),
        ("a b", 3, 'expected an operator, not "b"'),
        ("G(a U b", 2, "never closed"),
        ("a U b)", 6, "closes nothing"),
        ('F "a', 3, "quotation"),
        ("a U U b", 5, 'not "U"'),
        ("a $ b", 3, 'not "$"'),
        ("(" * 1001 + "a", 1001, "limits.nesting"),
    ],
    ids=lambda value: str(value)[:16],
)
def test_errors_point_at_the_column(text, column, cause):
    with pytest.raises(InputError) as caught:
        parse(text)
    assert caught.value.column == column
    assert cause in caught.value.cause


def test_a_deep_formula_does_not_recurse():
    teacher = FormulaTeacher("X" * 1500 + "a", Limits())
    assert teacher.automaton.states > 1500
    assert teacher.member([teacher.alphabet.lasso(["!a"] * 1500, ["a"])]) == [True]


@pytest.mark.parametrize(
    ("term", "joint", "letters"),
    [("F p#", "|", 2), ("GF p#", "|", 2), ("FG p#", "&", 2), ("G p#", "&", 2), ("q U p#", "|", 3)],
)
def test_letters_are_the_classes_that_the_automaton_tells_apart(term, joint, letters):
    text = joint.join(f"({term})".replace("#", str(index)) for index in range(20))
    result = roll.learn(ltl=text, oracle="native")
    assert (result.status, len(result.automaton.alphabet)) == ("exact", letters)
    assert result.automaton.states <= 2


@pytest.mark.parametrize(
    ("text", "most"),
    [
        ("GF(a <-> X[12] a)", 25),
        ("GF a & GF(b & X[9] a) & GF(a & X[9] !b)", 25),
        ("FG a & FG b & FG c & FG X d & FG X e", 3),
        ("G(a -> b | X b | X[2] b | X[3] b | X[4] b | X[5] b | X[6] b | X[7] b)", 8),
    ],
)
def test_the_tableau_is_linear_in_recurrences_persistences_and_deadlines(text, most):
    formula = parse(text)
    alphabet = classes_for(formula, Limits())
    assert translate(NormalForm(formula, alphabet, masks_of(formula, alphabet))).states <= most


@pytest.mark.parametrize("few", [1, 2048])
def test_the_language_cannot_tell_the_valuations_of_a_class_apart(monkeypatch, few):
    monkeypatch.setattr(classes, "_FEW_CLASSES", few)
    rng = random.Random(few)
    for _ in range(80):
        formula = parse(text := random_formula(rng, 10))
        teacher = FormulaTeacher(text, Limits()).narrowed()
        variables = list(map(labels.variable, range(len(formula.propositions))))
        valuations = alphabet_of(formula, variables, Limits())
        holds = Evaluator(formula, valuations)
        for _ in range(8):
            word = random_lasso(rng, len(valuations), 3, 3)
            same = teacher.alphabet.parse(valuations.format(word))
            assert holds(word) == (same in teacher.automaton) != (same in teacher.complement), text


def test_evaluation_and_both_translations_agree():
    rng = random.Random(0)
    for _ in range(400):
        teacher = FormulaTeacher(random_formula(rng, 9), Limits()).narrowed()
        words = [random_lasso(rng, len(teacher.alphabet), 3, 3) for _ in range(12)]
        for word, holds in zip(words, teacher.member(words), strict=True):
            assert (word in teacher.automaton) == holds != (word in teacher.complement)


def test_spot_confirms_translation_and_learning(spot):
    rng = random.Random(1)
    for _ in range(200):
        text = random_formula(rng, 9)
        automata = (
            FormulaTeacher(text, Limits()).automaton,
            roll.learn(ltl=text, oracle="native").automaton,
        )
        for automaton in automata:
            assert spot.are_equivalent(
                spot.automaton(automaton.dumps("hoa")), spot.formula(text)
            ), text
        opposite = roll.complement(ltl=text, oracle="native").automaton
        assert spot.are_equivalent(
            spot.automaton(opposite.dumps("hoa")), spot.formula(f"!({text})")
        )
