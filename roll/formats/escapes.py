r"""`\u002c` for a comma, and so on, in the formats that have no way to quote a name."""

import re

_ALWAYS = r"[\x00-\x1f\x7f-\x9f\ufeff\ufffd-\uffff]|\A\s|\s\Z|\\(?=u[0-9a-f]{4})"
_ESCAPE = re.compile(r"\\u(?!d[89a-f])([0-9a-f]{4})")


def escaped(name: str, special: str | None = None) -> str:
    """`name` without control characters, padding, and characters that `special` matches."""
    pattern = f"{_ALWAYS}|{special}" if special else _ALWAYS
    return re.sub(pattern, lambda found: f"\\u{ord(found[0]):04x}", name)


def unescaped(name: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), name)
