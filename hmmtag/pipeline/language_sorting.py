"""For `-m mixed`: choose a language for each paragraph, or for each text of a table.

A short text borrows from what came before it, so this runs in order, before any work is shared out.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from itertools import accumulate, compress, pairwise

import numpy as np

from hmmtag.corpus.batch import Batch, Document
from hmmtag.corpus.block import Block, Languages
from hmmtag.corpus.formats.registry import read
from hmmtag.corpus.line_breaks import CLOSING_MARKS, wrapped_lines
from hmmtag.corpus.prose import Prose
from hmmtag.errors import InputError, quoted
from hmmtag.languages import BUNDLED, code_for
from hmmtag.pipeline.language_id import LEAST_COMMON, LanguageGuess, identify_each
from hmmtag.storage.locations import bundled

HAS_TEXT = re.compile(r"\S").search
SHORT_ANSWER = 2  # words; such an answer is in the language of the rest of its row
BEFORE_ANY = "en"  # for a text that shows no language, if none came before it
# The rest are log odds. Languages this near the best are also judged by the words that their models
# know, since a lexicon has a hundred times as many as a profile. Each such word adds KNOWN_WORD.
NEAR, MOST_RIVALS, KNOWN_WORD = 12.0, 3, 3.0
# A change of language must be this much likelier, divided by the number of words.
CHANGE = 4.0
# A text is in no bundled language if most of its words are unknown, and either there are this many
# of those, or its letters are as unlikely as this on average.
FEWEST_FOREIGN_WORDS, FOREIGN_LETTER = 2, -5.0


def language_of(text: str) -> str | None:
    """The name of the bundled model for a text's language, or None if no model fits it."""
    if not isinstance(text, str):
        raise InputError(f"language_of takes a text as one string, not {type(text).__name__}")
    [guess] = considered_guesses([text])
    return guess.model if guess and guess.fits else None


def considered_guesses(
    texts: Sequence[str], among: Sequence[str] = ()
) -> list[LanguageGuess | None]:
    """Those of the profiles, with the models' opinion wherever there is doubt."""
    guesses = [guess and _one_of(among, guess) for guess in identify_each(texts)]
    rivals = [_rivals(guess) if guess else [] for guess in guesses]
    asked = defaultdict[str, set[str]](set)
    for guess, names in zip(guesses, rivals):
        for name in names:
            asked[name].update(guess.words if guess else ())
    known = {}
    for name, words in asked.items():
        listed = list(words)
        known[name] = set(compress(listed, bundled(name).segmenter.vocabulary.knows(listed)))
    return [
        _one_of(among, _reconsidered(guess, {name: known[name] for name in names}))
        if guess and names
        else guess
        for guess, names in zip(guesses, rivals)
    ]


def _one_of(languages: Sequence[str], guess: LanguageGuess) -> LanguageGuess:
    """If the user has listed the languages, the text is in the likeliest of those."""
    if not languages:
        return guess
    scores = {name: guess.log_likelihoods[name] for name in languages}
    model = guess.model if guess.model in scores else max(scores, key=scores.__getitem__)
    return guess._replace(model=model, log_likelihoods=scores, fits=True)


def _rivals(guess: LanguageGuess) -> list[str]:
    """The languages whose models are to be asked; none if the guess is sure."""
    scores = guess.log_likelihoods
    near = [name for name, score in scores.items() if score > scores[guess.model] - NEAR]
    if len(near) == 1 and guess.common_share >= 2 * LEAST_COMMON:
        return []
    return sorted(near, key=scores.__getitem__, reverse=True)[:MOST_RIVALS]


def _reconsidered(guess: LanguageGuess, known: dict[str, set[str]]) -> LanguageGuess:
    words, scores = guess.words, guess.log_likelihoods.copy()
    unknown = {
        name: sum(weight for word, weight in words.items() if word not in its_words)
        for name, its_words in known.items()
    }
    for name, weight in unknown.items():
        scores[name] += KNOWN_WORD * (max(unknown.values()) - weight)
    best = max(known, key=scores.__getitem__)
    letters = sum(weight * (len(word) + 1) for word, weight in words.items())
    is_strange = unknown[best] >= FEWEST_FOREIGN_WORDS or scores[best] < FOREIGN_LETTER * letters
    is_foreign = is_strange and 2 * unknown[best] > sum(words.values())
    return guess._replace(model=best, log_likelihoods=scores, fits=not is_foreign)


class LanguageSorter:
    def __init__(
        self, listed: Sequence[str] = (), named_by: Callable[[Document], str] | None = None
    ) -> None:
        """`listed` are the user's languages. `named_by` gives a text's, if the input says it."""
        self.counts = Counter[str | None]()  # of texts; None for those that have no model
        self._among = [name for name in listed if name in BUNDLED and "-" not in name]
        self._served, self._named_by, self._code_for = (
            {*BUNDLED, *listed},
            named_by,
            cache(code_for),
        )
        self._unserved: dict[str, None] = {}  # languages that were named, and have no model
        self._latest: str | None = next(iter(self._among), BEFORE_ANY)

    def __call__(self, block: Block) -> Block:
        """The block with its `languages`."""
        try:
            content = read(block._replace(omissions=None))
        except InputError:  # the job meets the same fault, and knows what to do about it
            return block
        return block._replace(languages=self.languages_in(content))

    def languages_in(self, content: Batch | Prose) -> Languages:
        starts, texts = _texts_in(content)
        documents = _documents_at(starts, content)
        named = [self._named_by(one).strip() if self._named_by else "" for one in documents]
        unnamed = [at for at, name in enumerate(named) if not name]
        rows = [documents[at].row for at in unnamed]
        guessed = iter(self._choose([texts[at] for at in unnamed], rows))
        languages = [self._as_named(name) if name else next(guessed) for name in named]
        return tuple(zip(starts, languages))

    def _as_named(self, name: str) -> str | None:
        code = self._code_for(name)
        if code not in self._served:
            self._unserved[name] = None
        self.counts[language := code if code in self._served else None] += 1
        return language

    def summary(self) -> str:
        found = ", ".join(f"{name} {count:,}" for name, count in self.counts.most_common() if name)
        foreign = f"; in no bundled language, and tagged X: {self.counts[None]:,}"
        if self._unserved:
            names = ", ".join(map(quoted, list(self._unserved)[:5]))
            foreign += f" ({names}); give such a language a model with --languages CODE=FILE"
        return f"texts by language: {found or 'none'}" + foreign * (None in self.counts)

    def _choose(self, texts: list[str], rows: list[int | None]) -> Iterable[str | None]:
        """`rows` has each text's row, if they are a table's."""
        guesses = considered_guesses(texts, self._among)
        # One person wrote a whole row, and its longest text shows best in which language.
        by_length = sorted(zip(rows, guesses), key=lambda pair: _words_in(pair[1]))
        longest = {row: guess for row, guess in by_length if row and guess and guess.fits}
        for guess, row in zip(guesses, rows):
            if row and self.counts:
                self._latest = self.counts.most_common(1)[0][0]
            if row in longest and _follows(guess, longest[row]):
                self._latest = longest[row].model
            elif guess and not (self.counts and _may_be(guess, self._latest)):
                self._latest = guess.model if guess.fits else None
            if guess:
                self.counts[self._latest] += 1
            yield self._latest


def _follows(guess: LanguageGuess | None, longest: LanguageGuess) -> bool:
    """Whether a text is so short that it takes its row's language, as it could by its letters."""
    if not _words_in(guess) <= SHORT_ANSWER < _words_in(longest):
        return False
    scores = guess.log_likelihoods if guess else {longest.model: 0.0}
    return max(scores.values()) - scores[longest.model] < NEAR


def _words_in(guess: LanguageGuess | None) -> int:
    return len(guess.words) if guess else 0


def _may_be(guess: LanguageGuess, language: str | None) -> bool:
    """Whether the text is too short to show that it is not in this language."""
    words, scores = sum(guess.words.values()), guess.log_likelihoods
    if language is None:
        return words < FEWEST_FOREIGN_WORDS and not guess.common_share
    return guess.fits and scores[guess.model] - scores.get(language, -np.inf) < CHANGE / words


def _texts_in(content: Batch | Prose) -> tuple[list[int], list[str]]:
    """Where each text starts, and the texts. Tokenised input shows only its sentences."""
    if isinstance(content, Batch):
        sentences = content.by_sentence(content.words.tolist())
        return list(range(len(sentences))), list(map(" ".join, sentences))
    starts = [one.at for one in content.excerpts or ()] if content.rows else _paragraphs(content)
    texts = {start: content.text[start:stop] for start, stop in pairwise([*starts, None])}
    starts = [start for start in starts if HAS_TEXT(texts[start])]
    return starts, [texts[start] for start in starts]


def _documents_at(starts: list[int], content: Batch | Prose) -> list[Document]:
    if isinstance(content, Batch):
        return content.documents
    if not content.excerpts:
        return [content.document] * len(starts)
    places = np.searchsorted([one.at for one in content.excerpts], starts, "right") - 1
    return [content.excerpts[max(place, 0)].document for place in places.tolist()]


def _paragraphs(prose: Prose) -> list[int]:
    """A full line that ends in a stop may be a paragraph's last, so the next is judged apart."""
    lines = prose.text.split("\n")
    wraps = [False] * len(lines) if prose.by_line else wrapped_lines(prose.text).tolist()
    starts = accumulate(len(line) + 1 for line in lines)
    return [0] + [
        start
        for start, line, is_wrap in zip(starts, lines, wraps)
        if not is_wrap or line.rstrip().endswith(CLOSING_MARKS)
    ]
