"""Everything the library raises on purpose. Each message is one line: place, cause, way out."""

import unicodedata
from collections.abc import Sequence

INVISIBLE = ("Cc", "Cs", "Zl", "Zp")
BIDI_CONTROLS = ("LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI")


class HmmtagError(Exception):
    """The base of every error that hmmtag raises."""


class InputError(HmmtagError):
    """A corpus or text cannot be read, or cannot be written in the format asked for."""


class ModelError(HmmtagError):
    """A model cannot be loaded or saved, or cannot do what was asked."""


class OptionError(HmmtagError):
    """An option has a bad value, or does not apply."""


class ImpossibleSentenceError(HmmtagError):
    """The model gives every tag sequence of a sentence probability zero."""


def quoted(text: str) -> str:
    """Users' text for a message: short, on one line, with control characters escaped."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def visible(text: str) -> str:
    """With control characters spelled out, so that they cannot act on a terminal."""
    if text.isprintable():
        return text
    return "".join(
        ascii(character)[1:-1]
        if unicodedata.category(character) in INVISIBLE
        or unicodedata.bidirectional(character) in BIDI_CONTROLS
        else character
        for character in text
    )


def nearest(name: str, names: Sequence[str]) -> str:
    """For a message: the one that was most likely meant, whatever the letter case."""
    from difflib import SequenceMatcher

    return max(
        names, key=lambda other: SequenceMatcher(None, name[:100].lower(), other.lower()).ratio()
    )
