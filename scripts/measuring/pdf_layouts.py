"""Sentence F1 on treebank text that has been typeset as PDF, beside that on the plain text.

It needs LibreOffice (`soffice`) and groff with its PDF device.
"""

import re
import subprocess
import tempfile
from collections import Counter
from html import escape
from pathlib import Path
from typing import NamedTuple

from scripts.corpora import corpus_path
from scripts.measuring.timing import HMMTAG

TEXTS = {"en": "en_gum-ud-dev", "de": "de_gsd-ud-test"}
SENTENCES, PER_PARAGRAPH, PER_NOTE = 400, 5, 4  # a footnote comes after so many paragraphs
NOTE = "The committee has asked for a second reading of this passage."
FLAT_ODT = """<?xml version="1.0" encoding="UTF-8"?>
<office:document {namespaces} office:mimetype="application/vnd.oasis.opendocument.text">
<office:styles><style:style style:name="P" style:family="paragraph">
<style:paragraph-properties fo:line-height="{spacing}%" fo:text-indent="0.6cm"/>
<style:text-properties fo:font-size="11pt"/></style:style>
<style:style style:name="Footnote" style:family="paragraph">
<style:text-properties fo:font-size="9pt"/></style:style></office:styles>
<office:automatic-styles><style:page-layout style:name="L"><style:page-layout-properties
fo:page-width="21cm" fo:page-height="29.7cm" fo:margin="2cm">
<style:columns fo:column-count="{columns}" fo:column-gap="0.6cm"/>
</style:page-layout-properties><style:header-style><style:header-footer-properties
fo:margin-bottom="0.6cm"/></style:header-style></style:page-layout></office:automatic-styles>
<office:master-styles><style:master-page style:name="Standard" style:page-layout-name="L">
<style:header><text:p>Collected Papers</text:p></style:header>
<style:footer><text:p>Page <text:page-number/></text:p></style:footer>
</style:master-page></office:master-styles>
<office:body><office:text>{body}</office:text></office:body></office:document>"""
PREFIXES = {"office": "office", "style": "style", "text": "text", "fo": "xsl-fo-compatible"}


class Layout(NamedTuple):
    columns: int
    spacing: int = 100  # percent


def by_libreoffice(paragraphs: list[str], layout: Layout, folder: Path) -> Path:
    """Ragged lines, with a head, a footer and footnotes."""
    note = (
        '<text:note text:note-class="footnote"><text:note-citation>1</text:note-citation>'
        f'<text:note-body><text:p text:style-name="Footnote">{NOTE}</text:p>'
        "</text:note-body></text:note>"
    )
    body = "".join(
        f'<text:p text:style-name="P">{escape(one)}{note * (at % PER_NOTE == 0)}</text:p>'
        for at, one in enumerate(paragraphs)
    )
    namespaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in PREFIXES.items()
    )
    source = folder / "text.fodt"
    source.write_text(
        FLAT_ODT.format(body=body, namespaces=namespaces, **layout._asdict()), "utf-8"
    )
    command = ["soffice", "--headless", "--convert-to", "pdf", "--outdir", folder, source]
    subprocess.run(command, check=True, capture_output=True)
    return source.with_suffix(".pdf")


def by_groff(paragraphs: list[str], layout: Layout, folder: Path) -> Path:
    """Justified and hyphenated lines, with a head and footnotes."""
    lines = [".ds LH Collected Papers", f".nr VS {12 * layout.spacing // 100}"]
    lines += [[], [".2C"], [".MC 1.8i 0.2i"]][layout.columns - 1]
    for at, one in enumerate(paragraphs):
        note = ["\\**", ".FS", NOTE, ".FE"] if at % PER_NOTE == 0 else [""]
        lines += [".PP", "\\&" + one.replace("\\", "\\e") + note[0], *note[1:]]
    source, path = "\n".join(lines).encode(), folder / "text.pdf"
    done = subprocess.run(["groff", "-Kutf8", "-ms", "-Tpdf"], input=source, capture_output=True)
    path.write_bytes(done.stdout)
    return path


def f1(path: Path, model: str, gold: list[str]) -> float:
    """A sentence is right if it has just the letters of a gold one. The footnotes do not count."""

    def letters(text: str) -> str:
        return re.sub(r"[\W\d_]", "", text)

    command = [*HMMTAG, "tag", "-q", "-m", model, "--surface", "--to", "vertical", path]
    output = subprocess.check_output(command, encoding="utf-8").strip().split("\n\n")
    found = Counter(letters(re.sub(r"\t.*", "", sentence)) for sentence in output)
    del found[letters(NOTE)]
    return 200 * (found & Counter(map(letters, gold))).total() / (found.total() + len(gold))


def main() -> None:
    layouts = [Layout(1), Layout(2), Layout(3), Layout(1, spacing=200)]
    print("| Text | Plain | Program | 1 column | 2 | 3 | Double spacing |\n" + "|---" * 7 + "|")
    for model, file in TEXTS.items():
        text = corpus_path(f"ud/{file}.conllu").read_text(encoding="utf-8")
        gold = re.findall(r"(?m)^# text = ([ -ÿ’“”]*[.?!])$", text)[:SENTENCES]
        paragraphs = [
            " ".join(gold[at : at + PER_PARAGRAPH]) for at in range(0, SENTENCES, PER_PARAGRAPH)
        ]
        with tempfile.TemporaryDirectory() as name:
            (plain := Path(name) / "text.txt").write_text("\n\n".join(paragraphs), "utf-8")
            usual = f1(plain, model, gold)
            for program, typeset in ("LibreOffice", by_libreoffice), ("groff", by_groff):
                scores = (f1(typeset(paragraphs, one, Path(name)), model, gold) for one in layouts)
                print(
                    f"| `{model}` | {usual:.1f} | {program} |", *(f"{one:.1f} |" for one in scores)
                )


if __name__ == "__main__":
    main()
