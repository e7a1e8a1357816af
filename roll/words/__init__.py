"""Alphabets, and ultimately periodic words over them."""

from roll.words.alphabet import Alphabet
from roll.words.lasso import Lasso, Word

__all__ = ["Alphabet", "Lasso", "Word"]
