"""A page on which to read and correct the tags. Its style and its script are in `page/`."""

import base64
import hashlib
import json
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path
from string import Template
from typing import Any

import numpy as np

from hmmtag.arrays import objects
from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import Block
from hmmtag.corpus.glosses import glosses
from hmmtag.corpus.writers.base import Target, UnwritableError, WriteOptions
from hmmtag.corpus.writers.colours import hue_of
from hmmtag.corpus.writers.conllu import NEXT_ID
from hmmtag.corpus.writers.nested import (
    NestedWriter,
    Run,
    attributes,
    paragraph_openings,
    runs_of,
    xml_text,
)
from hmmtag.corpus.writers.printing import before_sentences, separators
from hmmtag.corpus.writers.review_data import lemma_tables, sentence_data
from hmmtag.corpus.writers.shaping import as_written
from hmmtag.errors import visible

PARTS = Path(__file__).with_name("page")
SCRIPTS = ("conllu", "edits", "work", "view", "review")  # each uses only those before it
MODULE_SYNTAX = re.compile(r"(?m)^import .*\n|^export ")
UNSAFE_IN_SCRIPT = re.compile("[<\ud800-\udfff]")
MAX_WORDS = 200_000
MOST_SENTENCES = 40  # in a paragraph; a browser lays out only the paragraphs that are in sight


class HtmlWriter(NestedWriter):
    """The page is held back until it is whole, since it may yet pass the limit.

    Its elements hold the plain text, and its script draws the words from the data at its end.
    """

    closings = ("</p>\n", "</section>\n")

    def __init__(self, writing: WriteOptions, target: Target) -> None:
        super().__init__(writing, target)
        self._body: list[bytes] = []
        self._data: list[dict[str, Any]] = []
        self._words, self._sources = 0, dict[str, None]()

    @staticmethod
    def piece(
        batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()
    ) -> tuple[list[Run], list[dict[str, Any]]]:
        if not batch.size:
            return [], []
        data = list(sentence_data(batch, writing, blocks))
        for sentence, lemmas in zip(data, lemma_tables(batch)):
            sentence |= {"lemmas": lemmas} if lemmas else {}
        opens, tokens = paragraph_openings(batch), as_written(batch)
        place = np.arange(len(opens))
        opens |= (place - np.maximum.accumulate(place * opens) + 1) % MOST_SENTENCES == 0
        spaced = np.ones(tokens.size, bool) if tokens.glued is None else ~tokens.glued
        runs = runs_of(
            tokens,
            opens,
            before_sentences(tokens, ['<span class="unit">'] * len(opens)),
            tokens.words.mapped(xml_text).array(),
            objects(["", " "]).take(spaced),
            separators(tokens, "", "</span>\n").array(),
        )
        return runs, data

    def add(self, piece: Any) -> bytes:
        runs, data = piece
        for sentence in data:
            self._words, self.sentences = self._words + len(sentence["likely"]), self.sentences + 1
            sentence["conllu"] = sentence["conllu"].replace(NEXT_ID, str(self.sentences))
        if self._words > MAX_WORDS:
            raise UnwritableError(
                f"{runs[-1].document.source}: the page passes the limit of {MAX_WORDS:,} words; "
                "give each file a page of its own with -o FOLDER/, and split any that is longer"
            )
        self._data += data
        self._body.append(super().add(runs))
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
        page, style = _part("review.html"), _part("review.css")
        script = "".join(MODULE_SYNTAX.sub("", _part(f"{name}.mjs")) for name in SCRIPTS)
        script = f"{{\n{script}}}"  # as a block, so that its names cannot clash with the browser's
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
                data=self._json(),
                ranking="Disputed first" if self.writing.keeps_tags else "Least sure first",
                legend=_legend(tags),
                text=body.decode(),
            )
            .encode()
        )

    def _json(self) -> str:
        """It holds no "<", so nothing in it can end its element."""
        writing = self.writing
        page = {
            "column": "xpos" if writing.as_xpos else writing.column,
            "mainTags": dict(writing.main_tags),
            "sentences": self._data,
        }
        text = json.dumps(page, ensure_ascii=False, separators=(",", ":"))
        identity = _hash(text.encode(errors="replace"))  # under which the browser keeps the work
        text = f'{{"identity":"{identity}",{text[1:]}'
        return UNSAFE_IN_SCRIPT.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def _part(name: str) -> str:
    return (PARTS / name).read_text(encoding="utf-8")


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
