"""SubRip (.srt) and WebVTT (.vtt). A sentence runs on over lines and cues."""

import html
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from hmmtag.corpus.batch import SPEAKER
from hmmtag.corpus.documents.flow import Flow, Gap

TIME = r"(?:([0-9]{1,4}):)?([0-9]{1,2}):([0-9]{1,2})(?:[.,:]([0-9]{1,3}))?"
TIMES = re.compile(rf"[ \t]*+{TIME}[ \t]*+-{{1,2}}>[ \t]*+{TIME}")
VTT_SECTION = re.compile(r"(?:WEBVTT|NOTE|STYLE|REGION)(?:\s|$)")
# Styles, speakers, times within a cue, ruby readings, and positions such as {\an8}.
MARKUP = re.compile(r"<rt>[^<]*+|</?[A-Za-z][^<>]*+>|<[0-9]++:[0-9:.]++>|\{\\[^{}]*+\}")
TURN = re.compile(r"<v(?=[.\s])[^\s<>]*+(?P<voice>[^<>]*+)>|^\s*+(?:>>|&gt;&gt;)")
# If this share of the cues repeat some lines and add others, the captions roll up the screen.
ROLLING, MOST_ROLLED = 0.25, 3
SHORT_PAUSE = 1  # second; after this the screen has been empty, so nothing rolls on
LONG_PAUSE = 15  # seconds; no sentence runs across one, even in captions with no punctuation


def read_subtitles(chunks: Iterable[str], flow: Flow) -> Iterator[None]:
    lines = "".join(chunks).split("\n")
    times = [*map(TIMES.match, lines), None]
    is_vtt = lines[0].startswith("WEBVTT")
    start, silent_from, in_section, speaker = 0, 0.0, False, ""
    repeats = _rolled_lines(lines, times)
    flow.omissions.count("repeated lines of rolling captions", len(repeats))
    for number, line in enumerate(lines):
        opens_block = not number or not lines[number - 1].strip()
        in_section = bool(is_vtt and VTT_SECTION.match(line)) if opens_block else in_section
        names_cue = times[number + 1] and (line.strip().isdigit() or (is_vtt and opens_block))
        if cue := times[number]:
            begins, ends = _seconds(cue)
            flow.gap(Gap.PARAGRAPH if begins - silent_from > LONG_PAUSE else Gap.WRAP)
            silent_from, in_section = ends, False
            yield
        elif in_section:
            if line.startswith("NOTE"):
                flow.omissions.count("comments")
        elif not names_cue and number not in repeats:
            if turn := TURN.search(line):  # a name may come again in each cue of one turn
                flow.gap(Gap.NONE if turn[0] == speaker and speaker[0] == "<" else Gap.PARAGRAPH)
                speaker, voice = turn[0], html.unescape(turn["voice"] or "").strip()
                flow.document = flow.document.with_field(SPEAKER, voice)
            _add_line(line, start, number + 1, flow)
        start += len(line) + 1


def _rolled_lines(lines: list[str], times: list[re.Match[str] | None]) -> set[int]:
    """In rolling captions, a cue starts with the last lines of the cue before it."""
    cues: list[dict[int, str]] = []  # each one's texts, by the numbers of their lines
    silent_from = 0.0
    for number, line in enumerate(lines):
        text = " ".join(MARKUP.sub("", line).split())
        if time := times[number]:
            begins, ends = _seconds(time)
            if cues and begins - silent_from >= SHORT_PAUSE:
                cues.append({number: ""})  # the empty screen, which no cue repeats
            cues.append({})
            silent_from = ends
        elif cues and text and not (times[number + 1] and not lines[number - 1].strip()):
            cues[-1][number] = text
    repeats, rolling = set[int](), 0
    for earlier, cue in pairwise(filter(None, cues)):
        before, texts = list(earlier.values()), list(cue.values())
        sizes = range(min(len(texts), MOST_ROLLED), 0, -1)
        size = next((size for size in sizes if before[-size:] == texts[:size]), 0)
        repeats.update(list(cue)[:size])
        rolling += 0 < size < len(texts)  # a whole cue may simply have been said twice
    return repeats if rolling >= ROLLING * sum(map(bool, times)) else set()


def _seconds(cue: re.Match[str]) -> list[float]:
    """When it begins and ends."""
    return [
        3600 * int(hours or 0) + 60 * int(minutes) + float(f"{seconds}.{fraction or 0}")
        for hours, minutes, seconds, fraction in (cue.group(1, 2, 3, 4), cue.group(5, 6, 7, 8))
    ]


def _add_line(line: str, start: int, number: int, flow: Flow) -> None:
    done = 0
    for markup in MARKUP.finditer(line):
        flow.add_escaped(line[done : markup.start()], start + done, number)
        flow.gap(Gap.SPACE if markup[0].lower().startswith("<br") else Gap.NONE)
        done = markup.end()
    flow.add_escaped(line[done:] + "\n", start + done, number)
