"""Where `--save` puts the learned automata."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from roll import formats
from roll.base.errors import InputError
from roll.base.files import write_atomically
from roll.bench.task import Input, Variant
from roll.formats.catalogue import current


class SaveFolder:
    """A folder with each input's file name in it; of several configurations, each gets its own."""

    def __init__(
        self, folder: Path, format: str | None, inputs: Sequence[Input], variants: Sequence[Variant]
    ) -> None:
        self._format = format
        self._folders: dict[str, Path] = {}
        for variant in variants:
            own = folder / re.sub(r"[^\w=+.-]|^\.", "_", variant.name)
            if own in self._folders.values():
                own = own.with_name(f"{own.name}-{variant.id}")
            self._folders[variant.id] = own if len(variants) > 1 else folder
            if format:
                formats.check_format(format, _kind(variant))
        read = {os.path.realpath(input.source) for input in inputs if input.source}
        taken = set()
        for path in (self.path(input, variant) for input in inputs for variant in variants):
            if os.path.realpath(path) in read:
                raise InputError("--save would replace this input; name another folder", str(path))
            if path in taken:
                raise InputError("two results would have this name; leave out --to", str(path))
            taken.add(path)
        _make(folder)

    def format(self, input: Input, variant: Variant) -> str:
        if self._format or _kind(variant) != "nba":
            return self._format or formats.default_format(_kind(variant))
        own = formats.own_or_hoa(formats.format_of(input.file_name))
        return own if current().find(own).format.read else "hoa"

    def path(self, input: Input, variant: Variant) -> Path:
        path, format = self._folders[variant.id] / input.file_name, self.format(input, variant)
        fits = (formats.format_of(path) or "hoa") == format
        return path if fits else path.with_suffix(f".{format}")

    def put(self, input: Input, variant: Variant, automaton: bytes) -> None:
        path = self.path(input, variant)
        _make(path.parent)
        write_atomically(path, automaton)


def _kind(variant: Variant) -> str:
    form: str = variant.settings.values["output"]["as"]
    return form if form in ("fdfa", "dpa") else "nba"


def _make(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", str(folder)) from None
