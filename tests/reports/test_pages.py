"""The generated pages, opened in a real browser."""

import re
import subprocess
from html.parser import HTMLParser
from itertools import pairwise
from pathlib import Path

import pytest
from browser import CHROMIUM, FLAGS, needs_browser
from support import EXAMPLES, output, write

HOSTILE = '<img/src=x/onerror="document.title=1"><script>alert(1)</script>&amp;'
HOSTILE_TAG = '"><b>T'

pytestmark = [
    pytest.mark.heavy,
    needs_browser,
]


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.elements, self.text = [], []
        command = [CHROMIUM, *FLAGS, f"--user-data-dir={Path.cwd() / 'profile'}", "--dump-dom"]
        done = subprocess.run(
            [*command, Path(path).resolve().as_uri()], capture_output=True, timeout=120, check=True
        )
        self.feed(done.stdout.decode())
        assert not {"script", "img", "b", "link"} & {name for name, _ in self.elements}
        assert not any({"src", "href"} & attributes.keys() for _, attributes in self.elements)

    def handle_starttag(self, name, attributes):
        self.elements.append((name, dict(attributes)))

    def handle_data(self, text):
        self.text.append(text)

    def count(self, name, style=None):
        return sum(one == name and style in (None, has.get("class")) for one, has in self.elements)


def test_the_evaluation_page_stays_small_and_escapes_text():
    output(
        "train",
        "-",
        stdin="".join(f"w{n}\tT{n}\n\n" for n in range(472)) + f"x\t{HOSTILE_TAG}\n\n" * 20,
    )
    gold = (
        "".join(f"w{n}\tT{n - n % 2}\n\n" for n in range(472)) + f"{HOSTILE}\tNEW\n\nx\tNEW\n\n" * 3
    )
    printed = output("eval", write("gold", gold), "--html", "report.html")
    page = Page("report.html")
    assert HOSTILE in page.text and HOSTILE_TAG in page.text
    assert re.search(r"all +478 +(\S+)", printed)[1] in page.text
    assert page.count("table", "heat") == 1 and page.count("td", "right") == 24
    assert page.count("mark") >= 12
    assert page.text.index("Commonest errors") < page.text.index("Tags")


def test_the_trellis_page_draws_the_best_path():
    output(
        "explain", "--format=tokens", "--html", "trellis.html", stdin=f"They back {HOSTILE} plans"
    )
    page = Page("trellis.html")
    assert page.count("g", "best") == page.count("line", "best") == 5
    assert page.count("text", "guessed") == 1 and page.count("rect", "posterior") >= 4
    assert any(HOSTILE in text for text in page.text)


def test_a_long_trellis_wraps_and_its_states_keep_their_rows():
    flags = ("-m", EXAMPLES / "ice-cream.toml", "--show=forward,backward", "--html", "long.html")
    output("explain", *flags, stdin="1 1 3 3 " * 5)
    page = Page("long.html")
    widths = [int(has["width"]) for name, has in page.elements if name == "svg"]
    assert len(widths) > 2 and max(widths) < 1200
    boxes = re.findall(
        r'translate\(\d+ (\d+)\)"><title>(\w+)', Path("long.html").read_text("utf-8")
    )
    assert len(boxes) == 40 and len(set(boxes)) == 2
    assert page.text.count("backward") > 40


def test_each_arrow_ends_at_the_state_that_it_comes_from():
    output("explain", "-m", "en", "--html", "page.html", stdin="I will back it")
    page = Page("page.html")
    arrows = [has for name, has in page.elements if name == "line"]
    assert len(arrows) > 5 and page.count("svg") == 1
    # An arrow starts at the middle of its own box, so those places are the boxes'.
    columns = sorted({int(arrow["x1"]) for arrow in arrows})
    for before, column in pairwise(columns):
        boxes = {arrow["y1"] for arrow in arrows if int(arrow["x1"]) == before}
        assert {arrow["y2"] for arrow in arrows if int(arrow["x1"]) == column} <= boxes
    best = [arrow for arrow in arrows if arrow.get("class") == "best"]
    assert all(later["y2"] == earlier["y1"] for earlier, later in pairwise(best))
    assert any(text.startswith("AUX: will") for text in page.text)
    assert not any("\\n" in text for text in page.text)
