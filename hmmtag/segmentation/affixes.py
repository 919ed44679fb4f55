"""Learn which words the corpus peels off others at an apostrophe or a hyphen: l', 's, -vous."""

from collections.abc import Callable, Mapping, Sequence
from string import ascii_lowercase

from hmmtag.lexicon.tables import LexiconRow
from hmmtag.spelling import folded
from hmmtag.writing_systems import pattern

PREFIX = r"\p{L}+'"
SUFFIX = r"(['-]\p{L}+)+|n't"
MAX_CLITIC = 8  # characters
FEWEST = 3  # a language is taken to have a kind of clitic if the corpus has this many of them


def learn_affixes(
    counts: Mapping[str, float], listed: Sequence[LexiconRow]
) -> tuple[frozenset[str], frozenset[str], set[str]]:
    """The prefixes, the suffixes, and the listed words that only look as if they had one.

    `counts` are of the corpus's words that have a mark in them, folded.
    """
    prefixes = _attested(counts, PREFIX, str.startswith)
    suffixes = _attested(counts, SUFFIX, str.endswith)
    new_prefixes = _listed_alike(prefixes, PREFIX, listed)
    if sum(len(prefix) == 2 for prefix in prefixes) >= FEWEST:  # then any consonant may be elided
        new_prefixes |= {letter + "'" for letter in ascii_lowercase if letter not in "aeiou"}
    new_prefixes -= prefixes
    suffixes |= _listed_alike(suffixes, SUFFIX, listed)

    # A lexicon may list "d'abord" where the corpus peels off every "d'", and the corpus wins.
    beginnings = tuple(new_prefixes)
    endings = tuple(suffix for suffix in suffixes if suffix.startswith("-"))
    words = {folded(row.word) for row in listed if " " not in row.word}
    guarded = {word for word in words if word.startswith(beginnings) or word.endswith(endings)}
    return frozenset(prefixes | new_prefixes), frozenset(suffixes), guarded


def _attested(
    counts: Mapping[str, float], shape: str, is_part: Callable[[str, str], bool]
) -> set[str]:
    """The words of that shape which the corpus has alone more often than as part of another."""
    found = {
        clitic
        for clitic, uses in counts.items()
        if len(clitic) <= MAX_CLITIC
        and pattern(shape).fullmatch(clitic)
        and 2 * uses > sum(n for word, n in counts.items() if is_part(word, clitic))
    }
    # One that came just once may be a slip, unless the language has several with the same mark.
    sure = {clitic for clitic in found if counts[clitic] >= 2}
    hyphenated = sum(clitic.startswith("-") for clitic in sure)
    return sure | {clitic for clitic in found if clitic.startswith("-") and hyphenated >= FEWEST}


def _listed_alike(attested: set[str], shape: str, listed: Sequence[LexiconRow]) -> set[str]:
    """The lexicon's words of that shape, if they have a part of speech that attested ones have."""
    rows = [
        row for row in listed if len(row.word) <= MAX_CLITIC and pattern(shape).fullmatch(row.word)
    ]
    kinds = {(row.pos, row.word.startswith("-")) for row in rows if folded(row.word) in attested}
    return {folded(row.word) for row in rows if (row.pos, row.word.startswith("-")) in kinds}
