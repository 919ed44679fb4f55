"""The encoding of text that has no byte-order mark: as it declares, or as its words show."""

import codecs
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from hmmtag.writing_systems import HANGUL, is_letters, is_syllable, pattern

# In the order in which they settle a tie. Those that give the same text count as one.
LEGACY = (
    "cp1252", "cp1250", "cp1251", "cp932", "gb18030", "big5", "euc_jp", "euc_kr", "koi8-r", "cp866",
    "iso8859-2", "iso8859-15", "cp1254", "cp1253", "cp1257", "cp1258", "cp1255", "cp1256", "cp874",
    "mac-roman", "cp850",
)  # fmt: skip
# Browsers read these names as the wider encodings that pages with such names really use.
WIDER = {
    "iso8859-1": "cp1252", "ascii": "cp1252", "iso8859-9": "cp1254", "shift_jis": "cp932",
    "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949", "tis-620": "cp874",
}  # fmt: skip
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
    for name in filter(None, names):
        try:
            encoding = codecs.lookup(
                name.decode().lower().removeprefix("x-").replace("windows-", "cp")
            ).name
            # This declaration was read as ASCII, so one that says UTF-16 is out of date.
            if b"<meta>".decode(encoding) == "<meta>" and "escape" not in encoding:
                return WIDER.get(encoding, encoding)
        except (LookupError, ValueError):
            continue
    return None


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
