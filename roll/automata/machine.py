"""Mealy machines as the searches see them."""

from collections.abc import Iterable, Sequence

from roll.words import Lasso

Row = dict[int, tuple[str, int]]
"""The transitions of one state: each input's number with its output and its target."""

Machine = Sequence[Row]
"""State 0 is initial. A transition may be missing: unknown as yet, or not allowed."""

Ends = Sequence[dict[int, str | None]]
"""For each state the inputs that leave the assumptions: the output, or None if not to be sent."""

Outputs = tuple[str, ...]


def outputs_of(machine: Machine, word: Iterable[int], state: int = 0) -> Outputs:
    """The answer to `word`, as far as `machine` has transitions for it."""
    outputs = []
    for letter in word:
        if (move := machine[state].get(letter)) is None:
            break
        output, state = move
        outputs.append(output)
    return tuple(outputs)


def states_of(machine: Machine, word: Iterable[int], state: int = 0) -> list[int]:
    """The state before each letter of `word` and after the last, as far as there are any."""
    states = [state]
    for letter in word:
        if (move := machine[states[-1]].get(letter)) is None:
            break
        states.append(move[1])
    return states


def successors(machine: Machine) -> list[list[int]]:
    return [[target for _, target in row.values()] for row in machine]


def along(machine: Machine, lasso: Lasso) -> Machine:
    """The part of `machine` that reads `lasso` and nothing else."""
    word, rows = lasso.prefix + lasso.period, list[Row]()
    numbers, state, position = {(0, 0): 0}, 0, 0
    while len(rows) < len(numbers):
        rows.append({})
        if position < len(word) and word[position] in machine[state]:
            letter = word[position]
            output, state = machine[state][letter]
            position += 1
            if position == len(word) and lasso.period:
                position = len(lasso.prefix)
            rows[-1][letter] = output, numbers.setdefault((state, position), len(numbers))
    return rows


def predicted(machine: Machine, ends: Ends, word: Sequence[int]) -> Outputs:
    """The answer to `word`, with the output that ends the run, if one does."""
    outputs = outputs_of(machine, word)
    if len(outputs) == len(word):
        return outputs
    last = ends[states_of(machine, word)[-1]].get(word[len(outputs)])
    return outputs if last is None else (*outputs, last)
