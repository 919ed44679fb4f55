"""From tagged sentences to a model of any method."""

from collections.abc import Iterable, Mapping

from hmmtag.corpus.batch import Batch
from hmmtag.corpus.block import NAMED_COLUMNS
from hmmtag.corpus.formats.conllu import column_for
from hmmtag.errors import InputError, OptionError
from hmmtag.models.base import TrainingData
from hmmtag.models.hmm.states import States
from hmmtag.models.hmm.trained import TrainedHmm
from hmmtag.models.options import AUTO, HMM_METHODS, Options, model_class
from hmmtag.models.words.counts import CountsBuilder
from hmmtag.progress import Progress, silent
from hmmtag.storage.model_file import LoadedModel
from hmmtag.training.extras import Extras
from hmmtag.training.layer_training import LayerTraining
from hmmtag.training.lexicons import check_overlap
from hmmtag.training.segmenting import SegmenterTraining

MAX_WEIGHT = 1000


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
    layers = LayerTraining(extras.also, base, extras.lexicon, options.seed, extras.weight)
    method = model_class(options.method)
    if extras.has_text and options.method in HMM_METHODS and options.states is None:
        options = options._replace(states=AUTO)
    kept: list[Batch] = []
    for batch in batches:
        column = column or batch.documents[0].column
        builder.add_batch(batch)
        segmenting.observe(batch, extras.weight)
        layers.observe(batch, column)
        if method.needs_sentences or extras.has_text or options.states:
            kept.append(batch.words_only()._replace(tags=batch.tags))
    counts = builder.counts().times(extras.weight)
    if not counts.words:
        raise InputError(no_tagged_words(name, column))

    if extras.lexicon:
        check_overlap(extras.lexicon, counts.words, extras.warn)
    layers.check(name)
    corpus = Batch.joined(kept)
    if extras.has_text:
        from hmmtag.training.teaching import Teaching

        model, segmenter = Teaching(counts, corpus, options, extras, progress).run(
            segmenting, layers
        )
    else:
        earlier = base.model if base else None
        data = TrainingData(counts, corpus, extras.lexicon, extras.dev_accuracy, earlier)
        data = _in_states(data, options, progress, extras.weight)
        # An update has three long steps and no passes: the tags, the cuts and the layers.
        steps = iter(progress(range(3), "updating", 3) if base else range(3))
        next(steps)
        model = method.train(data, options, progress)
        next(steps)
        segmenter = segmenting.segmenter(model, progress)
        next(steps)
    return LoadedModel(
        model,
        column or column_for(model.tags),
        segmenter,
        segmenting.token_counts,
        base.notice if base else "",
        layers=layers.layers(),
        lexicon=extras.lexicon,
    )


def _in_states(
    data: TrainingData, options: Options, progress: Progress, weight: int
) -> TrainingData:
    """An update keeps the model's states, and gives a new tag one."""
    if not options.states:
        return data
    from hmmtag.training.state_choice import learn_states

    if data.base:
        states = States(sorted({*data.base.tags, *data.counts.tags}), data.base.states.units)
    else:
        states = learn_states(data.corpus, Batch.of([]), data.counts.tags, options, progress)
    return data._replace(counts=states.counts_of(data.corpus.parts()).times(weight), states=states)


def no_tagged_words(name: str, column: str | None) -> str:
    if column:
        return f"{name}: no tagged words in column {column}; choose another --column or corpus"
    return f"{name}: no tagged words, as it is empty or every tag is _; give a tagged corpus"


def options_for_update(
    base: LoadedModel, requested: Mapping[str, object], column: str | None
) -> Options:
    """An update keeps the model's options, so that it equals training on both corpora."""
    model = base.model
    is_reestimated = isinstance(model, TrainedHmm) and model.training_counts.expected
    if model.counts is None or model.needs_sentences or is_reestimated:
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


def checked_weight(weight: object, base: LoadedModel | None) -> int:
    if weight is None:
        return 1
    if not base:
        raise OptionError("--weight sets new sentences against a model's; add --update, or drop it")
    if not (isinstance(weight, int) and 1 <= weight <= MAX_WEIGHT):
        raise OptionError(f"--weight must be a whole number from 1 to {MAX_WEIGHT:,}")
    return weight


def check_dev_applies(options: Options, dev: object) -> None:
    if dev is not None and not model_class(options.method).needs_sentences:
        raise OptionError(
            f"--dev does not apply to {options.method}, which has no passes to stop; drop it"
        )


def check_text_applies(option: str, options: Options, base: LoadedModel | None) -> None:
    """For --unlabelled or --silver."""
    if base:
        raise OptionError(
            f"{option} needs the whole corpus, which a model does not keep; drop --update"
        )
    if options.method not in (*HMM_METHODS, "crf"):
        raise OptionError(f"{option} does not apply to {options.method}; use --method hmm or crf")
