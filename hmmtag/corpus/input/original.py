"""Keeping a file's text as it was, so that a writer can give the same bytes back."""

from typing import NamedTuple

from hmmtag.errors import InputError


class Original(NamedTuple):
    """A stretch of a file's text, with its own line ends."""

    text: str
    encoding: str
    byte_order_mark: bytes  # of the file, in its first stretch alone


class Recorder:
    """The decoder adds to this, and the reader takes from it."""

    def __init__(self, name: str) -> None:
        self.is_on, self.byte_order_mark = True, b""
        self._name, self._encoding, self._texts = name, "ascii", list[str]()
        self._unmatched, self._is_faithful = b"", True

    def add(self, data: bytes, text: str, encoding: str) -> None:
        """The text is what the data gave, which may end inside a character."""
        if not self.is_on:
            return
        self._texts.append(text)
        self._encoding = encoding
        if encoding != "utf-8":  # a few legacy encodings have two ways to write some characters
            data, again = self._unmatched + data, text.encode(encoding, "replace")
            self._is_faithful &= data.startswith(again)
            self._unmatched = data[len(again) :]

    def take(self) -> Original:
        if not self._is_faithful:
            raise InputError(
                f"{self._name}: its bytes cannot be written back exactly in {self._encoding}; "
                "save it as UTF-8"
            )
        original = Original("".join(self._texts), self._encoding, self.byte_order_mark)
        self._texts, self.byte_order_mark = [], b""
        return original
