import json
import math
import sys
from typing import Any

import click

from hmmtag.cli import console, headings, options, search_options, streams
from hmmtag.cli.model_choice import choose_model
from hmmtag.corpus.block import ReadOptions
from hmmtag.errors import visible
from hmmtag.evaluation.perplexity import Likelihood, Scorer, check_comparable
from hmmtag.pipeline.likelihood import pruning_for_totals, require_hmm

EXAMPLE = console.example("hmmtag score -m english.hmmtag -m french.hmmtag text.txt")


@click.command(cls=headings.Command, epilog=EXAMPLE)
@options.inputs_argument
@options.models_option
@click.option("--json", "as_json", is_flag=True, help="Print a JSON object for each sentence.")
@search_options.pruning_options
@options.reading_options
@console.quiet_option
def score(
    inputs: tuple[str, ...],
    models: tuple[str, ...],
    as_json: bool,
    choice: search_options.SearchChoice,
    reading: ReadOptions,
) -> None:
    """Give each sentence's log probability, and the perplexity.

    With several models, all score the tokens of the first, and the best fit is named.
    """
    chosen = [choose_model(name, inputs, reading) for name in models or [None]]
    names, loaded_models = [name for name, _ in chosen], [loaded for _, loaded in chosen]
    hmms = [require_hmm(loaded.model, "score text") for loaded in loaded_models]
    check_comparable(hmms, names)
    scorers = [
        Scorer(hmm, choice.pruning(pruning_for_totals(hmm)) or pruning_for_totals(hmm))
        for hmm in hmms
    ]
    label = None if sys.stdout.isatty() else "scoring"  # a bar would garble the scores
    for batch in streams.untagged_batches(inputs, reading, loaded_models[0], label):
        sentences = batch.by_sentence(batch.words.tolist())
        rows = zip(sentences, zip(*(scorer.score(batch) for scorer in scorers)))
        line = _json_line if as_json else _text_line
        console.write("".join(line(sentence, results, names) + "\n" for sentence, results in rows))
    for name, scorer in zip(names, scorers):
        if as_json:
            console.note(f"{name}: {scorer.summary()}")
        else:
            console.write(visible(f"# {name}: {scorer.summary()}") + "\n")


def _best(results: tuple[Likelihood, ...]) -> int | None:
    top = max(result.log_prob for result in results)
    return None if top == -math.inf else [result.log_prob for result in results].index(top)


def _text_line(words: list[str], results: tuple[Likelihood, ...], names: list[str]) -> str:
    cells = [f"{result.log_prob:.4f}" for result in results]
    if len(names) > 1:
        cells.append("none" if (best := _best(results)) is None else names[best])
    return "\t".join(map(visible, [*cells, " ".join(words)]))


def _json_line(words: list[str], results: tuple[Likelihood, ...], names: list[str]) -> str:
    records: list[dict[str, Any]] = [
        result._asdict() | {"log_prob": result.log_prob if result.log_prob > -math.inf else None}
        for result in results
    ]
    best = _best(results)
    record = dict(records[best or 0])
    if len(names) > 1:
        record["best"] = None if best is None else names[best]
        record["models"] = [{"model": name, **one} for name, one in zip(names, records)]
    return json.dumps(record, ensure_ascii=False)
