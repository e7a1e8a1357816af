"""The real RABIT.jar, when ROLL_RABIT_JAR names it."""

import shutil

import roll
from roll.testing import check_oracle
from roll_rabit.checker import Rabit
from tests.plugins.support import (
    FINITELY_MANY_B,
    RECORDED_PAIRS,
    assert_agrees,
    hard_pairs,
    is_clean,
    processes_in,
    random_pairs,
)


def test_one_jvm_answers_every_query(rabit_jar, scratch):
    with Rabit(rabit_jar) as rabit:
        assert is_clean(scratch)
        assert_agrees(rabit, hard_pairs())
        running = processes_in(scratch)
        assert_agrees(rabit, random_pairs(60))
        assert processes_in(scratch) == running
    assert is_clean(scratch)


def test_as_a_subprocess_on_paths_with_spaces(rabit_jar, scratch, tmp_path):
    with Rabit(shutil.copy(rabit_jar, tmp_path / "my $jar.jar"), transport="subprocess") as rabit:
        assert_agrees(rabit, RECORDED_PAIRS.values())
    assert is_clean(scratch)


def test_conformance(rabit_jar):
    check_oracle("rabit", complete=True, targets=[FINITELY_MANY_B])


def test_it_answers_in_the_default_chain(rabit_jar):
    result = roll.learn(FINITELY_MANY_B)
    assert result.status == "exact"
    assert "rabit" in result.stats.oracle_answers
    assert "native" not in result.stats.oracle_answers
