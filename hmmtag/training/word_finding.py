"""Learn to find words where the corpus shows that spaces do not mark them."""

from collections import Counter

import numpy as np

from hmmtag.arrays import Array, ints, objects, offsets_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.linear.regression import coarse
from hmmtag.models.options import Options, model_class
from hmmtag.models.words.counts import CountsBuilder
from hmmtag.progress import Progress
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.segmentation.tokens import as_batch, visible_part
from hmmtag.segmentation.unspaced import BEGINNING, END, MIDDLE, SINGLE, WordFinder
from hmmtag.training.unlabelled import PRIVATE
from hmmtag.writing_systems import pattern

# A word finder is trained if this share of the tokens have a space in them, and at least FEWEST do.
# Where there are fewer, they are simply listed.
SPACED_WORDS, FEWEST = 0.05, 1000
TAGS = 5  # the finder tells this many tags apart; more would gain little, and make it slow
SAMPLE = 200  # sentences


def is_unspaced(corpus: Batch) -> bool:
    """Whether spaces and punctuation in its texts mark little over half of its words' ends."""
    sample = zip(corpus.texts or (), corpus.lengths[:SAMPLE].tolist())
    pairs = [(text, length) for text, length in sample if text]
    gaps = sum(length - 1 for _, length in pairs)
    # A punctuation mark counts as a space, since most scripts set it close to the word.
    spaces = sum(len(pattern(r"\s+|(?!\p{L})[^\w\s]").findall(text.strip())) for text, _ in pairs)
    return bool(spaces < 0.6 * gaps)


def has_spaced_words(corpus: Batch) -> bool:
    words, codes = corpus.words
    spaced = int(np.array([" " in word for word in words]).take(codes).sum())
    return spaced >= max(SPACED_WORDS * corpus.size, FEWEST)


def fit_word_finder(
    corpus: Batch, segmenter: Segmenter, lexicon: Lexicon | None, seed: int, progress: Progress
) -> WordFinder | None:
    """`segmenter` cuts text into the characters or syllables that make up words."""
    forms = corpus.words.overridden(corpus.multiwords) if corpus.multiwords else corpus.words
    sentences = [list(filter(None, words)) for words in corpus.by_sentence(forms.tolist())]
    texts = [
        text.strip()
        if text and visible_part(text) == visible_part("".join(words))
        else " ".join(words)
        for text, words in zip(corpus.texts or [None] * len(sentences), sentences)
    ]
    tokens = segmenter.tokens("\n".join(texts))

    # Words and tokens are compared by where they end, counting all but white space.
    word_ends = offsets_of(ints(map(len, forms.mapped(visible_part).tolist())))
    token_ends = offsets_of(
        ints(map(len, map(visible_part, tokens.words.values))).take(tokens.words.codes)
    )
    is_boundary = np.isin(token_ends, word_ends)
    position = objects([MIDDLE, END, BEGINNING, SINGLE]).take(
        2 * is_boundary[:-1] + is_boundary[1:]
    )
    # Knowing a word's tag helps to find its ends, so each position is joined with the tag.
    word = np.searchsorted(word_ends, token_ends[:-1], "right") - 1
    tags = position + _common_tags(corpus).take(word)
    examples = as_batch(tokens)._replace(tags=Categorical.of(tags.tolist()))

    builder = CountsBuilder()
    builder.add_batch(
        examples, np.array([not PRIVATE.search(one) for one in examples.words.values])
    )
    untrained = model_class("characters")(builder.counts(), Options("crf", seed=seed), lexicon)
    model = untrained.fit(examples, None, progress)
    model.set_weights(coarse(model.weights), model.tag_weights)  # for a smaller file
    return WordFinder(model, has_spaced_words(corpus))


def _common_tags(corpus: Batch) -> Array:
    """(tokens,) "-NOUN" and the like; empty for all but the commonest tags."""
    common = dict(Counter(corpus.given_tags.tolist()).most_common(TAGS))
    return corpus.given_tags.mapped(lambda tag: f"-{tag}" if tag in common else None).array("")
