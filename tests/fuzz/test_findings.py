"""What the fuzzer has found."""

import pytest

from roll import Alphabet, formats
from roll.words.syntax import parse_word
from tests.formats.support import agree, hoa, through
from tests.fuzz.targets import TARGETS


@pytest.mark.parametrize("name", TARGETS)
def test_each_target_takes_its_first_seed(name):
    target, seeds = TARGETS[name]
    target(seeds[0].encode())


def test_an_empty_name_is_no_letter():
    assert parse_word('""; cycle{a}', Alphabet("a")) == ([0], [1])


@pytest.mark.parametrize("guard", ["!tRue", "!falSe", '("(1)")'])
def test_a_proposition_that_looks_like_a_formula_survives_ba(guard):
    automaton = formats.loads(f"never {{ accept: do :: {guard} od }}")
    assert agree(automaton, through(automaton, "ba"))


@pytest.mark.parametrize("name", ["~b", "True"])
def test_a_proposition_that_looks_like_a_literal_survives_gff(name):
    body = "State: 0 [t] 1 State: 1 {0} [!0&1] 1"
    automaton = formats.loads(hoa(body, propositions=f'2 "b" "{name}"'))
    assert agree(automaton, through(automaton, "gff"))
