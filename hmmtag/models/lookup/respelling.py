"""Text that was typed without its accents.

Where a paragraph plainly lacks the accents that its language has, a word stands for all that share
its bare letters, as "esta" does for "esta" and "está". The context then chooses, as it does for
letter case. The words themselves show whether a paragraph is such: each multiplies the odds by

    uses of all the words that would be typed like it / uses of the word as it stands
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import compress, filterfalse
from typing import TypeAlias

import numpy as np

from hmmtag.arrays import Bools, group_sum, owners_of
from hmmtag.cache import BoundedCache, BulkCache
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.spelling import capitalised, composed, lowered
from hmmtag.writing_systems import KEYBOARD_LETTERS, TYPED_AS, typed_forms

Spellings: TypeAlias = tuple[str, ...]

# The share of running words with accents, for a language to count as having them.
LEAST_ACCENTED = 0.015
DECISIVE = math.log(12)  # the log odds at which a paragraph is taken to lack them
# The uses that a word counts for if only the lexicon has it, and if nothing has it.
LISTED_USES, UNLISTED_USES, NAME_USES = 0.4, 0.01, 0.04
GUESSED_USES = 0.04  # for a spelling that only its letters suggest, so one such never decides
TWO_LETTERS = re.compile(
    "|".join(forms[-1] for forms in TYPED_AS.values() if forms[-1][1:]), re.I | re.A
)
LONGEST = 30  # letters in a word that is respelled


class Respeller:
    def __init__(self, dictionary: TagDictionary, lexicon: Lexicon | None) -> None:
        self._dictionary, self._lexicon = dictionary, lexicon
        self._uses = dictionary.word_count.data
        self._accented = list(filterfalse(str.isascii, dictionary.words))
        letters = sorted(set(lowered("".join(self._accented))))
        # For each letter of the language that has an accent, the ways in which it is typed.
        self._typed = {letter: forms for letter in letters if (forms := typed_forms(letter))}
        self._proofs = frozenset(self._typed).difference(KEYBOARD_LETTERS)
        self._proofs |= {letter.upper() for letter in self._proofs if not letter.upper().isascii()}
        self._log_odds = BulkCache(self._weigh)
        self._spellings = BulkCache(self._all_spellings)
        self._for_two_letters = BoundedCache(self._choose_letter)
        self._capitals = BulkCache(self._with_accented_capitals)

    @classmethod
    def of(cls, dictionary: TagDictionary, lexicon: Lexicon | None) -> "Respeller | None":
        """None for a language that has few accents, or none."""
        is_other = ~np.frombuffer(bytes(map(str.isascii, dictionary.words)), bool)
        least = LEAST_ACCENTED * dictionary.word_count.sum()
        if dictionary.word_count[is_other].sum() < least:
            return None
        respeller = cls(dictionary, lexicon)
        has_accent = ~np.array(list(map(respeller._proofs.isdisjoint, respeller._accented)), bool)
        return respeller if dictionary.word_count[is_other][has_accent].sum() >= least else None

    def __call__(self, batch: Batch) -> Categorical[Spellings]:
        """(tokens,) the words that each may be; missing where it is just itself."""
        is_bare = self._lacks_accents(batch)
        initials, (values, codes) = self._initials, batch.words
        is_capital = np.array([word[:1] in initials for word in values], bool)
        capitals = (is_capital.take(codes) & ~is_bare).nonzero()[0]
        found = Categorical[Spellings]([], np.full(batch.size, MISSING))
        for tokens, spellings_of in (
            (is_bare.nonzero()[0], self._spellings),
            (capitals, self._capitals),
        ):
            words, codes = batch.words.take(tokens)
            spellings = Categorical.of([one or None for one in spellings_of(words)])
            found = found.with_items(
                tokens, Categorical(spellings.values, spellings.codes.take(codes))
            )
        return found

    def leaves_alone(self, words: list[str]) -> bool:
        """Whether one paragraph's words all stand for themselves, found with no arrays made."""
        if any(self._capitals([word for word in words if word[:1] in self._initials])):
            return False
        return self._has_accent("".join(words)) or sum(self._log_odds(words)) < DECISIVE

    def chosen(self, tagged: Batch, likeliest_tags: Callable[[list[str]], list[int]]) -> Strings:
        """(tokens,) the words with their accents: of each one's spellings, the best for its tag."""
        assert tagged.spellings
        tokens = (tagged.spellings.codes != MISSING).nonzero()[0]
        pairs, codes = tagged.spellings.take(tokens).paired(tagged.given_tags.take(tokens))
        words, known = list({word for many, _ in pairs for word in many}), self._dictionary
        likeliest = dict(zip(words, map(known.tags.__getitem__, likeliest_tags(words))))

        def uses_with(word: str, tag: str | None) -> float:
            number = known.index.get(word, known.index.get(lowered(word), -1))
            pairs = range(known.offsets[number], known.offsets[number + 1])
            seen = sum(known.count[pair] for pair in pairs if known.tags[known.tag[pair]] == tag)
            return float(seen) + LISTED_USES * (likeliest[word] == tag)

        best = [max(many, key=lambda word: uses_with(word, tag)) for many, tag in pairs]
        return tagged.words.with_items(tokens, Categorical(best, codes)).compact()

    def _has_accent(self, text: str) -> bool:
        return not text.isascii() and not self._proofs.isdisjoint(composed(text))

    def _lacks_accents(self, batch: Batch) -> Bools:
        """(tokens,) whether each is in a paragraph that was typed without them."""
        values, codes = batch.words
        # Tokenised input shows no paragraphs, so there each sentence is judged alone.
        opens = np.ones(len(batch.lengths), bool) if batch.opens_run is None else batch.opens_run
        paragraph = opens.cumsum().take(owners_of(batch.lengths))
        has_accent = ~np.frombuffer(bytes(map(str.isascii, values)), bool)
        has_accent[has_accent] = list(map(self._has_accent, compress(values, has_accent.tobytes())))
        may_lack = (group_sum(has_accent.take(codes), paragraph) == 0).take(paragraph)
        words, codes = batch.words.take(may_lack.nonzero()[0])
        log_odds = np.take(self._log_odds(words), codes)
        is_bare: Bools = group_sum(log_odds, paragraph[may_lack], len(opens) + 1) >= DECISIVE
        return is_bare.take(paragraph)

    def _weigh(self, words: list[str]) -> list[float]:
        """Each word's log odds. The lexicon is asked only about words that the corpus lacks."""
        uses = list(map(self._uses_of, words))
        others = [sum(map(self._uses_of, self.known_variants(word))) for word in words]
        new = [at for at, word in enumerate(words) if not uses[at] and word.isalpha()]
        for at, is_listed in zip(new, self._are_listed([words[at] for at in new])):
            uses[at] = LISTED_USES if is_listed else 0
        unlisted = [at for at in new if not uses[at] and not others[at]]
        for at, variants in zip(unlisted, self._listed_variants([words[at] for at in unlisted])):
            others[at] = LISTED_USES * len(variants) or GUESSED_USES * len(
                self._by_letters(words[at])
            )
        # With no lexicon, a word that the corpus lacks may well be right as it stands.
        floors = (NAME_USES, UNLISTED_USES) if self._lexicon else (LISTED_USES, LISTED_USES)
        least = [floors[word.islower()] for word in words]
        return [
            math.log1p(more / (plain or floor)) for plain, more, floor in zip(uses, others, least)
        ]

    def _all_spellings(self, words: list[str]) -> list[Spellings]:
        """Each word's, commonest first; none for a word that has no other."""
        results = []
        for word, listed, is_listed in zip(
            words, self._listed_variants(words), self._are_listed(words)
        ):
            others = list(dict.fromkeys([*self.known_variants(word), *listed]))
            stays = is_listed or self._uses_of(word)
            others = others if others or stays else self._by_letters(word)
            spellings = [word] * bool(stays and others) + others
            results.append(tuple(sorted(spellings, key=self._uses_of, reverse=True)))
        return results

    def _with_accented_capitals(self, words: list[str]) -> list[Spellings]:
        """Even careful writers leave the accent off a capital, as in French "Ecole"."""
        new = [word for word in words if word[1:].islower() and not self._uses_of(lowered(word))]
        new = list(compress(new, [not is_listed for is_listed in self._are_listed(new)]))
        spellings = {
            word: tuple(one for one in many if word.endswith(one[1:]))
            for word, many in zip(new, self._all_spellings(new))
        }
        return [() if (many := spellings.get(word, ())) == (word,) else many for word in words]

    def _uses_of(self, word: str) -> float:
        """As it is written, and in lower case."""
        numbers = map(self._dictionary.index.get, {word, lowered(word)})
        return sum(self._uses[number] for number in numbers if number is not None) or 0

    def known_variants(self, word: str) -> list[str]:
        """The corpus's words, in the word's case, that have accents and would be typed like it."""
        lower = lowered(word)
        variants = self._by_typed_form.get(lower.translate(self._tables[0]), ())
        return [
            _in_case_of(word, one)
            for one in variants
            if one != lower and _keeps_letters(one, lower)
        ]

    def _listed_variants(self, words: list[str]) -> list[list[str]]:
        if self._lexicon is None or not words:
            return [[] for _ in words]
        found = self._lexicon.typed_as(
            [word if len(word) <= LONGEST else "" for word in words], self._typed
        )
        return [
            [_in_case_of(word, one) for one in many if lowered(one) != lowered(word)]
            for word, many in zip(words, found)
        ]

    def _by_letters(self, word: str) -> list[str]:
        """For a word that nothing lists, such as a compound: with "ue" as "ü", and so on."""

        def restored(found: re.Match[str]) -> str:
            before, after = lowered(word[: found.start()])[-2:], lowered(word[found.end() :])[:2]
            letter = self._for_two_letters[f"{before:>2}{lowered(found[0])}{after:2}"]
            return found[0] if len(letter) > 1 else _in_case_of(found[0], letter)

        respelled = TWO_LETTERS.sub(restored, word) if len(word) <= LONGEST else word
        return [respelled] * (respelled != word)

    def _choose_letter(self, window: str) -> str:
        """Whether the middle two of these six letters stand for one, as "ue" may for "ü".

        The known words decide. They are searched with two letters on each side, then with fewer.
        """
        before, typed, after = window[:2], window[2:4], window[4:]
        letters = [typed, *(letter for letter, forms in self._typed.items() if typed in forms)]
        for left, right in (2, 2), (2, 1), (1, 2), (1, 1), (1, 0):
            uses = [self._examples.count(before[-left:] + one + after[:right]) for one in letters]
            if any(uses):
                return letters[uses.index(max(uses))]
        return typed

    @cached_property
    def _examples(self) -> str:
        """The corpus's words that could show how two letters are meant, with spaces round each."""
        plain = filter(TWO_LETTERS.search, filter(str.isascii, self._dictionary.words))
        return f"  {'  '.join([*self._accented, *plain]).lower()}  "

    def _are_listed(self, words: Sequence[str]) -> list[bool]:
        if self._lexicon is None or not words:
            return [False] * len(words)
        return list(self._lexicon.has([word[:1] + lowered(word[1:]) for word in words]).tolist())

    @cached_property
    def _tables(self) -> list[dict[int, str]]:
        """For `str.translate`: with the plainest way to type each letter, and with the longest."""
        return [
            {ord(letter): forms[way] for letter, forms in self._typed.items()} for way in (0, -1)
        ]

    @cached_property
    def _by_typed_form(self) -> dict[str, list[str]]:
        """The corpus's words that have accents, in lower case."""
        words = list(dict.fromkeys(lowered("\n".join(self._accented)).split("\n")))
        by_form = defaultdict(list)
        typed = ("\n".join(words).translate(table).split("\n") for table in self._tables)
        for word, *forms in zip(words, *typed):
            for form in {*forms}:
                by_form[form].append(word)
        return dict(by_form)

    @cached_property
    def _initials(self) -> frozenset[str]:
        """The plain capitals that may stand for a word's first letter, where that has an accent."""
        firsts = {word[0] for word in self._accented if word[1:].islower() and len(word) > 2}
        ways = (self._typed.get(lowered(first), ("",)) for first in firsts)
        # A letter that may be typed as two, as "Ä" may, is one that writers keep on a capital.
        return frozenset(forms[0].upper() for forms in ways if len(forms[-1]) == 1)


def _keeps_letters(variant: str, word: str) -> bool:
    """Accents are left out, but never added: "año" is no way to type "ano"."""
    return word.isascii() or all(letter.isascii() or letter in variant for letter in word)


def _in_case_of(word: str, variant: str) -> str:
    if word.islower():
        return variant
    return variant.upper() if word.isupper() and len(word) > 1 else capitalised(variant)
