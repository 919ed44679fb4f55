"""What `search` and `count` share."""

import shutil
import sys
from collections.abc import Sequence

import click

from hmmtag.cli.model_choice import code_of
from hmmtag.cli.running import Run, RunChoice
from hmmtag.cli.search_options import SearchChoice
from hmmtag.cli.shaping_options import WordChoice
from hmmtag.corpus.batch import LAYERS
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.query.question import Question
from hmmtag.corpus.writers.base import WriteOptions
from hmmtag.files import suffix_of

retag_option = click.option(
    "--retag", is_flag=True, help="Tag a tagged corpus afresh. By default it keeps its own tags."
)


def ask(
    question: Question,
    writing: WriteOptions,
    inputs: Sequence[str],
    output: str | None,
    kept: tuple[str, ...],
    running: RunChoice,
    choice: SearchChoice,
    reading: ReadOptions,
    words: WordChoice = WordChoice(),  # noqa: B008
) -> int:
    """`writing.also` has the layers that the answer shows where there are any."""
    run = Run(running, inputs, reading, may_be_unused=not question.retags)
    pattern, is_shown = question.pattern, output in (None, "-") and sys.stdout.isatty()
    wanted = {*writing.also, *question.needed, *(pattern.layers if pattern else ())}
    wanted |= {"lemma"} if words.stop_words else set()
    question = question._replace(
        language=code_of(run.name) if running.model else None,
        columns=shutil.get_terminal_size().columns if is_shown else None,
    )
    writing = words.applied(writing, reading)._replace(
        question=question,
        also=tuple(name for name in LAYERS if name in wanted),
        column=run.loaded.column,
        language=code_of(run.name),
    )
    stands = not question.retags
    reading = reading._replace(also=writing.also, keeps_tags=stands, reads_any_tags=stands)
    search = choice.for_model(run.loaded, reading)
    return run(reading, search, writing, output, kept, [*choice.files, *words.stop_words])


def format_for(output: str | None, formats: Sequence[str]) -> str:
    """The one that the output's name asks for, or else the first."""
    named = suffix_of(output or "")[1:]
    return named if named in formats else formats[0]
