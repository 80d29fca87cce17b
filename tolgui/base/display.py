"""Small HTML tables, with which results show themselves in a notebook. All text is escaped."""

import html
from collections.abc import Iterable, Mapping
from itertools import islice

_MOST_ROWS = 20


def facts_html(
    title: str,
    facts: Mapping[str, object],
    note: str = "",
    swatches: Mapping[str, str] | None = None,
) -> str:
    """A row for each fact. `swatches` gives some of them a colour."""
    rows = [_tag("th", name) + _tag("td", value) for name, value in facts.items()]
    if swatches:
        rows = [_swatch(swatches.get(name)) + row for name, row in zip(facts, rows, strict=True)]
    return _table(title, rows, note)


def _swatch(color: str | None) -> str:
    return f'<td style="color: {html.escape(color)}">■</td>' if color else "<td></td>"


def rows_html(title: str, rows: Iterable[Mapping[str, object]], note: str = "") -> str:
    """The first rows of a table, under the keys of the first."""
    remaining = iter(rows)
    shown = list(islice(remaining, _MOST_ROWS))
    names = list(shown[0]) if shown else []
    lines = ["".join(_tag("th", name) for name in names)]
    lines += ["".join(_tag("td", row.get(name)) for name in names) for row in shown]
    if more := sum(1 for _ in remaining):
        note = f"… and {more:,} more. {note}".strip()
    return _table(title, lines, note)


def _table(title: str, rows: Iterable[str], note: str) -> str:
    body = "".join(f"<tr>{row}</tr>" for row in rows)
    # The classes keep MathJax from reading a user's $…$ as a formula.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{_tag("b", title)}</p>'
        f"<table>{body}</table>{_tag('p', note) if note else ''}</div>"
    )


def _tag(name: str, value: object) -> str:
    return f"<{name}>{html.escape(_text(value))}</{name}>"


def _text(value: object) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_text(one)}" for key, one in value.items())
    return "" if value is None else f"{value:.5g}" if isinstance(value, float) else str(value)
