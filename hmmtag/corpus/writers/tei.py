"""A new TEI document, for input that is not XML. `tei_in_place` writes XML back."""

import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import objects, owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import NO_TAG, Batch, Document, Strings
from hmmtag.corpus.block import Block
from hmmtag.corpus.formats.names import UD_TAGS
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.corpus.writers.nested import (
    NestedWriter,
    Run,
    attributes,
    paragraph_openings,
    runs_of,
    xml_text,
)
from hmmtag.corpus.writers.printing import before_sentences, distinct_rows, separators
from hmmtag.languages import UNDETERMINED
from hmmtag.version import __version__

NAMESPACE = "http://www.tei-c.org/ns/1.0"
ATTRIBUTE_OF = {
    "tag": "pos",
    "lemma": "lemma",
    "xpos": "type",
    "feats": "msd",
    "language": "xml:lang",
}
OF_PUNCTUATION = (" pos=", " type=")
START = """<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="{namespace}">
<teiHeader>
<fileDesc>
<titleStmt><title>Tagged text</title></titleStmt>
<publicationStmt><p>Unpublished.</p></publicationStmt>
<sourceDesc><p>Each division names the file that it is from.</p></sourceDesc>
</fileDesc>
<encodingDesc>
<appInfo>
<application ident="hmmtag" version="{version}"><label>hmmtag</label></application>
</appInfo>
</encodingDesc>
</teiHeader>
<text{language}>
<body>
"""
END = "</body>\n</text>\n</TEI>\n"


class Annotation(NamedTuple):
    """What TEI says of a token."""

    element: str  # "w" or "pc"
    attributes: list[str]  # each as it is written, with a space before it
    word: str

    @property
    def opening(self) -> str:
        """The start tag, without its brackets."""
        return self.element + "".join(self.attributes)


class TeiWriter(NestedWriter):
    closings = ("</p>\n", "</div>\n")

    def start(self) -> bytes:
        language = attributes({"xml:lang": self.writing.language})
        return START.format(namespace=NAMESPACE, version=__version__, language=language).encode()

    @staticmethod
    def piece(batch: Batch, writing: WriteOptions, blocks: Sequence[Block] = ()) -> list[Run]:
        if not batch.size:
            return []
        tokens, codes = annotations(batch._replace(languages=None))  # the paragraphs name those
        glued = np.zeros(batch.size, bool) if batch.glued is None else batch.glued
        return runs_of(
            batch,
            paragraph_openings(batch),
            before_sentences(batch, ["<s>"] * len(batch.lengths)),
            objects(["<" + one.opening for one in tokens]).take(codes),
            objects(["", ' join="right"']).take(glued),
            objects([f">{xml_text(one.word)}</{one.element}>" for one in tokens]).take(codes),
            np.where(glued, *(separators(batch, gap, "</s>\n").array() for gap in ("", " "))),
        )

    def open_text(self, document: Document) -> str:
        name = document.source + ("" if document.row is None else f"#{document.row}")
        return (
            f"<div{attributes({'type': 'file' if document.row is None else 'row', 'n': name})}>\n"
        )

    def open_paragraph(self, run: Run) -> str:
        return f"<p{attributes({'n': run.document.text_column, 'xml:lang': run.language})}>\n"

    def end(self) -> bytes:
        return (super().end() or b"<p/>\n") + END.encode()  # a body may not be empty


def annotations(batch: Batch) -> Categorical[Annotation]:
    layers = batch.layers()
    if batch.languages:
        languages = Categorical.of([language or UNDETERMINED for language in batch.languages])
        layers["language"] = languages.take(owners_of(batch.lengths))
    names = [ATTRIBUTE_OF[name] for name in ("tag", *layers)]
    columns = [batch.given_tags, *layers.values()]
    rows, codes = distinct_rows([batch.words, batch.given_tags, *map(_attributes, names, columns)])
    kinds = [
        Annotation("pc", [one for one in written if one.startswith(OF_PUNCTUATION)], word)
        if _is_punctuation(word, tag)
        else Annotation("w", written, word)
        for word, tag, *written in rows
    ]
    return Categorical(kinds, codes)


def _attributes(name: str, column: Strings) -> Strings:
    """TEI's `type` may hold no space."""
    values = ["_".join(one.split()) if name == "type" else one for one in (NO_TAG, *column.values)]
    texts = [f' {name}="{one}"' if one.isalnum() else attributes({name: one}) for one in values]
    return Categorical(texts, column.codes + 1)


def _is_punctuation(word: str, tag: str) -> bool:
    """UD's tags say so. With any others, the characters must."""
    if tag in UD_TAGS or word.isalnum():
        return tag == "PUNCT"
    return all(unicodedata.category(character)[0] == "P" for character in word)
