"""Short meanings for the tags of Universal Dependencies, the Penn Treebank and STTS."""

import re
from collections.abc import Collection, Sequence

UD = {
    "ADJ": "adjective",
    "ADP": "preposition or postposition",
    "ADV": "adverb",
    "AUX": "auxiliary or copula",
    "CCONJ": "conjunction joining equals",
    "DET": "article or other determiner",
    "INTJ": "exclamation",
    "NOUN": "common noun",
    "NUM": "number",
    "PART": "grammatical particle",
    "PRON": "pronoun",
    "PROPN": "name",
    "PUNCT": "punctuation",
    "SCONJ": "conjunction opening a dependent clause",
    "SYM": "symbol",
    "VERB": "main verb",
    "X": "none of the others",
}
PENN = {
    "CC": "and, or, but",
    "CD": "number",
    "DT": "article or other determiner",
    "EX": "there, as in there is",
    "FW": "word from another language",
    "IN": "preposition or clause opener",
    "JJ": "adjective",
    "JJR": "adjective in -er",
    "JJS": "adjective in -est",
    "LS": "label of a list item",
    "MD": "modal verb",
    "NN": "common noun, not plural",
    "NNS": "plural common noun",
    "NNP": "name, not plural",
    "NNPS": "plural name",
    "PDT": "determiner before another, as in all the",
    "POS": "possessive 's",
    "PRP": "I, you, them",
    "PRP$": "my, your, their",
    "RB": "adverb",
    "RBR": "comparing adverb, as in sooner",
    "RBS": "superlative adverb, as in soonest",
    "RP": "particle of a phrasal verb",
    "SYM": "symbol",
    "TO": "the word to",
    "UH": "exclamation",
    "VB": "plain verb",
    "VBD": "verb in the past",
    "VBG": "verb in -ing",
    "VBN": "past participle",
    "VBP": "present verb with no -s",
    "VBZ": "present verb in -s",
    "WDT": "which, that",
    "WP": "who, what",
    "WP$": "whose",
    "WRB": "how, where, when, why",
    "ADD": "web or e-mail address",
    "AFX": "affix standing alone",
    "GW": "piece of a broken word",
    "HYPH": "hyphen",
    "NFP": "decorative punctuation",
    "XX": "unintelligible",
    ".": "end of sentence",
    ",": "comma",
    ":": "colon, semicolon or dash",
    "$": "currency sign",
    "#": "pound sign",
    "``": "opening quote",
    "''": "closing quote",
    "(": "opening bracket",
    ")": "closing bracket",
    "-LRB-": "opening bracket",
    "-RRB-": "closing bracket",
}
STTS = {
    "ADJA": "adjective before a noun", "ADJD": "adjective as predicate or adverb", "ADV": "adverb",
    "APPR": "preposition", "APPRART": "preposition with article", "APPO": "postposition",
    "APZR": "end of a circumposition", "ART": "article", "CARD": "number", "FM": "foreign word",
    "ITJ": "exclamation", "KOUI": "um, ohne, before zu", "KOUS": "conjunction opening a clause",
    "KON": "und, oder, aber", "KOKOM": "als, wie, in a comparison", "NN": "common noun",
    "NE": "name", "PDS": "demonstrative standing alone", "PDAT": "demonstrative before a noun",
    "PIS": "indefinite standing alone", "PIAT": "indefinite before a noun",
    "PIDAT": "indefinite beside an article", "PPER": "personal pronoun",
    "PPOSS": "possessive standing alone", "PPOSAT": "possessive before a noun",
    "PRELS": "relative pronoun", "PRELAT": "dessen, deren, before a noun",
    "PRF": "reflexive pronoun", "PWS": "wer, was", "PWAT": "welche, wessen, before a noun",
    "PWAV": "warum, wo, wann", "PAV": "dafür, dabei, deswegen", "PROAV": "dafür, dabei, deswegen",
    "PTKZU": "zu before an infinitive", "PTKNEG": "nicht", "PTKVZ": "separated prefix of a verb",
    "PTKANT": "ja, nein, bitte", "PTKA": "am, zu, before an adjective",
    "TRUNC": "first part of a compound, as An-", "VVFIN": "finite main verb",
    "VVIMP": "main verb, imperative", "VVINF": "main verb, infinitive",
    "VVIZU": "infinitive with zu inside", "VVPP": "main verb, past participle",
    "VAFIN": "finite auxiliary", "VAIMP": "auxiliary, imperative", "VAINF": "auxiliary, infinitive",
    "VAPP": "auxiliary, past participle", "VMFIN": "finite modal", "VMINF": "modal, infinitive",
    "VMPP": "modal, past participle", "XY": "no word", "$,": "comma", "$.": "end of sentence",
    "$(": "other punctuation",
}  # fmt: skip
# By how they start, the UD tag that is nearest to each of the Penn Treebank's.
PENN_CLASSES = {
    "NNP": "PROPN", "NN": "NOUN", "PRP": "PRON", "WP": "PRON", "EX": "PRON", "DT": "DET",
    "PDT": "DET", "WDT": "DET", "CD": "NUM", "JJ": "ADJ", "RB": "ADV", "WRB": "ADV", "RP": "PART",
    "TO": "PART", "POS": "PART", "IN": "ADP", "VB": "VERB", "MD": "AUX", "UH": "INTJ",
    "CC": "CCONJ",
}  # fmt: skip


def class_of(tag: str) -> str:
    """Without its features, or the tags of further words; a Penn tag becomes UD's nearest."""
    tag = re.split("[|+]", tag)[0]
    if tag not in PENN:
        return tag
    return next((name for start, name in PENN_CLASSES.items() if tag.startswith(start)), "X")


def with_whole_set(tags: Collection[str]) -> set[str]:
    """If these are some of UD's or Penn's tags, then all of those."""
    return set(next((known for known in (UD, PENN) if known.keys() >= set(tags)), tags))


def glosses(tags: Sequence[str]) -> dict[str, str]:
    """Empty unless nearly all the tags are from one set, since other sets reuse the names."""
    for known in (UD, PENN, STTS):
        found = {tag: known[base] for tag in tags if (base := tag.partition("|")[0]) in known}
        if len(found) >= 0.8 * len(tags):
            return found
    return {}
