import json
from typing import Any

import click

from hmmtag.cli import console, headings, options
from hmmtag.reports.tables import Table, as_text, number, percent
from hmmtag.storage.locations import PRETRAINED, example_names

EXAMPLE = console.example("hmmtag models", 'echo "Es regnet." | hmmtag tag -m de --also lemma')


@click.command(cls=headings.Command, epilog=EXAMPLE)
@click.option("--licences", "--licenses", is_flag=True, help="List each model's sources and terms.")
@options.json_option
@console.quiet_option
def models(licences: bool, as_json: bool) -> None:
    """List the bundled models, which -m takes by name."""
    listed = json.loads((PRETRAINED / "models.json").read_text(encoding="utf-8"))
    if as_json:
        console.write_json(listed)
        return
    console.write(as_text([_sources(listed) if licences else _overview(listed)]))
    console.note(
        f"every source and licence is in --json, and in {PRETRAINED / 'NOTICE'}"
        if licences
        else "words are of tagged training text, and accuracy is on the treebank's test set; "
        "--tags xpos writes the xpos tags; all are under CC BY-SA 4.0, but see --licences"
    )
    if not licences:
        console.note(f"-m also takes the textbook's examples: {', '.join(example_names())}")


def _overview(listed: list[dict[str, Any]]) -> Table:
    header = ("name", "language", "tags", "xpos", "--also", ">words", ">accuracy")
    rows = [
        [
            one["name"],
            one["language"],
            one["tags"],
            one["xpos"] or "",
            ",".join(one["also"]),
            number(one["words"]),
            percent(one["accuracy"]),
        ]
        for one in listed
    ]
    return Table("", header, rows)


def _sources(listed: list[dict[str, Any]]) -> Table:
    """Other people's work that the models hold. A lexicon keeps its own licence inside a model."""
    rows = [
        [one["name"], source["name"].partition(",")[0], source["licence"]]
        for one in listed
        for source in one["sources"]
        if source["kind"] in ("treebank", "lexicon") and source["by"] != "hmmtag"
    ]
    return Table("Treebanks and lexicons", ("name", "source", "licence"), rows)
