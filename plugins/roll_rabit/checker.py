"""RABIT as an inclusion checker."""

from collections.abc import Sequence
from typing import get_args

from roll import NBA, Budget, ConfigError, OracleSetup, Verdict
from roll_external.javatool import File, JavaTool
from roll_external.problem import Problem
from roll_external.process import Workspace
from roll_rabit import JAR, Options, Transport, text

__all__ = ["Rabit"]

# Always the same, since RABIT keeps them in static fields. `-fast` gives no counterexample,
# `-par` can answer wrongly, and `-jf` needs the `Thread.stop` that newer JVMs refuse.
_ARGUMENTS = ("a.ba", "b.ba", "-fastc")


class Rabit(JavaTool):
    """Decides inclusions with the real RABIT. Use it in a `with` block, from one thread."""

    def __init__(
        self,
        jar: File = None,
        *,
        transport: Transport = "py4j",
        java: File = None,
        java_options: Sequence[str] = (),
    ) -> None:
        if transport not in get_args(Transport):
            raise ConfigError(f'the transport is "py4j" or "subprocess", not {transport!r}')
        super().__init__(JAR, jar, java, java_options)
        self._transport = transport

    def included(self, a: NBA, b: NBA, budget: Budget | None = None, /) -> Verdict:
        """`exact` if L(a) ⊆ L(b), else a checked counterexample.

        Raises `PluginError` when RABIT fails, and `Stopped` when `budget` is spent.
        """
        problem, budget = Problem(a, b), budget or Budget()
        with self._query(budget) as workspace:
            for name, content in zip(_ARGUMENTS, text.files(problem), strict=False):
                (workspace.folder / name).write_text(content, encoding="ascii")
            if self._transport == "py4j":
                return text.verdict(problem, self._called(budget))
            return text.verdict(problem, self._launched(workspace, budget))

    def _launched(self, workspace: Workspace, budget: Budget) -> list[str]:
        child = workspace.start("Java", [*self._java, "-jar", self._jar, *_ARGUMENTS])
        output = list(child.lines(budget))
        if child.status(budget) != 0:
            raise child.failure(output, budget)
        return output

    def _called(self, budget: Budget) -> list[str]:
        with self._calls(budget) as jvm:
            buffer = jvm.type("java.io.ByteArrayOutputStream")()
            stream, system = jvm.type("java.io.PrintStream")(buffer), jvm.type("java.lang.System")
            system.setOut(stream)
            system.setErr(stream)
            jvm.type("mainfiles.RABIT").main(jvm.strings(_ARGUMENTS))
            stream.flush()
            return str(buffer.toString()).splitlines()


def create(setup: OracleSetup[Options]) -> Rabit:
    options = setup.options
    return Rabit(
        options.jar,
        transport=options.transport,
        java=options.java,
        java_options=options.java_options,
    )
