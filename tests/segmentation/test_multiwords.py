"""Clitics, contractions and ordinals, in a small made-up language."""

import unicodedata

import conllu
import pytest
from support import output, records, words_of, write

import hmmtag

VERBS = ["cantar", "bailar", "mirar", "tocar", "lavar", "pintar", "llevar", "dejar", "buscar"]
NOUNS = ["clase", "base", "frase", "cielo", "pelo", "suelo", "informe", "casa", "mesa", "perro"]


def sentence(text):
    """From word/TAG, where form=word/TAG+word/TAG is a multiword token."""
    lines, forms, number = [], [], 1
    for token in text.split():
        form, _, words = token.rpartition("=")
        pairs = [word.split("/") for word in words.split("+")]
        forms.append(form or pairs[0][0])
        if form:
            lines.append(f"{number}-{number + len(pairs) - 1}\t{form}" + "\t_" * 8)
        for word, tag in pairs:
            lines.append(f"{number}\t{word}\t{word}\t{tag}" + "\t_" * 6)
            number += 1
    return f"# text = {' '.join(forms)}\n" + "\n".join(lines) + "\n\n"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    texts = [
        f"quiere/AUX {verb}{clitic}={verb}/VERB+{clitic}/PRON ./PUNCT"
        for verb, clitic in zip(VERBS, ["se", "me", "lo"] * 3)
    ]
    texts += ["ve-la=ve/VERB+la/PRON ./PUNCT"]
    texts += ["ver-se-á=verá/VERB+se/PRON ./PUNCT", "cantándolo=cantando/VERB+lo/PRON ./PUNCT"]
    for noun in NOUNS:
        texts.append(f"vive/VERB nos=em/ADP+os/DET {noun}/NOUN ./PUNCT")
        texts.append(f"vive/VERB às=a/ADP+as/DET {noun}/NOUN ./PUNCT")
        texts.append(f"ele/PRON nos/PRON vive/VERB os/DET {len(texts)}./ADJ {noun}/NOUN ./PUNCT")
        texts += [f"Ele/PRON vive/VERB {len(texts)}/NUM ./PUNCT", "Ele/PRON vive/VERB ./PUNCT"]
    folder = tmp_path_factory.mktemp("clitics")
    write(folder / "corpus", "".join(map(sentence, texts)))
    rows = [(verb, verb, "V", "inf") for verb in [*VERBS, "ayudar", "cantando", "ayudando"]]
    rows += [(noun, noun, "N", "_") for noun in [*NOUNS, "envase", "velo"]]
    rows += [("os", "os", "P", "Clitic=Yes")]
    write(folder / "words", "word,lemma,pos,features\n" + "\n".join(map(",".join, rows)))
    output(
        "train",
        folder / "corpus",
        "--lexicon",
        folder / "words",
        "--also=lemma",
        "-o",
        folder / "m",
    )
    return folder / "m"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("quiere ayudarme", "quiere ayudar me"),
        ("quiere AYUDARSELO", "quiere AYUDAR SE LO"),
        ("quiere ayudaros", "quiere ayudar os"),
        ("Ayudándome", "Ayudando me"),
        ("vive-se", "vive se"),
        ("ayudar-la-á", "ayudará la"),
        ("vive envase velo", "vive envase velo"),
        ("ele nos vive nos mesa", "ele nos vive em os mesa"),
        (unicodedata.normalize("NFD", "vive às mesa"), "vive a as mesa"),
        (
            "vive os 87. Mesa. Ele vive 87. Ele vive.",
            "vive os 87. Mesa . | Ele vive 87 . | Ele vive .",
        ),
    ],
)
def test_raw_text(model, text, words):
    expected = [one.split() for one in words.split("|")]
    assert words_of(hmmtag.load(model).tag_text(text)) == expected
    assert [
        one["words"] for one in records("tag", "-m", model, "--to=jsonl", stdin=text)
    ] == expected


def test_a_token_is_tagged_through_its_words(model):
    tagger, tokens = hmmtag.load(model), ["ele", "nos", "vive", "nos", "mesa", "ayudarme"]
    tags = ["PRON", "PRON", "VERB", "ADP", "NOUN", "VERB"]
    assert tagger.tag(tokens) == tagger.tag_sents([tokens])[0] == list(zip(tokens, tags))
    assert [max(shares, key=shares.get) for shares in tagger.probabilities(tokens)] == tags
    paths = [tuple(path) for path, _ in tagger.nbest(tokens, 20)]
    assert paths[0] == tuple(tags) and len(set(paths)) == len(paths) > 1
    for text, name in (" ".join(tokens), "tokens"), ("\n".join(tokens), "vertical"):
        (found,) = records(
            "tag", "-m", model, "--format", name, "--also=lemma", "--to=jsonl", stdin=text
        )
        assert (found["words"], found["tags"], found["lemmas"][-1]) == (tokens, tags, "ayudar")


def test_given_tags_and_conllu_words_stay_whole(model):
    tagger, tokens = hmmtag.load(model), ["vive", "nos", "mesa"]
    [[found]] = tagger.annotate([tokens], lexicon={"nos": "NUM"})
    assert found[1].tag == "NUM"
    rows = sentence(" ".join(f"{token}/_" for token in tokens))
    assert tagger.tag(conllu.parse(rows)[0])[1]["upos"] == "PRON"
    assert records("tag", "-m", model, "--to=jsonl", stdin=rows)[0]["tags"][1] == "PRON"
