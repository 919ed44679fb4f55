"""Short meanings for the Universal Dependencies and Penn Treebank tags."""

from collections.abc import Sequence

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


def glosses(tags: Sequence[str]) -> dict[str, str]:
    """Empty unless nearly all the tags are from one set, since other sets reuse the names."""
    for known in (UD, PENN):
        found = {tag: known[base] for tag in tags if (base := tag.partition("|")[0]) in known}
        if len(found) >= 0.8 * len(tags):
            return found
    return {}
