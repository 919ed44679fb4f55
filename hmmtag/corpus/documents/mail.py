"""A message of e-mail: its subject, and its body as plain text or else as HTML."""

import re
from collections.abc import Iterator
from email import message_from_bytes, policy

from hmmtag.corpus.documents.flow import Flow, Gap
from hmmtag.corpus.documents.html import read_html
from hmmtag.corpus.input.encodings import encoding_named

QUOTE_MARKS = re.compile(r"(?m)^(?:> ?)++")


def read_mail(content: bytes, flow: Flow) -> Iterator[None]:
    try:
        message = message_from_bytes(content, policy=policy.default)
        subject, body = str(message.get("subject", "")), message.get_body(("plain", "html"))
        attachments = sum(part.is_attachment() for part in message.walk())
    except (ValueError, LookupError, RecursionError, AttributeError) as error:
        raise flow.error("this message is damaged; save its text as a file") from error
    flow.omissions.count("attachments", attachments)
    flow.omissions.count("headers of mail", len(message) - bool(subject))
    flow.add(subject)
    flow.gap(Gap.PARAGRAPH)
    if body is None or not isinstance(data := body.get_payload(decode=True), bytes):
        return
    try:
        text = data.decode(_encoding_of(data, body.get_content_charset("cp1252")), "whatwg")
    except UnicodeError:
        raise flow.error(
            "this message is not in the encoding that it names; save its text"
        ) from None
    if body.get_content_subtype() == "html":
        yield from read_html([text], flow)
    else:
        flow.add_lines(QUOTE_MARKS.sub("", text))


def _encoding_of(data: bytes, declared: str) -> str:
    """Text in another encoding is hardly ever valid UTF-8 by chance."""
    is_utf8 = not data.isascii() and "\ufffd" not in data.decode(errors="replace")
    return "utf-8" if is_utf8 else encoding_named(declared) or "utf-8"
