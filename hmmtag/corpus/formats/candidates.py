"""Rows as TreeTagger takes them: a word, then any tags that it may have, each with its lemma."""

from collections.abc import Collection, Sequence

from hmmtag.corpus.batch import NO_TAG, Batch


def are_candidates(rows: Sequence[Sequence[str]], model_tags: Collection[str]) -> bool:
    """Whether the rows give the model's tags, and some give more than one tag alone."""
    cells = [cell for row in rows for cell in row[1:] if cell[:1].isalpha()]
    tags = sum(cell.split(" ")[0] in model_tags and cell.count(" ") < 3 for cell in cells)
    has_more = any(len(row) > 2 or " " in "".join(row[1:]) for row in rows)
    return tags >= 0.9 * len(cells) > 0 and (has_more or any(len(row) == 1 for row in rows))


def with_candidates(batch: Batch) -> Batch:
    """From a batch whose tags are its rows' further cells, joined by TABs."""
    cells = batch.given_tags.mapped(_parse)
    return batch._replace(
        tags=cells.mapped(lambda pairs: pairs[0][0] if len(pairs) == 1 else None),
        lemma=cells.mapped(lambda pairs: pairs[0][1] or None if len(pairs) == 1 else None),
        candidates=cells.mapped(
            lambda pairs: tuple(tag for tag, _ in pairs) if len(pairs) > 1 else None
        ),
    )


def _parse(text: str) -> tuple[tuple[str, str], ...]:
    """Each tag with its lemma."""
    pairs = (cell.partition(" ")[::2] for cell in text.split("\t"))
    return tuple(pair for pair in pairs if pair[0] not in ("", NO_TAG))
