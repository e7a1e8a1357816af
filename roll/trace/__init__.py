"""One self-contained HTML page that steps through a run."""

from roll.trace.recorder import Trace

__all__ = ["Trace"]
