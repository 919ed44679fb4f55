"""What --languages and --language-column make of `-m mixed`."""

from collections.abc import Iterable

from hmmtag.cli import console
from hmmtag.corpus.batch import Document
from hmmtag.corpus.metadata import as_text, fields_of, key_of, names_in
from hmmtag.corpus.selection import Selection
from hmmtag.errors import OptionError, quoted
from hmmtag.languages import BUNDLED, code_for
from hmmtag.pipeline.language_sorting import LanguageSorter
from hmmtag.pipeline.mixed import Models
from hmmtag.storage import locations


def sorter_and_models(lists: Iterable[str], selection: Selection) -> tuple[LanguageSorter, Models]:
    field, own, listed = selection.language_field, {}, []
    for item in filter(None, map(str.strip, ",".join(lists).split(","))):
        name, _, path = item.partition("=")
        code = code_for(console.as_typed(name).strip())
        if code not in BUNDLED and not (path and field):
            raise OptionError(
                f"--languages: {quoted(name)} is not bundled, so it cannot be told from its words; "
                f"name it in a --language-column, and give it a model as {code}=FILE"
            )
        if path:
            own[code] = locations.load(path)
        listed.append(code)

    def named_by(document: Document) -> str:
        name = names_in([field or ""], list(document.fields))[0]
        return as_text(fields_of(document, None, selection.metadata).get(key_of(name)))

    return LanguageSorter(listed, named_by if field else None), Models(own)
