from contextlib import suppress

import pytest

from roll import RollError
from tests.fuzz.targets import TARGETS

FINDINGS = []


@pytest.mark.parametrize("name", TARGETS)
def test_each_target_takes_its_first_seed(name):
    target, seeds = TARGETS[name]
    target(seeds[0].encode())


@pytest.mark.parametrize(("name", "data"), FINDINGS)
def test_what_the_fuzzer_found_is_read_or_refused(name, data):
    with suppress(RollError):
        TARGETS[name][0](data)
