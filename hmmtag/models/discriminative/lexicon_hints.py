"""What a lexicon says of each token, as whole numbers that serve as features."""

import numpy as np

from hmmtag.arrays import Ints, ints, offsets_of
from hmmtag.corpus.batch import Batch
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.discriminative.window import shifted
from hmmtag.spelling import plain
from hmmtag.writing_systems import is_letters, is_unspaced

CLASS_BITS = 28  # so that two classes fit in one number
CLASS_PRIME = 2**CLASS_BITS - 57  # the largest that fits; a remainder by it depends on every bit
OUTSIDE = 1  # the class of a word beyond the sentence
LONG_WORD = 7  # tokens; longer words count as this long
LENGTH_BITS, LENGTH_SET_BITS, KIND_BITS = 4, 8, 16  # for one length, a set of them, and a label


def class_hints(lexicon: Lexicon, batch: Batch) -> list[Ints]:
    """A word's class and its neighbours' classes, alone and in pairs."""
    words, codes = batch.words
    classes = lexicon.classes(lexicon.matches(words), len(words))
    here = (classes % np.uint64(CLASS_PRIME)).astype(np.intp).take(codes)
    before, after = (shifted(here, batch.lengths, offset, OUTSIDE) for offset in (-1, 1))
    return [here, before, after, _pair(before, here, CLASS_BITS), _pair(here, after, CLASS_BITS)]


def _pair(first: Ints, second: Ints, bits: int) -> Ints:
    """Two values as one feature. The second must fit in that many bits."""
    return first << bits | second


def span_hints(lexicon: Lexicon, batch: Batch) -> list[Ints]:
    """Where tokens are pieces of words: the listed words that start, end and pass at each."""
    first, last, kind = _listed_spans(lexicon, batch)
    length = np.minimum(last - first + 1, LONG_WORD)
    # Each length sets one bit, so these are the sets of lengths.
    starting, ending, crossing = np.zeros((3, batch.size), np.intp)
    np.bitwise_or.at(starting, first, 1 << length)
    np.bitwise_or.at(ending, last, 1 << length)
    for step in range(1, LONG_WORD):  # the words that run from the token before into this one
        longer = (length > step).nonzero()[0]
        np.maximum.at(crossing, first[longer] + step, length[longer])
    # The longest word that starts or ends here, with its kind of label.
    longest_starting, longest_ending = np.zeros((2, batch.size), np.intp)
    np.maximum.at(longest_starting, first, _pair(length, kind, KIND_BITS))
    np.maximum.at(longest_ending, last, _pair(length, kind, KIND_BITS))

    def at(values: Ints, offset: int) -> Ints:
        return shifted(values, batch.lengths, offset, 0)

    # A word may end at the gap before this token or at the gap after it. The evidence at a gap is
    # the words that end there, those that start there, and the longest that runs across it.
    crossing_out = at(crossing, 1)
    lengths_before = _pair(at(ending, -1), starting, LENGTH_SET_BITS)
    lengths_after = _pair(ending, at(starting, 1), LENGTH_SET_BITS)
    return [
        _pair(starting, ending, LENGTH_SET_BITS),
        _pair(lengths_before, crossing, LENGTH_BITS),
        _pair(lengths_after, crossing_out, LENGTH_BITS),
        _pair(crossing, crossing_out, LENGTH_BITS),
        _pair(longest_starting, crossing, LENGTH_BITS),
        _pair(longest_ending, crossing_out, LENGTH_BITS),
        _pair(at(longest_ending, -1), longest_starting, LENGTH_BITS + KIND_BITS),
        _pair(longest_ending, at(longest_starting, 1), LENGTH_BITS + KIND_BITS),
    ]


def _listed_spans(lexicon: Lexicon, batch: Batch) -> tuple[Ints, Ints, Ints]:
    """The first and last token of each listed word within a sentence, and its kind of label."""
    values, codes = words = batch.words.mapped(plain)
    gaps = np.array([" " if _takes_a_space(word[-1]) else "" for word in values], object)
    pieces = words.array() + gaps.take(codes)
    pieces[batch.last_tokens] += "\0"
    start = offsets_of(ints(map(len, pieces.tolist())))
    token_ending_at = np.full(start[-1] + 1, -1)
    token_ending_at[start[:-1] + ints(map(len, values)).take(codes)] = np.arange(batch.size)

    forms = lexicon.forms_at("".join(pieces.tolist()), start[:-1])
    last = token_ending_at.take(forms.stop)
    whole = (last >= 0).nonzero()[0]
    return forms.search[whole], last[whole], lexicon.kinds.take(forms.label_set[whole])


def _takes_a_space(last: str) -> bool:
    """Syllables in an alphabet have spaces between them, and Chinese characters have none."""
    return last.isascii() or (is_letters(last) and not is_unspaced(last))
