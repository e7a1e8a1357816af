"""Warnings about verdicts that may not mean what their author thinks."""

from collections.abc import Collection, Iterator, Sequence

from roll.automata.graph import reachable, reverse
from roll.automata.machine import Ends, Machine
from roll.automata.nba import accepting_components, edges_of
from roll.automata.paths import way_to
from roll.base.errors import suggestion
from roll.systems.properties.predicates import Predicate
from roll.systems.properties.product import Product, subsets
from roll.systems.properties.specification import Specification
from roll.systems.reports.spelling import listed, printable, spelled
from roll.words.spelling import quoted


def hint_for(name: str, known: Collection[str]) -> str:
    """The nearest of the `known` names, spelt so that it can be pasted into a formula."""
    hint = suggestion(name, known)
    nearest = next((each for each in known if hint == f'did you mean "{each}"?'), None)
    if nearest is not None:
        return f"did you mean {quoted(nearest)}?"
    return suggestion("", map(spelled, known))


def unseen_outputs(
    specification: Specification, outputs: Collection[str], slips: Collection[Predicate]
) -> Iterator[str]:
    """The names and members, other than `slips`, that a formula waits for and `outputs` lack."""
    abstraction = specification.abstraction
    for predicate in specification.predicates("output"):
        if predicate not in slips and not any(abstraction.holds(predicate, o) for o in outputs):
            if not abstraction.predicates:
                hint = hint_for(predicate.constant, set(map(abstraction.label, outputs)))
                yield printable(f"the output {quoted(predicate.constant)} was never seen; {hint}")
            elif predicate.relation in ("==", "in") and not specification.is_own(predicate):
                yield printable(f"no output was seen with {predicate}")


def unfinished_witness(names: Sequence[str], done: int) -> Iterator[str]:
    """A replay ran only `done` of the inputs `names` of its witness."""
    if done < len(names):
        where = f"after the inputs {listed(names[:done])}" if done else "at the start"
        yield printable(
            f"the witness was not replayed in full: {where}, {spelled(names[done])} is not "
            "enabled, or the assumptions rule it out"
        )


def vacuity(
    specification: Specification, machine: Machine | None, violated: int, *, is_all: bool
) -> Iterator[str]:
    """`machine` is what is known of the system, and `is_all` of it or just a part.

    So many properties are `violated` all the same, by a run that ends at a missing transition.
    """
    if violated and violated == len(specification.properties):
        return
    assumed = specification.assumed_automaton
    if not assumed.initial:
        cause = "no run of any system with these inputs satisfies the assumptions"
    elif (
        machine is None or Product(machine, assumed, specification.inputs.alphabet).nba.some_word()
    ):
        return
    elif not is_all:
        cause = "no run that was found satisfies the assumptions"
    elif specification.assumptions:
        cause = "no run of the system satisfies the assumptions"
    else:
        cause = "the model has no infinite run"
    yield f"{cause}, so every {'other ' * bool(violated)}property holds vacuously"


def dead_ends(specification: Specification, machine: Machine, ends: Ends) -> Iterator[str]:
    """The shortest way within the assumptions after which no run satisfies them.

    No verdict speaks of such runs, though they are deadlocks. A state with a transition that is
    neither in `machine` nor in `ends` is not fully known, and counts as a way out.
    """
    assumed, inputs = specification.assumed_automaton, specification.inputs.alphabet
    product = Product(machine, assumed, inputs)
    is_open = [len(row) + len(end) < len(inputs) for row, end in zip(machine, ends, strict=True)]
    exits = [part[0] for part in accepting_components(product.nba)]
    exits += [node for node, (state, _) in enumerate(product.pairs) if is_open[state]]
    live: dict[int, int] = {}
    for node in reachable(reverse(edges_of(product.nba)), exits):
        state, q = product.pairs[node]
        live[state] = live.get(state, 0) | 1 << q
    pairs, edges = subsets(machine, assumed)
    dead = {node for node, (state, states) in enumerate(pairs) if not states & live.get(state, 0)}
    if live and (way := way_to(edges, [0], dead)) is not None:
        what = "no run satisfies the assumptions" if specification.assumptions else "every run ends"
        yield (
            f"after the inputs {listed(inputs.names(way[0]))}, {what}, so no verdict covers what "
            "is still owed there; if that is a deadlock, `enabled_inputs` and `fair` show it"
        )


def gaps(machine: Machine, inputs: int) -> Iterator[str]:
    if missing := sum(inputs - len(row) for row in machine):
        yield (
            f"the model lacks {missing:,} of its {len(machine) * inputs:,} transitions; "
            "a run that ends there counts only if nothing could mend it"
        )
