"""The fields that XML gives: a <text>'s attributes, a TEI header, and who is speaking."""

from collections.abc import Sequence

from hmmtag.corpus.batch import SPEAKER
from hmmtag.corpus.documents.flow import Flow

NOT_SPOKEN = ("speaker", "stage", "note", "head")
# Where a header gives each field, the best place first. The source's date is not the edition's.
HEADER = {
    "title": ("titlestmt", "sourcedesc"),
    "author": ("titlestmt", "sourcedesc"),
    "date": ("sourcedesc", "creation", "publicationstmt"),
}


class TextAttributes:
    """Outside TEI, each <text> is a text of its own. It is told of each element, as `TeiFields` is.

    `path` has the names of the open elements, with this one last.
    """

    def __init__(self, flow: Flow) -> None:
        self._flow, self._open = flow, list[dict[str, str]]([{}])

    def start(self, path: Sequence[str], attributes: dict[str, str]) -> None:
        if path[-1] == "text":
            own = {
                name.removeprefix("xml:"): value
                for name, value in attributes.items()
                if not name.startswith("xmlns")
            }
            self._open.append(self._open[-1] | own)
            self._flow.document = self._flow.document.next_text(self._open[-1])

    def text(self, path: Sequence[str], text: str) -> None:
        pass

    def end(self, path: Sequence[str]) -> None:
        if path[-1] == "text":
            self._open.pop()
            self._flow.document = self._flow.document.next_text(self._open[-1])


class TeiFields:
    def __init__(self, flow: Flow) -> None:
        self._flow, self._speakers = flow, [""]
        # By field and place: the pieces of text of the first such element.
        self._found: dict[tuple[str, str], list[str]] = {}
        self._reading: list[str] = []  # the one of those whose element is open
        self._depth = 0  # of that element; 0 if there is none

    def start(self, path: Sequence[str], attributes: dict[str, str]) -> None:
        name = path[-1]
        if name in ("tei", "tei.2"):
            own_id = attributes.get("xml:id") or attributes.get("id")
            self._flow.document = self._flow.document.next_text({"id": own_id} if own_id else {})
            self._found = {}
        elif name in ("sp", "u", *NOT_SPOKEN):
            who = "" if name in NOT_SPOKEN else attributes.get("who", "")
            self._speakers.append(" ".join(one.removeprefix("#") for one in who.split()))
            self._set_speaker()
        if self._depth:
            self._reading.append(" " * (name in ("forename", "surname", "namelink", "lb")))
        elif name in HEADER and "teiheader" in path:
            place = next((place for place in HEADER[name] if place in path), None)
            if place and not "".join(self._found.get((name, place), ())).strip():
                when = attributes.get("when", "")
                self._found[name, place] = self._reading = [when]
                self._depth = 0 if when else len(path)

    def text(self, path: Sequence[str], text: str) -> None:
        if self._depth and path[-1] != "idno":
            self._reading.append(text)

    def end(self, path: Sequence[str]) -> None:
        if len(path) == self._depth:
            self._depth = 0
        if path[-1] in ("sp", "u", *NOT_SPOKEN):
            self._speakers.pop()
            self._set_speaker()
        elif path[-1] == "teiheader":
            for name, places in HEADER.items():
                texts = ("".join(self._found.get((name, place), ())).split() for place in places)
                if words := next(filter(None, texts), None):
                    self._flow.document = self._flow.document.with_field(name, " ".join(words))

    def _set_speaker(self) -> None:
        if self._speakers[-1] or SPEAKER in self._flow.document.fields:
            self._flow.document = self._flow.document.with_field(SPEAKER, self._speakers[-1])
