"""The properties of one check, under its assumptions."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from roll.automata.machine import Machine, Outputs
from roll.base.errors import InputError
from roll.base.limits import Limits, refusal
from roll.ltl import Formula
from roll.systems.properties.abstraction import Abstraction
from roll.systems.properties.fairness import FairAutomaton
from roll.systems.properties.formulas import Claim, atoms_of, conjunction, negation, recurring
from roll.systems.properties.guard import Guard
from roll.systems.properties.inputs import Inputs
from roll.systems.properties.predicates import Predicate, count_valuations
from roll.systems.properties.product import Product, bad_prefixes
from roll.systems.properties.shortest_lasso import shortest_lasso
from roll.systems.properties.step_automaton import StepAutomaton, TraceAutomaton
from roll.words import Lasso, Word


class Specification:
    """Automata are made when they are first needed."""

    def __init__(
        self,
        inputs: Inputs,
        properties: Sequence[Claim],
        assumptions: Sequence[Claim],
        fair: Sequence[str] = (),
        alternate: bool = False,
        limits: Limits = Limits(),  # noqa: B008
    ) -> None:
        # A report keeps this, and can be pickled even if the values of the inputs cannot.
        self.inputs = inputs._replace(values=inputs.names)
        self._alternate, self._limits = alternate, limits
        enabling = inputs.standstill is not None
        self.stated_assumptions, self.fair_names = assumptions, fair
        self.assumptions = [*assumptions, *(() if enabling else map(recurring, fair))]
        self.fair = [inputs.names.index(name) for name in fair if enabling and name in inputs.names]
        """The fair inputs that may be disabled. The others are among the `assumptions`."""
        self.assumed = conjunction(claim.formula for claim in self.assumptions)
        self.properties = [Property(claim, self) for claim in properties]
        self.abstraction = Abstraction(self.predicates("output"), enabling=enabling)
        on_inputs = self.predicates("input")
        self.of_input = [frozenset(p for p in on_inputs if p.holds(v)) for v in inputs.values]
        """For each input, the predicates that hold of it."""
        self.of_input += [frozenset()] * enabling
        self.assumes_outputs = bool(_predicates([self.assumed], "output"))
        self.may_block = self.assumes_outputs or (enabling and bool(assumptions))
        """Whether the system may have no run that counts after some prefix that does."""

    def predicates(self, side: str) -> list[Predicate]:
        claims = [*self.assumptions, *(each.claim for each in self.properties)]
        return _predicates([claim.formula for claim in claims], side)

    def is_own(self, predicate: Predicate) -> bool:
        """Whether only the system's own properties have `predicate`."""
        claims = [*self.assumptions, *(each.claim for each in self.properties)]
        given = [claim.formula for claim in claims if not claim.is_own]
        return predicate not in _predicates(given, predicate.side)

    def automaton(self, formula: Formula) -> StepAutomaton:
        if count_valuations(_predicates([formula], "output")) > self._limits.letters:
            raise InputError(refusal(self._limits, "letters", "classes of outputs"), "property")
        return StepAutomaton(formula, self.of_input, self.abstraction, self._alternate)

    def with_fairness(self, automaton: StepAutomaton) -> TraceAutomaton:
        return FairAutomaton(automaton, self.fair, self.abstraction) if self.fair else automaton

    def guard(self) -> Guard:
        return Guard(self.abstraction, (self.automaton(each.formula) for each in self.assumptions))

    @cached_property
    def assumed_if_fair(self) -> StepAutomaton:
        return self.automaton(self.assumed)

    @cached_property
    def assumed_automaton(self) -> TraceAutomaton:
        """The traces that count."""
        return self.with_fairness(self.assumed_if_fair)

    @cached_property
    def breach(self) -> StepAutomaton:
        """The traces that break an assumption."""
        return self.automaton(negation(self.assumed))


def _predicates(formulas: Sequence[Formula], side: str) -> list[Predicate]:
    predicates = (atom.predicate for formula in formulas for atom in atoms_of(formula))
    return [predicate for predicate in dict.fromkeys(predicates) if predicate.side == side]


class Property:
    def __init__(self, claim: Claim, specification: Specification) -> None:
        self.claim, self.specification = claim, specification
        self._accepted: dict[tuple[int, Word], bool] = {}

    @cached_property
    def good(self) -> StepAutomaton:
        return self.specification.automaton(self.claim.formula)

    @cached_property
    def violation_if_fair(self) -> StepAutomaton:
        """The traces that satisfy the assumptions and not the property."""
        parts = [self.specification.assumed, negation(self.claim.formula)]
        return self.specification.automaton(conjunction(parts))

    @cached_property
    def violation(self) -> TraceAutomaton:
        """Those of them that are fair."""
        return self.specification.with_fairness(self.violation_if_fair)

    def is_violated_by_loop(self, states: int, period: Word, outputs: Sequence[str]) -> bool:
        """Whether these steps, repeated for ever, violate it from `states` of the automaton."""
        automaton, specification = self.violation_if_fair, self.specification
        key = states, tuple(map(automaton.letter, period, outputs))
        if key not in self._accepted:
            self._accepted[key] = automaton.accepts_some(states, [], [1 << a for a in key[1]])
        enabled = specification.abstraction.enabled
        return self._accepted[key] and all(
            fair in period or not all(enabled(output) >> fair & 1 for output in outputs)
            for fair in specification.fair
        )

    def bad_prefix_in(self, machine: Machine) -> Word | None:
        """The shortest inputs after which nothing can mend the run, where that is a violation."""
        if self.specification.may_block:
            return None
        return next(bad_prefixes(machine, self.good, self.specification.assumed_if_fair), None)

    def lasso_in(self, machine: Machine, tries: int) -> Lasso | None:
        """A violating loop of `machine`: the shortest that so many `tries` find."""
        product = Product(machine, self.violation, self.specification.inputs.alphabet)
        return shortest_lasso(product, tries)

    def violations_in(self, machine: Machine, tries: int) -> Iterator[Lasso]:
        """A bad prefix, with an empty period, and then a loop; of each, if there is one."""
        if (word := self.bad_prefix_in(machine)) is not None:
            yield Lasso(word, ())
        if (lasso := self.lasso_in(machine, tries)) is not None:
            yield lasso

    def is_refuted(self, word: Word, outputs: Outputs, period: Word) -> bool:
        """Whether these inputs violate the property, whatever the system says after `outputs`.

        Without a `period`, whatever inputs follow too: any run can be continued fairly.
        """
        if period and self.specification.abstraction.enabling:
            return False  # the period may not stay enabled

        def may_accept(automaton: StepAutomaton) -> bool:
            if period:
                return automaton.may_accept(word, outputs, period)
            return bool(automaton.run(word, outputs)[-1])

        return not may_accept(self.specification.breach) and not may_accept(self.good)

    def refutation(self, word: Word, outputs: Outputs) -> Lasso | None:
        """The shortest part of an observed run that nothing can mend, if there is one.

        Where the assumptions ask for more inputs, it is followed by such inputs.
        """
        if self.specification.may_block or (masks := self.good.run(word, outputs))[-1]:
            return None
        length = masks.index(0)
        word, outputs = word[:length], outputs[:length]
        if self.is_refuted(word, outputs, ()):
            return Lasso(word, ())
        violation = self.violation_if_fair
        rest = violation.some_inputs(violation.run(word, outputs)[-1])
        if rest is not None and self.is_refuted(word + rest.prefix, outputs, rest.period):
            return Lasso(word + rest.prefix, rest.period)
        return None
