"""A trellis as SVG: a column for each word, a box for each state, an arrow for each pointer."""

from collections.abc import Iterator

from hmmtag.errors import visible
from hmmtag.reports.tables import escaped
from hmmtag.reports.trellis import END, SHOWN, START, Cell, Column, Trellis
from hmmtag.writing_systems import width

# In pixels. A strip is as many columns as fit across the page.
STRIP_WIDTH, MARGIN, TOP, ROW_GAP, COLUMN_GAP, LINE = 1180, 156, 50, 12, 40, 16
LABEL_LIMIT = 40  # characters
ARROW = (
    '<defs><marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" markerHeight="8"'
    ' markerUnits="userSpaceOnUse" orient="auto">'
    '<path d="M0 0L8 4L0 8z"/></marker></defs>'
)


def section(trellis: Trellis) -> str:
    if trellis.fault:
        heading = f'<p class="warning">{escaped(trellis.fault)}</p>'
    else:
        heading = f"<h2>{escaped(trellis.best_path())}</h2>"
    total = f"<p>{escaped(trellis.total())}</p>" if trellis.sums else ""
    tables = "".join(table.html() for table in trellis.tables())
    return (
        f'{heading}<p class="note">In each box, {escaped(trellis.legend())}. '
        "Arrows are back-pointers, "
        "and the best path is blue. The green bar is the posterior: the state's probability given "
        "the whole sentence. The tags of a guessed word come from its spelling. Where a state is "
        f"a pair of tags, the earlier one is grey.</p>{''.join(_Drawing(trellis).strips())}{total}"
        f"{''.join(table.html() for table in trellis.key())}"
        f"<details><summary>The same as a table</summary>{tables}</details>"
    )


def _short(text: str, limit: int = LABEL_LIMIT) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


def _rows(columns: list[Column]) -> dict[str, int]:
    """Each state's one row. Among many states, or pairs, those that never meet share a row."""
    together = [[cell.state for cell in column.cells.values()] for column in columns]
    states = list(dict.fromkeys(state for column in together for state in column))
    are_pairs = any(cell.after for column in columns for cell in column.cells.values())
    if len(states) <= SHOWN + 1 and not are_pairs:
        return {state: 0 if state == END else row for row, state in enumerate(states)}
    rows: dict[str, int] = {}
    for state in states:
        taken = {rows.get(other) for column in together if state in column for other in column}
        rows[state] = min(set(range(len(taken) + 1)) - taken)
    return rows


def _box_width(column: Column) -> int:
    labels = (9 * width(_short(visible(cell.state))) + 50 for cell in column.cells.values())
    return max(152, 10 * width(_short(visible(column.word))), *labels)


class _Drawing:
    def __init__(self, trellis: Trellis) -> None:
        self._trellis, self._rows = trellis, _rows(trellis.columns)
        self._lines = ("score", "transition", "emission", *trellis.sums)
        self._box_height = 32 + LINE * len(self._lines)

    def strips(self) -> Iterator[str]:
        first, used = 0, MARGIN
        for position, column in enumerate(self._trellis.columns):
            used += _box_width(column) + COLUMN_GAP
            if used > STRIP_WIDTH + COLUMN_GAP and position > first:
                yield self._strip(range(first, position))
                first, used = position, MARGIN + _box_width(column) + COLUMN_GAP
        yield self._strip(range(first, len(self._trellis.columns)))

    def _top(self, state: str) -> int:
        return TOP + self._rows.get(state, 0) * (self._box_height + ROW_GAP)

    def _middle(self, state: str) -> int:
        return self._top(state) + self._box_height // 2

    def _strip(self, positions: range) -> str:
        trellis, parts = self._trellis, []
        x, height = MARGIN, TOP + self._box_height
        # The margin names the states that the first column points back to.
        cells = trellis.columns[positions.start].cells.values() if positions else ()
        for state in dict.fromkeys(
            [trellis.back_label(positions.start, cell) for cell in cells] or [START]
        ):
            place = f'x="{x - COLUMN_GAP - 2}" y="{self._middle(state) + 4}" text-anchor="end"'
            parts.append(f'<text class="faint" {place}>{escaped(_short(state, 14))}</text>')
            height = max(height, self._middle(state) + LINE)
        for position in positions:
            column = trellis.columns[position]
            parts += self._column(position, x)
            lowest = max(self._top(cell.state) for cell in column.cells.values())
            bottom = lowest + self._box_height + LINE
            if column.hidden:
                parts.append(
                    f'<text class="faint" x="{x}" y="{bottom}">and {column.hidden} more</text>'
                )
            x, height = x + _box_width(column) + COLUMN_GAP, max(height, bottom + LINE)
        size = f'width="{x - COLUMN_GAP + 4}" viewBox="0 0 {x - COLUMN_GAP + 4} {height}"'
        drawing = f'<svg {size} role="img" aria-label="The Viterbi trellis">{ARROW}{"".join(parts)}'
        return f'<div class="strip">{drawing}</svg></div>'  # on a narrow screen it scrolls

    def _column(self, position: int, x: int) -> Iterator[str]:
        column = self._trellis.columns[position]
        yield f'<text class="word" x="{x}" y="20">{escaped(_short(visible(column.word)))}</text>'
        if column.guessed:
            yield f'<text class="guessed" x="{x}" y="38">guessed</text>'
        for number, cell in column.cells.items():
            style = ' class="best"' * (number == column.best)
            source = self._middle(self._trellis.back_label(position, cell))
            start = f'x1="{x}" y1="{self._middle(cell.state)}"'
            yield f'<line{style} {start} x2="{x - COLUMN_GAP}" y2="{source}"/>'
            place = f'transform="translate({x} {self._top(cell.state)})"'
            yield f"<g{style} {place}>{self._box(cell, _box_width(column))}</g>"

    def _box(self, cell: Cell, box_width: int) -> str:
        end = f'x="{box_width - 7}" text-anchor="end"'
        history = (
            f'<tspan class="faint">{escaped(_short(cell.after, 20))} </tspan>' if cell.after else ""
        )
        parts = [
            f"<title>{escaped(cell.state)}</title>",
            f'<rect width="{box_width}" height="{self._box_height}" rx="5"/>',
            f'<text x="7" y="17">{history}',
            f'<tspan class="tag">{escaped(_short(cell.name))}</tspan></text>',
        ]
        for line, name in enumerate(self._lines):
            y = f'y="{35 + LINE * line}"'
            parts.append(f'<text class="faint" x="7" {y}>{name}</text>')
            parts.append(f"<text {end} {y}>{self._trellis.value(getattr(cell, name))}</text>")
        if cell.posterior is not None:
            bar = f'width="{cell.posterior * (box_width - 14):.1f}" height="4"'
            parts.append(f'<text {end} y="17">{cell.posterior:.0%}</text>')
            parts.append(f'<rect class="posterior" x="7" y="{self._box_height - 8}" {bar}/>')
        return "".join(parts)
