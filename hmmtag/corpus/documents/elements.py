"""What the elements of each kind of markup mean for running text."""

from collections.abc import Mapping
from enum import Enum, auto
from typing import NamedTuple

from hmmtag.corpus.documents.flow import Flow, Gap


class Role(Enum):
    INLINE = auto()  # formatting, which may stand inside a word
    SPACE = auto()  # it parts words
    PART = auto()  # inline, but it parts words if it opens straight after another has closed
    LINE = auto()
    BLOCK = auto()  # it parts sentences
    NOTE = auto()  # its text waits until the paragraph has ended
    # An element that we do not know parts words, and sentences too if it opens straight after
    # another has closed, as the fields of a record do.
    FIELD = auto()


GAPS = {Role.INLINE: Gap.NONE, Role.PART: Gap.NONE, Role.LINE: Gap.LINE, Role.BLOCK: Gap.PARAGRAPH}


HIDDEN = "pieces of hidden text"


class Dialect(NamedTuple):
    """Elements are named in lower case, and without their namespace."""

    roles: Mapping[str, Role]
    usual_role: Role
    # The elements whose text is left out, each with what a note calls it; empty for no note.
    hidden: Mapping[str, str] = {}
    text_in: frozenset[str] | None = None  # the only elements that hold text, if not all do
    characters: Mapping[str, str] = {}  # empty elements that stand for a character
    blank_line: Gap = Gap.WRAP


def _each(role: Role, names: str) -> dict[str, Role]:
    return dict.fromkeys(names.split(), role)


HTML = Dialect(
    _each(
        Role.BLOCK,
        """address article aside blockquote body button caption center dd details dialog div dl dt
        fieldset figcaption figure footer form h1 h2 h3 h4 h5 h6 head header hr html iframe legend
        li main menu nav noscript ol option p pre section select summary table tbody td textarea
        tfoot th thead title tr ul""",
    )
    | _each(
        Role.INLINE,
        """a abbr acronym b bdi bdo big cite code data del dfn em font i ins kbd mark nobr q rb rp
        rt ruby s samp small span strike strong sub sup time tt u var wbr""",
    )
    | _each(Role.SPACE, "img input")
    | _each(Role.LINE, "br"),
    Role.FIELD,
    dict.fromkeys(["script", "style", "rt", "rp", "template"], "") | {"math": "formulas"},
)
E_BOOK = HTML._replace(
    roles={**HTML.roles, "text": Role.BLOCK, "tspan": Role.PART},  # a page may be a drawing in SVG
    hidden={**HTML.hidden, "title": "", "desc": "", "metadata": ""},
)

TEI = Dialect(
    _each(
        Role.BLOCK,
        """ab argument back bibl body byline castitem cell closer dateline desc div docauthor
        docdate docimprint epigraph figdesc figure front head item label lg list opener p postscript
        row s salute signed sp speaker table text titlepart trailer u person place org event
        biblstruct entry addrline""",
    )
    | _each(Role.SPACE, "cb gap l lb milestone pb pc space w formula incident kinesic vocal pause")
    | _each(
        Role.PART,
        """forename surname addname rolename namelink genname persname placename orgname settlement
        region country author editor title publisher pubplace date biblscope term gloss roledesc""",
    )
    | _each(Role.NOTE, "note stage witdetail wit"),
    Role.INLINE,
    {
        "teiheader": "TEI headers",
        "del": "deleted passages",
        "fw": "running heads and page numbers",
        "formula": "formulas",
        "index": "index terms",
        "standoff": "stand-off annotations",
    }
    | dict.fromkeys(["rt", "facsimile", "interpgrp", "spangrp", "fs", "binaryobject"], "")
    | dict.fromkeys(
        ["gap", "space", "incident", "kinesic", "vocal"], ""
    ),  # these hold descriptions
)
TEI_ROOTS = ("tei", "tei.2", "teicorpus")
TOKENS = ("w", "pc")
# Inside TEI's <choice>, these give way to their corrected, regular or expanded twins.
TEI_ORIGINALS = frozenset(["sic", "orig", "abbr", "am"])

XML = Dialect(
    {name: role for name, role in HTML.roles.items() if name not in ("s", "data", "time", "code")}
    | _each(Role.INLINE, "c emph emphasis foreign hi name orgname persname placename ref")
    | _each(Role.SPACE, "lb pb pc w")
    | _each(Role.BLOCK, "s")
    | _each(Role.NOTE, "footnote")
    # JATS, the markup of journals:
    | _each(Role.INLINE, "italic bold sc underline monospace roman named-content styled-content")
    | _each(Role.INLINE, "ext-link abbrev")
    | _each(Role.SPACE, "xref inline-formula disp-formula inline-graphic break")
    | _each(Role.BLOCK, "sec abstract article-title list-item")
    | {"ref": Role.PART, "fn": Role.NOTE},
    Role.FIELD,
    dict.fromkeys(["inline-formula", "disp-formula", "tex-math", "math"], "formulas"),
    blank_line=Gap.PARAGRAPH,
)

WORD = Dialect(
    _each(Role.BLOCK, "p")
    | _each(Role.SPACE, "tab ptab footnotereference endnotereference")
    | _each(Role.LINE, "br cr")
    | _each(Role.NOTE, "txbxcontent"),
    Role.INLINE,
    {"del": "deleted changes", "omath": "formulas", "movefrom": "", "rt": "", "ppr": "", "rpr": ""},
    frozenset(["t"]),
    {"nobreakhyphen": "-"},
)

OPEN_DOCUMENT = Dialect(
    _each(Role.BLOCK, "p h")
    | _each(Role.SPACE, "s tab")
    | _each(Role.LINE, "line-break")
    | _each(Role.NOTE, "note text-box"),
    Role.INLINE,
    {"deletion": "deleted changes", "annotation": "comments", "hidden-text": HIDDEN}
    | dict.fromkeys(["note-citation", "ruby-text", "change-info", "binary-data"], "")
    | dict.fromkeys(["title", "desc", "index-title-template", "forms", "automatic-styles"], ""),
)


class Elements:
    """Turns the openings and closings of elements into a flow's gaps."""

    def __init__(self, flow: Flow, dialect: Dialect) -> None:
        self.flow, self.dialect = flow, dialect
        self.follows_closing = False  # no text has come since an element closed

    def open(self, name: str) -> None:
        role = self.dialect.roles.get(name, self.dialect.usual_role)
        if role is Role.NOTE:
            self.flow.open_note()
        elif role is Role.FIELD and self.follows_closing:
            self.flow.gap(Gap.PARAGRAPH)
        elif role is Role.PART and self.follows_closing:
            self.flow.gap(Gap.SPACE)
        else:
            self.flow.gap(GAPS.get(role, Gap.SPACE))

    def skip(self, name: str, what: str | None) -> None:
        """For an element whose text is left out. A note counts it as `what`."""
        if what:
            self.flow.omissions.count(what)
        if self.dialect.roles.get(name) is Role.SPACE:
            self.flow.gap(Gap.SPACE)

    def close(self, name: str, had_text: bool = True) -> None:
        role = self.dialect.roles.get(name, self.dialect.usual_role)
        if role is Role.NOTE:
            self.flow.close_note()
        else:
            self.flow.gap(GAPS.get(role, Gap.SPACE))
        self.follows_closing |= role in (Role.FIELD, Role.PART) and had_text
