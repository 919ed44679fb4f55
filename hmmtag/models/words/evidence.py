"""What a lexicon's labels say about a word's tag.

A lexicon has labels of its own, such as "SUB:AKK:SIN:NEU". Their meaning is learned from the words
that the corpus has too. Each of a word's labels gives each tag a score, and the labels add up:

    P(tag | the word's labels) ∝ Σ exp(score(label, tag))

So a word that is listed as a noun and as a verb may be either, and a kind of label that the
corpus never uses learns a low score. A label's score is a sum over its parts ("AKK", "SIN"), which
gives a meaning even to a label that no word of the corpus has.
"""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from hmmtag.arrays import Floats, Ints, flatten, group_sum, ints, items_of, split
from hmmtag.cache import BulkCache
from hmmtag.categorical import Categorical
from hmmtag.fields import Fields, require
from hmmtag.lexicon.lookup import FITS, LAST_PART_ONLY, Lexicon, Matches
from hmmtag.lexicon.tables import Label
from hmmtag.linear import regression
from hmmtag.linear.features import Hashes
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.tagsets import part_matrix, parts_of

RECIPE = regression.Recipe(passes=4, rate=0.3, dropout=0)
BATCH = 128
MAX_TRAINING_WORDS = 30_000
MAX_PARTS = 8  # of a label
FEATURES = 4 + 2 * MAX_PARTS  # for each label, padded with the feature that has no weight
SAME_NAME_SCORE = 3.0
LARGEST_SCORE = 40.0  # so that no exponential overflows


class LexiconView(NamedTuple):
    """What the lexicon says of some words."""

    shares: Floats  # (words, T) P(tag | the word's labels); all 0 for an unlisted word
    classes: Hashes  # (words,) as `Lexicon.classes` gives them


def feature_names(label: Label, fit: int) -> list[str]:
    kind, parts = f"{label.source} {label.pos}", label.parts()
    names = [f"fit {fit}", kind, f"{kind} fit {fit}", f"{kind} = {' '.join(parts)}"]
    for part in parts[:MAX_PARTS]:
        names += [f"{kind} has {part}", f"{label.source} has {part}"]
    return names


class Evidence:
    # True for a lexicon that was made from the corpus. It is small, so a word that it lacks is
    # seldom a compound of its words, and an ending that looks like one misleads.
    is_from_corpus = False

    def __init__(
        self,
        lexicon: Lexicon,
        tags: list[str],
        features: list[str],
        parts: Floats | None,
        like_sources: list[int],
    ) -> None:
        """`like_sources` are those that name their parts of speech as the corpus names its tags."""
        self.lexicon, self._features, self._parts = lexicon, features, parts
        self._like_sources = like_sources
        self._feature_number = {name: number for number, name in enumerate(features, 1)}
        self._main_tags = np.array([parts_of(tag)[0] for tag in tags])
        outputs = len(tags if parts is None else parts)
        self.weights: Floats = np.zeros((len(features) + 1, outputs), np.float32)
        self._sums = BulkCache(self._work_out_sums, lambda _: len(tags))  # by label set and fit

    def __call__(self, words: Sequence[str], tags: Ints | None = None) -> LexiconView:
        """With `tags`, the shares have columns for those alone."""
        matches = self.lexicon.matches(words, not self.is_from_corpus)
        columns = np.arange(len(self._main_tags)) if tags is None else tags
        shares = np.zeros((len(words), len(columns)), np.float32)
        if len(matches.word):
            kinds, kind = np.unique(matches.label_set * FITS + matches.fit, return_inverse=True)
            first = np.diff(matches.word, prepend=-1).nonzero()[0]
            sums = np.array(self._sums(kinds.tolist())).take(np.append(columns, -1), 1)
            # `reduceat` is slow on wide rows. So each word's first match is taken, then the second
            # is added for the words that have one, and so on.
            sizes, totals = np.diff(first, append=len(kind)), sums.take(kind.take(first), 0)
            for rank in range(1, sizes.max()):
                rows = (sizes > rank).nonzero()[0]
                totals[rows] += sums.take(kind.take(first.take(rows) + rank), 0)
            shares[matches.word.take(first)] = totals[:, :-1] / totals[:, -1:]
        return LexiconView(shares, self.lexicon.classes(matches, len(words)))

    def _work_out_sums(self, kinds: list[int]) -> list[Floats]:
        """For each, (T + 1,) Σ exp(score) over a set's labels, under its fit; then their total."""
        sets = [self.lexicon.labels_in(kind // FITS) for kind in kinds]
        pairs, pair = Categorical.of(
            (label, kind % FITS) for kind, labels in zip(kinds, sets) for label in labels
        )
        numbers, head_start = self._describe(pairs)
        strengths = _exp(self._by_tag(regression.scores(self.weights, numbers)) + head_start)
        strengths = np.column_stack([strengths, strengths.sum(1)])
        return [strengths.take(rows, 0).sum(0) for rows in split(pair.tolist(), map(len, sets))]

    def _describe(self, pairs: list[tuple[Label, int]]) -> tuple[Ints, Floats]:
        """For labels with their fits: (FEATURES, pairs) numbers, and (pairs, T) starting scores.

        A label starts out favouring the tag of its own name, which a small corpus may not show.
        """
        rows = (
            [self._feature_number.get(name, 0) for name in feature_names(*one)] for one in pairs
        )
        numbers = ints(flatten(row + [0] * (FEATURES - len(row)) for row in rows))
        names = [label.pos if label.source in self._like_sources else "" for label, _ in pairs]
        distinct, name = Categorical.of(names)
        is_same = np.array(distinct)[:, None] == self._main_tags
        return numbers.reshape(-1, FEATURES).T, (np.float32(SAME_NAME_SCORE) * is_same)[name]

    def _by_tag(self, scores: Floats) -> Floats:
        return scores if self._parts is None else scores @ self._parts

    @classmethod
    def fit(cls, lexicon: Lexicon, dictionary: TagDictionary, seed: int) -> Self:
        chosen = np.random.default_rng(seed).permutation(len(dictionary.words))[:MAX_TRAINING_WORDS]
        words = [dictionary.words[word] for word in chosen.tolist()]
        is_from_corpus = lexicon.for_training(dictionary.rare_words) is not lexicon
        matches = lexicon.matches(words, not is_from_corpus)
        # An item is one label of one word. Items of one kind have the same label and fit.
        member, match = items_of(lexicon.tables.label_offsets, matches.label_set)
        keys = lexicon.tables.set_label.take(member) * FITS + matches.fit.take(match)
        kinds, kind, uses = np.unique(keys, return_inverse=True, return_counts=True)
        pairs = [(lexicon.tables.labels[key // FITS], key % FITS) for key in kinds.tolist()]
        feature_uses: Counter[str] = Counter()
        for pair, count in zip(pairs, uses.tolist()):
            feature_uses.update(dict.fromkeys(feature_names(*pair), count))

        evidence = cls(
            lexicon,
            dictionary.tags,
            sorted(name for name, count in feature_uses.items() if count > 1),
            part_matrix(dictionary.tags, group_sum(np.ones(len(dictionary.tag)), dictionary.tag)),
            _like_sources(lexicon, dictionary, chosen, matches),
        )
        evidence.is_from_corpus = is_from_corpus
        if pairs:
            evidence._learn(dictionary, chosen.take(matches.word.take(match)), kind, pairs, seed)
        return evidence

    def _learn(
        self,
        dictionary: TagDictionary,
        word: Ints,
        kind: Ints,
        pairs: list[tuple[Label, int]],
        seed: int,
    ) -> None:
        """`word` and `kind` have a number for each item, and a word's items stand together."""
        numbers, head_start = self._describe(pairs)
        first = np.diff(word, prepend=-1).nonzero()[0]
        size = min(BATCH, max(len(first) // 40, 4))
        batches = []
        for items in np.split(np.arange(len(word)), first[size::size]):
            # Scores are worked out once for each kind that the batch has.
            kinds, place = np.unique(kind[items], return_inverse=True)
            batches.append(regression.Minibatch.of(numbers[:, kinds], (kinds, place, word[items])))

        def loss(scores: Floats, truth: tuple[Ints, Ints, Ints]) -> Floats:
            kinds, place, words = truth
            words, row = np.unique(words, return_inverse=True)
            has = np.zeros((len(words), len(kinds)), np.float32)  # which word has which kind
            has[row, place] = 1
            targets = dictionary.targets(words)
            strengths = _exp(self._by_tag(scores) + head_start[kinds])  # (kinds, T)
            sums = has @ strengths  # (words, T)
            # The derivative is each label's expected share, less its share of the true tags.
            slopes = targets.sum(1, keepdims=True) / sums.sum(1, keepdims=True) - targets / sums
            errors: Floats = strengths * (has.T @ slopes)
            return errors if self._parts is None else errors @ self._parts.T

        *_, weights = regression.fit(self.weights.shape, batches, loss, RECIPE, seed)
        self.weights = regression.coarse(weights)

    def fields(self) -> dict[str, Any]:
        return {
            "features": self._features,
            "weights": regression.to_stored(self.weights),
            "parts": self._parts,
            "is_from_corpus": self.is_from_corpus or None,
            "like_sources": ints(self._like_sources),
        }

    @classmethod
    def restore(cls, fields: Fields, lexicon: Lexicon | None, tags: list[str]) -> Self:
        require(lexicon, "the lexicon is missing")
        assert lexicon
        parts = fields.floats("parts", (-1, len(tags)), dtype="f4") if "parts" in fields else None
        like_sources = fields.ints("like_sources", (-1,), 2**31).tolist()
        evidence = cls(lexicon, tags, fields.strings("features"), parts, like_sources)
        evidence.is_from_corpus = "is_from_corpus" in fields
        evidence.weights = regression.restore(fields, "weights", evidence.weights.shape)
        return evidence


def _exp(scores: Floats) -> Floats:
    return np.exp(np.clip(scores, -LARGEST_SCORE, LARGEST_SCORE))


def _like_sources(
    lexicon: Lexicon, dictionary: TagDictionary, chosen: Ints, matches: Matches
) -> list[int]:
    """The sources that list most of the corpus's words under the name of their commonest tag."""
    main_tags = [parts_of(tag)[0] for tag in dictionary.tags]
    tag = dictionary.commonest.take(chosen.take(matches.word))
    agrees: dict[tuple[int, int], bool] = {}  # by source and word
    whole = matches.fit < LAST_PART_ONLY
    for word, commonest, label_set in zip(
        *(a[whole].tolist() for a in (matches.word, tag, matches.label_set))
    ):
        for label in lexicon.labels_in(label_set):
            key = label.source, word
            agrees[key] = agrees.get(key, False) or label.pos == main_tags[commonest]
    votes: Counter[int] = Counter({label.source: 0 for label in lexicon.tables.labels})
    for (source, _), has_agreed in agrees.items():
        votes[source] += 1 if has_agreed else -1
    return sorted(source for source, balance in votes.items() if balance >= 0)
