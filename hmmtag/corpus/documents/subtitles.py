"""SubRip (.srt) and WebVTT (.vtt). A sentence runs on over lines and cues."""

import re
from collections.abc import Iterable, Iterator

from hmmtag.corpus.documents.flow import Flow, Gap

TIME = r"(?:([0-9]{1,4}):)?([0-9]{1,2}):([0-9]{1,2})(?:[.,:][0-9]{1,3})?"
TIMES = re.compile(rf"[ \t]*+{TIME}[ \t]*+-{{1,2}}>[ \t]*+{TIME}")
VTT_SECTION = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)")
# Styles, speakers, times within a cue, ruby readings, and positions such as {\an8}.
MARKUP = re.compile(r"<rt>[^<]*+|</?[A-Za-z0-9][^<>]*+>|\{\\[^{}]*+\}")
LONG_PAUSE = 15  # seconds; no sentence runs across one, even in captions with no punctuation


def read_subtitles(chunks: Iterable[str], flow: Flow) -> Iterator[None]:
    lines = "".join(chunks).split("\n")
    times = [*map(TIMES.match, lines), None]
    is_vtt = lines[0].startswith("WEBVTT")
    start, silent_from, in_section = 0, 0, False
    for number, line in enumerate(lines):
        opens_block = not number or not lines[number - 1].strip()
        in_section = bool(is_vtt and VTT_SECTION.match(line)) if opens_block else in_section
        names_cue = times[number + 1] and (line.strip().isdigit() or (is_vtt and opens_block))
        if cue := times[number]:
            begins, ends = _seconds(*cue.group(1, 2, 3)), _seconds(*cue.group(4, 5, 6))
            flow.gap(Gap.PARAGRAPH if begins - silent_from > LONG_PAUSE else Gap.WRAP)
            silent_from, in_section = ends, False
            yield
        elif in_section:
            if line.startswith("NOTE"):
                flow.omissions.count("comments")
        elif not names_cue:
            _add_line(line, start, number + 1, flow)
        start += len(line) + 1


def _seconds(hours: str | None, minutes: str, seconds: str) -> int:
    return 3600 * int(hours or 0) + 60 * int(minutes) + int(seconds)


def _add_line(line: str, start: int, number: int, flow: Flow) -> None:
    done = 0
    for markup in MARKUP.finditer(line):
        flow.add_escaped(line[done : markup.start()], start + done, number)
        flow.gap(Gap.SPACE if markup[0].lower().startswith("<br") else Gap.NONE)
        done = markup.end()
    flow.add_escaped(line[done:] + "\n", start + done, number)
