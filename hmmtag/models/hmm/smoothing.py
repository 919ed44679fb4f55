"""Tag transitions: P(tag | the one or two tags before), smoothed."""

from typing import NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Floats, Ints, group_sum, normalised, tally
from hmmtag.lattice.graph import Transitions
from hmmtag.models.options import Options
from hmmtag.models.words.counts import Counts

BACKOFF = 8.0
LARGE_TABLE = 1_000_000  # trigram counts; more are kept in single precision, which halves the time


class Ngrams(NamedTuple):
    """Counts of the next tag, with the sentence's end as tag T."""

    unigram: Floats  # (T + 1,)
    bigram: Floats  # (T + 1, T + 1) by previous tag
    trigram: Floats  # (histories, T + 1) for each history that was seen
    older: Ints  # (histories,) the group of the history's older tag
    previous: Ints  # (histories,) its previous tag


def witten_bell(counts: Floats, backoff: Floats, weight: float) -> Floats:
    """Mix each row with its back-off, the more so the more distinct events the row has seen."""
    # A fractional count from EM is a fraction of an event. An empty row is all back-off.
    distinct = np.einsum("...i->...", np.minimum(counts, 1))  # quicker than `sum` on short rows
    pseudo_count = np.maximum(weight * distinct, 1e-9)[..., None]
    mixed: Floats = pseudo_count * backoff
    mixed += counts
    mixed /= np.einsum("...i->...", counts)[..., None] + pseudo_count
    return mixed


def transitions(
    counts: Counts, options: Options, group: Ints, allowed: Bools | None
) -> Transitions:
    """A row for each previous tag, for histories never seen, then one for each seen history."""
    ngrams = count_ngrams(counts, group, options.ngram)
    parts = SMOOTHERS[options.smoothing](ngrams, options)
    size, older = len(ngrams.bigram), ngrams.older
    previous = np.append(np.arange(size), ngrams.previous)
    del ngrams
    table = np.concatenate(parts, dtype=parts[1].dtype)
    del parts
    table[previous == counts.boundary, counts.boundary] = 0  # no sentence is empty
    if allowed is not None:
        table *= allowed[previous]
    history = np.tile(np.arange(size), (group.max() + 1, 1))
    history[older, previous[size:]] = np.arange(size, len(table))
    # In place, since with thousands of tags the table is large.
    totals = table.sum(1, keepdims=True)
    table /= np.where(totals > 0, totals, 1)
    with np.errstate(divide="ignore"):
        return Transitions(options.ngram - 1, group, history, np.log(table, out=table))


def count_ngrams(counts: Counts, group: Ints, ngram: int) -> Ngrams:
    # Each row of the counts is an n-gram that ends in its next tag. That misses the tags which
    # follow a boundary or a gap, so those are counted from their own rows.
    size, gap = counts.boundary + 1, counts.gap
    older, previous, tag, weight = _without_words(counts)
    first = (older >= counts.boundary).nonzero()
    older, previous, tag, weight = (
        np.append(older, older[first]),
        np.append(previous, older[first]),
        np.append(tag, previous[first]),
        np.append(weight, weight[first]),
    )

    pairs = tally(previous, tag, weight, (gap + 1, gap + 1))[:, :size]
    whole = ((older != gap) & (tag != gap) & (ngram == 3)).nonzero()
    key = group[older[whole]] * size + previous[whole]
    seen = np.bincount(key).nonzero()[0]
    row = np.zeros(seen.max(initial=0) + 1, np.intp)
    row[seen] = np.arange(len(seen))
    if len(seen) * size <= LARGE_TABLE:
        trigram = tally(row[key], tag[whole], weight[whole], (len(seen), size))
    else:
        trigram = np.zeros((len(seen), size), np.float32)
        np.add.at(trigram.ravel(), row[key] * size + tag[whole], weight[whole].astype(np.float32))
    return Ngrams(pairs.sum(0), pairs[:size], trigram, seen // size, seen % size)


def _without_words(counts: Counts) -> tuple[Ints, Ints, Ints, Floats]:
    """Each row's three tags and weight. With few tags, equal rows are summed first, for speed."""
    size = counts.gap + 1
    if size**3 > len(counts.weight):
        return counts.previous, counts.tag, counts.next, counts.weight
    keys = (counts.previous * size + counts.tag) * size + counts.next
    sums = group_sum(counts.weight, keys, size**3).reshape(size, size, size)
    older, previous, tag = sums.nonzero()
    return older, previous, tag, sums[older, previous, tag]


# Each smoother gives the rows for unseen histories, by previous tag, and those for seen ones.


def _witten_bell(ngrams: Ngrams, options: Options) -> tuple[Floats, Floats]:
    bigram = witten_bell(ngrams.bigram, _unigram(ngrams), BACKOFF)
    backoff = bigram.astype(ngrams.trigram.dtype).take(ngrams.previous, 0)
    return bigram, witten_bell(ngrams.trigram, backoff, BACKOFF)


def _interpolation(ngrams: Ngrams, options: Options) -> tuple[Floats, Floats]:
    weights = interpolation_weights(ngrams, options.ngram)
    lower = weights[0] * _unigram(ngrams) + weights[1] * normalised(ngrams.bigram)
    return lower, lower[ngrams.previous] + weights[-1] * normalised(ngrams.trigram)


def _add_k(ngrams: Ngrams, options: Options) -> tuple[Floats, Floats]:
    of_unseen, of_seen = _none(ngrams, options)
    return of_unseen + options.k, of_seen + options.k


def _none(ngrams: Ngrams, options: Options) -> tuple[Floats, Floats]:
    of_unseen = ngrams.bigram if options.ngram == 2 else np.zeros_like(ngrams.bigram)
    return of_unseen, ngrams.trigram


SMOOTHERS = {
    "witten-bell": _witten_bell,
    "interpolation": _interpolation,
    "add-k": _add_k,
    "none": _none,
}


def _unigram(ngrams: Ngrams) -> Floats:
    # In a partly annotated corpus the end may never be seen, yet sentences must end.
    return normalised(np.maximum(ngrams.unigram, 1))


def interpolation_weights(ngrams: Ngrams, ngram: int) -> Floats:
    """Deleted interpolation: each n-gram votes for the order that predicts it best without it."""
    longest = ngrams.trigram if ngram == 3 else ngrams.bigram
    row, tag = longest.nonzero()
    previous = ngrams.previous[row] if ngram == 3 else row

    def without_it(table: Floats, history: Ints) -> Floats:
        shares: Floats = (table[history, tag] - 1) / np.maximum(table.sum(1)[history] - 1, 1e-9)
        return shares

    held_out = [
        without_it(ngrams.unigram[None], np.zeros_like(row)),
        without_it(ngrams.bigram, previous),
        without_it(longest, row),
    ][:ngram]
    votes = group_sum(longest[row, tag], np.argmax(held_out, 0), ngram)
    return normalised(votes + 1.0)  # one vote each, so that no order drops out
