"""Reduces what a system answers to a short text, which is all that a search sees of it.

While the formulas only name whole outputs, that text is the output's name. Once they speak of
fields or members, it is one digit for each predicate, so that other data, such as a counter,
cannot make the model endless. For a system with `enabled_inputs`, the mask of the inputs that may
come next is appended: two states that enable different inputs are different states.
"""

from collections.abc import Iterable, Mapping
from sys import intern

from roll.systems.properties.predicates import MISSING, Predicate, field_of
from roll.systems.properties.values import OutputNames


class Abstraction:
    def __init__(self, predicates: Iterable[Predicate] = (), *, enabling: bool = False) -> None:
        distinct = sorted(set(predicates))
        self.predicates = distinct * (not all(predicate.is_name for predicate in distinct))
        """Those that the digits stand for; none if outputs keep their names."""
        self.enabling = enabling
        self.unseen = {predicate.path for predicate in self.predicates if predicate.path}
        """The fields that no output has had so far."""
        self.fields: set[str] = set()
        """Those that outputs did have meanwhile, to suggest in their place."""
        self._names = OutputNames(each.constant for each in distinct if each.is_name)

    def __getstate__(self) -> dict[str, object]:
        """Without the system's values, which a pickled report does not need."""
        return vars(self) | {"_names": OutputNames()}

    def text(self, value: object) -> str:
        if not self.predicates:
            return self._names(value)
        if self.unseen:
            self._note_fields(value)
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
        return self.text_of(output) == predicate.constant

    def label(self, output: str) -> str:
        """`output` for people: its name, or the predicates that hold of it."""
        if not self.predicates:
            return self.text_of(output)
        true = (str(predicate) for predicate in self.predicates if self.holds(predicate, output))
        return " & ".join(true) or "other"

    def _note_fields(self, value: object) -> None:
        self.unseen = {path for path in self.unseen if field_of(value, path) is MISSING}
        for path in self.unseen:
            owner = field_of(value, path[:-1])
            names = owner if isinstance(owner, Mapping) else dir(owner)
            paths = ((*path[:-1], str(name)) for name in names if not str(name).startswith("_"))
            self.fields.update(".".join(p) for p in paths if field_of(value, p) is not MISSING)
