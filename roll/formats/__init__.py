"""Automata in files: HOA, .ba, GFF, never claims, JSON for FDFAs, and pictures."""

from roll.formats.document import Document
from roll.formats.reading import load, loads, read
from roll.formats.writing import (
    check_format,
    dumps,
    format_of,
    notebook_html,
    notebook_svg,
    render,
    save,
)

__all__ = [
    "Document",
    "check_format",
    "dumps",
    "format_of",
    "load",
    "loads",
    "notebook_html",
    "notebook_svg",
    "read",
    "render",
    "save",
]
