"""Evaluations as tables, as text and as JSON."""

from dataclasses import asdict
from typing import Any

from hmmtag.errors import visible
from hmmtag.evaluation.scores import Evaluation, Scored
from hmmtag.reports.tables import Table, as_text, number, percent

SCORE_HEADER = (">precision", ">recall", ">F1", ">gold", ">predicted")
CONFUSIONS = 8
OPTIONAL_KEYS = ("spans", "raw", "also", "kappa")


def text(taggers: list[Scored], comparisons: list[dict[str, Any]], per_tag: bool) -> str:
    first = taggers[0].result
    tables = comparison(taggers, comparisons) or [*summary(first), confusions(first, CONFUSIONS)]
    for one in taggers if comparisons else ():
        tables += further(one.result, f": {one.name}")
    if per_tag:
        tables += [tags(one.result)._replace(title=f"Tags: {one.name}") for one in taggers]
    signatures = "".join(f"{visible(one.result.signature)}\n" for one in taggers)
    return f"{as_text(tables)}\n{signatures}"


def as_json(taggers: list[Scored], comparisons: list[dict[str, Any]]) -> dict[str, Any]:
    def keys(result: Evaluation) -> dict[str, Any]:
        return {
            key: value
            for key, value in asdict(result).items()
            if value is not None or key not in OPTIONAL_KEYS
        }

    if not comparisons:
        return keys(taggers[0].result)
    models = [{"model": one.name, **keys(one.result)} for one in taggers]
    return {"models": models, "comparisons": comparisons}


def summary(result: Evaluation) -> list[Table]:
    floor = result.baseline
    accuracy = [
        ("all", number(result.tokens), percent(result.accuracy), percent(floor["accuracy"])),
        *(
            (name, number(part["tokens"]), percent(part["accuracy"]), percent(floor[name]))
            for name, part in (("known", result.known), ("unknown", result.unknown))
        ),
    ]
    facts = [
        ("95% interval", _interval(result)),
        ("error reduction", percent(result.error_reduction)),
        ("sentence accuracy", percent(result.sentence_accuracy)),
        *([("Cohen's kappa", f"{result.kappa:.4f}")] if result.kappa is not None else []),
        *([("skipped", number(result.skipped))] if result.skipped else []),
    ]
    tables = [
        Table("", ("words", ">tokens", ">model", ">baseline"), accuracy),
        Table("", ("", ""), facts),
    ]
    if result.spans:
        rows = [*map(_score_row, result.spans["types"].items()), _score_row(("all", result.spans))]
        tables.append(Table("Spans", ("type", *SCORE_HEADER), rows))
    return tables + further(result)


def further(result: Evaluation, name: str = "") -> list[Table]:
    """The scores that only an option asks for."""
    tables = []
    if result.also:
        rows = [(layer, percent(accuracy)) for layer, accuracy in result.also.items()]
        tables.append(Table(f"Beside the tags{name}", ("", ">accuracy"), rows))
    if result.raw:
        rows = [(unit, percent(f1)) for unit, f1 in result.raw.items()]
        tables.append(Table(f"From raw text{name}", ("", ">F1"), rows))
    return tables


def tags(result: Evaluation) -> Table:
    commonest = sorted(result.tags.items(), key=lambda item: -item[1]["support"])
    return Table("Tags", ("tag", *SCORE_HEADER), list(map(_score_row, commonest)))


def confusions(result: Evaluation, count: int) -> Table:
    rows = [
        (
            one["gold"],
            one["predicted"],
            number(one["count"]),
            "  ".join(word[:20] for word in one["words"]),
        )
        for one in result.confusions[:count]
    ]
    return Table("Commonest confusions", ("gold", "predicted", ">count", "words"), rows)


def comparison(taggers: list[Scored], comparisons: list[dict[str, Any]]) -> list[Table]:
    if not comparisons:
        return []
    header = ["model", ">all", ">95% interval", ">known", ">unknown", ">baseline"]
    with_spans = all(result.spans for _, result, _ in taggers)
    rows = [
        [
            name,
            percent(result.accuracy),
            _interval(result),
            *(
                percent(part["accuracy"])
                for part in (result.known, result.unknown, result.baseline)
            ),
            *([percent(result.spans["f1"])] if with_spans and result.spans else []),
        ]
        for name, result, _ in taggers
    ]
    verdicts = [
        (
            one["first"],
            one["second"],
            f"{100 * one['difference']:+.2f}",
            f"{one['p_value']:.4f}",
            "significant" if one["significant"] else "not significant",
        )
        for one in comparisons
    ]
    return [
        Table("", header + [">span F1"] * with_spans, rows),
        Table(
            "Paired randomisation test", ("first", "second", ">points", ">p", "at 0.05"), verdicts
        ),
    ]


def folds(result: dict[str, Any]) -> Table:
    layers = result.get("also", {})
    rows = []
    for fold, one in enumerate(result["folds"], 1):
        shares = [one["accuracy"], one["baseline"], *(one["also"][name] for name in layers)]
        rows.append([str(fold), number(one["tokens"]), *map(percent, shares)])
    for key in ("mean", "std"):
        spreads = [result, result["baseline"], *layers.values()]
        rows.append([key, "", *(percent(spread[key]) for spread in spreads)])
    return Table(
        "", ["fold", ">tokens", ">model", ">baseline", *(f">{name}" for name in layers)], rows
    )


def _interval(result: Evaluation) -> str:
    return " to ".join(map(percent, result.interval))


def _score_row(item: tuple[str, dict[str, Any]]) -> list[str]:
    name, scores = item
    shares = (percent(scores[key]) for key in ("precision", "recall", "f1"))
    return [name, *shares, number(scores["support"]), number(scores["predicted"])]
