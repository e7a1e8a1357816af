"""A learner: L* for the regular language of the words u$v with u·v^ω in the target."""

from itertools import count, product

from roll import DFA, FDFA, Hypothesis, Lasso, LearnerSetup

Word = tuple[int, ...]


class LStar:
    """Each suffix of a counterexample becomes a column, so the table need only be closed."""

    def __init__(self, setup: LearnerSetup[None]) -> None:
        self._alphabet, self._member = setup.alphabet, setup.member
        self._dollar = len(setup.alphabet)
        self._states: list[Word] = [()]
        self._columns: list[Word] = [()]
        self._family = self._closed()

    def hypothesis(self) -> Hypothesis:
        return Hypothesis(self._family)

    def refine(self, counterexample: Lasso) -> None:
        prefix, period = self._misjudged(counterexample)
        word = (*prefix, self._dollar, *period)
        self._columns += [word[i:] for i in range(len(word)) if word[i:] not in self._columns]
        self._family = self._closed()

    def _misjudged(self, counterexample: Lasso) -> Lasso:
        """A decomposition of the word on which the family is wrong, which this one need not be."""
        (prefix, period), member = counterexample.canonical(), self._member(counterexample)
        for size in count(1):
            for turns, cut, power in product(range(size), range(len(period)), range(1, size + 1)):
                before, after = period[:cut], period[cut:]
                lasso = Lasso(prefix + period * turns + before, (after + before) * power)
                if self._family.verdict(lasso) is (not member):
                    return lasso
        raise AssertionError("unreachable")

    def _row(self, word: Word) -> tuple[bool, ...]:
        return tuple(self._member.batch(self._lasso(word + column) for column in self._columns))

    def _lasso(self, word: Word) -> Lasso:
        if word.count(self._dollar) != 1:
            return Lasso((), ())  # an empty period is never a member
        at = word.index(self._dollar)
        return Lasso(word[:at], word[at + 1 :])

    def _closed(self) -> FDFA:
        """Close the table. Its DFA before `$` is the leading automaton, and after it, progress."""
        numbers = {self._row(state): number for number, state in enumerate(self._states)}
        moves = []
        for state in self._states:
            targets = []
            for letter in range(self._dollar + 1):
                targets.append(numbers.setdefault(self._row((*state, letter)), len(numbers)))
                if targets[-1] == len(self._states):
                    self._states.append((*state, letter))
            moves.append(targets)
        accepting = {number for row, number in numbers.items() if row[0]}

        def part(start: int) -> tuple[DFA, list[int]]:
            order = [start]
            for state in order:
                order += [
                    target for target in dict.fromkeys(moves[state][:-1]) if target not in order
                ]
            rows = [[order.index(target) for target in moves[state][:-1]] for state in order]
            return DFA(self._alphabet, rows, map(order.index, accepting & set(order))), order

        leading, states = part(0)
        return FDFA(leading, [part(moves[state][-1])[0] for state in states])
