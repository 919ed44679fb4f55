"""From prose to a batch: cut it into tokens, find the sentence ends, and make tokens words."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Ints, flatten, offsets_of
from hmmtag.cache import BoundedCache
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import DOCUMENT, PARAGRAPH, Batch, Document, Strings
from hmmtag.corpus.line_breaks import wrapped_lines
from hmmtag.corpus.prose import Prose
from hmmtag.lexicon.user_words import UserWords
from hmmtag.segmentation.chunks import ChunkTable
from hmmtag.segmentation.clitics import Clitics
from hmmtag.segmentation.context_choices import ORDINAL, ContextChoices
from hmmtag.segmentation.given import with_given, with_listed
from hmmtag.segmentation.hyphens import mend_hyphens
from hmmtag.segmentation.multiwords import Multiwords
from hmmtag.segmentation.ordinals import join_ordinals
from hmmtag.segmentation.phrases import Phrases
from hmmtag.segmentation.sentence_ends import SentenceEnds, Weights
from hmmtag.segmentation.sentence_rules import SentenceRules
from hmmtag.segmentation.tokeniser import Tokeniser
from hmmtag.segmentation.tokens import BREAK, GLUED, Tokens, join_tokens, tokens_of
from hmmtag.segmentation.typed_words import CODE, MARK, join_typed_words
from hmmtag.segmentation.unspaced import WordFinder, glue_wrapped_characters
from hmmtag.segmentation.vocabulary import Vocabulary

STOPPED_NUMBER = re.compile(r"[0-9]\.\s")


class Classifiers(NamedTuple):
    """What a segmenter has learned beside its tokeniser. Rules stand in for any that it lacks."""

    sentence_ends: Weights | None = None
    word_finder: WordFinder | None = None
    clitics: Clitics | None = None
    choices: ContextChoices | None = None


class Words(NamedTuple):
    tokens: Tokens  # with a BREAK after each sentence
    multiwords: Strings | None  # as in a batch
    run_starts: Ints  # where in the text each run of lines starts


class Segmenter:
    """With no arguments, the rules for a text whose language is unknown."""

    def __init__(
        self,
        tokeniser: Tokeniser | None = None,
        vocabulary: Vocabulary | None = None,
        classifiers: Classifiers = Classifiers(),  # noqa: B008
        known_splits: dict[str, list[str]] | None = None,
    ) -> None:
        """`known_splits` has every multiword token of the corpus, with its commonest words."""
        self.tokeniser = tokeniser = tokeniser or Tokeniser()
        self.vocabulary = vocabulary = vocabulary or Vocabulary()
        self.classifiers, self.word_finder = classifiers, classifiers.word_finder
        self._rules = rules = SentenceRules(vocabulary)
        self._chunks = ChunkTable(tokeniser.cut, rules.class_of)
        self._rows = BoundedCache(self._row)
        self.sentence_ends = SentenceEnds(rules, vocabulary, classifiers.sentence_ends)
        self._phrases = Phrases(tokeniser.whole)
        choices = classifiers.choices
        self.multiwords = Multiwords(
            tokeniser.multiwords, known_splits or {}, vocabulary, classifiers.clitics, choices
        )
        self._has_ordinals = bool(choices and ORDINAL in choices.keys)

    def __call__(self, prose: Prose, user_words: UserWords | None = None) -> Batch:
        return batch_from(prose, self.words(prose, user_words))

    def sentences(self, text: str) -> list[list[str]]:
        """The words that a call gives. One plain line takes few arrays, to suit short texts."""
        needs_spans = (
            self.word_finder or self._phrases.listed or MARK.search(text) or CODE.search(text)
        )
        may_have_ordinal = self._has_ordinals and STOPPED_NUMBER.search(text)
        if needs_spans or may_have_ordinal or not text.strip().isprintable():
            batch = self(Prose(text, Document()))
            return batch.by_sentence(batch.words.tolist())
        rows = list(map(self._rows.__getitem__, text.split()))
        if not rows:
            return []
        words = flatten([words for words, _ in rows])
        marks = np.frombuffer(b" ".join([marks for _, marks in rows]) + b"\n", np.uint8)
        place = np.arange(len(words))  # sentence ends depend on no span or line
        tokens = Tokens(Categorical(words, place), place, place, place, marks[1::2], marks[::2])
        stops = [0, *(self.sentence_ends(tokens) + 1).tolist(), len(words)]
        return [
            self.multiwords.expand_sentence(words[start:stop]) for start, stop in pairwise(stops)
        ]

    def count_tokens(self, lines: list[str]) -> list[int]:
        """How many tokens each line would be cut into. A contraction counts as one."""
        tokens = self.tokens(text := "\n".join(lines))
        if self.word_finder and len(tokens.gap):
            tokens = self.word_finder.join_words(tokens, text)
        return list(np.bincount(tokens.line, minlength=len(lines)).tolist())

    def _row(self, chunk: str) -> tuple[tuple[str, ...], bytes]:
        """The chunk's tokens, and their classes with GLUED between them."""
        tokens = self.tokeniser.cut(chunk)
        return tokens, chr(GLUED).join(map(self._rules.class_of, tokens)).encode()

    def words(self, prose: Prose, user_words: UserWords | None) -> Words:
        text = prose.text
        may_wrap = "\n" in text and not prose.by_line
        tokens = tokens_of(text, self._chunks, wrapped_lines(text) if may_wrap else None)
        if not len(tokens.gap):
            return Words(tokens, None, tokens.start)
        if may_wrap and self.tokeniser.by_character:
            glue_wrapped_characters(tokens)
        spans = prose.given_tokens()
        if user_words and user_words.dictionary:
            spans = with_listed(spans, tokens, text, user_words, bool(self.word_finder))
        if spans:
            tokens = with_given(tokens, text, np.array(spans), self._rules.class_of)
        if may_wrap:
            tokens = mend_hyphens(tokens, text, self.vocabulary, self.tokeniser)
        tokens = join_typed_words(tokens, text, self.vocabulary, self.tokeniser)
        if self._has_ordinals:
            tokens = join_ordinals(tokens, text, self.multiwords)
        run_starts = tokens.start[np.roll(tokens.gap, 1) == BREAK]
        if not prose.by_line:
            tokens.gap[self.sentence_ends(tokens)] = BREAK
        if self.word_finder:
            tokens = self.word_finder.join_words(tokens, text)
        elif self._phrases.listed:
            tokens = join_tokens(tokens, self._phrases.continuations(tokens, text), text)
        return Words(*self.multiwords.expand(tokens, user_words), run_starts)

    def tokens(self, lines: str) -> Tokens:
        """With a BREAK at each line end, and no other."""
        return tokens_of(lines, self._chunks, None)

    def fit_sentence_ends(self, sentences: Sequence[str], seed: int) -> Weights | None:
        """From sentences as `Batch.texts` holds them."""
        if not sentences:
            return None
        gap = "" if self.tokeniser.by_character else " "
        text = gap.join(sentences)
        tokens = self.tokens(text)
        if self._has_ordinals:
            tokens = join_ordinals(tokens, text, self.multiwords)
        ends = offsets_of([len(sentence + gap) for sentence in sentences]) - len(gap)
        return self.sentence_ends.fit(tokens, np.isin(tokens.stop, ends), seed)


def batch_from(prose: Prose, words: Words) -> Batch:
    tokens, multiwords, run_starts = words
    if not len(tokens.gap):
        return Batch.of([])
    stops = (tokens.gap == BREAK).nonzero()[0] + 1
    first = np.append(0, stops[:-1])
    documents, lines = prose.origins(tokens.start.take(first), tokens.line.take(first))
    glued = np.append(tokens.stop[:-1] == tokens.start[1:], False) | (tokens.gap == GLUED)
    return Batch(
        tokens.words,
        stops - first,
        documents,
        lines,
        multiwords=multiwords,
        spans=prose.source_spans(tokens.start, tokens.stop),
        glued=glued,
        opens=_openings(prose, tokens, first, documents),
        opens_run=np.isin(tokens.start.take(first), run_starts),
    )


def _openings(prose: Prose, tokens: Tokens, first: Ints, documents: list[Document]) -> Ints:
    """(sentences,) what each opens, given their first tokens."""
    line_before = np.append(-1, tokens.line.take(first[1:] - 1))
    opens = np.where(tokens.line.take(first) - line_before > 1, PARAGRAPH, 0)
    if prose.offset == 0 or documents[0].number != prose.document.number:
        opens[0] = DOCUMENT
    if documents[0] is not documents[-1]:  # a table's rows, say, or some short files
        texts = ((one.text, one.text_column) for one in documents)
        opens[1:][[this != last for last, this in pairwise(texts)]] = DOCUMENT
    return opens
