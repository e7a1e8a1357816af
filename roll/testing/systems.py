"""The suite for the systems of `roll check`."""

from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from random import Random
from typing import Any

from roll.config.configuration import Config
from roll.config.settings import Settings
from roll.systems.devices.device import inputs_of
from roll.systems.devices.observation_tree import ROOT
from roll.systems.devices.records import Records
from roll.systems.devices.runner import Job, Runner
from roll.systems.reports.mealy import Mealy
from roll.systems.reports.spelling import listed
from roll.systems.sources import open_system
from roll.testing.cases import expect, trial


def check_system(
    name: str,
    options: Mapping[str, Any] | None = None,
    *,
    plugins: Iterable[object] = (),
    timeout: float = 60,
) -> None:
    """An answer depends on the inputs since the last reset alone, in every copy that is made.

    Equal snapshots, if the system has any, are followed by equal outputs and snapshots. Not
    all outputs are the same.
    """
    config = Config(Settings().with_values({"system": {**(options or {}), "name": name}}), plugins)
    with trial(f'the system "{name}"', timeout):
        records: Records | None = None
        identities = set()
        for order in (1, -1):
            with ExitStack() as stack:
                subject = open_system(config, None, lambda message: None, stack)
                if isinstance(subject.system, Mealy):
                    return
                identities.add(subject.identity())
                runner = Runner(subject.system, inputs_of(subject.system, subject.inputs))
                stack.callback(runner.finish)
                runner.begin()
                records, rng = records or Records(runner), Random(0)
                words = [rng.choices(range(len(runner.alphabet)), k=1 + n // 3) for n in range(90)]
                for word in words[::order]:
                    run = runner.run(runner.devices[0], Job(tuple(word), watch=True))
                    records.add(ROOT, run)
                expect(not records.runner.no_snapshots, str(records.runner.no_snapshots))
        assert records is not None
        _check_snapshots(records)
        expect(len(set(records.tree.outputs[1:])) > 1, "no input ever changes its output")
        expect(len(identities) == 1, "made a second time, it has another `identity`")


def _check_snapshots(records: Records) -> None:
    tree = records.tree
    moves: dict[object, object] = {}
    for node in range(1, len(tree)) if tree.snapshots else ():
        parent, letter = tree.origin(node)
        move = tree.outputs[node], tree.snapshots[node]
        if moves.setdefault((tree.snapshots[parent], letter), move) != move:
            inputs = listed(records.runner.alphabet.names(tree.trace(tree.path(node))[0]))
            expect(False, f"its `state` leaves something out, as the inputs {inputs} show")
