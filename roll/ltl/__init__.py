"""Linear temporal logic: syntax, evaluation on a lasso, and translation to Büchi automata."""

from roll.ltl.syntax import Formula, parse

__all__ = ["Formula", "parse"]
