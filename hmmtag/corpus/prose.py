"""Raw text, as a reader hands it on to be segmented."""

from typing import NamedTuple

from hmmtag.corpus.batch import Document


class Prose(NamedTuple):
    text: str  # with LF line ends
    document: Document
    line: int = 1  # where the text starts in its document
    offset: int = 0  # the same, in characters
    by_line: bool = False  # each line is one sentence
