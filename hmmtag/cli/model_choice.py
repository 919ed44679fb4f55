"""Which model a command uses: the one that is named, the usual one, or one that fits the input."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path

from hmmtag.cli import console
from hmmtag.corpus.block import ReadOptions
from hmmtag.corpus.input.source import is_terminal, looking_ahead
from hmmtag.corpus.reader import Reader
from hmmtag.errors import InputError, ModelError
from hmmtag.languages import AUTO, MIXED, bundled_name, language_of
from hmmtag.pipeline.batching import batches_of
from hmmtag.storage import locations
from hmmtag.storage.model_file import LoadedModel

DEFAULT_MODEL = "model.hmmtag"
ENOUGH_WORDS = 300  # to tell a language by
FEWEST_TO_REFUSE = 12  # words; a shorter text may be all names, so it gets the likeliest model


def choose_model(
    given: str | None,
    inputs: Sequence[str] | None = None,
    reading: ReadOptions | None = None,
    note: Callable[[str], None] = console.note,
) -> tuple[str, LoadedModel]:
    """Its name, and the model. A note says which it is, if the user's words did not."""
    if given is None and (given := os.environ.get("HMMTAG_MODEL") or None):
        note(f"using the model {given}, from HMMTAG_MODEL")
    if given is None:
        return _usual_model(note)
    name = given
    if given.lower() == AUTO and inputs is not None and not locations.is_model(given):
        name = _fitting_model(inputs or ["-"], reading or ReadOptions())
        return name, locations.bundled(name)
    loaded = locations.load(name)
    if (bundled := bundled_name(given)) and bundled != given and not locations.is_model(given):
        console.note(f"using the bundled {language_of(bundled)} model, {bundled}")
    if matrices := getattr(loaded.model, "matrices", None):
        from hmmtag.models.hmm.handwritten import warnings

        for warning in warnings(matrices):
            console.caution(f"{name}: {warning}")
    return name, loaded


def is_mixed(given: str | None) -> bool:
    name = given or os.environ.get("HMMTAG_MODEL", "")
    return name.lower() == MIXED and not locations.is_model(name)


def code_of(name: str) -> str | None:
    """The language of a model that `choose_model` has named, if it is a bundled one."""
    bundled = None if locations.is_model(name) else bundled_name(name)
    return bundled and bundled.partition("-")[0]


def _usual_model(note: Callable[[str], None]) -> tuple[str, LoadedModel]:
    if not Path(DEFAULT_MODEL).exists():
        note("using the bundled English model, en; choose another with -m")
        return "en", locations.load("en")
    loaded = locations.load(DEFAULT_MODEL)
    counts = loaded.model.counts
    size = f", trained on {counts.weight.sum():,.0f} words" if counts else ""
    note(f"using the model ./{DEFAULT_MODEL}{size}; for the bundled English one, pass -m en")
    return DEFAULT_MODEL, loaded


def _fitting_model(inputs: Sequence[str], reading: ReadOptions) -> str:
    from hmmtag.pipeline.language_id import identify, words_in

    tokens = _first_tokens(inputs, reading)
    guess = identify(tokens)
    if guess is None:
        console.note("using the bundled English model, en, since no words show a language")
        return "en"
    if not guess.fits and len(words_in(tokens)) >= FEWEST_TO_REFUSE:
        raise ModelError(
            f"-m auto: no bundled model fits this text (the nearest is {guess.model}); "
            "name its language with -m, which says how to train a model if none is bundled"
        )
    console.note(
        f"using the bundled {language_of(guess.model)} model, {guess.model}, "
        "which fits the start of the input"
    )
    return guess.model


def _first_tokens(inputs: Sequence[str], reading: ReadOptions) -> list[str]:
    reader = Reader(inputs, reading._replace(tagged=False))
    tokens: list[str] = []
    faults = []
    for path in reader.files:
        if is_terminal(path):
            console.note("waiting for a first sentence, to tell its language")
        with looking_ahead(path):
            try:
                batch = next(batches_of(reader.blocks_of(path)), None)
            except InputError as fault:  # the command reports it when it reads this file in earnest
                faults.append(fault)
                continue
        tokens += batch.words.tolist()[:ENOUGH_WORDS] if batch else []
        if len(tokens) >= ENOUGH_WORDS:
            break
    if faults and not tokens:
        raise faults[0]
    return tokens
