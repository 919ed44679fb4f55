"""What a reviewer needs beside the tags: the model's own opinion, and what other tags bring."""

from collections import defaultdict

import numpy as np

from hmmtag.arrays import owners_of
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import Batch, Reading
from hmmtag.corpus.glosses import class_of
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import tag
from hmmtag.storage.model_file import LoadedModel

INFLECTED = ("NOUN", "PROPN", "VERB", "AUX", "ADJ")
MOST_TAGS = 20  # of those classes; with more, a word gets readings for its likely tags alone
LIKELY = 0.0005


def with_opinion(loaded: LoadedModel, tagged: Batch, search: Search) -> Batch:
    """A kept tag has all the probability, so the model is asked again with none kept."""
    if not search.keep_tags:
        return tagged
    return tagged._replace(probs=tag(loaded.model, tagged, search._replace(keep_tags=False)).probs)


def readings_to_try(loaded: LoadedModel, tagged: Batch) -> Batch:
    """A sentence of one word for each word under each tag that a reviewer may well give it."""
    assert tagged.probs
    usual = [name for name in loaded.model.tags if class_of(name) in INFLECTED]
    is_likely = tagged.probs.probability > LIKELY
    words = tagged.words.take(owners_of(np.diff(tagged.probs.offsets))[is_likely])
    likely = words.paired(Categorical(tagged.probs.names, tagged.probs.tag[is_likely])).values
    pairs = [*likely, *tagged.words.paired(tagged.given_tags).values]
    for word in filter(lambda word: word[:1].isalpha(), tagged.words.values):
        pairs += [(word, name) for name in usual if len(usual) <= MOST_TAGS]
    pairs = list(dict.fromkeys(pairs))
    batch = Batch.of([[word] for word, _ in pairs])
    return batch._replace(tags=Categorical.of([name for _, name in pairs]))


def with_readings(tagged: Batch, tried: Batch) -> Batch:
    """`tried` is what `readings_to_try` gave, with its layers."""
    readings: dict[str, list[Reading]] = defaultdict(list)
    layers = (one.tolist() if one else [None] * tried.size for one in (tried.lemma, tried.xpos))
    for word, *reading in zip(tried.words.tolist(), tried.given_tags.tolist(), *layers):
        readings[word].append(Reading(*reading))
    return tagged._replace(readings=tagged.words.mapped(lambda word: tuple(readings[word])))
