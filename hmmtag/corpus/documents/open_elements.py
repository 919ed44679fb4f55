"""Which elements of an HTML page are open, given that many end tags may be left out."""

from typing import NamedTuple

VOID = ("area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "wbr")
DEEPEST = 50  # open elements, past which no end is looked for


class ImpliedEnd(NamedTuple):
    """By the HTML standard. Each field is names between spaces."""

    starts: str  # the start of one of these
    ended: str  # ends an open one of these, with all that is open inside it,
    shields: str  # unless one of these stands between them


CELLS = "table td th caption object template"
HEADINGS = "h1 h2 h3 h4 h5 h6"
BLOCKS = f"""article aside blockquote center details dialog dir dl fieldset figcaption figure footer
    form header hgroup main menu nav ol pre search section summary table ul {HEADINGS}"""
SECTIONS = "thead tbody tfoot caption colgroup"
RULES = [
    ImpliedEnd("li", "li", f"{BLOCKS} {CELLS} button dd dt"),
    ImpliedEnd("dt dd", "dt dd", f"{BLOCKS} {CELLS} button li"),
    ImpliedEnd(f"{BLOCKS} address div p hr li dt dd", "p", f"{CELLS} button"),
    ImpliedEnd(HEADINGS, HEADINGS, f"{BLOCKS} {CELLS} div"),
    ImpliedEnd("rb rt rp rtc", "rb rt rp", "ruby"),
    ImpliedEnd("rb rtc", "rtc", "ruby"),
    ImpliedEnd("option optgroup hr", "option", "select datalist"),
    ImpliedEnd("optgroup hr", "optgroup", "select"),
    ImpliedEnd(f"td th tr col {SECTIONS}", "td th caption", "table"),
    ImpliedEnd(f"tr col {SECTIONS}", "tr", "table"),
    ImpliedEnd(f"col {SECTIONS}", "thead tbody tfoot", "table"),
    ImpliedEnd(f"td th tr {SECTIONS}", "colgroup", "table"),
    ImpliedEnd("a", "a", CELLS),
    ImpliedEnd("button", "button", CELLS),
    ImpliedEnd("body", "head", ""),
]
BY_START: dict[str, list[tuple[set[str], set[str]]]] = {}
for rule in RULES:
    for start in rule.starts.split():
        BY_START.setdefault(start, []).append(({*rule.ended.split()}, {*rule.shields.split()}))


class OpenElements(list[str]):
    """Their names, outermost first."""

    def end_implied_by(self, start_tag: str) -> None:
        for ended, shields in BY_START.get(start_tag, ()):
            self._end(ended, shields)

    def end(self, end_tag: str) -> bool:
        """Whether such an element was open."""
        return self._end({end_tag}, set())

    def _end(self, ended: set[str], shields: set[str]) -> bool:
        for depth in reversed(range(max(len(self) - DEEPEST, 0), len(self))):
            if self[depth] in ended:
                del self[depth:]
                return True
            if self[depth] in shields:
                break
        return False
