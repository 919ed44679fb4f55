"""The names by which users ask for a language's model."""

import re
from pathlib import Path

# Each bundled model's language, and then the other names that it answers to.
BUNDLED = {
    "en": ("English", "eng"),
    "en-penn": ("English",),
    "da": ("Danish", "dansk", "dan"),
    "de": ("German", "Deutsch", "deu", "ger"),
    "es": ("Spanish", "español", "castellano", "spa"),
    "fr": ("French", "français", "fra", "fre"),
    "it": ("Italian", "italiano", "ita"),
    "ja": ("Japanese", "日本語", "jpn"),
    "nb": ("Norwegian", "Norwegian Bokmål", "Bokmål", "Bokmaal", "norsk", "no", "nob", "nor"),
    "nl": ("Dutch", "Nederlands", "Flemish", "nld", "dut"),
    "pl": ("Polish", "polski", "pol"),
    "pt": ("Portuguese", "português", "por"),
    "ru": ("Russian", "русский", "rus"),
    "sv": ("Swedish", "svenska", "swe"),
    "vi": ("Vietnamese", "tiếng Việt", "vie"),
    "zh": ("Chinese", "Mandarin", "中文", "zho", "chi", "cmn"),
}
AUTO, MIXED = "auto", "mixed"
UNDETERMINED = "und"  # the standard code for a language that is not known
# A language's code with a script, a region or a variant, as in "zh-Hant" and "de-CH-1996". It is so
# strict that a mistyped file name, such as "de_gsd", is not taken for a language.
LANGUAGE_TAG = re.compile(
    r"(?P<code>[a-z]{2,3})(?:[-_](?:hans|hant|jpan|latn|cyrl))?"
    r"(?:[-_](?:[a-z]{2}|[0-9]{3}))?(?:-(?:[0-9][a-z0-9]{3}|ao1990|valencia|wadegile|pinyin))?"
    r"(?:-[ux](?:-[a-z0-9]{1,8})++)?"
)
TREEBANKS = Path(__file__).parent / "data" / "treebanks.tsv"


def bundled_name(name: str) -> str | None:
    """The bundled model that a name or language tag stands for, in any letter case."""
    key = _key(name)
    if key in BUNDLED:
        return key
    return next((model for model, names in BUNDLED.items() if key in map(str.lower, names)), None)


def language_of(model: str) -> str:
    return BUNDLED[model][0]


def code_for(name: str) -> str:
    """The code of the language that has this name or code, whether or not a model is bundled."""
    row = None if (bundled := bundled_name(name)) else _treebank_row(name)
    return bundled or (row[0] if row else _key(name))


def how_to_train(name: str) -> str | None:
    """For a language that has a treebank and no bundled model, the commands that make one."""
    if not (row := _treebank_row(name)):
        return None
    code, language, treebank, _ = row
    return (
        f"no {language} model is bundled; to train one, run `git clone "
        f"https://github.com/UniversalDependencies/{treebank}` and then "
        f"`hmmtag train {treebank} --also all -o {code}.hmmtag`"
    )


def _treebank_row(name: str) -> list[str] | None:
    for line in TREEBANKS.read_text(encoding="utf-8").splitlines()[1:]:
        code, language, _, other_codes = row = line.split("\t")
        if _key(name) in (code, language.lower(), *other_codes.split()):
            return row
    return None


def _key(name: str) -> str:
    tag = LANGUAGE_TAG.fullmatch(name.lower())
    return tag["code"] if tag else name.lower()
