"""The automaton of a formula, over the classes of valuations that its own edges tell apart.

Those can be far fewer than the formula's Boolean parts make, and a learner pays for each letter:
`F G p1 & … & F G p20` has two. The language cannot tell the valuations of such a class apart, so
one of them stands for all, also in a membership query and in the translation of the negation.

Masks of letters are many times as quick as BDDs. So the tableau runs on BDDs only if the Boolean
parts make very many classes, and only to find fewer.
"""

from contextlib import suppress
from functools import cache

from roll.automata import NBA
from roll.automata.nba import edges_of, of_edges
from roll.automata.operations import letter_classes
from roll.base.bitset import mask_of
from roll.base.errors import InputError
from roll.base.limits import Limits
from roll.base.work import Effort, OutOfEffort
from roll.ltl.letters import alphabet_of, boolean_parts
from roll.ltl.normal import Subformulas
from roll.ltl.syntax import Formula
from roll.ltl.translation import Tableau
from roll.words import Alphabet, labels
from roll.words.letters import label_of, of_classes

_FEW_CLASSES = 2048
"""So many are listed in a tenth of a second."""
_BDD_OPERATIONS = 30_000
"""What the tableau may do in about a second, which a formula then waits for its refusal."""


def classes_for(formula: Formula, limits: Limits) -> Alphabet:
    """Classes of valuations that the language cannot tell apart, within the limit of letters."""
    form = Subformulas(formula, labels.constant(True), boolean_parts(formula))
    parts = [form.letters[node] for node in form.below(form.roots[True]) if node in form.letters]
    with suppress(InputError):
        return alphabet_of(formula, parts, Limits(letters=min(_FEW_CLASSES, limits.letters)))
    with suppress(OutOfEffort):
        edges = Tableau(form, form.roots[True], Effort(_BDD_OPERATIONS)).edges()
        parts = [label for row in edges for label, _, _ in row]
    return alphabet_of(formula, parts, limits)


def with_fewest_letters(automaton: NBA) -> NBA:
    """`automaton` with each set of classes that no edge tells apart made into one."""
    old, edges = automaton.alphabet, edges_of(automaton)
    blocks = letter_classes(automaton)
    if len(blocks) == len(old):
        return automaton
    alphabet = of_classes(Alphabet, old.propositions or (), [label_of(old, b) for b in blocks])
    image = cache(lambda letters: mask_of(at for at, b in enumerate(blocks) if b & letters))
    edges = [{target: image(letters) for target, letters in row.items()} for row in edges]
    return of_edges(alphabet, edges, automaton.initial, automaton.accepting)
