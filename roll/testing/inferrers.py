"""The suite for inferrers."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from itertools import product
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
    that differ only late. A seed fixes the result. From enough examples of a simple language it
    must learn more than the examples.
    """
    values = {"inferrer": {**(options or {}), "name": name}}
    choice = Config(Settings().with_values(values), plugins).choice("inferrer", name)
    require_available(choice, "inferrer")
    for title, sample in _samples(Random(0)):
        with ExitStack() as stack, trial(f'the inferrer "{name}" on {title}', timeout):
            setup = InferrerSetup(options=choice.options, sample=sample)
            first, second = (list(checked(choice, setup, stack))[-1].dumps() for _ in range(2))
            expect(first == second, "two runs with one seed differ")
    with ExitStack() as stack, trial(f'the inferrer "{name}" on "starts with a"', timeout):
        alphabet = Alphabet("ab")
        short, long = (
            [Lasso(u, (v,)) for u in product((0, 1), repeat=n) for v in (0, 1)] for n in (3, 6)
        )
        sample = Sample({word.canonical(): word.prefix[0] == 0 for word in short}, alphabet)
        *_, result = checked(choice, InferrerSetup(options=choice.options, sample=sample), stack)
        new = (word for word in long if len(word.canonical().prefix) > 3)
        right = {word.prefix[0] for word in new if (word in result) == (word.prefix[0] == 0)}
        expect(len(right) == 2, "it only remembers the examples, and gives all others one answer")


def _samples(rng: Random) -> Iterator[tuple[str, Sample]]:
    for title, target in LANGUAGES.items():
        words = [random_lasso(rng, target.alphabet, 3).canonical() for _ in range(12)]
        yield title, Sample({word: word in target for word in words}, target.alphabet)
    late = {Lasso((), (0,)): False, Lasso((0,) * 9, (1,)): True}
    yield "words that differ only late", Sample(late, Alphabet("abc"))
    words = [random_lasso(rng, Alphabet("abcd"), 3).canonical() for _ in range(20)]
    examples = {word: 3 in word.period for word in words}
    yield "GF(p & q), with half of the valuations", Sample(examples, ["p", "q", "r"], [0, 5, 6, 7])
