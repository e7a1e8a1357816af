"""What the teacher `system` needs of a reactive system."""

from typing import Protocol


class System(Protocol):
    """Deterministic: `state`, a method or an attribute, decides all that later steps do."""

    @property
    def state(self) -> object: ...

    def reset(self) -> object: ...

    def step(self, letter: str, /) -> bool:
        """Read a letter, and say whether the good event happened."""
