"""Files of format version 1. Nothing else in the package knows how they differ."""

from dataclasses import replace
from typing import TYPE_CHECKING

from hmmtag.fields import Fields
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.segmentation.token_counts import with_abbreviations
from hmmtag.segmentation.vocabulary import Vocabulary

if TYPE_CHECKING:
    from hmmtag.storage.model_file import LoadedModel


def upgrade_fields(fields: Fields) -> None:
    """Gives fields today's names, and adds those that version 1 lacked."""
    counts: dict[str, object] = {"listed": [], "in_text": {}, "in_words": {}}
    fields.put("token_counts", fields.value("habits", dict) | counts)
    rules = {"abbreviations": [], "keeps_open_hyphens": False, "by_character": False}
    fields.put("tokeniser", fields.value("tokeniser", dict) | rules)
    fields.put("layers", [])
    fields.put("as_written", True)  # so that the model keeps giving the tags that it gave
    model = fields.section("model")
    hmm = model.section("hmm") if "hmm" in model else model
    if "lexicon" in hmm:
        hmm.put("emissions", hmm.value("lexicon", dict))


def upgraded(loaded: "LoadedModel") -> "LoadedModel":
    """Version 1 listed abbreviations in lower case, among the other words that stay whole."""
    dictionary = loaded.model.dictionary
    if dictionary is None:
        return loaded
    word_counts = dict(zip(dictionary.words, dictionary.word_count.tolist()))
    tokeniser = with_abbreviations(loaded.segmenter.tokeniser, word_counts)
    return replace(loaded, segmenter=Segmenter(tokeniser, Vocabulary(loaded.model)))
