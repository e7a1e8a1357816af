"""Registers AALpy's learners of Mealy machines, `lsharp` and `lstar`, for `roll check`."""

from importlib.util import find_spec

from roll import Component, hookimpl


def _unavailable(options: None) -> str | None:
    return None if find_spec("aalpy") else "AALpy is not installed; `pip install aalpy` supplies it"


@hookimpl
def roll_mealy_learners() -> list[Component]:
    summaries = {"lsharp": "AALpy's L#, by apartness", "lstar": "AALpy's L*, with a table"}
    return [
        Component(name, summary, f"roll_aalpy.learners:{name}", unavailable=_unavailable)
        for name, summary in summaries.items()
    ]
