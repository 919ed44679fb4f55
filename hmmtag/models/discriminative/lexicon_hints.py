"""What a lexicon says of each token, as whole numbers that serve as features."""

import numpy as np

from hmmtag.arrays import Ints, ints, offsets_of
from hmmtag.corpus.batch import Batch
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.discriminative.window import shifted
from hmmtag.spelling import plain

CLASS_BITS = 28  # so that two classes fit in one number
OUTSIDE = 1  # the class of a word beyond the sentence
LONG_WORD = 7  # tokens; longer words count as this long


def class_hints(lexicon: Lexicon, batch: Batch) -> list[Ints]:
    """A word's class and its neighbours' classes, alone and in pairs."""
    words, codes = batch.words
    classes = lexicon.classes(lexicon.matches(words), len(words))
    own = (classes % np.uint64((1 << CLASS_BITS) - 57)).astype(np.intp).take(codes)
    before, after = (shifted(own, batch.lengths, offset, OUTSIDE) for offset in (-1, 1))
    return [own, before, after, before << CLASS_BITS | own, own << CLASS_BITS | after]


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
    np.maximum.at(longest_starting, first, length << 16 | kind)
    np.maximum.at(longest_ending, last, length << 16 | kind)

    def at(values: Ints, offset: int) -> Ints:
        return shifted(values, batch.lengths, offset, 0)

    crossing_out = at(crossing, 1)
    return [
        starting << 8 | ending,
        (at(ending, -1) << 8 | starting) << 4 | crossing,
        (ending << 8 | at(starting, 1)) << 4 | crossing_out,
        crossing << 4 | crossing_out,
        longest_starting << 4 | crossing,
        longest_ending << 4 | crossing_out,
        at(longest_ending, -1) << 20 | longest_starting,
        longest_ending << 20 | at(longest_starting, 1),
    ]


def _listed_spans(lexicon: Lexicon, batch: Batch) -> tuple[Ints, Ints, Ints]:
    """The first and last token of each listed word within a sentence, and its kind of label."""
    values, codes = words = batch.words.mapped(plain)
    # Syllables in an alphabet have spaces between them, and Chinese characters have none.
    gaps = np.array([" " if word[-1] < "\u0e00" else "" for word in values], object)
    pieces = words.array() + gaps.take(codes)
    pieces[batch.last_tokens] += "\0"
    start = offsets_of(ints(map(len, pieces.tolist())))
    token_ending_at = np.full(start[-1] + 1, -1)
    token_ending_at[start[:-1] + ints(map(len, values)).take(codes)] = np.arange(batch.size)

    forms = lexicon.forms_at("".join(pieces.tolist()), start[:-1])
    last = token_ending_at.take(forms.stop)
    whole = (last >= 0).nonzero()[0]
    return forms.search[whole], last[whole], lexicon.kinds.take(forms.label_set[whole])
