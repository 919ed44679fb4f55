"""What a newcomer sees."""

import click
import pytest
from support import TEST, TRAIN, output

from hmmtag.cli import COMMANDS, cli
from hmmtag.reports.tables import Table
from hmmtag.writing_systems import width


@pytest.mark.parametrize("name", COMMANDS)
def test_each_options_help_is_a_sentence(name):
    for option in cli.get_command(None, name).params:
        if isinstance(option, click.Option):
            text = option.help.partition("[default")[0].strip()
            assert text[0].isupper() and text.endswith(".") and len(text.split()) > 2, option


@pytest.mark.parametrize(
    "command",
    [
        ["models"],
        ["inspect", "en"],
        ["inspect", "en-penn"],
        ["inspect", "ja"],
        ["explain", "--show=forward,backward"],
        ["eval", TEST, "--per-tag", "-m", "de"],
        ["eval", TEST, "-m", "en", "-m", "de"],
        ["crossval", TRAIN, "--folds=2"],
    ],
    ids=lambda command: str(command[0]),
)
def test_tables_fit_a_terminal(command):
    lines = output(*command, stdin="Ann and Zorby overwhelmed the government.").splitlines()
    assert max(width(line) for line in lines if not line.startswith(("hmmtag:", "best path"))) <= 80


def test_a_wide_table_wraps_and_loses_nothing():
    words = [f"word{number}" for number in range(40)]
    text = Table("", ("name", "", ">n"), [("a", " ".join(words), "7")]).text()
    assert max(map(len, text.splitlines())) <= 80
    assert sorted(text.split()) == sorted([*words, "name", "n", "a", "7"])


def test_many_options_stand_under_headings():
    text = output("tag", "--help")
    assert text.index("--model") < text.index("Reading the input:") < text.index("--encoding")
    assert all(option.opts[-1] in text for option in cli.get_command(None, "tag").params[1:])
