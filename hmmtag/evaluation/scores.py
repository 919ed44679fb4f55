"""The figures of an evaluation."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hmmtag.arrays import Bools, Ints
from hmmtag.categorical import Categorical
from hmmtag.corpus.batch import LAYERS, Batch
from hmmtag.errors import OptionError
from hmmtag.evaluation.layer_scores import layer_scores, layers_to_score
from hmmtag.evaluation.outcome import Gold, Outcome
from hmmtag.evaluation.signature import signature
from hmmtag.evaluation.spans import spans
from hmmtag.evaluation.statistics import bootstrap_interval
from hmmtag.models.base import Model
from hmmtag.models.words.tagsets import marks_spans
from hmmtag.pipeline.annotating import annotate
from hmmtag.pipeline.coverage import Coverage
from hmmtag.pipeline.search import Search
from hmmtag.pipeline.tagging import predictions
from hmmtag.progress import Progress, silent
from hmmtag.sentences import tagged_batches
from hmmtag.storage.model_file import LoadedModel
from hmmtag.storage.packed_layers import ALL
from hmmtag.tagger import Tagger, model_of

EXAMPLE_WORDS = 5


@dataclass(frozen=True)
class Evaluation:
    """The attributes are the keys of `hmmtag evaluate --json`. None means nothing to count."""

    tokens: int
    skipped: int
    accuracy: float
    interval: tuple[float, float]
    sentence_accuracy: float
    known: dict[str, Any]
    unknown: dict[str, Any]
    baseline: dict[str, Any]
    error_reduction: float | None
    tags: dict[str, dict[str, Any]]
    confusions: list[dict[str, Any]]
    signature: str
    warnings: list[str]
    spans: dict[str, Any] | None = None
    raw: dict[str, float] | None = None
    also: dict[str, float] | None = None
    kappa: float | None = None


class Scored(NamedTuple):
    name: str
    result: Evaluation
    outcome: Outcome


def evaluate(tagger: Tagger, gold: Iterable[Any], *, seed: int = 0) -> Evaluation:
    """Score a tagger on sentences in any form that `hmmtag.train` takes."""
    if not (isinstance(seed, int) and seed >= 0):
        raise OptionError("seed must be a whole number from 0")
    loaded = model_of(tagger)
    data = Gold(tagged_batches(gold, loaded.column, "test"))
    return score_model("", loaded, data, Search(), seed).result


def score_model(
    name: str,
    loaded: LoadedModel,
    gold: Gold,
    search: Search,
    seed: int,
    also: tuple[str, ...] = (),
    progress: Progress = silent,
) -> Scored:
    model = loaded.model
    layers = layers_to_score(gold.batch, also, loaded.layers.chosen(also, loaded.column))
    tags = predictions(model, gold.batch, search, progress)
    outcome = gold.outcome(tags)
    signed = signature(loaded, search, gold, seed)
    result = _summarise(outcome, model, model.tags, signed, seed)
    if layers:
        tagged = annotate(loaded, gold.batch._replace(tags=Categorical.of(tags)), layers, search)
        result = replace(result, also=layer_scores(gold.batch, tagged, layers))
    if warning := Coverage.of(model, gold.batch).warning(model, loaded.segmenter.vocabulary.knows):
        result.warnings.append(warning)
    return Scored(name, result, outcome)


def score_output(
    name: str,
    output: Iterable[Batch],
    gold: Gold,
    model: Model | None,
    seed: int,
    also: tuple[str, ...] = (),
) -> Scored:
    """Another tagger's output. `model` only supplies the baseline and the known words."""
    theirs = Batch.joined([batch._replace(rows=None) for batch in output])
    ours, others = gold.shared_with(theirs, name)
    tags = theirs.given_tags.take(others).spread(ours, gold.batch.size).tolist()
    outcome, signed = gold.outcome(tags), signature(None, Search(), gold, seed)
    is_shared = np.bincount(ours, minlength=gold.batch.size) > 0
    outcome = outcome._replace(right=np.where(is_shared, outcome.right, -1))
    result = replace(_summarise(outcome, model, tags, signed, seed), kappa=outcome.kappa)
    if len(ours) < max(gold.batch.size, theirs.size):
        first = gold.batch.place(gold.batch.locate(int(is_shared.argmin()))[0])
        result.warnings.append(
            f"the words differ, so {gold.batch.size - len(ours):,} of the gold's and "
            f"{theirs.size - len(ours):,} of this file's are left out"
            + f", the first at {first}"
            * (not is_shared.all())
        )
    if layers := layers_to_score(gold.batch, also, LAYERS if ALL in also else also):
        both = _tokens(gold.batch, ours), _tokens(theirs, others)
        result = replace(result, also=layer_scores(*both, layers))
    return Scored(name, result, outcome)


def _tokens(batch: Batch, tokens: Ints) -> Batch:
    """As one sentence."""
    layers = {name: layer.take(tokens) for name, layer in batch.layers().items()}
    words = Batch.of([batch.words.take(tokens).tolist()])
    return words._replace(tags=batch.given_tags.take(tokens)).with_layers(layers)


def _summarise(
    outcome: Outcome, model: Model | None, tag_set: Iterable[str | None], signed: str, seed: int
) -> Evaluation:
    scored, correct = outcome.scored, outcome.correct
    baseline = outcome.gold.baseline(model) if model else None
    known = model.known(outcome.gold.words) if model else None
    subsets = {"known": known, "unknown": None if known is None else ~known}
    per_sentence = outcome.by_sentence(correct), outcome.by_sentence(scored)
    accuracy = float(correct.sum() / scored.sum())

    def share(result: Outcome | None, subset: Bools | None) -> float | None:
        if result is None or subset is None:
            return None
        return ratio((result.correct & subset).sum(), (scored & subset).sum())

    def part(subset: Bools | None) -> dict[str, Any]:
        tokens = None if subset is None else int((scored & subset).sum())
        return {"tokens": tokens, "accuracy": share(outcome, subset)}

    floor = share(baseline, scored)
    return Evaluation(
        tokens=int(scored.sum()),
        skipped=int((~scored).sum()),
        accuracy=accuracy,
        interval=bootstrap_interval(*per_sentence, seed),
        sentence_accuracy=float(np.equal(*per_sentence)[per_sentence[1] > 0].mean()),
        known=part(subsets["known"]),
        unknown=part(subsets["unknown"]),
        baseline={
            "accuracy": floor,
            **{name: share(baseline, subset) for name, subset in subsets.items()},
        },
        error_reduction=None if floor is None else ratio(accuracy - floor, 1 - floor),
        tags=_by_tag(outcome),
        confusions=_confusions(outcome),
        signature=signed,
        warnings=_warnings(outcome, tag_set),
        spans=_span_scores(outcome),
    )


def ratio(part: Any, whole: Any) -> float | None:
    return float(part / whole) if whole else None


def _prf(hits: int, gold: int, predicted: int) -> dict[str, Any]:
    return {
        "precision": ratio(hits, predicted),
        "recall": ratio(hits, gold),
        "f1": ratio(2 * hits, gold + predicted),
        "support": gold,
        "predicted": predicted,
    }


def _by_tag(outcome: Outcome) -> dict[str, dict[str, Any]]:
    scored = outcome.scored
    samples = outcome.right[outcome.correct], outcome.right[scored], outcome.predicted[scored]
    counts = (
        np.bincount(tags[tags >= 0], minlength=len(outcome.names)).tolist() for tags in samples
    )
    return {tag: _prf(*row) for tag, *row in zip(outcome.names, *counts) if any(row)}


def errors_by_pair(outcome: Outcome) -> list[tuple[tuple[str, str], list[int]]]:
    """The tokens of each (gold tag, predicted tag), commonest pair first."""
    tokens = defaultdict(list)
    for token in (outcome.scored & ~outcome.correct).nonzero()[0].tolist():
        pair = outcome.name(outcome.right[token]), outcome.name(outcome.predicted[token])
        tokens[pair].append(token)
    return sorted(tokens.items(), key=lambda item: (-len(item[1]), item[0]))


def _confusions(outcome: Outcome) -> list[dict[str, Any]]:
    def examples(tokens: list[int]) -> list[str]:
        words = Counter(outcome.gold.words[token] for token in tokens)
        return [word for word, _ in words.most_common(EXAMPLE_WORDS)]

    return [
        {"gold": gold, "predicted": predicted, "count": len(tokens), "words": examples(tokens)}
        for (gold, predicted), tokens in errors_by_pair(outcome)
    ]


def _span_scores(outcome: Outcome) -> dict[str, Any] | None:
    if not marks_spans(outcome.names):
        return None
    names = np.array([*outcome.names, "O"], object)  # a word with no gold tag is outside all spans
    gold, predicted = (
        set(spans(names[np.where(outcome.scored, tags, -1)].tolist(), outcome.gold.offsets))
        for tags in (outcome.right, outcome.predicted)
    )
    counts = [Counter(span[0] for span in found) for found in (gold & predicted, gold, predicted)]
    span_types = sorted(counts[1] | counts[2])
    types = {name: _prf(*(count[name] for count in counts)) for name in span_types}
    return _prf(*(count.total() for count in counts)) | {"types": types}


def _warnings(outcome: Outcome, tag_set: Iterable[str | None]) -> list[str]:
    warnings = []
    gold = Counter(filter(None, outcome.gold.tags))
    foreign = Counter({tag: gold[tag] for tag in sorted(gold.keys() - tag_set)})
    if (share := foreign.total() / gold.total()) > 0.5:
        theirs = " ".join(tag for tag, _ in foreign.most_common(4))
        warnings.append(
            f"the gold data seems to use a different tag set: {share:.0%} of its words have tags "
            f"that the tagger lacks, such as {theirs}; choose another --column or model"
        )
    if untagged := (outcome.by_sentence(outcome.scored & (outcome.predicted < 0)) > 0).sum():
        warnings.append(
            f"the tagger left words without a tag in {untagged:,} of the sentences, "
            "as a model does when it cannot generate one; they count as wrong"
        )
    return warnings
