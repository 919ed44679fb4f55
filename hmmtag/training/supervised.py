"""From tagged sentences to a model of any method."""

from collections.abc import Callable, Iterable, Mapping

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import NAMED_COLUMNS
from hmmtag.corpus.formats.conllu import column_for
from hmmtag.errors import InputError, OptionError
from hmmtag.models.base import Model
from hmmtag.models.hmm.trained import Hmm, TrainingCounts
from hmmtag.models.options import FEATURE_METHODS, HMM_METHODS, Options
from hmmtag.models.words.counts import CountsBuilder
from hmmtag.progress import Progress, silent
from hmmtag.storage.model_file import LoadedModel, model_class
from hmmtag.training.segmenting import SegmenterTraining


def train(
    batches: Iterable[Batch],
    options: Options,
    column: str | None = None,
    base: LoadedModel | None = None,
    dev_accuracy: Callable[[Model], float] | None = None,
    progress: Progress = silent,
    name: str = "the corpus",
    abbreviations: Iterable[str] = (),
) -> LoadedModel:
    """`base` is a model whose counts the corpus adds to."""
    builder, segmenting = CountsBuilder(), SegmenterTraining(base, abbreviations)
    if base and base.model.counts:
        builder.add_counts(base.model.counts)
        column = base.column
    column = column if base or column in NAMED_COLUMNS else None
    kept: list[Batch] = []  # only the feature-based methods need to see the corpus again
    tagged = False
    for batch in batches:
        builder.add_batch(batch)
        segmenting.observe(batch)
        column = column or batch.documents[0].column
        tagged = tagged or bool(batch.given_tags.values)
        if options.method in FEATURE_METHODS:
            kept.append(batch._replace(rows=None))
    if not tagged:
        raise InputError(no_tagged_words(name, column))
    counts = builder.counts()

    model: Model
    if options.method in HMM_METHODS:
        model = Hmm(TrainingCounts(counts), options)
    elif options.method in FEATURE_METHODS:
        model = model_class(options.method)(counts, options).fit(
            Batch.joined(kept), dev_accuracy, progress
        )
    else:
        model = model_class(options.method)(counts, options)
    return LoadedModel(
        model,
        column or column_for(counts.tags),
        segmenting.segmenter(model),
        segmenting.token_counts,
        base.notice if base else "",
    )


def no_tagged_words(name: str, column: str | None) -> str:
    if column:
        return f"{name}: no tagged words in column {column}; choose another --column or corpus"
    return f"{name}: no tagged words, as it is empty or every tag is _; give a tagged corpus"


def options_for_update(
    base: LoadedModel, requested: Mapping[str, object], column: str | None
) -> Options:
    """An update keeps the model's options, so that it equals training on both corpora."""
    model = base.model
    if model.options.method not in (*HMM_METHODS, "baseline") or (
        isinstance(model, Hmm) and model.training_counts.expected
    ):
        raise OptionError(
            "--update needs a model made of counts alone: hmm, tnt or baseline, not re-estimated; "
            "train on both corpora instead"
        )
    if column in NAMED_COLUMNS and column != base.column:
        raise OptionError(f"--update keeps the model's column, {base.column}; drop --column")
    for name, value in requested.items():
        if value is not None and value != getattr(model.options, name):
            raise OptionError(
                f"--update keeps the model's {name}; drop that option, or train afresh"
            )
    return model.options


def check_dev_applies(options: Options, dev: object) -> None:
    if dev is not None and options.method not in FEATURE_METHODS:
        raise OptionError(
            f"--dev does not apply to {options.method}, which has no passes to stop; drop it"
        )
