"""A trellis as an SVG: a column for each word, a box for each state, an arrow for each pointer."""

from hmmtag.errors import visible
from hmmtag.pipeline.search import impossible
from hmmtag.reports.tables import escaped, width
from hmmtag.reports.trellis import START, Cell, Trellis

BOX_HEIGHT, ROW_GAP, COLUMN_GAP, TOP, LEFT = 80, 12, 40, 50, 76
LABEL_LIMIT = 40  # characters
ARROW = (
    '<defs><marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="8" markerHeight="8"'
    ' markerUnits="userSpaceOnUse" orient="auto">'
    '<path d="M0 0L8 4L0 8z" fill="#556070"/></marker></defs>'
)


def section(trellis: Trellis) -> str:
    if trellis.died is None:
        heading = f"<h2>{escaped(trellis.best_path())}</h2>"
    else:
        heading = (
            f'<p class="warning">{escaped(str(impossible(trellis.sentence, 0, trellis.died)))}</p>'
        )
    return (
        f'{heading}<p class="note">In each box, {trellis.legend()}. Arrows are back-pointers, '
        "and the best path is blue. The green bar is the posterior: the tag's probability given "
        "the whole sentence. The tags of a guessed word come from its spelling. Where a state is "
        "a pair of tags, the earlier one is grey.</p>"
        f'<div class="scroll figure">{_svg(trellis)}</div>'
        f"<details><summary>The same as a table</summary>{trellis.table().html()}</details>"
    )


def _short(text: str) -> str:
    return text if len(text) <= LABEL_LIMIT else text[: LABEL_LIMIT - 1] + "…"


def _svg(trellis: Trellis) -> str:
    parts = [f'<text class="tag" x="2" y="{TOP + BOX_HEIGHT // 2 + 4}">{escaped(START)}</text>']
    x, right_edge, height = LEFT, LEFT - COLUMN_GAP, TOP + BOX_HEIGHT
    middles = {0: TOP + BOX_HEIGHT // 2}  # of the boxes in the column before
    for column in trellis.columns:
        word = _short(visible(column.word))
        labels = (9 * width(_short(visible(cell.state))) + 50 for cell in column.cells.values())
        box_width = max(152, 10 * width(word), *labels)
        parts.append(f'<text class="word" x="{x}" y="20">{escaped(word)}</text>')
        if column.guessed:
            parts.append(f'<text class="guessed" x="{x}" y="38">guessed</text>')
        tops = {
            number: TOP + row * (BOX_HEIGHT + ROW_GAP) for row, number in enumerate(column.cells)
        }
        for number, cell in column.cells.items():
            style, y = ' class="best"' * (number == column.best), tops[number]
            parts.append(
                f'<line{style} x1="{x}" y1="{y + BOX_HEIGHT // 2}" '
                f'x2="{right_edge}" y2="{middles[cell.back]}"/>'
            )
            parts.append(
                f'<g{style} transform="translate({x} {y})">{_box(trellis, cell, box_width)}</g>'
            )
        bottom = TOP + len(tops) * (BOX_HEIGHT + ROW_GAP)
        if column.hidden:
            parts.append(
                f'<text class="faint" x="{x}" y="{bottom + 6}">and {column.hidden} more</text>'
            )
        middles = {number: top + BOX_HEIGHT // 2 for number, top in tops.items()}
        right_edge, height = x + box_width, max(height, bottom + 14)
        x = right_edge + COLUMN_GAP
    size = f'width="{right_edge + 4}" height="{height}"'
    return f'<svg {size} role="img" aria-label="The Viterbi trellis">{ARROW}{"".join(parts)}</svg>'


def _box(trellis: Trellis, cell: Cell, box_width: int) -> str:
    end = f'x="{box_width - 7}" text-anchor="end"'
    history = (
        f'<tspan class="faint">{escaped(_short(cell.after)[:20])} </tspan>' if cell.after else ""
    )
    parts = [
        f"<title>{escaped(cell.state)}</title>",
        f'<rect width="{box_width}" height="{BOX_HEIGHT}" rx="5"/>',
        f'<text x="7" y="17">{history}',
        f'<tspan class="tag">{escaped(_short(cell.tag))}</tspan></text>',
    ]
    for row, name in enumerate(("score", "transition", "emission")):
        y = f'y="{35 + 16 * row}"'
        parts.append(f'<text class="faint" x="7" {y}>{name}</text>')
        parts.append(f"<text {end} {y}>{trellis.value(getattr(cell, name))}</text>")
    if cell.posterior is not None:
        bar = cell.posterior * (box_width - 14)
        parts.append(f'<text {end} y="17">{cell.posterior:.0%}</text>')
        parts.append(
            f'<rect class="posterior" x="7" y="{BOX_HEIGHT - 8}" width="{bar:.1f}" height="4"/>'
        )
    return "".join(parts)
