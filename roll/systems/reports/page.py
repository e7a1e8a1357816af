"""Findings as HTML without scripts: a page of its own, or a part of a notebook."""

import re
from base64 import b64encode
from collections.abc import Iterator, Sequence
from html import escape
from importlib.resources import files

from roll.contracts.finding import CheckStats, Finding
from roll.systems.reports import drawing, text
from roll.systems.reports.mealy import Mealy, picture_of

_MOST_PICTURES = 20
"""Each takes a run of Graphviz, and nobody looks at more."""
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_MEANINGS = {
    "violated": "Proved: the witness shows it.",
    "probably violated": "The witness shows it, as far as was tried.",
    "probably holds": "No test found a violation.",
    "holds": "Proved: every state was searched.",
    "undecided": "The check stopped first.",
}


def document(body: str) -> str:
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        f"<title>roll check</title>\n</head>\n<body>\n{body}</body>\n</html>\n"
    )


def fragment(
    findings: Sequence[Finding],
    labelled: Sequence[Finding],
    model: Mealy,
    stats: CheckStats,
    assumptions: Sequence[str],
    warnings: Sequence[str],
) -> str:
    style = files("roll.systems.reports").joinpath("page.css").read_text(encoding="utf-8")
    violated = [finding for finding in labelled if finding.witness is not None]
    graphs = [picture_of(model, each, inset=True) for each in violated[:_MOST_PICTURES]]
    if not violated and model.rows[0] and drawing.arrow_count(model.rows) <= drawing.MOST_ARROWS:
        graphs = [picture_of(model, None)]
    pictures = iter(drawing.sketched(graphs))
    # MathJax would take a name between two dollar signs for mathematics.
    lines = [f"<style>{style}</style>", '<div class="roll-check tex2jax_ignore mathjax_ignore">']
    lines.append(f"<h1>roll check: {text.tally(findings) or 'no property'}</h1>")
    lines.append(f'<p class="cost">{escape(text.summary(findings, stats))}</p>')
    lines += (f"<p>Assuming <code>{escape(text.one_line(each))}</code></p>" for each in assumptions)
    lines += (f'<p class="warning">Warning: {escape(warning)}</p>' for warning in warnings)
    lines += _verdicts(findings)
    for number, finding in enumerate(findings, 1):
        if finding.witness is not None:
            lines += _witness(number, finding, _image(next(pictures, None), "its witness"))
    lines.append(_image(next(pictures, None), "all its transitions"))
    return "\n".join([*lines, "</div>", ""])


def _verdicts(findings: Sequence[Finding]) -> Iterator[str]:
    yield '<table class="verdicts"><tr><th>#</th><th>verdict</th><th>property</th></tr>'
    for number, finding in enumerate(findings, 1):
        formula = f"<code>{escape(text.one_line(finding.formula))}</code>"
        if finding.witness is not None:
            formula = f'<a href="#witness-{number}">{formula}</a>'
        yield f"<tr><td>{number}</td><td>{_badge(finding)}</td><td>{formula}</td></tr>"
    yield "</table>"


def _witness(number: int, finding: Finding, image: str) -> Iterator[str]:
    formula = escape(text.one_line(finding.formula))
    yield f'<section id="witness-{number}">'
    yield f"<h2>{number}. {_badge(finding)} <code>{formula}</code></h2>"
    yield '<div class="beside"><div>'
    yield '<table class="witness"><tr><th></th><th>step</th><th>input</th><th>output</th></tr>'
    for row in text.rows(finding):
        cells = "".join(f"<td>{escape(cell)}</td>" for cell in row)
        yield f'<tr class="{"loop" if row.mark == "loop" else "prefix"}">{cells}</tr>'
    yield f"</table><p>{escape(text.ending(finding))}</p></div>{image}</div>"
    if finding.explanation:
        yield f"<pre>{escape(chr(10).join(text.explanation(finding)))}</pre>"
    yield "</section>"


def _badge(finding: Finding) -> str:
    status = finding.status
    return f'<span class="badge {status}" title="{_MEANINGS[status]}">{status}</span>'


def _image(svg: str | None, what: str) -> str:
    if svg is None:
        return ""
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    # A picture shrinks to fit, but not until its text cannot be read.
    width = re.search(r'width="(\d+)pt"', svg)
    least = f' style="min-width: {int(width[1]) * 0.7:.0f}pt"' if width else ""
    return f'<figure><img alt="The model with {what}"{least} src="{source}"></figure>'
