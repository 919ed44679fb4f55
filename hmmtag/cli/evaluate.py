from dataclasses import replace
from pathlib import Path

import click

from hmmtag.cli import console, headings, options, search_options, streams
from hmmtag.cli.model_choice import choose_model
from hmmtag.cli.output import Inputs, output_to, write_page
from hmmtag.corpus.block import ReadOptions
from hmmtag.errors import OptionError
from hmmtag.evaluation.comparison import compare
from hmmtag.evaluation.outcome import Gold
from hmmtag.evaluation.scores import score_model, score_output
from hmmtag.evaluation.segmentation import raw_scores
from hmmtag.pipeline.batching import for_model
from hmmtag.reports import disagreements, report, report_page
from hmmtag.training.layer_training import layers_to_read

EXAMPLE = console.example("hmmtag eval test.conllu -m model.hmmtag --html report.html")


@click.command(
    cls=headings.Command,
    epilog=EXAMPLE,
    short_help="Score a tagger beside the baseline. Alias: eval.",
)
@click.argument("gold", nargs=-1, required=True, type=options.PATH)
@options.models_option
@click.option(
    "--predicted",
    type=options.PATH,
    multiple=True,
    help="Score this file of another tagger's output, in place of a model.",
)
@click.option("--per-tag", is_flag=True, help="Add each tag's precision, recall and F1.")
@click.option(
    "--raw",
    is_flag=True,
    help="Also start from the gold's `# text`, and score words and sentences.",
)
@options.also_option("Score these too")
@click.option(
    "--errors",
    type=options.PATH,
    metavar="FILE",
    help="Also write each disagreement, with its context, to this CSV file.",
)
@options.json_option
@options.html_option
@options.seed_option
@search_options.decoding_options
@options.reading_options
@console.quiet_option
def evaluate(
    gold: tuple[str, ...],
    models: tuple[str, ...],
    predicted: tuple[str, ...],
    per_tag: bool,
    raw: bool,
    also: tuple[str, ...],
    errors: str | None,
    as_json: bool,
    html: str | None,
    seed: int,
    choice: search_options.SearchChoice,
    reading: ReadOptions,
) -> None:
    """Score a tagger on gold files, beside the most-frequent-tag baseline.

    With --predicted, a model given by -m only supplies the baseline and the known words.
    """
    if predicted and len(models) > 1:
        raise OptionError("--predicted takes at most one -m, for the baseline; drop the others")
    if predicted and raw:
        raise OptionError("--raw needs a model to segment the text; drop it, or --predicted")
    if errors and len(predicted or models) > 1:
        raise OptionError("--errors lists one tagger's disagreements; give one -m or --predicted")
    chosen = [choose_model(name, gold, reading) for name in models or ([] if predicted else [None])]
    loaded_models = [loaded for _, loaded in chosen]
    reading = for_model(reading, loaded_models[0] if loaded_models else None)
    reading = reading._replace(also=layers_to_read(also, None))
    data = Gold(streams.tagged_batches(gold, reading, "test"), ", ".join(gold))
    if data.column and not reading.column and len({loaded.column for loaded in loaded_models}) > 1:
        raise OptionError("these models fill different columns; choose one with --column")

    taggers = []
    for name in predicted:
        # The reading options describe the gold; the other tagger may write any format.
        output = streams.tagged_batches([name], reading.for_companion(data.column), "test")
        model = loaded_models[0].model if loaded_models else None
        taggers.append(score_output(name, output, data, model, seed, also))
    for name, loaded in () if predicted else chosen:
        search = choice.for_model(loaded, reading)
        scored = score_model(name, loaded, data, search, seed, also, console.progress)
        if raw:
            result = replace(scored.result, raw=raw_scores(loaded, data.batch, search))
            scored = scored._replace(result=result)
        taggers.append(scored)
    comparisons = compare(taggers, seed)

    inputs = Inputs([*gold, *predicted, *choice.files])
    if errors:
        with output_to(errors, errors != "-" and errors in inputs) as write:
            write(("\ufeff" * (errors != "-") + disagreements.as_csv(taggers[0].outcome)).encode())
    if html:
        title = "Evaluation on " + ", ".join(Path(path).name for path in gold)
        write_page(html, report_page.whole(title, taggers, comparisons), inputs)
    if as_json:
        console.write_json(report.as_json(taggers, comparisons))
    else:
        console.write(report.text(taggers, comparisons, per_tag))
    for name, result, _ in taggers:
        for warning in result.warnings:
            console.warn(f"warning: {name}: {warning}")
