"""An evaluation as a web page."""

from collections import Counter
from typing import Any

import numpy as np

from hmmtag.evaluation.outcome import Outcome
from hmmtag.evaluation.scores import Evaluation, Scored, errors_by_pair
from hmmtag.reports import report
from hmmtag.reports.tables import escaped, page

HEAT_MAP_TAGS = 24
ERROR_KINDS, EXAMPLES, WORDS_AROUND = 12, 3, 10


def whole(title: str, taggers: list[Scored], comparisons: list[dict[str, Any]]) -> str:
    side_by_side = [table.html() for table in report.comparison(taggers, comparisons)]
    return page(title, "\n".join(side_by_side + [_section(*tagger) for tagger in taggers]))


def _section(name: str, result: Evaluation, outcome: Outcome) -> str:
    return "\n".join(
        [
            f"<h2>{escaped(name)}</h2>",
            *(f'<p class="warning">{escaped(warning)}</p>' for warning in result.warnings),
            *(table.html() for table in report.summary(result)),
            f'<p class="note">Signature: <code>{escaped(result.signature)}</code></p>',
            _heat_map(result),
            _errors(outcome),
            report.tags(result).html(),
        ]
    )


def _heat_map(result: Evaluation) -> str:
    """Only the tags most involved in errors, so that it stays readable for any tag set."""
    cells = {(one["gold"], one["predicted"]): one["count"] for one in result.confusions}
    involved = Counter(dict.fromkeys(result.tags, 0))
    for pair, count in cells.items():
        involved.update(dict.fromkeys(pair, count))
    tags = sorted(tag for tag, _ in involved.most_common(HEAT_MAP_TAGS))
    largest = max(cells.values(), default=1)

    def cell(gold: str, predicted: str) -> str:
        if gold == predicted:
            scores = result.tags.get(gold, {})
            right = round((scores.get("recall") or 0) * scores.get("support", 0))
            return f'<td class="right">{right}</td>'
        if not (count := cells.get((gold, predicted))):
            return "<td></td>"
        heat = (count / largest) ** 0.5
        style = f"background: rgb(190 35 25 / {heat:.2f})" + ("; color: #fff" if heat > 0.7 else "")
        return (
            f'<td style="{style}" title="{escaped(gold)} tagged {escaped(predicted)}">{count}</td>'
        )

    def label(tag: str) -> str:
        return f'<th title="{escaped(tag)}"><span>{escaped(tag)}</span></th>'

    rows = "\n".join(
        f"<tr>{label(gold)}{''.join(cell(gold, tag) for tag in tags)}</tr>" for gold in tags
    )
    note = "Rows are gold tags and columns predicted tags. Redder cells hold more errors."
    if len(tags) < len(involved):
        shown = sum(count for pair, count in cells.items() if set(pair) <= set(tags))
        note += (
            f" Of {len(involved):,} tags, these are the {len(tags)} most involved in errors;"
            f" they hold {shown:,} of the {sum(cells.values()):,} errors."
        )
    return (
        f'<h2>Confusions</h2><p class="note">{note}</p><div class="scroll figure">'
        f'<table class="heat"><thead><tr><th></th>{"".join(map(label, tags))}</tr></thead>'
        f"<tbody>{rows}</tbody></table></div>"
    )


def _errors(outcome: Outcome) -> str:
    words, offsets = outcome.gold.words, outcome.gold.offsets

    def in_sentence(token: int) -> str:
        sentence = int(np.searchsorted(offsets, token, "right")) - 1
        first, end = offsets[sentence : sentence + 2].tolist()
        start, stop = max(first, token - WORDS_AROUND), min(end, token + WORDS_AROUND + 1)
        before = "… " * (start > first) + " ".join(words[start:token])
        after = " ".join(words[token + 1 : stop]) + " …" * (stop < end)
        word = f"<mark>{escaped(words[token])}</mark>"
        return f'<li dir="auto">{escaped(before)} {word} {escaped(after)}</li>'

    parts = []
    for (gold, predicted), tokens in errors_by_pair(outcome)[:ERROR_KINDS]:
        first_token = {words[token]: token for token in reversed(tokens)}
        commonest = Counter(words[token] for token in tokens).most_common(EXAMPLES)
        items = "".join(in_sentence(first_token[word]) for word, _ in commonest)
        parts.append(
            f"<h3>{escaped(gold)} tagged {escaped(predicted)}: {len(tokens):,}</h3><ul>{items}</ul>"
        )
    return "<h2>Commonest errors</h2>" + ("\n".join(parts) or "<p>There are none.</p>")
