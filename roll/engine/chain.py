"""The chain: oracles asked in order, each for the directions that are still open."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from time import monotonic
from typing import Any

from roll.base.alarm import enforced
from roll.base.budget import Stopped, checkpoint
from roll.base.errors import PluginError, TeacherError, describe
from roll.base.interrupts import resume_interrupt
from roll.config.configuration import Link
from roll.config.life_cycle import Oracles
from roll.contracts.component import OracleSetup
from roll.contracts.protocols import Direction, Query, Verdict
from roll.oracles.inclusion import NO_AUTOMATON, as_oracle
from roll.words.lasso import is_word


class Chain:
    """Creates each oracle when it is first asked, and drops one that fails after one warning.

    A missing oracle costs a warning only when the user `chose` the chain. An oracle with an
    allowance has so many seconds for all its queries together, and then bows out silently.
    """

    def __init__(
        self,
        links: Sequence[Link],
        setup: OracleSetup[Any],
        *,
        chosen: bool,
        allowances: Mapping[str, float] | None = None,
    ) -> None:
        self._setup, self._chosen, self._allowances = setup, chosen, dict(allowances or {})
        self._links = {link.name: link for link in links}
        self._oracles = Oracles(self._links, setup.warn)
        self._asked: dict[str, Any] = {}

    def check(self, query: Query) -> tuple[str, Verdict]:
        """The name of the oracle that answered, and a verdict whose counterexample is true."""
        doubts, probable = [], []
        for link in [self._links[name] for name in self._oracles.left]:
            verdict = self._ask(link, query)
            if verdict is None:
                continue
            still_open = tuple(d for d in query.open if d not in verdict.proved)
            if verdict.kind in ("exact", "counterexample"):
                return link.name, verdict
            if not still_open:
                return link.name, Verdict.exact()
            query = query._replace(open=still_open)
            if verdict.kind == "probable":
                probable.append((link.name, verdict))
            else:
                doubts.append(f"{link.name}: {verdict.reason}")
        if probable:
            name, best = max(reversed(probable), key=lambda pair: pair[1].epsilon is not None)
            return name, best._replace(reason="; ".join(v.reason for _, v in probable))
        black_box = self._setup.automaton is None and self._setup.complement is None
        problems = self._oracles.problems
        if problems or (black_box and all(d.endswith(NO_AUTOMATON.reason) for d in doubts)):
            raise PluginError(
                f"no oracle of the chain can answer: {'; '.join(problems + doubts)}. "
                "Mend that (see `roll doctor`), or add another oracle, such as "
                + ("explore" if black_box else "native")
            )
        return "", Verdict.unknown("; ".join(doubts))

    def is_complete(self, name: str) -> bool:
        """Whether the oracle `name`, which has just answered, says that it finds every mistake."""
        return getattr(self._asked[name], "complete", False) is True

    def close(self) -> None:
        self._oracles.close()

    def _ask(self, link: Link, query: Query) -> Verdict | None:
        if link.name not in self._asked and (missing := link.missing()):
            self._oracles.drop(link.name, f"is not available: {missing}", quietly=not self._chosen)
            return None
        allowance = self._allowances.get(link.name)
        timeout = getattr(link.options, "timeout", None) if allowance is None else allowance
        budget, start = query.budget, monotonic()
        try:
            with enforced(timeout) as budget:
                if link.name not in self._asked:
                    setup = replace(self._setup, options=link.options)
                    if (oracle := link.create(setup)) is not setup.oracle:  # else the teacher's own
                        self._oracles.owned[link.name] = oracle
                    self._asked[link.name] = as_oracle(oracle, setup)
                verdict = self._asked[link.name].check(query._replace(budget=budget))
        except TeacherError:
            raise
        except Stopped:
            checkpoint()
            if timeout is None or budget.remaining() != 0:
                raise
            if allowance is not None:
                self._oracles.drop(link.name, "has had its time", quietly=True)
                return None
            fault: str | None = f"gave no answer in {timeout:g} s (oracle.{link.name}.timeout)"
        except (Exception, SystemExit) as error:
            resume_interrupt()
            checkpoint()
            fault = f"failed: {describe(error)}"
        else:
            fault = fault_in(verdict, query, self._setup)
            if fault and self._is_last_word(link):
                raise TeacherError(f"the teacher's equivalence function {fault}")
        if fault:
            self._oracles.drop(link.name, fault)
            return None
        if allowance is not None:
            self._allowances[link.name] -= monotonic() - start
        assert isinstance(verdict, Verdict)
        return verdict

    def _is_last_word(self, link: Link) -> bool:
        """Whether `link` is the teacher's own oracle, and no other could take over."""
        return link.name not in self._oracles.owned and link.name == self._oracles.left[-1]


def fault_in(verdict: object, query: Query, setup: OracleSetup[Any]) -> str | None:
    """What is wrong with an oracle's answer, as far as that can be checked."""
    kinds = ("exact", "probable", "counterexample", "unknown")
    if not isinstance(verdict, Verdict) or verdict.kind not in kinds:
        return f"returned {verdict!r}, which is no Verdict"
    if not all(isinstance(direction, Direction) for direction in verdict.proved):
        return f"claimed to have proved {verdict.proved!r}"
    if verdict.kind != "counterexample":
        return None if verdict.counterexample is None else f"contradicts itself in {verdict!r}"
    word, alphabet = verdict.counterexample, setup.alphabet
    if not is_word(word, len(alphabet)):
        return f"gave the counterexample {word!r}, which is no Lasso over the alphabet"
    for other in verdict.others:
        if not is_word(other, len(alphabet)):
            return f"gave {other!r} among its other words, which is no Lasso over the alphabet"
    if not query.hypothesis.contradicts(word, member := setup.member(word)):
        return (
            f"gave the false counterexample {alphabet.format(word)}"
            f"{verdict.reason and f' ({verdict.reason})'}: the teacher and the hypothesis "
            f"agree on it, as both {'accept' if member else 'reject'} it"
        )
    return None
