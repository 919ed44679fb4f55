"""From tagged sentences to a model of any method."""

from collections.abc import Iterable, Mapping

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import NAMED_COLUMNS
from hmmtag.corpus.formats.conllu import column_for
from hmmtag.errors import InputError, OptionError
from hmmtag.models.base import Model
from hmmtag.models.hmm.trained import Hmm, TrainingCounts
from hmmtag.models.options import FEATURE_METHODS, HMM_METHODS, Options
from hmmtag.models.words.counts import Counts, CountsBuilder, merged
from hmmtag.progress import Progress, silent
from hmmtag.storage.model_file import LoadedModel, model_class
from hmmtag.training.extras import Extras
from hmmtag.training.layer_training import LayerTraining
from hmmtag.training.lexicons import check_overlap
from hmmtag.training.segmenting import SegmenterTraining


def train(
    batches: Iterable[Batch],
    options: Options,
    extras: Extras = Extras(),  # noqa: B008
    progress: Progress = silent,
    name: str = "the corpus",
) -> LoadedModel:
    base, column = extras.base, extras.column
    extras = extras._replace(lexicon=extras.lexicon or (base.lexicon if base else None))
    if base:
        column = base.column
    elif column not in NAMED_COLUMNS:
        column = None
    builder = CountsBuilder()
    segmenting = SegmenterTraining(base, extras.abbreviations, extras.lexicon)
    layers = LayerTraining(extras.also, base, extras.lexicon, options.seed)
    kept: list[Batch] = []  # only the feature-based methods need to see the corpus again
    for batch in batches:
        column = column or batch.documents[0].column
        builder.add_batch(batch)
        segmenting.observe(batch)
        layers.observe(batch, column)
        if options.method in FEATURE_METHODS or extras.unlabelled is not None:
            kept.append(batch.words_only()._replace(tags=batch.tags))
    counts = builder.counts()
    if not counts.words:
        raise InputError(no_tagged_words(name, column))

    if extras.lexicon:
        check_overlap(extras.lexicon, counts.words, extras.warn)
    layers.check(name)
    if extras.unlabelled is None:
        model = _estimate(counts, Batch.joined(kept), options, extras, progress)
        segmenter = segmenting.segmenter(model, progress)
    else:
        from hmmtag.training.teaching import teach

        model, segmenter = teach(
            counts, Batch.joined(kept), options, extras, segmenting, layers, progress
        )
    return LoadedModel(
        model,
        column or column_for(model.tags),
        segmenter,
        segmenting.token_counts,
        base.notice if base else "",
        layers=layers.layers(),
        lexicon=extras.lexicon,
    )


def _estimate(
    counts: Counts, corpus: Batch, options: Options, extras: Extras, progress: Progress
) -> Model:
    base = extras.base.model if extras.base else None
    labelled = merged(base.counts, counts) if base and base.counts else counts
    model: Model
    if options.method in HMM_METHODS:
        earlier = base.training_counts.with_raw_text if isinstance(base, Hmm) else None
        training_counts = TrainingCounts(
            labelled, with_raw_text=earlier and merged(earlier, counts)
        )
        model = Hmm.estimate(training_counts, options, extras.lexicon)
    elif options.method in FEATURE_METHODS:
        untrained = model_class(options.method)(labelled, options, extras.lexicon)
        model = untrained.fit(corpus, extras.dev_accuracy, progress)
    else:
        model = model_class(options.method)(labelled, options)
    return model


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


def check_unlabelled_applies(options: Options, base: LoadedModel | None) -> None:
    if base:
        raise OptionError(
            "--unlabelled needs the whole corpus, which a model does not keep; drop --update"
        )
    if options.method not in (*HMM_METHODS, "crf"):
        raise OptionError(
            f"--unlabelled does not apply to {options.method}; use --method hmm or crf"
        )
