"""Files of format version 1. Nothing else in the package knows how they differ."""

from hmmtag.fields import Fields
from hmmtag.models.base import Model
from hmmtag.segmentation.segmenter import Segmenter
from hmmtag.segmentation.token_counts import with_abbreviations
from hmmtag.segmentation.vocabulary import Vocabulary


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


def upgrade_segmenter(segmenter: Segmenter, model: Model) -> Segmenter:
    """Version 1 listed abbreviations in lower case, among the other words that stay whole."""
    if model.dictionary is None:
        return segmenter
    word_counts = dict(zip(model.dictionary.words, model.dictionary.word_count.tolist()))
    return Segmenter(with_abbreviations(segmenter.tokeniser, word_counts), Vocabulary(model))
