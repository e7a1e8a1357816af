"""`roll complement`."""

from argparse import Namespace

from roll.cli import learn

configure = learn.configure


def run(arguments: Namespace) -> int:
    return learn.run(arguments, complement=True)
