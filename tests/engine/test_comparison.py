import pytest

import roll

FINITE = "[0]\na,[0]->[1]\n[1]\n"
ENDLESS = "[0]\na,[0]->[0]\n[0]\n"


@pytest.mark.parametrize(
    ("relation", "a", "b", "warns"),
    [
        (roll.include, FINITE, ENDLESS, True),
        (roll.equiv, FINITE, FINITE, True),
        (roll.include, ENDLESS, ENDLESS, False),
    ],
)
def test_a_yes_for_want_of_infinite_words_says_so(relation, a, b, warns, caplog):
    assert relation(roll.loads(a), roll.loads(b), oracle="native")
    assert ("infinite word" in caplog.text) == warns
