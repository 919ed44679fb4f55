"""What headers and JSON keys call their columns, and what tags look like."""

import re
import unicodedata
from collections.abc import Collection, Sequence

from hmmtag.errors import OptionError, quoted


def _letters(name: str) -> str:
    """In lower case, and without accents."""
    return "".join(filter(str.isalpha, unicodedata.normalize("NFD", name[:100].lower())))


def _names(text: str) -> tuple[str, ...]:
    return tuple(map(_letters, text.split()))


# The names that a header may give each kind of column, in English and then in the other bundled
# languages. Where a file has several, the earliest here wins.
WORD = _names(
    """word form token wordform words tokens forms text
    wort wortform mot forme palabra forma parola palavra woord ord słowo wyraz слово словоформа
    词 詞 词语 詞語 単語 表層形"""
)
TAG = _names(
    """pos upos postag postags partofspeech tag tags xpos label labels ner nertag nertags
    wortart étiquette catégoriegrammaticale partiedudiscours etiqueta categoríagramatical etichetta
    partedeldiscorso classegramatical woordsoort ordklass ordklasse częśćmowy частьречи тег
    词性 詞性 品詞 từloại"""
)
SENTENCE = _names("sentence sentenceid sent sentid sentenceno sentencenumber satznr satzid")
POSITION = _names("position tokenid wordid tokenindex wordindex index id")
TEXT = _names(
    """text sentence fulltext texts sentences content body review reviewtext tweet comment message
    utterance transcript abstract response answer comments feedback
    antwort kommentar kommentare freitext satz inhalt nachricht
    texte réponse commentaire commentaires avis phrase contenu
    texto respuesta comentario comentarios opinión reseña frase contenido mensaje
    testo risposta commento commenti recensione messaggio resposta conteúdo mensagem
    tekst antwoord opmerking opmerkingen reactie zin bericht svar kommentarer sætning setning mening
    odpowiedź komentarz opinia treść zdanie текст ответ комментарий отзыв сообщение предложение
    文本 内容 內容 评论 評論 回答 句子 正文 テキスト 本文 コメント 感想 vănbản nộidung bìnhluận"""
)
ID = _names("id docid textid rowid uid")
LAYERS = {
    "lemma": _names("lemma lemmas grundform lemme lema lemat лемма 原形 基本形"),
    "xpos": ("xpos",),
    "feats": ("feats", "features"),
}

UD_TAGS = frozenset(
    "ADJ ADP ADV AUX CCONJ DET INTJ NOUN NUM PART PRON PROPN PUNCT SCONJ SYM VERB X".split()  # noqa: SIM905
)
PENN_TAG = re.compile(
    r"CC|CD|DT|EX|FW|IN|JJ[RS]?|LS|MD|NNP?S?|PDT|POS|PRP\$?|RB[RS]?|RP|TO|UH|VB[DGNPZ]?"
    r"|WDT|WP\$?|WRB|SENT"
)


def find(wanted: Sequence[str], columns: Sequence[str]) -> int | None:
    """The column that has the earliest of the wanted names."""
    names = list(map(_letters, columns))
    return next((names.index(name) for name in wanted if name and name in names), None)


def chosen(column: str, columns: Sequence[str], source: str) -> int:
    """The column that the user gave by name or number."""
    names = [name.strip().lower() for name in columns]
    if column.isascii() and column.isdigit():
        return int(column) - 1
    if column in names:
        return names.index(column)
    there = f"among {', '.join(map(quoted, columns[:12]))}" if columns else "here, with no header"
    raise OptionError(
        f"{source}: there is no column {quoted(column)} {there}; give another, or a number"
    )


def is_known_tag(text: str, model_tags: Collection[str]) -> bool:
    return text in model_tags or text in UD_TAGS or bool(PENN_TAG.fullmatch(text))


def are_tags(tags: Sequence[str], model_tags: Collection[str], share: float) -> bool:
    """Real evidence that what stands beside the words is their tags, and is not more words."""
    # A punctuation mark often serves as its own tag, so it is no evidence either way.
    telling = [tag for tag in tags if tag in model_tags or not re.fullmatch(r"[^\w]*", tag)]
    known = [tag for tag in telling if tag == "_" or is_known_tag(tag, model_tags)]
    return len(known) >= share * len(telling) and any(
        tag[0].isalnum() or tag == "_" for tag in known
    )


def repeat_as_tags(words: Sequence[str], tags: Sequence[str]) -> bool:
    """For a tag set that we do not know: a few labels, each shared by several words."""
    labels = set(tags)
    is_few = len(tags) >= 20 and 3 <= len(labels) <= len(set(words)) / 2
    shared = len(labels & set(words) - {tag for tag in labels if not tag.isalnum()})
    return (
        is_few
        and 4 * shared < len(labels)
        and not any(" " in tag or tag.isdigit() for tag in labels)
    )
