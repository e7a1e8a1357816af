"""Reduces what a system answers to a short text, which is all that a search sees of it.

While the formulas only name whole outputs, that text is the output's name. Once they speak of
fields or members, it is one digit for each predicate, so that other data, such as a counter,
cannot make the model endless. For a system with `enabled_inputs`, the mask of the inputs that may
come next is appended: two states that enable different inputs are different states.
"""

from collections.abc import Iterable
from sys import intern

from roll.systems.properties.misfits import Misfits
from roll.systems.properties.predicates import Predicate
from roll.systems.properties.values import ALSO, OutputNames


class Abstraction:
    def __init__(self, predicates: Iterable[Predicate] = (), *, enabling: bool = False) -> None:
        distinct = sorted(set(predicates))
        self.predicates = distinct * (not all(predicate.is_name for predicate in distinct))
        """The predicates that the digits stand for; none if outputs keep their names."""
        self.enabling = enabling
        self.misfits = Misfits(distinct)
        self._names = OutputNames(each.constant for each in distinct if each.is_name)

    def __getstate__(self) -> dict[str, object]:
        """The abstraction without the system's values, which a pickled report needs no more."""
        return vars(self) | {"_names": OutputNames()}

    def text(self, value: object) -> str:
        self.misfits.see(value)
        if not self.predicates:
            return self._names(value)
        return intern("".join(["01"[predicate.holds(value)] for predicate in self.predicates]))

    @property
    def silence(self) -> str:
        """The text of no output at all."""
        return "0" * len(self.predicates)

    def output(self, text: str, enabled: int) -> str:
        return intern(f"{text} {enabled:x}")

    def text_of(self, output: str) -> str:
        return output.rpartition(" ")[0] if self.enabling else output

    def enabled(self, output: str) -> int:
        """The mask of the inputs that may follow, if the system is `enabling`."""
        return int(output.rpartition(" ")[2], 16)

    def holds(self, predicate: Predicate, output: str) -> bool:
        if self.predicates:
            return output[self.predicates.index(predicate)] == "1"
        return predicate.constant in self.text_of(output).split(ALSO)

    def label(self, output: str) -> str:
        """`output` for people: its name, or the predicates that hold of it."""
        if not self.predicates:
            return self.text_of(output).partition(ALSO)[0]
        true = (str(predicate) for predicate in self.predicates if self.holds(predicate, output))
        return " & ".join(true) or "other"
