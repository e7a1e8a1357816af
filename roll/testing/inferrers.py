"""The suite for inferrers."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from random import Random
from typing import Any

from roll.automata.sample import Sample
from roll.config.configuration import Config
from roll.config.life_cycle import require_available
from roll.config.settings import Settings
from roll.contracts.inference import InferrerSetup
from roll.engine.inference import checked
from roll.testing.cases import LANGUAGES, expect, random_lasso, trial
from roll.words import Alphabet, Lasso


def check_inferrer(
    name: str,
    options: Mapping[str, Any] | None = None,
    *,
    plugins: Iterable[object] = (),
    timeout: float = 60,
) -> None:
    """The inferrer ends by itself, and each of its automata agrees with the examples.

    The samples have named letters or propositions, some only words of one kind, and some words
    that differ only late. A seed fixes the result.
    """
    values = {"inferrer": {**(options or {}), "name": name}}
    choice = Config(Settings().with_values(values), plugins).choice("inferrer", name)
    require_available(choice, "inferrer")
    for title, sample in _samples(Random(0)):
        with ExitStack() as stack, trial(f'the inferrer "{name}" on {title}', timeout):
            setup = InferrerSetup(options=choice.options, sample=sample)
            first, second = (list(checked(choice, setup, stack))[-1].dumps() for _ in range(2))
            expect(first == second, "two runs with one seed differ")


def _samples(rng: Random) -> Iterator[tuple[str, Sample]]:
    for title, target in LANGUAGES.items():
        words = [random_lasso(rng, target.alphabet, 3).canonical() for _ in range(12)]
        yield title, Sample({word: word in target for word in words}, target.alphabet)
    late = {Lasso((), (0,)): False, Lasso((0,) * 9, (1,)): True}
    yield "words that differ only late", Sample(late, Alphabet("abc"))
    words = [random_lasso(rng, Alphabet("abcd"), 3).canonical() for _ in range(20)]
    examples = {word: 3 in word.period for word in words}
    yield "GF(p & q), with half of the valuations", Sample(examples, ["p", "q", "r"], [0, 5, 6, 7])
