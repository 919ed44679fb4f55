"""The encoding of text that has no byte-order mark: as it declares, or as its words show."""

import codecs
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeAlias

from hmmtag.writing_systems import HANGUL, is_letters, is_syllable, pattern

# In the order in which they settle a tie. Those that give the same text count as one.
LEGACY = (
    "cp1252", "cp1250", "cp1251", "cp932", "gb18030", "big5", "euc_jp", "cp949", "koi8-r", "cp866",
    "iso8859-2", "iso8859-15", "cp1254", "cp1253", "cp1257", "cp1258", "cp1255", "cp1256", "cp874",
    "mac-roman", "cp850",
)  # fmt: skip
# Browsers read these names as the wider encodings that pages with such names really use.
WIDER = {
    "iso8859-1": "cp1252", "ascii": "cp1252", "iso8859-9": "cp1254", "shift_jis": "cp932",
    "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949", "tis-620": "cp874",
    "big5": "cp950", "iso8859-11": "cp874",
}  # fmt: skip
# The labels in WHATWG's Encoding Standard that Python lacks, without any "x-" before them.
LABELS = {
    "windows-31j": "cp932", "cn-big5": "big5", "x-big5": "big5", "cseuckr": "cp949",
    "ks_c_5601-1989": "cp949", "ksc_5601": "cp949", "csksc56011987": "cp949", "csgb2312": "gbk",
    "gb_2312": "gbk", "gb_2312-80": "gbk", "dos-874": "cp874", "iso-8859-8-i": "iso8859-8",
    "koi": "koi8-r", "koi8": "koi8-r", "koi8-ru": "koi8-u", "mac": "mac-roman",
    "mac-ukrainian": "mac-cyrillic", "cseucpkdfmtjapanese": "euc_jp", "user-defined": "cp1252",
}  # fmt: skip
# Where one of Python's codecs lacks a character that browsers read, another may have it.
SECOND_CODEC = {"cp950": "big5hkscs", "big5hkscs": "cp950", "euc_jp": "euc_jis_2004"}
XML_DECLARATION = re.compile(rb"""\s*+<\?xml[^>]{0,200}?encoding\s*+=\s*+["']([\w.:-]++)""")
META_CHARSET = re.compile(
    rb"""(?is)<!--.*?(?:-->|\Z)|<meta\s[^<>]*?charset\s*+=\s*+["']?([\w.:-]++)"""
)
HEAD = 65_536  # bytes in which a declaration is looked for
SAMPLE = 30_000  # bytes from which an encoding is guessed

WORD_OR_CHARACTER = rf"(?:(?!\p{{CJ}}|[{'-'.join(HANGUL)}])\p{{L}})++|[^\0-\x7f]"
UNSPACED_PAIR = r"(?=(\p{CJ}{2}))"
# An encoding is chosen only if the model then knows this share of the words that are not ASCII.
LEAST_KNOWN = 0.15

Knows: TypeAlias = Callable[[Sequence[str]], Sequence[bool]]  # whether a model knows each word


def declared_encoding(start: bytes) -> str | None:
    """What a file of markup says of itself."""
    head = start[:HEAD]
    if not head.lstrip().startswith(b"<"):
        return None
    names = [found[1]] if (found := XML_DECLARATION.match(head)) else META_CHARSET.findall(head)
    return next(filter(None, (encoding_named(name.decode()) for name in names if name)), None)


def encoding_named(label: str) -> str | None:
    """The codec for a label that a page or a message gives."""
    label = label.lower().removeprefix("x-")
    try:
        encoding = codecs.lookup(LABELS.get(label) or label.replace("windows-", "cp")).name
        # The label was read as ASCII, so one that says UTF-16 is out of date.
        is_possible = b"<meta>".decode(encoding) == "<meta>" and "escape" not in encoding
    except (LookupError, ValueError):
        return None
    return WIDER.get(encoding, encoding) if is_possible else None


def _as_browsers_do(error: UnicodeError) -> tuple[str, int]:
    """In a code page of Windows, a byte that has no character stands for a control character."""
    if isinstance(error, UnicodeDecodeError):
        data = error.object[error.start : error.start + 2]
        if error.encoding == "charmap" and data[0] < 0xA0:
            return chr(data[0]), error.start + 1
        if error.encoding in SECOND_CODEC:
            with suppress(UnicodeError):
                return data.decode(SECOND_CODEC[error.encoding]), error.start + 2
    raise error


codecs.register_error("whatwg", _as_browsers_do)


class Decoding(NamedTuple):
    encoding: str
    words: frozenset[str]  # those that are not ASCII
    known: frozenset[str]
    plausibility: float  # the share of them that look like words, in any language

    def beats(self, other: "Decoding") -> bool:
        """Whether this decoding is clearly better, judged by the words on which the two differ."""
        ours, theirs = _weight(self.known - other.words), _weight(other.known - self.words)
        if ours or theirs:
            return ours > 1.5 * theirs
        return self.plausibility >= other.plausibility and self.words & other.known == other.known


class EncodingGuess(NamedTuple):
    encoding: str | None  # if one is clearly the best
    likely: list[str]


def guess_encoding(data: bytes, knows: Knows | None) -> EncodingGuess:
    """Take the encoding under which a model knows clearly the most words."""
    sample = b"\n".join(line for line in data.split(b"\n") if not line.isascii())[:SAMPLE]
    texts: dict[str, str] = {}
    for encoding in LEGACY:
        try:
            texts.setdefault(codecs.getincrementaldecoder(encoding)().decode(sample), encoding)
        except UnicodeError:
            continue
    decodings = [_judge(encoding, text, knows) for text, encoding in texts.items()]
    decodings.sort(key=lambda one: (-_weight(one.known), -round(one.plausibility, 1)))
    best, *others = decodings
    is_clear = len(best.known) >= max(LEAST_KNOWN * len(best.words), 1) and best.plausibility > 0.6
    if is_clear and all(map(best.beats, others)):
        return EncodingGuess(best.encoding, [best.encoding])
    if not is_clear:
        decodings.sort(key=lambda one: (-round(one.plausibility, 1), LEGACY.index(one.encoding)))
    return EncodingGuess(None, [one.encoding for one in decodings[:3]])


def _weight(known: frozenset[str]) -> int:
    """A large lexicon has many short words that a wrong decoding makes by chance."""
    return sum(len(word) ** 2 for word in known)


def _judge(encoding: str, text: str, knows: Knows | None) -> Decoding:
    # Where no spaces mark the words, each character is tried, and each pair of them.
    found = {*pattern(WORD_OR_CHARACTER).findall(text), *pattern(UNSPACED_PAIR).findall(text)}
    words = [word for word in found if not word.isascii()]
    known = frozenset(
        word for word, is_known in zip(words, knows(words) if knows else ()) if is_known
    )
    runs = [run for run in set(re.findall(r"[^\0-@\[-`{-\x7f]++", text)) if not run.isascii()]
    plausibility = sum(map(_is_plausible, runs)) / max(len(runs), 1)
    return Decoding(encoding, frozenset(words), known, plausibility)


def _is_plausible(run: str) -> bool:
    """Whether some letters, between spaces or ASCII's marks, could be a word."""
    word = run.strip("‘’‚“”„«»‹›…–—¿¡°€£§·\u00a0").replace("’", "")
    if not word:
        return True
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word if letter.isalpha()}
    if any(map(is_syllable, filter(str.isalpha, word))):
        return word.isprintable() and "HALFWIDTH" not in scripts
    is_cased_well = word[1:] == word[1:].lower() or (word.isupper() and scripts == {"LATIN"})
    # Even in Polish, about half of a word's letters have no accent.
    has_few_accents = (
        scripts != {"LATIN"} or sum(not c.isascii() for c in word) <= len(word) / 2 + 1
    )
    return is_letters(word) and len(scripts) == 1 and is_cased_well and has_few_accents
