"""An HMM's opinion of each token, as features for another model."""

from itertools import pairwise

import numpy as np

from hmmtag.arrays import (
    Bools,
    Ints,
    group_first,
    group_max,
    group_sum,
    in_pieces,
    ints,
    items_of,
    owners_of,
)
from hmmtag.corpus.batch import Batch
from hmmtag.lattice.forward_backward import posteriors
from hmmtag.lattice.graph import Pruning
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.discriminative.window import shifted
from hmmtag.models.hmm.trained import TrainedHmm
from hmmtag.models.hmm.training_counts import TrainingCounts
from hmmtag.models.words.counts import Counts, CountsBuilder, merged
from hmmtag.progress import Progress

FOLDS = 5
# A search takes a step for each token, so a longer sentence is cut into pieces.
LONGEST_PIECE = 1000
PRUNING = Pruning(beam=3.5, max_states=16, cutoff=4.5)  # a hint needs only the likely tags
CONFIDENCE_STEPS = (0.6, 0.8, 0.95, 0.995)
SCATTERING_POWER, LARGE_PRIME = 7, 2**31 - 1


def hmm_hints(hmm: TrainedHmm, batch: Batch, tags: list[str]) -> list[Ints]:
    """Whole numbers for each token. `tags` numbers the tags, since a fold may lack some."""
    renumbered, none, size = ints(map(tags.index, hmm.tags)), len(tags), len(tags) + 1
    lattice = hmm.lattice(batch, PRUNING.cutoff)
    lattice = lattice._replace(lengths=in_pieces(batch.lengths, LONGEST_PIECE))
    _, offsets, tag, probability = posteriors(lattice, PRUNING)
    tokens, lengths = batch.size, batch.lengths
    tag, token = renumbered[tag], owners_of(np.diff(offsets))

    def take_likeliest() -> tuple[Ints, Ints]:
        top = group_max(probability, token, tokens)
        place = group_first(probability == top[token], token, tokens)
        probability[place] = 0
        return np.where(top > 0.005, tag[place], none), np.searchsorted(CONFIDENCE_STEPS, top)

    (best, confidence), (second, _) = take_likeliest(), take_likeliest()
    before, after = (shifted(best, lengths, offset, none) for offset in (-1, 1))

    later = shifted(best, lengths, 2, none)
    is_known, tag_set = _seen_tags(hmm, batch, renumbered)
    # Each hint joins two or three small numbers, as the digits of one number.
    return [
        after * size + later,
        (confidence * 2 + is_known) * size + best,
        (confidence * size + second) * size + best,
        before * size + best,
        after * size + best,
        before * size + after,
        tag_set,
    ]


def _seen_tags(hmm: TrainedHmm, batch: Batch, renumbered: Ints) -> tuple[Bools, Ints]:
    """(tokens,) each: whether the word was seen, and a number for its set of tags; 0 for none.

    That number is a sum over the tags. Plain tag numbers would give many sets the same sum, so each
    is first scattered: raised to a high power, modulo a large prime.
    """
    seen, number = hmm.full_dictionary, hmm.full_dictionary.numbers(batch.words.values)
    known = (number >= 0).nonzero()[0]
    pair, word = items_of(seen.offsets, number[known])
    scattered = (renumbered[seen.tag[pair]] + 2) ** SCATTERING_POWER % LARGE_PRIME
    tag_set = group_sum(scattered, known[word], len(number)).astype(np.intp)
    return (number >= 0)[batch.words.codes], tag_set[batch.words.codes]


def with_taught(labelled: Counts, taught: Counts | None) -> TrainingCounts:
    return TrainingCounts(labelled, with_raw_text=taught and merged(labelled, taught))


def held_out_hints(
    hmm: TrainedHmm,
    corpus: Batch,
    taught: Counts | None,
    lexicon: Lexicon | None,
    progress: Progress,
) -> list[Ints]:
    """Hints for training, from HMMs that have not seen the sentences and so err as on new text."""
    sentences = np.arange(len(corpus.lengths))
    folds = min(FOLDS, len(sentences))
    edges = [len(sentences) * fold // folds for fold in range(folds + 1)]
    hints = []
    for start, stop in progress(pairwise(edges), "held-out HMMs", folds):
        builder = CountsBuilder(hmm.tags if taught else ())
        for batch in corpus.select(np.delete(sentences, slice(start, stop))).parts():
            builder.add_batch(batch)
        counts = builder.counts()
        other = (
            TrainedHmm.estimate(with_taught(counts, taught), hmm.options, lexicon)
            if counts.words
            else hmm
        )
        for batch in corpus.select(sentences[start:stop]).parts():
            hints.append(hmm_hints(other, batch, hmm.tags))
    return list(map(np.concatenate, zip(*hints)))
