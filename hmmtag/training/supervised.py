"""From tagged sentences to a model of any method."""

from collections.abc import Callable, Iterable, Mapping
from copy import deepcopy

from hmmtag.corpus.block import NAMED_COLUMNS
from hmmtag.corpus.convert import column_for
from hmmtag.corpus.sentence import Sentence, batched
from hmmtag.errors import InputError, OptionError
from hmmtag.models.base import Model
from hmmtag.models.hmm.trained import Evidence, Hmm
from hmmtag.models.options import FEATURE_METHODS, HMM_METHODS, Options
from hmmtag.models.words.counts import Counter
from hmmtag.progress import Progress, silent
from hmmtag.segmentation.token_counts import Habits
from hmmtag.storage.model_file import Bundle, model_class


def train(
    sentences: Iterable[Sentence],
    options: Options,
    column: str | None = None,
    base: Bundle | None = None,
    judge: Callable[[Model], float] | None = None,
    progress: Progress = silent,
    name: str = "the corpus",
) -> Bundle:
    """`base` is a model whose counts the corpus adds to. `judge` scores a model on a dev set."""
    counter, habits = Counter(), Habits()
    if base and base.model.counts:
        counter.add_counts(base.model.counts)
        habits, column = deepcopy(base.habits), base.column
    column = column if base or column in NAMED_COLUMNS else None
    kept: list[Sentence] = []  # only the feature-based methods need to see the corpus again
    tagged = False
    for batch in batched(sentences, 20_000):
        counter.add_sentences(batch)
        habits.observe(batch)
        column = column or batch[0].column
        tagged = tagged or any(any(sentence.tags or ()) for sentence in batch)
        if options.method in FEATURE_METHODS:
            kept += (Sentence(sentence.words, sentence.tags) for sentence in batch)
    if not tagged:
        raise InputError(no_tagged_words(name, column))
    counts = counter.counts()

    model: Model
    if options.method in HMM_METHODS:
        model = Hmm(Evidence(counts), options)
    elif options.method in FEATURE_METHODS:
        model = model_class(options.method)(counts, options).fit(kept, judge, progress)
    else:
        model = model_class(options.method)(counts, options)
    assert model.dictionary
    tokeniser = habits.tokeniser(dict(zip(counts.words, model.dictionary.word_count.tolist())))
    return Bundle(
        model, column or column_for(counts.tags), tokeniser, habits, base.notice if base else ""
    )


def no_tagged_words(name: str, column: str | None) -> str:
    if column:
        return f"{name}: no tagged words in column {column}; choose another --column or corpus"
    return f"{name}: no tagged words, as it is empty or every tag is _; give a tagged corpus"


def options_for_update(base: Bundle, wishes: Mapping[str, object], column: str | None) -> Options:
    """An update keeps the model's options, so that it equals training on both corpora."""
    model = base.model
    if model.options.method not in (*HMM_METHODS, "baseline") or (
        isinstance(model, Hmm) and model.evidence.expected
    ):
        raise OptionError(
            "--update needs a model made of counts alone: hmm, tnt or baseline, not re-estimated; "
            "train on both corpora instead"
        )
    if column in NAMED_COLUMNS and column != base.column:
        raise OptionError(f"--update keeps the model's column, {base.column}; drop --column")
    for name, value in wishes.items():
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
