"""What a model file holds, to and from its bytes."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any, TypeVar

from hmmtag.corpus.block import checked_column
from hmmtag.corpus.formats.conllu import column_for
from hmmtag.errors import ModelError
from hmmtag.fields import Fields, require
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.models.base import Model
from hmmtag.models.options import METHODS, choose, model_class
from hmmtag.models.words.counts import Counts
from hmmtag.segmentation.clitics import Clitics
from hmmtag.segmentation.context_choices import ContextChoices
from hmmtag.segmentation.segmenter import Classifiers, Segmenter
from hmmtag.segmentation.sentence_ends import Weights
from hmmtag.segmentation.token_counts import TokenCounts
from hmmtag.segmentation.tokeniser import Tokeniser
from hmmtag.segmentation.unspaced import WordFinder
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.storage import container, version1
from hmmtag.storage.packed_layers import Layers, checked_layers
from hmmtag.storage.packed_lexicon import StoredLexicon
from hmmtag.version import __version__

T = TypeVar("T")
SWITCHES = ("keeps_open_hyphens", "by_character")
TALLIES = ("multiwords", "before_stop", "in_text", "in_words")
WORD_LISTS = ("whole", "abbreviations", "prefixes", "suffixes")


@dataclass(frozen=True)
class LoadedModel:
    """A model with all else that its file holds."""

    model: Model
    column: str  # of CoNLL-U, for its tags
    segmenter: Segmenter
    token_counts: TokenCounts  # what the tokeniser was learned from, kept for `train --update`
    notice: str = ""  # credit and licence
    made_by: str = __version__
    layers: Layers = field(default_factory=Layers)
    lexicon: StoredLexicon | None = None
    # The bytes of its file, once they are known. `dataclasses.replace` leaves them behind.
    _content: list[bytes] = field(default_factory=list, init=False, repr=False, compare=False)

    @classmethod
    def of(cls, model: Model) -> "LoadedModel":
        """For a model that has no corpus behind it."""
        return cls(model, column_for(model.tags), Segmenter(), TokenCounts())

    @property
    def content(self) -> bytes:
        if not self._content:
            self._content.append(to_bytes(self))
        return self._content[0]

    def __reduce__(self) -> tuple[Any, ...]:
        """Another process gets the bytes of the model's file, not its caches."""
        return unpickled, (self.content,)


@lru_cache(maxsize=4)
def unpickled(content: bytes) -> LoadedModel:
    """A pool of processes may send the same model with every task, so the last few are kept."""
    return from_bytes(content, "a pickled model")


def to_bytes(loaded: LoadedModel) -> bytes:
    model, tokeniser = loaded.model, loaded.segmenter.tokeniser
    weights, finder, clitics, choices = loaded.segmenter.classifiers
    return container.pack(
        {
            "made_by": loaded.made_by,
            "notice": loaded.notice,
            "column": loaded.column,
            **_model_fields(model),
            "word_finder": finder
            and _model_fields(finder.model) | {"crosses_spaces": finder.crosses_spaces},
            "layers": loaded.layers.names,
            "lexicon": loaded.lexicon and {"forms": loaded.lexicon.form_count},
            "as_written": model.as_written,
            "token_counts": vars(loaded.token_counts)
            | {"listed": sorted(loaded.token_counts.listed)},
            "sentence_ends": weights and weights.fields(),
            "clitics": clitics and clitics.fields(),
            "context_choices": choices and choices.fields(),
            "tokeniser": {
                "joiners": tokeniser.joiners,
                **{name: getattr(tokeniser, name) for name in SWITCHES},
                "multiwords": tokeniser.multiwords,
                **{name: sorted(getattr(tokeniser, name)) for name in WORD_LISTS},
            },
        },
        loaded.layers.packed | ({"lexicon": loaded.lexicon.packed} if loaded.lexicon else {}),
    )


def _model_fields(model: Model) -> dict[str, Any]:
    counts = model.saved_counts and model.saved_counts.fields()
    return {"options": model.options.relevant(), "counts": counts, "model": model.fields()}


def from_bytes(content: bytes, name: str) -> LoadedModel:
    with container.reporting_damage(name):
        version, fields, attachments = container.unpack(content, name)
        if version == 1:
            version1.upgrade_fields(fields)
        loaded = _restore(fields, attachments, name)
        if version == 1:
            segmenter = version1.upgrade_segmenter(loaded.segmenter, loaded.model)
            loaded = replace(loaded, segmenter=segmenter)
    loaded._content.append(content)
    return loaded


def _restore(fields: Fields, attachments: dict[str, container.Packed], name: str) -> LoadedModel:
    lexicon = None
    if "lexicon" in fields:
        forms = fields.section("lexicon").value("forms", int)
        lexicon = StoredLexicon(attachments.pop("lexicon"), forms, name)
    model = _model(fields, name, lexicon)
    model.as_written = fields.value("as_written", bool)

    def optional(part: str, restore: Callable[[Fields], T]) -> T | None:
        return restore(fields.section(part)) if part in fields else None

    def restore_finder(section: Fields) -> WordFinder:
        crf = _model(section, name, lexicon, "characters")
        return WordFinder(crf, section.value("crosses_spaces", bool))

    classifiers = Classifiers(
        optional("sentence_ends", Weights.restore),
        optional("word_finder", restore_finder),
        optional("clitics", Clitics.restore),
        optional("context_choices", ContextChoices.restore),
    )
    tokeniser = _tokeniser(fields.section("tokeniser"))
    counts = _token_counts(fields.section("token_counts"))
    return LoadedModel(
        model,
        checked_column(fields.value("column", str)) or "",
        Segmenter(tokeniser, Vocabulary(model, lexicon), classifiers, counts.commonest_splits()),
        counts,
        fields.value("notice", str),
        fields.value("made_by", str),
        Layers(checked_layers(fields.strings("layers")), attachments, name, lexicon),
        lexicon,
    )


def _model(fields: Fields, name: str, lexicon: Lexicon | None, kind: str = "") -> Model:
    method = fields.section("options").value("method", str)
    if method not in (*METHODS, "table"):
        raise ModelError(f"{name}: this hmmtag has no method {method!r}; upgrade hmmtag")
    restore: Callable[..., Model] = model_class(kind or method).restore
    if method == "table":
        return restore(fields.section("model"))
    options = choose(**fields.value("options", dict))
    counts = Counts.restore(fields.section("counts"))
    return restore(fields.section("model"), counts, options, lexicon)


def _tokeniser(fields: Fields) -> Tokeniser:
    splits = fields.section("multiwords")
    multiwords = {form: splits.strings(form) for form in fields.value("multiwords", dict)}
    require(all(words and all(words) for words in multiwords.values()), "a word is empty")
    rules: dict[str, Any] = {name: frozenset(fields.strings(name)) for name in WORD_LISTS}
    rules |= {name: fields.value(name, bool) for name in SWITCHES}
    return Tokeniser(fields.value("joiners", str), multiwords=multiwords, **rules)


def _token_counts(fields: Fields) -> TokenCounts:
    tallies = {name: Counter(fields.counts(name)) for name in TALLIES}
    return TokenCounts(listed=set(fields.strings("listed")), **tallies)
