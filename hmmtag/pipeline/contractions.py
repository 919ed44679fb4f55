"""Tag tokens that stand for several words, such as German "zum", in input that comes tokenised.

A model knows "zu" and "dem", and has never seen "zum". So the token is tagged as its words, and
takes the results of the first of them, which is a contraction's preposition or a clitic's host.
"""

from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Ints, offsets_of, owners_of
from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import SENTENCE_FIELDS, Batch, ScoredTags, Strings, take_items
from hmmtag.pipeline.search import Search
from hmmtag.segmentation.multiwords import split_tokens, without_listed
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.segmentation.tokens import BREAK, SPACE


class Expansion(NamedTuple):
    tokens: Batch
    words: Batch
    first_word: Ints  # (tokens,) where each token's words start
    marks: Strings  # (words,) for `Batch.multiwords`

    def collapse(self, tagged: Batch) -> Batch:
        """From the tagged words back to the tokens."""
        batch = _with_tokens(tagged, self.first_word, self.tokens.lengths)
        if not (tagged.nbest or tagged.died):
            return batch._replace(words=self.tokens.words)
        starts = offsets_of(tagged.lengths)[:-1].repeat(batch.lengths)
        heads = batch.by_sentence((self.first_word - starts).tolist())
        return batch._replace(
            words=self.tokens.words,
            nbest=tagged.nbest and list(map(_distinct_paths, tagged.nbest, heads)),
            died=tagged.died and list(map(_token_at, tagged.died, heads, tagged.lengths.tolist())),
        )


def expand_contractions(batch: Batch, segmenter: Segmenter, search: Search) -> Expansion | None:
    """None if there is nothing to expand. A token whose tags the user has limited stays whole."""
    # Segmented prose and CoNLL-U hold words already.
    if not batch.size or batch.spans is not None or batch.documents[0].column:
        return None
    gap = np.full(batch.size, SPACE)
    gap[batch.last_tokens] = BREAK
    splits = segmenter.multiwords.find(batch.words, gap)
    if splits and (allowed := search.allowed(segmenter.vocabulary.tags, batch)):
        splits = {at: words for at, words in splits.items() if allowed.codes[at] == MISSING}
    if splits and search.words.dictionary:
        splits = without_listed(splits, batch.words, search.words)
    if not splits:
        return None
    words, token, new = split_tokens(batch.words, splits)
    lengths = np.bincount(owners_of(batch.lengths).take(token))
    expanded = _with_tokens(batch, token, lengths)._replace(words=words)
    marks = Categorical.of([word.mark for parts in splits.values() for word in parts])
    first_word = np.diff(token, prepend=-1).nonzero()[0]
    return Expansion(batch, expanded, first_word, marks.spread(new, len(token)))


def _with_tokens(batch: Batch, tokens: Ints, lengths: Ints) -> Batch:
    """The same sentences, made of these of its tokens."""
    fields = {
        name: field if name in (*SENTENCE_FIELDS, "words") else take_items(field, tokens)
        for name, field in batch._asdict().items()
    }
    return Batch(**fields)._replace(lengths=lengths)


def _distinct_paths(paths: list[ScoredTags], heads: list[int]) -> list[ScoredTags]:
    """Paths that differ only inside a token become one, with the score of the best."""
    best: dict[tuple[str, ...], float] = {}
    for tags, score in paths:
        best.setdefault(tuple(tags[head] for head in heads), score)
    return [(list(tags), score) for tags, score in best.items()]


def _token_at(word: int | None, heads: list[int], words: int) -> int | None:
    if word is None:
        return None
    return len(heads) if word >= words else sum(head <= word for head in heads) - 1
