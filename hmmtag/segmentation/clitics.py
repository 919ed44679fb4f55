"""Split clitics off words that the corpus never had: "ayudarme", "disse-lhe", "umyłam".

The corpus's multiword tokens show which clitics there are, and how they attach. Any of them may
then attach in any of those ways. Since many words only end like that ("clase", "domem"), a
classifier judges each possible split by what is known of the host and of the whole token.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, Self

from hmmtag.fields import Fields, require
from hmmtag.linear.logistic import Classifier
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.spelling import capitalised, loosely, lowered, shared_length, without_acute
from hmmtag.writing_systems import is_letters

SLOT = "\t"  # stands for a clitic in a way of attaching
MAX_CLITICS = 3  # on one host
MAX_TAILS = 20_000  # a way of attaching that would give more endings than this is left out
SHORTEST_HOST = 2
# A way of attaching with no hyphen needs this many hosts, or it may be just a few fixed words.
FEWEST_HOSTS = 3
RAREST = 1 / 3000  # the share of running words with new clitics that is worth the search
MOST_MISSES = 2  # by which the classifier may miss a clitic more often than it finds it
MAX_LABEL_PARTS = 12


class Attachment(NamedTuple):
    """A way of attaching. "realizar-se-á" is "realizará" with "se", by ("-<SLOT>-á", "á")."""

    written: str  # what follows the host's stem in the token
    host_ending: str  # what follows that stem in the host


class Split(NamedTuple):
    """A way in which a token could be a host and its clitics."""

    host: str
    clitics: tuple[str, ...]
    attachment: Attachment
    lost_accent: bool  # Spanish marks the stress in "córtalas", but not in "corta"

    @property
    def words(self) -> list[str]:
        return [self.host, *self.clitics]


class Clitics:
    def __init__(self, attachments: Mapping[Attachment, Sequence[str]], classifier: Classifier):
        """Each way of attaching comes with the clitics that may attach so."""
        self.attachments, self.classifier = attachments, classifier
        self._tails: dict[str, list[tuple[Attachment, tuple[str, ...]]]] = defaultdict(list)
        for attachment, clitics in attachments.items():
            slots = attachment.written.count(SLOT)
            if len(clitics) ** slots <= MAX_TAILS:
                for chosen in product(clitics, repeat=slots):
                    tail = attachment.written.replace(SLOT, "%s") % chosen
                    self._tails[tail].append((attachment, chosen))
        self._lengths = sorted({*map(len, self._tails)})
        # For a quick test with `str.endswith`, which most tokens fail.
        self.last_letters = tuple({tail[-3:] for tail in self._tails})

    def split(self, tokens: Sequence[str], vocabulary: Vocabulary) -> list[list[str] | None]:
        """Each token's words, or None if it is one word."""
        candidates = [list(self._candidates(token)) for token in tokens]
        scores = map(self.classifier.log_odds, _features(tokens, candidates, vocabulary, {}))
        results = []
        for splits in candidates:
            best = max(zip([next(scores) for _ in splits], splits), default=None)
            results.append(best[1].words if best and best[0] > 0 else None)
        return results

    def _candidates(self, token: str) -> Iterator[Split]:
        lower = lowered(token)
        for length in self._lengths:
            stem = token[:-length]
            if len(stem) < SHORTEST_HOST or not is_letters(stem[-1]):
                continue
            for attachment, clitics in self._tails.get(lower[-length:], ()):
                host = stem + attachment.host_ending
                if token.isupper():
                    host, clitics = host.upper(), tuple(map(str.upper, clitics))
                yield Split(host, clitics, attachment, False)
                if (bare := without_acute(host)) != host:
                    yield Split(bare, clitics, attachment, True)

    @classmethod
    def learn(
        cls,
        multiwords: Mapping[str, int],
        words: Iterable[str],
        listed: Iterable[str],
        vocabulary: Vocabulary,
        seed: int,
    ) -> Self | None:
        """`multiwords` are as in `TokenCounts`, and `listed` are clitics that a lexicon names."""
        splits: dict[str, list[str]] = {}
        token_uses: Counter[str] = Counter()  # of each token
        # In this order a token's commonest split is written last, and stays.
        for row, uses in sorted(multiwords.items(), key=lambda item: (item[1], item[0])):
            token, *its_words = row.split("\t")
            splits[token] = its_words
            token_uses[token] += uses
        attachments = _attachments(splits, listed)
        # New tokens with clitics will be about as common as those that the corpus has just once.
        # Where that is very rare, as with English "gonna", a search for them is not worth its time.
        rare = [token for token, uses in token_uses.items() if uses == 1]
        with_clitics = [token for token in rare if _attachment(token, splits[token])]
        if len(with_clitics) < RAREST * vocabulary.size:
            return None
        # The splits were counted in lower case. Alone, they would teach that a capital rules one
        # out, although a command such as "Dímelo" often opens its sentence.
        whole = (word for word in words if lowered(word) not in splits)
        tokens = sorted({*splits, *map(capitalised, with_clitics), *whole})
        everything = cls(attachments, Classifier({}))
        candidates = [list(everything._candidates(token)) for token in tokens]
        pairs = [(token, one) for token, ways in zip(tokens, candidates) for one in ways]
        answers = [[*map(lowered, one.words)] == splits.get(lowered(token)) for token, one in pairs]
        if not any(answers):
            return None
        examples = list(_features(tokens, candidates, vocabulary, token_uses))
        classifier = Classifier.fit(examples, answers, seed)

        # A clitic that even the corpus's own examples do not reveal, such as the "s" of a
        # mistyped "Johns", would only slow the search.
        balance: Counter[str] = Counter()
        for (_, one), example, is_right in zip(pairs, examples, answers):
            for clitic in one.clitics if is_right else ():
                balance[clitic] += 1 if classifier.log_odds(example) > 0 else -1
        kept = {
            way: [one for one in clitics if balance[one] >= -MOST_MISSES]
            for way, clitics in attachments.items()
        }
        return cls({way: clitics for way, clitics in kept.items() if clitics}, classifier)

    def fields(self) -> dict[str, Any]:
        ways = {"\n".join(way): clitics for way, clitics in self.attachments.items()}
        return {"attachments": ways, "classifier": self.classifier.fields()}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        ways = fields.section("attachments")
        attachments = {Attachment(*name.split("\n")): ways.strings(name) for name in ways.names()}
        are_sound = (0 < way.written.count(SLOT) <= MAX_CLITICS for way in attachments)
        require(all(are_sound) and all(map(all, attachments.values())), "a clitic is faulty")
        return cls(attachments, Classifier.restore(fields.section("classifier")))


def _attachment(token: str, words: list[str]) -> Attachment | None:
    """How the token is made from its words; None if they are no host and clitics."""
    host, *clitics = words
    if not all(map(is_letters, clitics)):  # the tokeniser cuts at an apostrophe, as in "it's"
        return None
    stem = shared_length(without_acute(token), without_acute(host))
    pattern = "(-?)" + "(-?)".join(map(re.escape, clitics)) + r"(-[^-]+|)"
    found = re.fullmatch(pattern, token[stem:])
    if not found or stem < SHORTEST_HOST or not 0 < len(clitics) <= MAX_CLITICS:
        return None
    return Attachment(SLOT.join(found.groups()), host[stem:])


def _attachments(
    splits: Mapping[str, list[str]], listed: Iterable[str]
) -> dict[Attachment, list[str]]:
    """The productive ways of attaching, each with the clitics that may attach so."""
    examples = defaultdict(list)
    for token, words in splits.items():
        if attachment := _attachment(token, words):
            examples[attachment].append(words)
    # Clitics that take a hyphen are one set, and those that take none are another.
    clitics: dict[bool, set[str]] = defaultdict(set)
    ways = set()
    for attachment, attested in examples.items():
        has_hyphen = attachment.written.startswith("-")
        if has_hyphen or len({host for host, *_ in attested}) >= FEWEST_HOSTS:
            clitics[has_hyphen].update(clitic for words in attested for clitic in words[1:])
            ways.add(attachment)
    if Attachment(SLOT, "") in ways:  # where one clitic attaches, a second may follow
        ways.add(Attachment(2 * SLOT, ""))
    for clitic in listed:
        clitics[clitic.startswith("-")].add(clitic.removeprefix("-"))
    return {way: sorted(clitics[way.written.startswith("-")]) for way in sorted(ways)}


def _features(
    tokens: Sequence[str],
    candidates: Sequence[Sequence[Split]],
    vocabulary: Vocabulary,
    token_uses: Mapping[str, int],
) -> Iterator[list[str]]:
    """For each candidate in turn. In training, a host's uses inside this token do not count."""
    pairs = [(token, one) for token, splits in zip(tokens, candidates) for one in splits]
    hosts = [lowered(one.host) for _, one in pairs]
    words = list({*hosts, *(token for token, _ in pairs)})
    entries = dict(zip(words, vocabulary.entries(words)))
    for (token, split), host, tag in zip(pairs, hosts, vocabulary.likeliest_tags(hosts)):
        host_lemmas, whole_lemmas = (
            {loosely(row.lemma) for row in entries[one]} for one in (host, token)
        )
        is_known = vocabulary.uses(host) > token_uses.get(lowered(token), 0)
        whole = "same lemma" if host_lemmas & whole_lemmas else "other" if whole_lemmas else "none"
        evidence = f"{is_known or bool(host_lemmas)} {whole}"
        mark = "-" if split.attachment.written.startswith("-") else "+"
        ending, first = host[-2:], lowered(split.clitics[0])
        features = [
            mark,
            f"{mark} {evidence}",
            f"{mark} {evidence} {tag}",
            f"{mark} {tag} {is_known}",
            f"{mark} {ending}",
            f"{mark} {ending[-1]} {first}",
            f"{mark} {ending} {first}",
            f"{mark} {tag} {first}",
            f"accent {split.lost_accent} {bool(host_lemmas)}",
            f"way {split.attachment.host_ending} {'-' in split.attachment.written[1:]}",
            f"capital {token[0].isupper()} {bool(whole_lemmas)}",
            *(["short"] if len(host) <= 3 and whole != "same lemma" else []),
        ]
        for name, word in ("host", host), ("whole", token):
            parts = sorted({part for row in entries[word] for part in row.parts})
            features += [f"{name} {part}" for part in parts[:MAX_LABEL_PARTS]]
        yield features
