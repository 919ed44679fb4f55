"""Tagging with all that goes round it: contractions before, and lemmas and features after."""

import numpy as np

from hmmtag.categorical import MISSING, Categorical
from hmmtag.corpus.batch import Batch, Strings
from hmmtag.lexicon.files import NOTHING
from hmmtag.lexicon.user_words import UserWords
from hmmtag.models.base import Model
from hmmtag.pipeline.contractions import expand_contractions
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import tag
from hmmtag.spelling import composed
from hmmtag.storage.model_file import LoadedModel


def analyse(
    loaded: LoadedModel,
    batch: Batch,
    search: Search,
    also: tuple[str, ...] = (),
    keeps_tokens: bool = True,
) -> Batch:
    """Give each of the batch's tokens a tag, and the layers `also`.

    Without `keeps_tokens`, a contraction in tokenised input comes back as its words.
    """
    expansion = expand_contractions(batch, loaded.segmenter, search)
    tagged = tag(loaded.model, expansion.words if expansion else batch, search)
    tagged = annotate(loaded, tagged, also, search)
    if search.is_for_review and tagged.size:
        from hmmtag.pipeline.reviewing import readings_to_try, with_opinion, with_readings

        tagged = with_opinion(loaded, tagged, search)
        layers = tuple(name for name in also if name == "lemma" or search.reviews_xpos)
        tagged = with_readings(
            tagged, annotate(loaded, readings_to_try(loaded, tagged), layers, search)
        )
    if expansion is None:
        return tagged
    return (
        expansion.collapse(tagged) if keeps_tokens else tagged._replace(multiwords=expansion.marks)
    )


def annotate(loaded: LoadedModel, tagged: Batch, also: tuple[str, ...], search: Search) -> Batch:
    """Add the layers `also`, and drop others. What the user has given wins over the model."""
    layers, found = loaded.layers, dict[str, Strings]()
    respelled = _respelled(loaded.model, tagged) if also else tagged
    if "lemma" in also and tagged.size:
        lemmas = with_users_lemmas(layers.lemmatiser(respelled), tagged, search.words)
        found["lemma"] = Categorical(list(map(composed, lemmas.values)), lemmas.codes)
    if set(also) - {"lemma"} and tagged.size:
        own_tags = tagged.words.mapped(search.words.own_tags) if search.words else None
        found |= layers.morphology(respelled, own_tags)
    for name, given in tagged.layers().items() if search.keep_tags else ():
        if name in found:
            found[name] = found[name].overridden(
                given.mapped(lambda one: None if one == "_" else one)
            )
    return tagged.with_layers({name: found[name] for name in also if name in found})


def _respelled(model: Model, tagged: Batch) -> Batch:
    """With the accents that the words were typed without."""
    tagged = model.with_spellings(tagged)
    if not (model.respeller and tagged.spellings and tagged.spellings.values):
        return tagged
    return tagged._replace(
        words=model.respeller.chosen(tagged, model.likeliest_tags), spellings=None
    )


def with_users_lemmas(lemmas: Strings, tagged: Batch, user_words: UserWords) -> Strings:
    if not user_words.has_lemmas:
        return lemmas

    def lemma_of(pair: tuple[str, str | None]) -> str | None:
        entry = user_words.entry(pair[0]) or {}
        lemmas = entry.get(pair[1] or NOTHING, NOTHING), entry.get(NOTHING, NOTHING)
        return next((lemma for lemma in lemmas if lemma != NOTHING), None)

    is_listed = np.array(list(map(bool, map(user_words.entry, tagged.words.values))))
    tokens = is_listed.take(tagged.words.codes).nonzero()[0]
    given = tagged.words.take(tokens).paired(tagged.given_tags.take(tokens)).mapped(lemma_of)
    has_lemma = (given.codes != MISSING).nonzero()[0]
    return lemmas.with_items(tokens.take(has_lemma), given.take(has_lemma))
