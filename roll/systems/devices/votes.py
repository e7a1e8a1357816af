"""Outvotes the stray answers of a noisy system, one position at a time."""

import math
from collections import Counter
from typing import Any

from roll.systems.devices.device import Device, SystemFault
from roll.systems.devices.runner import Job, Run, Runner
from roll.systems.reports.spelling import listed

_RISK = 1e-7
"""The chance that we allow one wrong answer to win."""
_LEAST_NOISE, _MOST_NOISE = 0.05, 0.3
"""Bounds on the estimate: early ones are too low, and near 1/2 the lead would have no end."""
_CLEAR_MAJORITY = 0.6
"""A winner with a smaller share is taken for the toss of a coin, and not for the true answer."""
_TRIES_PER_VOTE = 40
"""Runs of one word for each vote of the lead, before it counts as a tie."""
_MOST_SHOWN = 5
"""The answers that the message about a tie lists."""


class VotingRunner(Runner):
    """An answer wins with a lead of `repeats` votes, and needs more once noise has been seen."""

    def __init__(self, repeats: int, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._repeats = repeats
        self._votes = self._strays = 0
        self.no_snapshots, self.can_continue = "", False

    def run(self, device: Device, job: Job) -> Run:
        margin = self._margin()
        tallies: list[Counter[str]] = [Counter() for _ in job.word]
        outputs: list[str] = []
        context, tries = self.guard.start, 0
        for at, (letter, tally) in enumerate(zip(job.word, tallies, strict=True)):
            if not self.guard.allows(context, letter):
                break
            while (winner := _winner(tally, margin)) is None:
                tries += 1
                if tries > _TRIES_PER_VOTE * margin:
                    raise self._tie(job, at, tally)
                answer = super().run(device, Job(job.word)).outputs
                for other, output in zip(tallies, answer, strict=False):
                    other[output] += 1
            self._votes += tally.total()
            self._strays += tally.total() - tally[winner]
            if len(tally) > 1 and tally[winner] < _CLEAR_MAJORITY * tally.total():
                raise self._tie(job, at, tally)
            outputs.append(winner)
            following = self.guard.after(context, letter, winner)
            if following is None or job.expected[at : at + 1] not in ((), (winner,)):
                break
            context = following
        return Run(job, outputs, [], None)

    def _margin(self) -> int:
        if not self._strays:
            return self._repeats
        noise = min(max(self._strays / self._votes, _LEAST_NOISE), _MOST_NOISE)
        # The chance that a wrong answer ever leads by n votes is (noise / (1 - noise))^n.
        return max(self._repeats, math.ceil(math.log(_RISK) / math.log(noise / (1 - noise))))

    def _tie(self, job: Job, at: int, tally: Counter[str]) -> SystemFault:
        inputs = listed(self.alphabet.names(job.word[: at + 1]))
        votes = ", ".join(
            f"{self.shown(name)} {count} times" for name, count in tally.most_common(_MOST_SHOWN)
        )
        return SystemFault(
            f"the system is not deterministic, and no answer has a clear majority\n"
            f"  inputs:      {inputs}\n  last output: {votes or 'never reached again'}"
        )


def _winner(tally: Counter[str], margin: int) -> str | None:
    """Where the runs disagree, the lead must be twice as large."""
    if not tally:
        return None
    (name, most), *others = tally.most_common(2)
    return name if most >= (others[0][1] + 2 * margin if others else margin) else None
