"""The learner `kv`: a Mealy machine on a classification tree [KV94].

A state is a leaf of the tree, and an inner node holds an experiment: inputs whose outputs tell the
states below it apart. The target of a transition is found by sifting its word down the tree. A
counterexample splits a leaf, at a breakpoint that a binary search finds [RS93]. States are only
made for words that an experiment tells apart, so there are never more than the system has.

Each query costs steps of a device, so the tree is lazy, and the hypothesis is usable at all times.
It lacks the transitions that were not asked about yet. The target of an unsifted transition is a
guess, which is checked before a counterexample is analysed and before the hypothesis is closed.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from itertools import islice

from roll.automata.machine import states_of
from roll.kit import Tree, Word
from roll.systems.contracts import MealyLearnerSetup
from roll.systems.hypothesis import MealyHypothesis
from roll.systems.learners.query_order import QueryOrder, Transition

_SAME_STATE = -1
_FEWEST_PRECEDENTS, _USUAL_SHARE = 2, 0.75
"""A target is guessed once so many like transitions, and this share of them, have led there."""
_SHORT = 30
"""Inputs of a counterexample up to which shortening it costs more steps than it saves."""
_MOST_BLOCKS = 6
"""Shortening cuts a word into at most so many blocks, since finer ones take many more queries."""


class KearnsVazirani:
    def __init__(self, setup: MealyLearnerSetup[None]) -> None:
        self._system, self._model = setup.system, MealyHypothesis()
        # The empty experiment asks for the context, so that a state knows which inputs it allows.
        self._tree: Tree[Word] = Tree(setup.inputs, self._outcomes, (), lazy=True)
        self._model.experiments = self._tree.experiments
        self._order = QueryOrder(self._model, len(setup.inputs))
        self._unsifted: dict[Transition, None] = {}
        self._contexts = [self._system.run(()).context]
        self._targets: defaultdict[Hashable, Counter[int]] = defaultdict(Counter)
        """Where an input with an output has led so far."""

    def hypothesis(self) -> MealyHypothesis:
        return self._model

    def advance(self) -> bool:
        count = self._system.batch
        transitions = self._order.take(count) or list(islice(self._unsifted, count))
        self._ask(transitions, may_guess=True)
        return bool(transitions)

    def refine(self, word: Word) -> None:
        outputs = self._system.run(word).outputs
        while (length := self._first_error(word, outputs)) is not None:
            short = self._shortened(word[:length])
            if (length := self._first_error(short, self._system.run(short).outputs)) is not None:
                self._split(short[:length])

    def _ask(self, transitions: Sequence[Transition], *, may_guess: bool = False) -> None:
        """Find their outputs and targets."""
        model, outputs = self._model, {}
        self._system.prefetch((*model.access[state], letter) for state, letter in transitions)
        for state, letter in transitions:
            word = (*model.access[state], letter)
            answer = self._system.run(word)
            output = answer.outputs[-1] if len(answer.outputs) == len(word) else None
            if output is None or answer.context is None:
                model.ends[state][letter] = output
            elif may_guess and (target := self._usual_target(state, letter, output)) is not None:
                model.connect(state, letter, output, target)
                self._unsifted[state, letter] = None
            else:
                outputs[state, letter] = output
        self._tree.sift(list(outputs))
        for (state, letter), output in outputs.items():
            self._connect(state, letter, output)

    def _outcomes(self, tests: Sequence[tuple[Word, Word]]) -> list[Hashable]:
        self._system.prefetch(word + experiment for word, experiment in tests)
        outcomes: list[Hashable] = []
        for word, experiment in tests:
            answer = self._system.run(word + experiment)
            outcomes.append(answer.outputs[len(word) :] if experiment else answer.context)
        return outcomes

    def _usual_target(self, state: int, letter: int, output: str) -> int | None:
        """Where a new transition probably leads: a refused input mostly stays, for example."""
        targets = self._targets.get((self._contexts[state], letter, output))
        if not targets or letter in self._model.rows[state]:
            return None
        [(target, times)] = targets.most_common(1)
        if times < max(_FEWEST_PRECEDENTS, _USUAL_SHARE * targets.total()):
            return None
        return state if target == _SAME_STATE else target

    def _connect(self, state: int, letter: int, output: str) -> None:
        """Copy a sifted transition from the tree, and the states that the tree has gained."""
        for word in self._tree.words[len(self._contexts) :]:
            self._contexts.append(self._system.run(word).context)
            self._model.add_state(word)
        target = self._tree.rows[state][letter]
        targets = self._targets[self._contexts[state], letter, output]
        targets[_SAME_STATE if target == state else target] += 1
        self._unsifted.pop((state, letter), None)
        self._model.connect(state, letter, output, target)

    def _first_error(self, word: Word, outputs: Sequence[str]) -> int | None:
        """The length up to the first wrong output, after sifting the transitions on the way."""
        rows, ends, state = self._model.rows, self._model.ends, 0
        for length, (letter, output) in enumerate(zip(word, outputs, strict=False), 1):
            is_known = letter in rows[state] or letter in ends[state]
            if not is_known or (state, letter) in self._unsifted:
                self._ask([(state, letter)])
            guess, state = rows[state].get(letter) or (ends[state][letter], -1)
            if guess != output:
                return length
        return None

    def _shortened(self, word: Word) -> Word:
        """A long counterexample gives a long experiment, which every later sift would pay for."""
        size = len(word) // 2
        while len(word) > _SHORT and size >= len(word) // _MOST_BLOCKS:
            for start in range(0, len(word) - size, size):
                shorter = word[:start] + word[start + size :]
                guess = self._model.outputs(shorter)
                outputs = self._system.run(shorter[: len(guess)], guess).outputs
                if outputs != guess:
                    word = shorter[: len(outputs)]
                    size = min(size, len(word) // 2)
                    break
            else:
                size //= 2
        return word

    def _split(self, word: Word) -> None:
        """Add a state, given that just the last output for `word` is wrong.

        The search for the breakpoint starts at the end, since short experiments are cheap.
        """
        model = self._model
        states, guess = states_of(model.rows, word[:-1]), model.outputs(word)

        def agreement(at: int) -> int:
            """How much of `word` is right, with the state's own word for its first `at` letters."""
            access = model.access[states[at]]
            expected = model.outputs(access) + guess[at:]
            outputs = self._system.run(access + word[at:], expected).outputs
            return len(word) if outputs == expected else at + len(outputs) - len(access) - 1

        low, high, stride = 0, len(word) - 1, 1
        while high - low > 1:
            middle = max(high - stride, (low + high) // 2)
            if agreement(middle) == len(word):
                high, stride = middle, stride * 2
            else:
                low = middle
        source, letter, old = states[low], word[low], states[high]
        self._tree.split(source, letter, word[high : agreement(low) + 1])
        for state, row in enumerate(model.rows):
            self._unsifted.update(((state, a), None) for a, move in row.items() if move[1] == old)
        self._connect(source, letter, guess[low])
