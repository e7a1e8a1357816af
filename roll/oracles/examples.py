"""The oracle `examples`: words that a user knows to be in or out."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from roll.automata.sample import Sample
from roll.base.errors import ConfigError
from roll.base.limits import Limits
from roll.contracts.component import OracleSetup
from roll.contracts.protocols import Membership, Query, Verdict
from roll.formats.examples import read_log
from roll.formats.examples.arguments import log_of_words
from roll.formats.examples.log import SIDES, Log, fault
from roll.oracles.options import Examples, ExamplesOptions
from roll.oracles.search import find_errors, length, refutation
from roll.words import Alphabet, Lasso


def confirmed_examples(given: Examples, alphabet: Alphabet, member: Membership) -> list[Lasso]:
    """The words of the examples, shortest first, if the teacher agrees on all."""
    if (log := _log_of(given, alphabet)) is None:
        return []
    words = [example.word for example in log.examples]
    for example, answer in zip(log.examples, member.batch(words), strict=True):
        if answer != example.member:
            cause = (
                f"{alphabet.format(example.word)} must be {SIDES[example.member]}, "
                f"but the teacher says that it is {SIDES[answer]}"
            )
            raise fault(cause, log.source, example)
    return sorted(dict.fromkeys(words), key=length)


def _log_of(given: Examples, alphabet: Alphabet) -> Log | None:
    if isinstance(given, str | os.PathLike):
        return read_log(given, Limits(), alphabet)
    if isinstance(given, Sample):  # it numbers the letters in its own way
        positive, negative = (map(given.spelled, side) for side in (given.positive, given.negative))
        return log_of_words(positive, negative, Limits(), alphabet)
    if not isinstance(given, Iterable) or isinstance(given, Mapping | bytes):
        raise ConfigError(
            f"examples={given!r:.80}: give a file, a list of accepted words, or a Sample"
        )
    words = list(given)
    return log_of_words(words, (), Limits(), alphabet) if words else None


class ExamplesOracle:
    def __init__(self, words: Sequence[Lasso], setup: OracleSetup[Any]) -> None:
        self._words, self._member = words, setup.member

    def check(self, query: Query) -> Verdict:
        count = len(self._words)
        if failed := find_errors(self._words, self._member, query.hypothesis, count):
            return refutation(query.hypothesis, failed)
        return Verdict.probable(f"agrees on {count:,} example{'s' * (count != 1)}")


def from_options(setup: OracleSetup[ExamplesOptions]) -> ExamplesOracle:
    if setup.options.path is None:
        raise ConfigError(str(setup.options.missing()))
    words = confirmed_examples(setup.options.path, setup.alphabet, setup.member)
    return ExamplesOracle(words, setup)
