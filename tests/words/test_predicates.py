import random

import pytest

import roll
from roll.base.bitset import mask_of, members
from roll.words import Alphabet
from roll.words.predicates import Predicates


@pytest.fixture(scope="module")
def valuations():
    names = " ".join(f'"p{i}"' for i in range(8))
    edges = " ".join(f"[{i}] 0 {{{i}}}" for i in range(8))
    condition = " & ".join(f"Inf({i})" for i in range(8))
    text = f"HOA: v1 Start: 0 AP: 8 {names} Acceptance: 8 {condition} --BODY-- State: 0 {edges}"
    alphabet = roll.loads(f"{text} --END--").alphabet
    assert len(alphabet) == 256
    return alphabet


def learned(alphabet, letters, truth, yes=0):
    asked = []

    def holds(letter):
        asked.append(letter)
        return bool(truth >> letter & 1)

    return Predicates(alphabet).learn(letters, holds, yes), asked


def test_a_conjunction_is_learned_from_one_of_its_letters(valuations):
    rng, true = random.Random(0), Predicates(valuations).propositions
    for _ in range(50):
        cube = everything = 2**256 - 1
        for letters in (literals := rng.sample(true, rng.randint(0, 8))):
            cube &= rng.choice([letters, ~letters])
        found, asked = learned(valuations, everything, cube, 1 << rng.choice(members(cube)))
        assert found == cube
        assert len(asked) <= 1 + 6 * len(literals)


@pytest.mark.parametrize("named", [False, True])
def test_any_predicate_is_right_on_the_letters_that_were_asked_about_once(valuations, named):
    rng, alphabet = random.Random(1), Alphabet(map(str, range(256))) if named else valuations
    for _ in range(20):
        letters, truth = rng.getrandbits(256), rng.getrandbits(256)
        found, asked = learned(alphabet, letters, truth)
        assert len(asked) == len(set(asked))
        assert not (found | mask_of(asked)) & ~letters
        assert found & mask_of(asked) == truth & mask_of(asked)
