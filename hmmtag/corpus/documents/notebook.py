"""A Jupyter notebook's Markdown cells."""

import json
from collections.abc import Iterator

from hmmtag.corpus.documents.flow import Flow
from hmmtag.corpus.documents.markdown import read_markdown


def read_notebook(content: bytes, flow: Flow) -> Iterator[None]:
    try:
        cells = json.loads(content)["cells"]
        texts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
    except (ValueError, LookupError, TypeError, RecursionError):
        raise flow.error("this notebook is damaged or very old; save it again in Jupyter") from None
    flow.omissions.count("cells of code", len(cells) - len(texts))
    for text in texts:
        yield from read_markdown([text.replace("\r", "")], flow)
