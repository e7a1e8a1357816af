"""`roll equiv`."""

from argparse import Namespace

from roll.cli import include

configure = include.configure


def run(arguments: Namespace) -> int:
    return include.run(arguments, both_ways=True)
