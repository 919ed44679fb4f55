"""Learn a tokeniser from how a corpus cut its words."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from hmmtag.corpus.batch import Batch
from hmmtag.lexicon.tables import LexiconRow
from hmmtag.segmentation.affixes import learn_affixes
from hmmtag.segmentation.atoms import atoms
from hmmtag.segmentation.tokeniser import Tokeniser
from hmmtag.spelling import composed, folded
from hmmtag.writing_systems import is_letters, is_letters_or_digits, pattern

JOINERS = "'-&/·:"
BETWEEN_LETTERS = r"[-&/·:](?<=\p{L}.)(?=\p{L})"
ENOUGH = 20  # with this many uses in the corpus's raw text, that text decides how a mark is cut
MAX_WHOLE = 40  # characters


@dataclass
class TokenCounts:
    """What the word counts alone do not show. Counts add up, so a corpus can be added later."""

    multiwords: Counter[str] = field(default_factory=Counter)  # "du TAB de TAB le"
    before_stop: Counter[str] = field(default_factory=Counter)  # words followed by a "." token
    # Each joiner between two letters: how often raw text has it, and how often inside a word.
    in_text: Counter[str] = field(default_factory=Counter)
    in_words: Counter[str] = field(default_factory=Counter)
    listed: set[str] = field(default_factory=set)  # abbreviations from outside the corpus

    def observe(self, batch: Batch) -> None:
        words = batch.words.array()
        for start, stop, form in batch.multiword_tokens():
            self.multiwords[folded(composed("\t".join([form, *words[start:stop]])))] += 1
        if batch.texts and all(batch.texts):
            self.in_text.update(
                pattern(BETWEEN_LETTERS).findall(" ".join(filter(None, batch.texts)))
            )
            forms = batch.words.overridden(batch.multiwords) if batch.multiwords else batch.words
            self.in_words.update(pattern(BETWEEN_LETTERS).findall(" ".join(forms.tolist())))
        is_stopped = np.roll(words == ".", -1)
        is_stopped[batch.last_tokens] = False
        # Only short words can be abbreviations; the rest would swell the model file.
        self.before_stop.update(folded(word) for word in words[is_stopped] if len(word) <= 5)

    def tokeniser(
        self, word_counts: Mapping[str, float], listed_rows: Sequence[LexiconRow] = ()
    ) -> Tokeniser:
        """`listed_rows` are those of a lexicon whose words have a hyphen or an apostrophe."""
        counts: dict[str, float] = {}
        for word, count in word_counts.items():
            key = folded(word)
            counts[key] = counts.get(key, 0) + count
        marked = {word: count for word, count in counts.items() if not is_letters_or_digits(word)}
        multiwords = self._usual_splits(counts)
        joiners = "".join(mark for mark in JOINERS if self._joins(mark, marked))
        whole = {
            word
            for word, count in marked.items()
            if 1 < len(word) <= MAX_WHOLE and self._kept_whole(word, count, counts, joiners)
        }
        # Italian "dell'" is no word of the corpus, but it is peeled off as "l'" is.
        for row, count in self.multiwords.items():
            if (form := row.partition("\t")[0]).endswith("'") and form not in marked:
                marked[form] = count
        prefixes, suffixes, guarded = learn_affixes(marked, listed_rows)
        whole |= guarded
        open_ended = sum(word.endswith("-") and is_letters(word[:-1]) for word in marked)
        rules = Tokeniser(
            joiners,
            frozenset(whole),
            frozenset(),
            prefixes,
            suffixes,
            multiwords,
            "-" in joiners and open_ended >= 3,
        )
        return with_abbreviations(rules, word_counts, self.listed)

    def commonest_splits(self) -> dict[str, list[str]]:
        """The commonest words of every multiword token, however seldom it was split."""
        return self._usual_splits({})

    def _usual_splits(self, counts: Mapping[str, float]) -> dict[str, list[str]]:
        """Each multiword token's commonest split, where that beats leaving it whole."""
        splits = {}
        for row, count in sorted(self.multiwords.items(), key=lambda item: (item[1], item[0])):
            form, *words = row.split("\t")
            if count > counts.get(form, 0) and words and all(words):
                splits[form] = words
        return splits

    def _kept_whole(
        self, word: str, count: float, counts: Mapping[str, float], joiners: str
    ) -> bool:
        if word.endswith(".") and is_letters_or_digits(word[:-1]):  # an abbreviation, or a slip?
            stem = word[:-1]
            return 2 * count >= self.before_stop[stem] and 30 * count >= counts.get(stem, 0)
        if word.endswith(",") and is_letters(word[-2]):  # a slip, even in "sexta-feira,"
            return False
        if " " in word or "'" in word or "-" in word:  # listed, if only to guard it against clitics
            return True
        pieces = atoms(word, joiners)
        # A word with its comma or stop left on is a slip, if it is far rarer than its pieces.
        is_slip = word[-1] in ',.»"”' and 30 * count < min(counts.get(one, 0) for one in pieces)
        return len(pieces) > 1 and not is_slip

    def _joins(self, mark: str, counts: Mapping[str, float]) -> bool:
        """Whether the corpus mostly leaves the mark inside words."""
        if self.in_text[mark] >= ENOUGH:
            return 2 * self.in_words[mark] > self.in_text[mark]
        inside = pattern(rf"\p{{L}}+({re.escape(mark)}\p{{L}}+)+")
        joined = sum(n for word, n in counts.items() if mark in word and inside.fullmatch(word))
        # Apostrophes alone are mostly quotation marks, which say nothing against joining.
        return (
            mark == "'" or joined > counts.get(mark, 0) / 2 or (mark == "-" and mark not in counts)
        )


def with_abbreviations(
    rules: Tokeniser, word_counts: Mapping[str, float], listed: Iterable[str] = ()
) -> Tokeniser:
    """Takes the abbreviations out of the folded words, and lists them as they were written."""
    stopped = {word for word in rules.whole if word.endswith(".") and is_letters(word[:-1])}
    written = {word for word in word_counts if word[-1] == "." and folded(word) in stopped}
    # People type "mr." too, but "sun." is a word and a full stop.
    lower = {
        word.lower()
        for word in written
        if word_counts.get(word[:-1].lower(), 0) < word_counts[word]
    }
    abbreviations = frozenset({*written, *lower, *listed})
    return replace(rules, whole=rules.whole - stopped, abbreviations=abbreviations)
