"""Finds a decomposition (u, v) of one word that a family accepts, or rejects [LCZL17, Sec. 7].

The paper builds a DFA for all decompositions u$v of the word and intersects it with one for the
family, which is quadratic in the period. But on an ultimately periodic word the leading automaton
ends in a cycle. The normalised decompositions are just the places on that cycle, each with a number
of turns around it. A progress automaton repeats a state after as many turns as it has states, so
finitely many turns decide, and all places can be tried in one sweep.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from roll.automata.dfa import DFA, Rows, normalised, visited
from roll.base.budget import checkpoint
from roll.families.scopes import Family, constant_verdict, scopes_of
from roll.words import Lasso, Word

_Turn = Callable[[int], int]
"""What one turn of the cycle does to a progress state."""
_SMALL_PROGRESS = 400
"""Up to so many transitions, being right on every rotation of a loop is cheap. It lets the
reduction find the regions of the language, without which a result can be many times as large."""


def find_decomposition(family: Family, word: Lasso, *, accepted: bool) -> Lasso | None:
    """A normalised decomposition of `word` with that verdict: `word` itself, else a shortest."""
    if not word.period:
        return None
    if family.verdict(word) is accepted:
        return word
    return shortest_decomposition(family, word, accepted)


def shortest_decomposition(family: Family, word: Lasso, accepted: bool) -> Lasso | None:
    """The one with the fewest turns, and of those the first. Linear in the cycle."""
    stem, loop = _earliest_cycle(family.leading.rows, word)
    found: list[tuple[int, int]] = []  # turns and place
    first = len(loop)  # the best place so far with a single turn
    for anchor, places in judging_anchors(family, Lasso(stem, loop)).items():
        if places[0] > first:
            break
        for turns, place in _turns_needed(family.progress[anchor], loop, places, accepted):
            if turns:
                found.append((turns, place))
            if turns == 1:
                first = min(first, place)
                break
    if not found:
        return None
    turns, place = min(found)
    return Lasso(stem + loop[:place], (loop[place:] + loop[:place]) * turns)


def is_misjudged(family: Family, word: Lasso, member: bool) -> bool:
    """Whether `family` has a wrong verdict on `word` that is worth a refinement.

    Its under-approximation accepts a word if it accepts every number of turns from one place. So a
    large progress automaton may reject the other places of a member, which spares it most states.
    """
    word = normalised(family.leading.rows, word.canonical())
    anchors = judging_anchors(family, word)
    wrong = (
        turns
        for anchor, places in anchors.items()
        for turns, _ in _turns_needed(family.progress[anchor], word.period, places, not member)
    )
    largest = max(family.progress[anchor].states for anchor in anchors) * len(family.alphabet)
    return all(wrong) if member and largest > _SMALL_PROGRESS else any(wrong)


def judging_anchors(family: Family, word: Lasso) -> dict[int, list[int]]:
    """The anchors that judge the period of the normalised `word`, each with its places there."""
    leading, scopes = family.leading, scopes_of(family)
    places: dict[int, list[int]] = {}
    path = visited(leading.rows, word.period[:-1], leading.run(word.prefix))
    for place, state in enumerate(path):
        places.setdefault(state, []).append(place)
    fitting = {scope for scope in set(map(scopes.get, places)) if scope and places.keys() <= scope}
    return {state: own for state, own in places.items() if scopes.get(state) in fitting}


def _earliest_cycle(rows: Rows, word: Lasso) -> Lasso:
    """The normalised decomposition with the shortest prefix, then the shortest period."""
    stem, loop = normalised(rows, word.canonical())
    letters, start, size = stem + loop, len(stem), len(loop)
    path = visited(rows, letters)
    transitions = list(zip(path, letters, strict=False))
    while start and transitions[start - 1] == transitions[start - 1 + size]:
        start -= 1
    return Lasso(letters[:start], letters[start : start + size])


def _turns_needed(
    progress: DFA, loop: Word, places: Sequence[int], accepted: bool
) -> Iterator[tuple[int, int]]:
    """Each place, after the fewest turns that get the verdict from there, or 0 if none do."""
    if (verdict := constant_verdict(progress)) is not None:
        yield from ((int(verdict == accepted), place) for place in places)
        return
    for place, turn in zip(places, _turns(progress, loop, places), strict=True):
        state, seen = turn(0), set[int]()
        while state not in seen and (state in progress.accepting) != accepted:
            checkpoint()
            seen.add(state)
            state = turn(state)
        yield 0 if state in seen else len(seen) + 1, place


def _turns(progress: DFA, loop: Word, places: Sequence[int]) -> Iterator[_Turn]:
    """The effect on `progress` of one turn from each place.

    With few places the rotated loop is simply run. With many, a turn is composed of two maps on all
    states, from the place to the end of the loop and from its start to the place, and one pass in
    each direction gives these for all places.
    """
    if len(places) <= progress.states:
        yield from (partial(progress.run, loop[place:] + loop[:place]) for place in places)
        return
    columns = {letter: [row[letter] for row in progress.rows] for letter in set(loop)}
    before = after = list(range(progress.states))
    endings = dict.fromkeys(places, after)
    for place in reversed(range(len(loop))):
        checkpoint()
        after = [after[state] for state in columns[loop[place]]]
        if place in endings:
            endings[place] = after
    for place, letter in enumerate(loop):
        checkpoint()
        if place in endings:
            yield [before[state] for state in endings[place]].__getitem__
        before = [columns[letter][state] for state in before]
