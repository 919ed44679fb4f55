"""Documents that are zip files of XML: Word, OpenDocument and EPUB."""

import codecs
import io
import posixpath
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import unquote
from xml.parsers import expat

from hmmtag.corpus.documents.elements import E_BOOK, OPEN_DOCUMENT
from hmmtag.corpus.documents.flow import Flow
from hmmtag.corpus.documents.html import read_html
from hmmtag.corpus.documents.xml import read_xml
from hmmtag.corpus.input.encodings import declared_encoding
from hmmtag.corpus.input.source import (
    BOMS,
    CHUNK_BYTES,
    LOCKED,
    MAX_DOCUMENT,
    byte_order_mark,
    too_large,
)
from hmmtag.errors import InputError

MEDIA = (".png", ".jpg", ".jpeg", ".gif", ".tif", ".tiff", ".bmp", ".emf", ".wmf", ".mp3", ".mp4")
TITLE_PAGE = 3000  # characters of markup, at most; a longer file has more than a title in it


class Archive:
    def __init__(self, content: bytes, name: str) -> None:
        self.name = name
        with self.reporting_damage():
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        members = self._zip.infolist()
        self.members = {member.filename for member in members}
        self._is_locked = any(member.flag_bits & 1 for member in members)
        # Nothing is unpacked beyond the size that it declares, so these sizes can be trusted.
        self._size = sum(one.file_size for one in members if not one.filename.endswith(MEDIA))
        self._room = MAX_DOCUMENT  # a book may name one member many times
        self._is_inner = False

    def kind(self) -> str:
        """The format that its members show. Any other zip file is refused."""
        if self._is_locked:
            raise InputError(f"{self.name}: {LOCKED}")
        if self._size > MAX_DOCUMENT:
            raise too_large(self.name)
        media_type = next(self.read("mimetype"), "") if "mimetype" in self.members else ""
        if self.word_body():
            return "docx"
        if "xl/workbook.xml" in self.members:
            return "xlsx"
        if "META-INF/container.xml" in self.members:
            return "epub"
        if "opendocument.text" in media_type:
            return "odt"
        if "opendocument" in media_type or "ppt/presentation.xml" in self.members:
            raise InputError(
                f"{self.name}: hmmtag reads no slides or OpenDocument spreadsheets; "
                "save it as PDF or CSV"
            )
        raise InputError(f"{self.name}: this is a zip file; unpack it, and name the folder")

    @contextmanager
    def reporting_damage(self) -> Iterator[None]:
        try:
            yield
        except (
            zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, LookupError,
            ValueError, RuntimeError,
        ) as error:  # fmt: skip
            raise InputError(
                f"{self.name}: this zip file is cut short or damaged; get a fresh copy"
            ) from error

    def _use_room(self, size: int) -> None:
        self._room -= size
        if self._room < 0:
            raise too_large(self.name)

    def read(self, member: str) -> Iterator[str]:
        """The member's text, in chunks."""
        with self.reporting_damage(), self._zip.open(member) as file:
            self._use_room(self._zip.getinfo(member).file_size)
            data = file.read(CHUNK_BYTES)
            bom = byte_order_mark(data)
            encoding = BOMS.get(bom) or declared_encoding(data) or "utf-8"
            decoder, data = codecs.getincrementaldecoder(encoding)(), data[len(bom) :]
            while data:
                yield decoder.decode(data).replace("\0", " ")
                data = file.read(CHUNK_BYTES)

    def read_bytes(self, member: str) -> bytes:
        with self.reporting_damage():
            self._use_room(self._zip.getinfo(member).file_size)
            return self._zip.read(member)

    def inner(self, member: str) -> "Archive | None":
        """A Word file inside this one, whose size counts too. It may hold no further one."""
        if self._is_inner:
            return None
        inner = Archive(self.read_bytes(member), self.name)
        inner._is_inner = True
        self._use_room(inner._size)
        return inner if inner.kind() == "docx" else None

    def relationships(self, member: str, key: str) -> dict[str, str]:
        """The members that one refers to, by "Id" or by "Type". The empty name is the package's."""
        folder, name = posixpath.split(member)
        links = self.attributes(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        paths = (posixpath.join("/", folder, link.get("Target", "")) for link in links)
        return {
            link.get(key, "").rpartition("/")[2]: posixpath.normpath(path).lstrip("/")
            for link, path in zip(links, paths)
        }

    def word_body(self) -> str | None:
        declared = self.relationships("", "Type").get("officeDocument", "")
        names = [declared] * (not declared.startswith(("xl/", "ppt/", "visio/")))
        names += ["word/document.xml", "word/document2.xml"]
        return next((name for name in names if name in self.members), None)

    def attributes(self, member: str, element: str) -> list[dict[str, str]]:
        """Those of each element of that name in one of the archive's own lists."""
        found = []

        def start(tag: str, attributes: dict[str, str]) -> None:
            if tag.rpartition(":")[2] == element:
                found.append(attributes)

        parser = expat.ParserCreate("utf-8")
        parser.DefaultHandler = lambda text: None  # having one stops the expansion of entities
        parser.StartElementHandler = start
        with self.reporting_damage():
            for chunk in self.read(member) if member in self.members else ():
                parser.Parse(chunk)
        return found


def read_odt(archive: Archive, flow: Flow) -> Iterator[None]:
    if archive.attributes("META-INF/manifest.xml", "encryption-data"):
        raise flow.error(LOCKED)
    yield from read_xml(archive.read("content.xml"), flow, OPEN_DOCUMENT)


def read_epub(archive: Archive, flow: Flow) -> Iterator[None]:
    """The chapters in reading order, without the table of contents and the title page."""
    with archive.reporting_damage():
        package = archive.attributes("META-INF/container.xml", "rootfile")[0]["full-path"]
        items = {item["id"]: item for item in archive.attributes(package, "item")}
        spine = [items[link["idref"]] for link in archive.attributes(package, "itemref")]
        folder = posixpath.dirname(package)
        chapters = [
            posixpath.normpath(posixpath.join(folder, unquote(item["href"])))
            for item in spine
            if "nav" not in item.get("properties", "").split()
            and item["media-type"].endswith(("html", "+xml"))
        ]
    if len(chapters) < len(spine):
        flow.omissions.count("tables of contents and pictures", len(spine) - len(chapters))
    ciphers = archive.attributes("META-INF/encryption.xml", "CipherReference")
    if {unquote(cipher.get("URI", "")) for cipher in ciphers}.intersection(chapters):
        raise flow.error("this book is locked by DRM; get a copy without it")
    for chapter in chapters:
        texts = list(archive.read(chapter))
        if sum(map(len, texts)) < TITLE_PAGE and 'epub:type="titlepage"' in "".join(texts):
            flow.omissions.count("title pages")
        else:
            yield from read_html(texts, flow, E_BOOK)
