"""Learn hidden automata from membership queries alone, then judge each result exactly.

python benchmarks/black_box.py FOLDER                 the automata in a folder, or in some files
python benchmarks/black_box.py FOLDER --examples 10   with so many accepted words, as from a log
python benchmarks/black_box.py --random 100           random LTL formulas; needs Spot
"""

import argparse
import signal
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from random import Random
from statistics import mean, median
from time import process_time
from typing import Any, NamedTuple

import roll
from roll.automata.membership import Acceptor

JUDGING_SECONDS = 15
MOST_WALKS = 20_000
"""Random walks in search of examples. In some automata few end in an accepting loop."""


class Outcome(NamedTuple):
    verdict: str
    warned: bool
    stats: roll.Stats
    seconds: float


def random_targets(count: int, seed: int) -> Iterator[tuple[str, roll.NBA]]:
    """Formulas over 3 or 4 propositions whose automata are nondeterministic, of 3 to 25 states."""
    import spot

    def all_targets() -> Iterator[tuple[str, roll.NBA]]:
        streams = [spot.randltl(width, seed=seed, tree_size=(15, 30)) for width in (3, 3, 4)]
        for formulas in zip(*streams, strict=False):
            for formula in formulas:
                automaton = spot.translate(formula, "BA")
                if 3 <= automaton.num_states() <= 25 and not spot.is_deterministic(automaton):
                    yield str(formula), roll.loads(automaton.to_str("hoa"))

    return islice(all_targets(), count)


def stored_targets(paths: list[Path]) -> Iterator[tuple[str, roll.NBA]]:
    for path in paths:
        files = sorted([*path.glob("*.hoa"), *path.glob("*.ba")]) if path.is_dir() else [path]
        yield from ((file.name, roll.load(file)) for file in files)


def anonymous(automaton: roll.NBA) -> roll.NBA:
    """The automaton over plain names, which tell a learner nothing about propositions."""
    names = roll.Alphabet(f"l{letter}" for letter in range(len(automaton.alphabet)))
    edges = automaton.transitions()
    return roll.NBA(names, automaton.states, automaton.initial, automaton.accepting, edges)


def logged_words(hidden: roll.NBA, count: int, random: Random) -> list[roll.Lasso]:
    """Up to `count` accepted words, each a random run that is cut where it first closes a loop."""
    moves: list[list[tuple[int, int]]] = [[] for _ in range(hidden.states)]
    for source, letter, target in hidden.transitions():
        moves[source].append((letter, target))

    def accepted_runs() -> Iterator[roll.Lasso]:
        for _ in range(MOST_WALKS):
            state = random.choice(sorted(hidden.initial))
            places, word = dict[int, int](), list[int]()
            while state not in places and moves[state]:
                places[state] = len(word)
                letter, state = random.choice(moves[state])
                word.append(letter)
            cut = places.get(state, len(word))
            if not hidden.accepting.isdisjoint(list(places)[cut:]):
                yield roll.Lasso(tuple(word[:cut]), tuple(word[cut:]))

    words: dict[roll.Lasso, None] = {}
    for word in accepted_runs():
        if len(words) == count:
            break
        words[word] = None
    return list(words)


@contextmanager
def cpu_limit(seconds: float) -> Iterator[None]:
    """Stop the run inside after so much CPU time, which other work on the machine does not use."""

    def stop(*_: object) -> None:
        raise roll.Stopped("out of CPU time")

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


class Warnings(list[str]):
    @roll.hookimpl
    def roll_event(self, event: object) -> None:
        if isinstance(event, roll.events.Warned):
            self.append(event.message)


def learned(hidden: roll.NBA, seconds: float, **options: Any) -> Outcome:
    """A run that sees a plain function, and whether its result is right."""
    alphabet, accepts, warnings = hidden.alphabet, Acceptor(hidden), Warnings()

    def member(prefix: tuple[str, ...], period: tuple[str, ...]) -> bool:
        return accepts(alphabet.lasso(prefix, period))

    start = process_time()
    with cpu_limit(seconds):
        result = roll.learn(member, alphabet=alphabet.letters, plugins=[warnings], **options)
    spent, verdict = process_time() - start, "unfinished"
    if result.status != "stopped":
        try:
            with cpu_limit(JUDGING_SECONDS):
                verdict = "wrong" if roll.kit.difference(result.automaton, hidden) else "right"
        except roll.Stopped:
            verdict = "undecided"
    return Outcome(verdict, bool(warnings), result.stats, spent)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("paths", nargs="*", type=Path, default=[])
    source.add_argument("--random", type=int, metavar="N")
    parser.add_argument("--examples", type=int, default=0, metavar="N")
    parser.add_argument("--seconds", type=float, default=15, help="of CPU time, for each run")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--learner")
    parser.add_argument("--oracle")
    arguments = parser.parse_args()
    seed, outcomes = arguments.seed, []
    options = {"seed": seed, "learner": arguments.learner, "oracle": arguments.oracle}
    count = arguments.random
    for name, target in random_targets(count, seed) if count else stored_targets(arguments.paths):
        hidden = anonymous(target)
        examples = logged_words(hidden, arguments.examples, Random(seed))
        outcomes.append(last := learned(hidden, arguments.seconds, examples=examples, **options))
        print(
            f"{last.verdict:10} {'warned' * last.warned:6} {last.stats.membership_queries:7,} "
            f"queries {last.stats.equivalence_queries:4} rounds {last.seconds:4.1f} s  {name}",
            flush=True,
        )
    if not outcomes:
        parser.error("there is no automaton to learn")
    queries = [outcome.stats.membership_queries for outcome in outcomes]
    verdicts = Counter(each.verdict + " with a warning" * each.warned for each in outcomes)
    print(
        f"of {len(outcomes)}: {', '.join(f'{n} {verdict}' for verdict, n in verdicts.items())}; "
        f"queries: mean {mean(queries):,.0f}, median {median(queries):,.0f}, "
        f"most {max(queries):,}; {sum(outcome.seconds for outcome in outcomes):.0f} s"
    )


if __name__ == "__main__":
    main()
