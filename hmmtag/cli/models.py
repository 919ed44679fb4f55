import json

import click

from hmmtag.cli import console, options
from hmmtag.reports.tables import Table, as_text, number, percent
from hmmtag.storage.locations import PRETRAINED

EXAMPLE = console.example("hmmtag models", 'echo "Es regnet." | hmmtag tag -m de --also lemma')


@click.command(epilog=EXAMPLE)
@options.json_option
@console.quiet_option
def models(as_json: bool) -> None:
    """List the bundled models, which -m takes by name."""
    listed = json.loads((PRETRAINED / "models.json").read_text(encoding="utf-8"))
    if as_json:
        console.write_json(listed)
        return
    header = ("name", "language", "tags", "--also", ">words", ">accuracy", "licence")
    rows = [
        [
            one["name"],
            one["language"],
            one["tags"],
            ",".join(one["also"]),
            number(one["words"]),
            percent(one["accuracy"]),
            one["licence"],
        ]
        for one in listed
    ]
    console.write(as_text([Table("", header, rows)]))
    console.note("words are of tagged training text; accuracy is on the treebank's test set")
