"""How the time to read each kind of document grows with its size."""

import csv
import html
import io
import tempfile
import zipfile
from pathlib import Path

from scripts.corpora import header, prose_in, row
from scripts.measuring.timing import HMMTAG, Command, cost_of

SMALL = 40  # paragraphs, which in this text are long
BOOK = {
    "META-INF/container.xml": '<container><rootfile full-path="book.opf"/></container>',
    "book.opf": '<p><item id="a" href="a.xhtml" media-type="text/html"/><itemref idref="a"/></p>',
}


def zipped(members: dict[str, str]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def documents(paragraphs: list[str]) -> dict[str, bytes]:
    """The same text in each format, by suffix."""

    def elements(template: str) -> str:
        return "".join(template.format(html.escape(text)) for text in paragraphs)

    table = io.StringIO()
    csv.writer(table).writerows([("id", "text"), *enumerate(paragraphs)])
    page = "<html>" + elements("<p><b>A</b> {}</p>\n") + "</html>"
    return {
        "txt": "\n\n".join(paragraphs).encode(),
        "html": page.encode(),
        "xml": ("<TEI>" + elements("<p><hi>A</hi> {}</p>\n") + "</TEI>").encode(),
        "md": "".join(f"**A** [b](c) {text}\n\n" for text in paragraphs).encode(),
        "srt": elements("1\n00:00:01,000 --> 00:00:02,000\n{}\n\n").encode(),
        "csv": table.getvalue().encode(),
        "docx": zipped({"word/document.xml": elements("<p><r><t>{}</t></r></p>")}),
        "odt": zipped({"mimetype": "opendocument.text", "content.xml": elements("<p>{}</p>")}),
        "epub": zipped(BOOK | {"a.xhtml": page}),
    }


def main(folder: Path) -> None:
    text = prose_in(folder).read_text(encoding="utf-8")
    paragraphs = [" ".join(one.split()) for one in text.split("\n\n") if one.strip()]
    header("Format", "Seconds", "With ten times the text", "Ratio")
    small, large = (documents(paragraphs[:SMALL] * times) for times in (2, 20))
    for suffix in small:
        seconds = []
        for content in small[suffix], large[suffix]:
            (path := folder / f"document.{suffix}").write_bytes(content)
            seconds.append(cost_of(Command([*HMMTAG, "tag", "-m", "en", path])).seconds)
        row(suffix, *seconds, seconds[1] / seconds[0])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
