"""Writing CoNLL-U: a sentence's own rows with new tags in them, or new rows."""

import re
from collections.abc import Sequence

import numpy as np

from hmmtag.arrays import Bools, as_ints, flatten, objects
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import DOCUMENT, NO_TAG, SPEAKER, Batch, Document, Rows, Strings
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.conllu import COLUMNS, column_index, tag_indexes
from hmmtag.corpus.metadata import as_text
from hmmtag.corpus.writers import probabilities
from hmmtag.corpus.writers.base import WriteOptions, Writer
from hmmtag.corpus.writers.printing import (
    Column,
    by_sentence,
    interleave,
    numerals,
    positions,
    separators,
)
from hmmtag.errors import visible
from hmmtag.languages import UNDETERMINED
from hmmtag.spelling import composed

NEXT_ID = "\0"  # stands for a sentence's number until the output is in order; input never holds it


class ConlluWriter(Writer):
    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> bytes:
        if not batch.size:
            return b""
        return as_conllu(batch, writing.column, writing.dummy_tree).encode()

    def add(self, piece: bytes) -> bytes:
        parts = piece.split(NEXT_ID.encode())
        numbers = [b"%d" % (self.sentences + number) for number in range(1, len(parts))]
        self.sentences += len(numbers)
        return b"".join(flatten(zip(parts, [*numbers, b""])))


def as_conllu(batch: Batch, column: str, dummy_tree: bool) -> str:
    """The sentences' own lines, or new ones, with the tags in `column`."""
    column = batch.documents[0].column or column
    names = batch.rows[0].columns if batch.rows else COLUMNS
    filled = _filled_cells(batch, column, names)
    if batch.rows:
        return _rewritten_rows(batch, batch.rows, filled, dummy_tree)
    if batch.spans is not None:  # UD asks for composed accents
        words, multiwords = batch.words, batch.multiwords
        batch = batch._replace(
            words=words.mapped(composed), multiwords=multiwords and multiwords.mapped(composed)
        )
    return _new_rows(batch, filled, dummy_tree)


def _filled_cells(batch: Batch, column: str, names: tuple[str, ...]) -> dict[int, Strings]:
    """For each column that tagging fills, its index and every token's cell."""
    tags = batch.given_tags
    source = batch.documents[0].source
    tag_at, *feats_at = tag_indexes(column, names, source)
    cells = {column_index(name, names, source): layer for name, layer in batch.layers().items()}
    if not feats_at:
        return cells | {tag_at: tags}
    return cells | {
        tag_at: tags.mapped(lambda tag: tag.partition("|")[0]),
        feats_at[0]: tags.mapped(lambda tag: tag.partition("|")[2] or None),
    }


def _probs_items(batch: Batch) -> list[str]:
    """(tokens,) an item for MISC, or an empty string."""
    texts = probabilities.as_text(batch.probs).tolist() if batch.probs else [""] * batch.size
    return [text and "Probs=" + text.replace("|", "%7C") for text in texts]


def _findings(batch: Batch, sentence: int) -> str:
    """The comments that tagging adds: the sentence's language, and its best paths."""
    language = f"# lang = {batch.languages[sentence] or UNDETERMINED}\n" if batch.languages else ""
    paths = batch.nbest[sentence] if batch.nbest else []
    return language + "".join(
        f"# nbest_{rank} = {log_prob:.4f} {' '.join(tags)}\n"
        for rank, (tags, log_prob) in enumerate(paths, 1)
    )


def _rewritten_rows(
    batch: Batch, rows: list[Rows], filled: dict[int, Strings], dummy_tree: bool
) -> str:
    names, source = rows[0].columns, batch.documents[0].source
    table = [one.lines[index].split("\t") for one in rows for index in one.word_lines]
    for index, values in filled.items():
        for cells, value in zip(table, values.tolist(NO_TAG)):
            cells[index] = value
    if batch.probs:
        misc = column_index("misc", names, source)
        for cells, item in zip(table, _probs_items(batch)):
            kept = [old for old in cells[misc].split("|") if not re.match(r"_$|Probs=", old)]
            cells[misc] = "|".join([*kept, item]) if item else cells[misc]
    if dummy_tree:
        head, relation = tag_indexes("head+deprel", names, source)
        for cells, position in zip(table, positions(batch).tolist()):
            if cells[head] == "_":  # a real tree stays
                cells[head], cells[relation] = ("1", "dep") if position else ("0", "root")

    new_lines, output = map("\t".join, table), []
    for sentence, one in enumerate(rows):
        lines = one.lines.copy()
        for index, line in zip(one.word_lines, new_lines):
            lines[index] = line
        if batch.languages:
            lines = [line for line in lines if not line.startswith("# lang =")]
        if batch.nbest or batch.languages:
            first_row = next(index for index, line in enumerate(lines) if line[0] != "#")
            lines[first_row] = _findings(batch, sentence) + lines[first_row]
        output.append("\n".join(lines) + "\n\n")
    return "".join(output)


def _new_rows(batch: Batch, filled: dict[int, Strings], dummy_tree: bool) -> str:
    position = positions(batch)
    glued = np.zeros(batch.size, bool) if batch.glued is None else batch.glued.copy()
    glued[batch.last_tokens] = False
    # By token, the lines that stand before its row: comments, and a multiword token's.
    leads = dict(zip((position == 0).nonzero()[0].tolist(), _comments(batch, glued)))
    for start, stop, form in batch.multiword_tokens():
        misc = "SpaceAfter=No" if glued[stop - 1] else "_"
        ids = f"{position[start] + 1}-{position[stop - 1] + 1}"
        leads[start] = leads.get(start, "") + f"{ids}\t{form}" + "\t_" * 7 + f"\t{misc}\n"
        glued[start:stop] = False

    miscs = Categorical(["_", "SpaceAfter=No"], glued.astype(np.intp))
    cells: list[Column] = ["ID", batch.words, *"_" * 7, miscs]
    if batch.probs:
        items = zip(_probs_items(batch), miscs.tolist())
        cells[-1] = objects(
            [f"{old}|{new}".removeprefix("_|") if new else old for new, old in items]
        )
    if dummy_tree:
        is_later = np.minimum(position, 1)
        cells[6:8] = Categorical(["0", "1"], is_later), Categorical(["root", "dep"], is_later)
    for index, values in filled.items():
        cells[index] = values
    # The leads and the ID are printed as one piece, since the time goes by the number of pieces.
    starts = numerals(position + 1).mapped(lambda number: number + "\t").array()
    led = as_ints(list(leads))
    starts[led] = objects(list(leads.values())) + starts[led]
    tabbed = [part for cell in cells[1:] for part in ("\t", cell)][1:]
    return interleave(starts, *tabbed, separators(batch, "\n", "\n\n"))


def _comments(batch: Batch, glued: Bools) -> list[str]:
    """Each sentence's comment lines. Raw text shows a multiword token as it was written."""
    forms, spaced = batch.words, ~glued
    if batch.multiwords and batch.glued is not None:
        forms = forms.overridden(batch.multiwords)
    spaced[batch.last_tokens] = False
    texts = by_sentence(batch, "", forms, Categorical(["", " "], spaced.astype(np.intp)))
    if len((letters := "".join(forms.values)).split()) > 1 or letters != letters.strip():
        texts = [" ".join(text.split()) for text in texts]
    comments = [f"# sent_id = {NEXT_ID}\n# text = {text}\n" for text in texts]
    for sentence, document in enumerate(batch.documents):
        if not document.row and (speaker := document.fields.get(SPEAKER)):
            comments[sentence] += f"# {SPEAKER} = {composed(visible(speaker))}\n"
    for sentence in () if batch.opens is None else batch.opens.nonzero()[0].tolist():
        comments[sentence] = _opening(batch, sentence) + comments[sentence]
    if batch.nbest or batch.languages:
        return [lines + _findings(batch, sentence) for sentence, lines in enumerate(comments)]
    return comments


def _opening(batch: Batch, sentence: int) -> str:
    """The comments for a sentence that opens a document or a paragraph."""
    paragraph = "" if batch.spans is None else "# newpar\n"
    if batch.opens is None or batch.opens[sentence] != DOCUMENT:
        return paragraph
    return text_comments(batch.documents[sentence]) + paragraph


def text_comments(document: Document) -> str:
    """Those that open a text: its id, the fields that its markup gave it, and the kept ones."""
    own = {} if document.row else dict(document.fields)
    name = own.pop("doc", None) or own.pop("id", None) or document.source
    if document.row:
        name += f"#{document.row if document.id is None else document.id}"
    name += "" if document.text_column is None else f"#{document.text_column}"
    fields = {**own, **document.kept}
    comments = {"newdoc id": name} | {
        f"meta::{visible(key).replace('=', '-')}": " ".join(as_text(value).split())
        for key, value in fields.items()
        if key != SPEAKER or document.row
    }
    return "".join(f"# {key} = {composed(visible(value))}\n" for key, value in comments.items())
