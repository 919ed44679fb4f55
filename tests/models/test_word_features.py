"""The array form of a word's description, against the plain one."""

from hypothesis import example, given
from hypothesis import strategies as st
from support import batch_of

from hmmtag.models.words.counts import CountsBuilder
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.models.words.word_features import MANY, WordFeatures

# Few letters make many shared beginnings. The long words pass the width of a row.
WORDS = st.builds(
    str.__add__, st.sampled_from(["", "", "ab" * 9]), st.text("abAİé-𐐀", min_size=1, max_size=7)
)


@given(st.dictionaries(WORDS, st.sampled_from("NVA"), min_size=1, max_size=30), st.lists(WORDS))
@example({"a": "N"}, ["", "a", "a\0", "\ud800"])
def test_many_words_get_the_features_that_each_gets_alone(known, others):
    builder = CountsBuilder()
    builder.add_batch(batch_of([list(known.items())]))
    features = WordFeatures(TagDictionary.of(builder.counts()))
    words = [*known, *(word + "ab" for word in known), *others]
    together = features(words * MANY)[: len(words)]
    assert together.tolist() == [features([word])[0].tolist() for word in words]
