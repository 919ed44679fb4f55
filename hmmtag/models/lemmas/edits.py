"""Guess a lemma by editing the word's ending, as the corpus did for words that end alike."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple, Self, TypeAlias

from hmmtag.spelling import lowered, shared_length

MAX_SUFFIX = 7  # letters that choose an edit
MAX_PREFIX = 3  # letters that an edit may drop from the start, such as German "ge"
BACKOFF = 3.0
EDITS_TRIED = 6
FEWEST_FORMS = 3  # of a lexicon that end alike, for their ending to count
TELLING = 0.25  # by this much an ending must change the share of some edit


class Edit(NamedTuple):
    """From "cities" to "city" is ("", "ies", "y")."""

    drop_start: str
    drop_end: str
    add_end: str

    @classmethod
    def between(cls, word: str, lemma: str) -> Self:
        shared = shared_length(word, lemma)
        for start in range(1, MAX_PREFIX + 1) if shared < 2 else ():
            if (inner := shared_length(word[start:], lemma)) > 2:
                return cls(word[:start], word[start + inner :], lemma[inner:])
        return cls("", word[shared:], lemma[shared:])

    def apply(self, word: str) -> str | None:
        """None if the edit does not fit the word, or would leave too little of it."""
        drop_start, drop_end, add_end = self
        if not (word.startswith(drop_start) and word.endswith(drop_end)):
            return None
        stem = word[len(drop_start) : len(word) - len(drop_end)]
        return stem + add_end if len(stem) > 1 or (stem and add_end) else None


UNCHANGED = Edit("", "", "")
Ranking: TypeAlias = list[tuple[Edit, float]]  # with their probabilities, likeliest first


class Ending:
    """The corpus's words that end alike. Longer endings are worked out when a word needs them."""

    def __init__(self, length: int, examples: list[tuple[str, Edit]], shorter: Ranking) -> None:
        """The edits are ranked by Witten-Bell, from the ranking of the next shorter ending."""
        seen = Counter([edit for _, edit in examples])
        pseudo_count = BACKOFF * len(seen)
        total = len(examples) + pseudo_count
        mixed = {edit: pseudo_count * share / total for edit, share in shorter}
        for edit, words in seen.items():
            # An edit that drops more than this ending has its chance at a longer one.
            if len(edit.drop_end) <= length:
                mixed[edit] = mixed.get(edit, 0) + words / total
        self.ranking = sorted(mixed.items(), key=itemgetter(1), reverse=True)[:EDITS_TRIED]

        self._length, self._longer = length + 1, dict[str, Ending]()
        self._by_letter = defaultdict(list)  # the examples, by the letter before this ending
        for example in examples:
            self._by_letter[example[0][-length - 1 : -length or None]].append(example)

    def longer(self, letter: str) -> "Ending | None":
        """This ending with the letter before it; None if no word ends so."""
        if letter not in self._longer and letter in self._by_letter:
            self._longer[letter] = Ending(self._length, self._by_letter[letter], self.ranking)
        return self._longer.get(letter)


class Edits:
    def __init__(self, lemmas: Mapping[tuple[str, str], str]) -> None:
        """`lemmas` has the lemma of each word, in lower case, with its tag."""
        edit_of = {
            key: UNCHANGED if key[0] == lemma else Edit.between(key[0], lowered(lemma))
            for key, lemma in lemmas.items()
        }
        words_with = Counter(edit_of.values())
        self._examples: dict[str, list[tuple[str, Edit]]] = defaultdict(list)  # by tag
        for (word, tag), edit in edit_of.items():
            is_one_off = words_with[edit] == 1 and len(edit.add_end) > len(edit.drop_end) + 1
            if not is_one_off:  # as "Sept." to "September" is
                self._examples[tag].append((word, edit))
        self._endings: dict[str, Ending] = {}  # the empty one of each tag

    def guesses(self, word: str, tag: str) -> list[tuple[str, float]]:
        """Lemmas for a word in lower case, with their probabilities, likeliest first."""
        if tag not in self._endings:
            self._endings[tag] = Ending(0, self._examples[tag], [])
        ending = self._endings[tag]
        for letter in word[: -MAX_SUFFIX - 1 : -1]:
            if (longer := ending.longer(letter)) is None:
                break
            ending = longer
        edited = [(edit.apply(word), probability) for edit, probability in ending.ranking]
        return [(lemma, probability) for lemma, probability in edited if lemma]


class ListedEdits:
    """The same from a lexicon, which has far more words. Only the endings that matter are kept."""

    def __init__(self, table: Mapping[str, int]) -> None:
        """A key is a tag, an ending and an edit's parts, with TABs between. It has a percentage."""
        self.table = table

    @cached_property
    def _keys(self) -> dict[str, list[str]]:
        """By tag and ending."""
        keys = defaultdict(list)
        for key in self.table:
            if key.count("\t") == 4:
                keys[key.rsplit("\t", 3)[0]].append(key)
        return keys

    def guesses(self, word: str, tag: str) -> dict[str, float]:
        for length in range(MAX_SUFFIX, 0, -1):
            if keys := self._keys.get(f"{tag}\t{word[-length:]}"):
                lemmas = (Edit(*key.split("\t")[2:]).apply(word) for key in keys)
                return {one: self.table[key] / 100 for one, key in zip(lemmas, keys) if one}
        return {}

    @classmethod
    def learn(
        cls, forms: list[tuple[str, str, str]], uses: Mapping[str, Mapping[str, int]]
    ) -> Self:
        """Each form has its lemma and its labels, and `uses[labels][tag]` are those of a text.

        A lexicon lists rare and common cells alike, so each form counts by the use of its cell.
        """
        listed = Counter(labels for _, _, labels in forms)
        examples = defaultdict(list)
        for form, lemma, labels in forms:
            for tag, count in uses.get(labels, {}).items():
                if count >= FEWEST_FORMS <= listed[labels]:
                    examples[tag].append((form, Edit.between(form, lemma), count / listed[labels]))
        table: dict[str, int] = {}
        for tag, own in examples.items():
            for ending, shares in _telling_endings(own, 1, {}):
                table |= {"\t".join([tag, ending, *edit]): round(100 * one) for edit, one in shares}
        return cls(table)


def _telling_endings(
    examples: list[tuple[str, Edit, float]], length: int, shorter: Mapping[Edit, float]
) -> Iterator[tuple[str, Ranking]]:
    """Those of this length or more whose edits differ much from those of their shorter ending."""
    by_ending = defaultdict(list)
    for example in examples:
        if len(example[0]) > length:
            by_ending[example[0][-length:]].append(example)
    for ending, alike in by_ending.items():
        if len(alike) < FEWEST_FORMS:
            continue
        own, total = len(alike) / (len(alike) + BACKOFF), sum(weight for *_, weight in alike)
        shares = defaultdict(float, {edit: (1 - own) * share for edit, share in shorter.items()})
        for _, edit, weight in alike:
            shares[edit] += own * weight / total
        kept = shorter
        if max(abs(share - shorter.get(edit, 0)) for edit, share in shares.items()) > TELLING:
            likeliest = sorted(shares.items(), key=itemgetter(1), reverse=True)[:4]
            kept = {edit: share for edit, share in likeliest if share >= 0.02}
            yield ending, list(kept.items())
        if length < MAX_SUFFIX:
            yield from _telling_endings(alike, length + 1, kept)
