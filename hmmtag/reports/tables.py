"""A table, as aligned text for a terminal or as HTML. Either way, users' text stays text."""

import html
import textwrap
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from hmmtag.errors import visible
from hmmtag.writing_systems import width

TERMINAL, LEAST_WRAPPED = 80, 20  # columns


def escaped(text: str) -> str:
    return html.escape(visible(text))


def percent(share: float | None) -> str:
    return "n/a" if share is None else f"{share:.2%}"


def number(count: float | None) -> str:
    return "n/a" if count is None else f"{count:,.0f}"


class Table(NamedTuple):
    title: str
    header: Sequence[str]  # a heading that starts with ">" is for a right-aligned column
    rows: Sequence[Sequence[str]]

    def text(self) -> str:
        right = [heading.startswith(">") for heading in self.header]
        headings = [[heading.removeprefix(">") for heading in self.header]]
        rows = [list(map(visible, row)) for row in [*filter(any, headings), *self.rows]]
        widths = [max(map(width, column)) for column in zip(*rows)]

        # To fit a terminal, the widest column of text wraps; failing that, the gaps narrow.
        excess = sum(widths) + 2 * (len(widths) - 1) - TERMINAL
        widest = max(range(len(widths)), key=lambda at: widths[at] * (not right[at]), default=0)
        if excess > 0 and not right[widest] and widths[widest] - excess >= LEAST_WRAPPED:
            widths[widest] -= excess
            rows = [line for row in rows for line in _wrap(row, widest, widths[widest])]
            excess = 0
        gap = " " if excess > 0 else "  "

        def padded(cell: str, room: int, is_right: bool) -> str:
            padding = " " * (room - width(cell))
            return padding + cell if is_right else cell + padding

        lines = [gap.join(map(padded, row, widths, right)).rstrip() for row in rows]
        return "\n".join([*filter(None, [visible(self.title)]), *lines])

    def html(self) -> str:
        def row(cells: Sequence[str], tag: str) -> str:
            styles = (
                ' class="number"' if heading.startswith(">") else "" for heading in self.header
            )
            inside = (f"<{tag}{style}>{escaped(one)}</{tag}>" for one, style in zip(cells, styles))
            return f"<tr>{''.join(inside)}</tr>"

        head = (
            row([heading.removeprefix(">") for heading in self.header], "th")
            if any(self.header)
            else ""
        )
        body = "\n".join(row(cells, "td") for cells in self.rows)
        title = f"<h2>{escaped(self.title)}</h2>" if self.title else ""
        table = f"<table><thead>{head}</thead><tbody>{body}</tbody></table>"
        return f'{title}<div class="scroll">{table}</div>'


def _wrap(row: list[str], at: int, room: int) -> list[list[str]]:
    """The row, with what one cell has no room for on further rows."""
    characters = room * len(row[at]) // max(width(row[at]), 1)  # some take two columns each
    first, *rest = textwrap.wrap(row[at], max(characters, 1)) or [""]
    return [[*row[:at], first, *row[at + 1 :]], *([""] * at + [line] for line in rest)]


def as_text(tables: Sequence[Table]) -> str:
    return "\n\n".join(table.text() for table in tables if table.rows) + "\n"


def _style() -> str:
    return Path(__file__).with_name("page.css").read_text(encoding="utf-8")


def fragment(body: str) -> str:
    """For a notebook. The style is nested under one class, so that it touches nothing else."""
    style = _style().replace("body {", "& {") + "& { margin: 0; padding: .5rem 1rem; }"
    return f'<div class="hmmtag"><style>.hmmtag {{ {style} }}</style>{body}</div>'


def page(title: str, body: str) -> str:
    """A whole page that needs no other file, and may run no script."""
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{escaped(title)}</title>
<style>{_style()}</style>
</head>
<body>
<h1>{escaped(title)}</h1>
{body}
</body>
</html>
"""
