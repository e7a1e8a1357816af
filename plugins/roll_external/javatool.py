"""The life of a wrapper around a jar."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from roll import Budget
from roll_external.java import Jar, java_command
from roll_external.tool import Tool

if TYPE_CHECKING:
    from roll_external.gateway import Jvm

File = str | os.PathLike[str] | None


class JavaTool(Tool):
    """A tool whose queries may share one JVM. Raises `PluginError` without Java or the jar."""

    _jvm: "Jvm | None" = None

    def __init__(self, wanted: Jar, jar: File, java: File, java_options: Sequence[str]) -> None:
        self._jar, self._java = wanted.find(jar), java_command(java, java_options)
        self.about = str(self._jar)

    def close(self) -> None:
        jvm, self._jvm = self._jvm, None
        super().close()
        if jvm is not None:
            jvm.disconnect()

    @contextmanager
    def _calls(self, budget: Budget) -> Iterator["Jvm"]:
        from roll_external.gateway import Jvm

        with self._query(budget) as workspace:
            self._jvm = self._jvm or Jvm(workspace, self._java, self._jar, budget)
            with self._jvm.calls(budget):
                yield self._jvm
