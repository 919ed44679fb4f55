from pathlib import Path

import click

from hmmtag.cli import console, options
from hmmtag.corpus.block import Reading
from hmmtag.errors import OptionError, visible
from hmmtag.evaluation import report, report_page
from hmmtag.evaluation.comparison import compare
from hmmtag.evaluation.outcome import Gold, Outcome
from hmmtag.evaluation.scores import Evaluation, as_json, signature, summarise
from hmmtag.evaluation.tables import as_text, escaped, page
from hmmtag.models import store
from hmmtag.tagging import Search, predictions

CONFUSIONS = 8


@click.command(
    epilog=console.example("hmmtag eval test.conllu -m model.hmmtag --html report.html"),
    short_help="Score a tagger beside the baseline. Alias: eval.",
)
@click.argument("gold", nargs=-1, required=True, type=options.PATH)
@options.models_option
@click.option(
    "--predicted",
    type=options.PATH,
    multiple=True,
    help="Score this output of another tagger. Repeat to compare.",
)
@click.option("--per-tag", is_flag=True, help="Add each tag's precision, recall and F1.")
@click.option("--json", "to_json", is_flag=True, help="Print JSON.")
@click.option("--html", type=options.PATH, help="Also write a self-contained page.")
@options.seed_option
@options.decode_option
@options.search_options
@options.reading_options
@console.quiet_option
def evaluate(
    gold: tuple[str, ...],
    models: tuple[str, ...],
    predicted: tuple[str, ...],
    per_tag: bool,
    to_json: bool,
    html: str | None,
    seed: int,
    decode: str,
    choice: options.SearchChoice,
    reading: Reading,
) -> None:
    """Score a tagger on gold files, beside the most-frequent-tag baseline.

    With --predicted, a model given by -m only supplies the baseline and the known words.
    """
    if predicted and len(models) > 1:
        raise OptionError("--predicted takes at most one -m, for the baseline; drop the others")
    names = list(models) or ([] if predicted else [options.model_name(None)])
    bundles = [store.load(name) for name in names]
    reading = reading._replace(model_column=bundles[0].column if bundles else None)
    data = Gold(options.tagged_sentences(gold, reading), ", ".join(gold))
    if data.column and not reading.column and len({bundle.column for bundle in bundles}) > 1:
        raise OptionError(
            "these models fill different columns; compare like with like, or set --column"
        )

    results: list[tuple[str, Evaluation, Outcome]] = []
    for name in predicted:
        # --format describes the gold; another tagger's output may be in any format.
        output = options.tagged_sentences(
            [name],
            Reading(
                encoding=reading.encoding,
                model_column=data.column or reading.column,
                column=None if data.column else reading.column,
            ),
        )
        outcome = data.outcome(tags := data.tags_in(output, name))
        model, signed = bundles[0].model if bundles else None, signature(None, Search(), data, seed)
        results.append(
            (
                name,
                summarise(outcome, model, signed, seed, sorted(filter(None, set(tags)))),
                outcome,
            )
        )
    for name, bundle in zip(() if predicted else names, bundles):
        search = choice.for_model(bundle.model, reading.encoding)._replace(
            by_posterior=decode == "posterior"
        )
        outcome = data.outcome(predictions(bundle.model, data.sentences, search, console.progress))
        results.append(
            (
                name,
                summarise(outcome, bundle.model, signature(bundle, search, data, seed), seed),
                outcome,
            )
        )
    _show(results, ", ".join(Path(path).name for path in gold), per_tag, to_json, html, seed)


def _show(
    results: list[tuple[str, Evaluation, Outcome]],
    gold: str,
    per_tag: bool,
    to_json: bool,
    html: str | None,
    seed: int,
) -> None:
    comparisons = compare([(name, outcome) for name, _, outcome in results], seed)
    side_by_side = (
        report.comparison([(name, result) for name, result, _ in results], comparisons)
        if comparisons
        else []
    )
    if html:
        sections = (
            f"<h2>{escaped(name)}</h2>{report_page.section(result, outcome)}"
            for name, result, outcome in results
        )
        body = "\n".join([*(table.html() for table in side_by_side), *sections])
        with options.output_to(html) as write:
            write(page(f"Evaluation on {gold}", body).encode())
    first = results[0][1]
    if to_json and comparisons:
        models = [{"model": name, **as_json(result)} for name, result, _ in results]
        console.write_json({"models": models, "comparisons": comparisons})
    elif to_json:
        console.write_json(as_json(first))
    else:
        tables = side_by_side or [*report.summary(first), report.confusions(first, CONFUSIONS)]
        tables += [
            report.tags(result)._replace(title=f"Tags: {name}")
            for name, result, _ in results
            if per_tag
        ]
        signatures = "".join(f"{visible(result.signature)}\n" for _, result, _ in results)
        console.write(f"{as_text(tables)}\n{signatures}")
    for name, result, _ in results:
        for warning in result.warnings:
            console.warn(f"warning: {name}: {warning}")
