"""The life of a wrapper around an external tool."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from roll import Budget
from roll_external.process import Workspace


class Tool:
    """Starts nothing until the first query. A query that fails ends all, and the next restarts."""

    _workspace: Workspace | None = None

    def close(self) -> None:
        """End the tool's process, and remove its files."""
        workspace, self._workspace = self._workspace, None
        if workspace is not None:
            workspace.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @contextmanager
    def _query(self, budget: Budget) -> Iterator[Workspace]:
        budget.check()
        try:
            self._workspace = self._workspace or Workspace()
            yield self._workspace
        except BaseException:
            self.close()  # a call that is under way cannot be cancelled otherwise
            raise
