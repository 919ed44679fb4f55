"""A page on which to read and correct the tags. Its style and its script are in `page/`."""

import base64
import hashlib
import json
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template

import numpy as np

from hmmtag.arrays import Array, objects, offsets_of
from hmmtag.corpus.batch import NO_TAG, Batch, Document
from hmmtag.corpus.block import Block
from hmmtag.corpus.glosses import glosses
from hmmtag.corpus.writers import probabilities
from hmmtag.corpus.writers.base import Target, UnwritableError, WriteOptions
from hmmtag.corpus.writers.colours import hue_of
from hmmtag.corpus.writers.nested import (
    NestedWriter,
    Run,
    attributes,
    paragraph_openings,
    runs_of,
    xml_text,
)
from hmmtag.corpus.writers.printing import before_sentences, distinct_rows, separators
from hmmtag.errors import visible

PARTS = Path(__file__).with_name("page")
MAX_WORDS = 200_000
DOUBTFUL = 0.85  # a word is marked if its tag has less probability than this
MOST_SENTENCES = 40  # in a paragraph; a browser lays out only the paragraphs that are in sight
CHECK = '<button class="check" aria-label="Checked" aria-pressed="false" tabindex="-1"></button>'


class HtmlWriter(NestedWriter):
    """The page is held back until it is whole, since it may yet pass the limit."""

    closings = ("</p>\n", "</section>\n")

    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        self._body: list[bytes] = []
        self._words, self._sources = 0, dict[str, None]()

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> list[Run]:
        if not batch.size:
            return []
        assert batch.probs
        sureness = probabilities.shares_of_chosen(batch.probs, batch.given_tags)
        least = np.minimum.reduceat(sureness, offsets_of(batch.lengths)[:-1])
        starts = [f'<span class="sentence" data-sure="{share:.3f}">' for share in least.tolist()]
        opens = paragraph_openings(batch)
        place = np.arange(len(opens))
        opens |= (place - np.maximum.accumulate(place * opens) + 1) % MOST_SENTENCES == 0
        return runs_of(
            batch,
            opens,
            before_sentences(batch, starts),
            *_words(batch, writing, sureness < DOUBTFUL),
            separators(batch, "", f"{CHECK}</span>\n").array(),
        )

    def add(self, piece: list[Run]) -> bytes:
        self._words += sum(run.words for run in piece)
        if self._words > MAX_WORDS:
            raise UnwritableError(
                f"{piece[-1].document.source}: the page passes the limit of {MAX_WORDS:,} words; "
                "give each file a page of its own with -o FOLDER/, and split any that is longer"
            )
        self._body.append(super().add(piece))
        return b""

    def open_text(self, document: Document) -> str:
        self._sources[document.source] = None
        names = [document.source] * self.writing.names_files
        if document.row is not None:
            names.append(
                f"row {document.row}" + ("" if document.id is None else f": {document.id}")
            )
        heading = f"<h2>{xml_text(visible(', '.join(names)))}</h2>" if names else ""
        return f"<section>{heading}\n"

    def open_paragraph(self, run: Run) -> str:
        language = run.language or self.writing.language or ""
        values = {"lang": language, "data-column": run.document.text_column}
        return f'<p dir="auto"{attributes(dict(values))}>'

    def end(self) -> bytes:
        body, tags = b"".join([*self._body, super().end()]), self.writing.tags
        page, style, script = (
            (PARTS / f"review.{suffix}").read_text(encoding="utf-8")
            for suffix in ("html", "css", "js")
        )
        style += "".join(map(_rules_for, range(len(tags)), tags))
        names = [Path(source).name for source in self._sources if source != "<stdin>"]
        title = ", ".join(names[:3]) + ", ..." * (len(names) > 3) or "Tagged text"
        return (
            Template(page)
            .substitute(
                title=xml_text(visible(title)),
                style=style,
                script=script,
                style_hash=_hash(style.encode()),
                script_hash=_hash(script.encode()),
                identity=_hash(body),
                column=escape(self.writing.column),
                legend=_legend(tags),
                text=body.decode(),
            )
            .encode()
        )


def _words(batch: Batch, writing: WriteOptions, is_doubtful: Array) -> list[Array]:
    """Columns that make each word's element, with the space after it."""
    assert batch.probs
    number, layers = {tag: n for n, tag in enumerate(writing.tags)}, batch.layers()
    rows, codes = distinct_rows([batch.words, batch.given_tags, *layers.values()])
    names = [f"data-{name}" for name in ("tag", *layers)]

    def rest_of_element(word: str, tag: str, *values: str) -> str:
        kind = "" if any(map(str.isalnum, word)) or hue_of(tag) else " mark"
        given = {name: value for name, value in zip(names, (tag, *values)) if value != NO_TAG}
        return f' t{number.get(tag, "")}{kind}"{attributes(dict(given))}>{xml_text(word)}</span>'

    quoted_tags = [escape(json.dumps(tag, ensure_ascii=False)) for tag in batch.probs.names]
    before, after = objects([""]).repeat(batch.size), objects([""]).repeat(batch.size)
    spaced = np.ones(batch.size, bool) if batch.glued is None else ~batch.glued
    for start, stop, form in batch.multiword_tokens():
        before[start] = f'<span class="token"{attributes({"title": form})}>'
        after[stop - 1], spaced[start : stop - 1] = "</span>", False
    spaced[batch.last_tokens] = False
    return [
        before + '<span data-probs="{',
        probabilities.as_text(batch.probs, quoted_tags),
        objects(['}" class="word', '}" class="word doubt']).take(is_doubtful),
        objects([rest_of_element(*row) for row in rows]).take(codes),
        after + objects(["", " "]).take(spaced),
    ]


def _legend(tags: Sequence[str]) -> str:
    meanings = glosses(tags)
    return "\n".join(
        f'<button class="t{number}" aria-pressed="false"{attributes({"value": tag})}>'
        f"<b>{xml_text(tag)}</b><span>{escape(meanings.get(tag, ''))}</span><i></i></button>"
        for number, tag in enumerate(tags)
    )


def _rules_for(number: int, tag: str) -> str:
    hue = hue_of(tag)
    colour = "" if hue is None else f"--hue: {hue}; --chroma: 1;"
    return f".t{number} {{ {colour} }} .pick{number} .t{number} {{ --picked: 1; }}\n"


def _hash(content: bytes) -> str:
    return base64.b64encode(hashlib.sha256(content).digest()).decode()
