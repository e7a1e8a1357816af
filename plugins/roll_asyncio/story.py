"""Tells a witness in the names of the scenario."""

import asyncio
from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from traceback import FrameSummary
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary, ref

from roll import Witness
from roll_asyncio import places
from roll_asyncio.loop import unretrieved
from roll_asyncio.player import Player
from roll_asyncio.run import CLOCK, IDLE, LEAP, SHORT, TURN, Run, Slot

_MOST_LINES = 60
"""Of the steps. The middle of a longer story is left out."""
_MOST_CHILDREN = 3
"""Of those that a task waits for, and the most levels of them."""
_TIME, _TURN = "time passes", "the loop turns"
_NOTICEABLE = 1e-4
"""Seconds. Readings of the clock and the lateness of a timer take less."""
_DAY = 86_400


class Line(NamedTuple):
    """`number` counts the inputs of the witness."""

    number: int
    is_in_loop: bool
    sentence: str
    news: str = ""
    seconds: float = 0


def story(player: Player, witness: Witness, scenario: object) -> tuple[str, bool]:
    """Runs `witness`. The flag is false if one of its inputs was not enabled."""
    prefix, period = witness
    player.reset()
    run, cast = player.run, Cast(player.run, scenario)
    lines: list[Line] = []
    waits: list[tuple[str, ...]] = []
    for number, name in enumerate([*prefix, *period], 1):
        if name not in player.last.enabled:
            break
        told = _tell(player, cast, name)
        lines += [Line(number, number > len(prefix), *each) for each in told]
        waits.append(player.last.output.waiting)
    if period and not (lines and lines[-1].is_in_loop):
        lines.append(Line(len(prefix) + 1, True, _TURN))
    texts = [_text(list(group)) for _, group in groupby(lines, _joining)]
    if len(texts) > _MOST_LINES:
        texts[_MOST_LINES // 2 : -_MOST_LINES // 2] = ["       …"]
    lasting = waits[len(prefix) :] or waits[-1:] * (prefix[-1:] == (IDLE,))
    starved = [s for s in run.slots if lasting and all(s.name in each for each in lasting)]
    return "\n".join([*texts, *_ending(run, starved)]), len(waits) == len(prefix + period)


def _tell(player: Player, cast: "Cast", name: str) -> list[tuple[str, str, float]]:
    """Take a step, and give the lines in which something of the user's happens."""
    run, loop = player.run, player.run.loop
    # A strong reference to a task would keep its exception from counting as lost.
    holders = {id(places.awaited_by(task)): ref(task) for task in loop.tasks}
    then, jumps, was_busy = loop.now, loop.jumps, loop.is_busy()
    player.step(name)
    if name not in (TURN, CLOCK, SHORT, LEAP):
        sentence = "nothing more happens" if name == IDLE else run.inputs[name].sentence
        if "{}" in sentence:
            holder = holders.get(id(run.holds.last_ended))
            sentence = sentence.format(cast.hold(holder and holder(), name))
        return [(sentence, "", 0)] * bool(sentence)
    news, seconds = ", ".join(cast.news()), loop.now - then
    if name == SHORT and was_busy:
        return [("the timer expires", news, 0)]
    if name == SHORT and loop.next_timer() - loop.now < _NOTICEABLE:
        return [(f"{_TIME} ({_duration(seconds)}), almost to the next timer", news, 0)]
    if loop.jumps > jumps + 1:
        return [(_TIME, news, seconds)]
    has_passed = loop.jumps > jumps and not (run.failure and run.failure.error)
    return [(_TURN, news, 0.0)] * bool(news) + [(_TIME, "", seconds)] * has_passed


class Cast:
    """The tasks that run the user's own code, and what each was last seen doing."""

    def __init__(self, run: Run, scenario: object) -> None:
        self._run = run
        self._files = places.files_of([scenario, *(slot.client.function for slot in run.slots)])
        self._names: WeakKeyDictionary[Any, str] = WeakKeyDictionary()
        self._uses = Counter(slot.name for slot in run.slots)
        self._doing: dict[str, str] = {}
        self.news()

    def news(self) -> list[str]:
        """What has changed since the last call."""
        run, before = self._run, self._doing
        now = dict.fromkeys(before, "ends")
        for slot in run.slots:
            if slot.task is not None and (slot.has_begun or not slot.is_running):
                if slot.task not in self._names:  # it may do just what its last task did
                    before.pop(slot.name, None)
                self._names[slot.task] = slot.name
                now[slot.name] = self._state(slot.task) if slot.is_running else slot.ending
            elif slot.name in before:
                now[slot.name] = before[slot.name]
        for task in run.loop.tasks:
            if places.has_begun(task) and (frames := self._frames(task)):
                if task not in self._names:
                    self._uses[name := frames[0].name] += 1
                    self._names[task] = name + f"#{self._uses[name]}" * (self._uses[name] > 1)
                now[self._names[task]] = self._state(task)
        self._doing = now
        return [f"{name} {state}" for name, state in now.items() if before.get(name) != state]

    def hold(self, task: Any, input: str) -> str:
        """Names the hold of `task` that `input` has ended, or else that of its owner."""
        name = input.removeprefix("resume_").removeprefix("overtake-")
        if task is None or task not in self._names:
            task = next((s.task for s in self._run.slots if s.name == name and s.has_begun), None)
        return f"the hold of {self._names.get(task, name) + self._where(task) if task else name}"

    def _state(self, task: Any) -> str:
        return ("holds" if places.is_holding(task) else "waits") + self._where(task)

    def _where(self, task: Any) -> str:
        return "".join(f" on line {frame.lineno}" for frame in self._frames(task)[-1:])

    def _frames(self, task: Any) -> list[FrameSummary]:
        return [frame for frame in places.of_task(task) if frame.filename in self._files]


def _joining(line: Line) -> object:
    """Lines have the same key if nothing but time passes in them."""
    return line.is_in_loop if line.sentence == _TIME and not line.news else line


def _text(lines: list[Line]) -> str:
    number, is_in_loop, sentence, news, _ = lines[0]
    if sentence == _TIME:
        sentence += f" ({_duration(sum(line.seconds for line in lines))})"
    return f"{'loop' * is_in_loop:4} {number:3}  {sentence}{': ' * bool(news)}{news}"


def _duration(seconds: float) -> str:
    return f"{seconds / _DAY:,.0f} days" if seconds > 2 * _DAY else f"{round(seconds, 3):,.5g} s"


def _ending(run: Run, starved: list[Slot]) -> Iterator[str]:
    if run.failure is not None:
        yield run.failure.sentence
        yield from places.listing(run.failure.frames)
        if run.failure.error is not None:
            yield from _traceback(run.failure.error)
        return
    for slot in starved:
        yield f"{slot.name} waits for ever:"
        yield from _wait(slot.task, run.loop.tasks, _MOST_CHILDREN)
    for ended in run.spawned.ended[:1]:
        if error := unretrieved(ended.task):
            yield "A background task had raised:"
            yield from _traceback(error)


def _wait(task: Any, others: list[asyncio.Task[Any]], levels: int) -> Iterator[str]:
    """Where `task` waits, and where the tasks do that it waits for."""
    yield from places.listing(places.of_task(task))
    others = [other for other in others if other is not task]
    children = [other for other in others if levels and places.waits_for(task, other)]
    for child in [*filter(places.of_task, children)][:_MOST_CHILDREN]:
        yield "  for a task that waits:"
        yield from (f"  {line}" for line in _wait(child, others, levels - 1))


def _traceback(error: BaseException) -> Iterator[str]:
    yield from places.listing(places.of_error(error))
    yield f"  {places.summary(error)}"
    for inner in getattr(error, "exceptions", [error.__cause__] * bool(error.__cause__)):
        yield from (f"  {line}" for line in _traceback(inner))
