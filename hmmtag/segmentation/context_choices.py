"""Choices about a token that only its neighbours can settle.

Portuguese "nos" is "em os" before a noun, and a pronoun before a verb. German "80." is an ordinal
in "zum 80. Geburtstag", and a number with a full stop in "Er ist 80. Sie auch."
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from operator import itemgetter
from typing import Any, NamedTuple, Self

from hmmtag.arrays import flatten
from hmmtag.fields import Fields
from hmmtag.linear.logistic import Classifier
from hmmtag.segmentation.vocabulary import Vocabulary
from hmmtag.spelling import folded

ORDINAL = "0."  # the key of every number that a full stop follows
SMALL_NUMBER = re.compile("[0-9]{1,3}")  # a year is no ordinal
REACH = 2  # neighbours on each side; more gained nothing
BEFORE = tuple(range(-REACH, 0))
LEANING = 0.6  # log odds in favour of yes; a near tie goes to the contraction or the ordinal
FEWEST_ORDINALS = 5
# A token's rarer use must have this share, and this many examples, to be told from the other.
LEAST_SHARE, FEWEST_EXAMPLES = 0.04, 2


class Question(NamedTuple):
    """Is this token several words, or is this number an ordinal?"""

    key: str  # the token, folded; or ORDINAL
    neighbours: tuple[str, ...]  # the tokens before it and after it; empty where there is none


class ContextChoices(NamedTuple):
    keys: frozenset[str]  # of the questions that it can answer
    classifier: Classifier
    examples: int  # questions that it was fitted on

    def answer(
        self, questions: Sequence[Question], splits: Mapping[str, list[str]], vocabulary: Vocabulary
    ) -> list[bool]:
        examples = _features(questions, splits, vocabulary)
        return [self.classifier.log_odds(features) > -LEANING for features in examples]

    @classmethod
    def learn(
        cls,
        sentences: Sequence[Sequence[tuple[str, bool]]],
        splits: Mapping[str, list[str]],
        vocabulary: Vocabulary,
        seed: int,
    ) -> Self | None:
        """Each sentence lists its written tokens, each with whether it was several words."""
        cases = list(_cases(sentences, splits))
        outcomes = Counter((question.key, answer) for question, answer in cases)
        keys = set()
        for key in splits:
            whole, split = outcomes[key, False], outcomes[key, True]
            # A word that is only now and then two words run together is a slip, as "its" is.
            is_slip = split < whole and "".join(splits[key]) == key
            least = max(FEWEST_EXAMPLES, LEAST_SHARE * max(whole, split))
            if min(whole, split) >= least and not is_slip:
                keys.add(key)
        if outcomes[ORDINAL, True] >= FEWEST_ORDINALS:
            keys.add(ORDINAL)
        if not keys:
            return None
        questions, answers = zip(*(case for case in cases if case[0].key in keys))
        classifier = Classifier.fit(list(_features(questions, splits, vocabulary)), answers, seed)
        return cls(frozenset(keys), classifier, len(answers))

    def fields(self) -> dict[str, Any]:
        classifier = self.classifier.fields()
        return {"keys": sorted(self.keys), "classifier": classifier, "examples": self.examples}

    @classmethod
    def restore(cls, fields: Fields) -> Self:
        classifier = Classifier.restore(fields.section("classifier"))
        return cls(frozenset(fields.strings("keys")), classifier, fields.value("examples", int))


def _cases(
    sentences: Sequence[Sequence[tuple[str, bool]]], splits: Mapping[str, list[str]]
) -> Iterator[tuple[Question, bool]]:
    distinct = {token for token, _ in set(flatten(sentences))}
    asked = {token for token in distinct if token[0].isdigit() or folded(token) in splits}
    for sentence, following in zip(sentences, [*sentences[1:], []]):
        tokens = [*[""] * REACH, *map(itemgetter(0), sentence), "", "", ""]
        if asked.isdisjoint(tokens):
            continue
        for place, (token, was_split) in enumerate(sentence, REACH):
            if token not in asked:
                continue
            before = tokens[place - REACH : place]
            if (key := folded(token)) in splits:
                yield Question(key, (*before, *tokens[place + 1 : place + 3])), was_split
            elif token.endswith(".") and SMALL_NUMBER.fullmatch(token[:-1]) and tokens[place + 1]:
                yield Question(ORDINAL, (*before, *tokens[place + 1 : place + 3])), True
            elif SMALL_NUMBER.fullmatch(token) and tokens[place + 1] == ".":
                after = tokens[place + 2 : place + 4]
                if not after[0]:  # the sentence ends here, so the next one follows the stop
                    after = [*(word for word, _ in following[:2]), "", ""][:2]
                yield Question(ORDINAL, (*before, *after)), False


def _features(
    questions: Sequence[Question], splits: Mapping[str, list[str]], vocabulary: Vocabulary
) -> Iterator[list[str]]:
    tokens = list({token for question in questions for token in question.neighbours if token})
    # A contraction shows its last word to what follows it, and its first to what comes before.
    words = [splits.get(folded(token), [token]) for token in tokens]
    distinct = list(set(flatten(words)))
    tag_of = dict(zip(distinct, vocabulary.likeliest_tags(distinct)))
    as_before = {token: tag_of[parts[-1]] for token, parts in zip(tokens, words)}
    as_after = {token: tag_of[parts[0]] for token, parts in zip(tokens, words)}
    for key, (earlier, before, after, later) in questions:
        earlier_tag, before_tag = as_before.get(earlier), as_before.get(before)
        after_tag, later_tag = as_after.get(after), as_after.get(later)
        features = (
            "",
            f"< {before_tag}",
            f"> {after_tag}",
            f"<> {before_tag} {after_tag}",
            f"<< {earlier_tag} {before_tag}",
            f">> {after_tag} {later_tag}",
            f"before {folded(before)}",
            f"after {folded(after)}",
            f"ending before {before_tag} {before[-2:]}",
            f"ending after {after[-1:]}",
            f"case {after[:1].isupper()}",
        )
        yield [f"{key} {feature}" for feature in features]
