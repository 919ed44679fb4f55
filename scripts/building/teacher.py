"""A slow, accurate tagger that makes silver text for `hmmtag train --silver`.

    python -m scripts.building.teacher train teacher.pt de=de_gsd-ud-dev.conllu --passes 8
    python -m scripts.building.teacher tag teacher.pt de text.txt > silver.tsv

It fine-tunes the first layers of XLM-RoBERTa (Conneau and others; MIT licence). One teacher may
learn several languages, which then help each other. With `--features` it learns those too, and
then keeps the main tags of a file that has some. It needs `pip install ".[teacher]"`.
"""

import argparse
import random
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path

import numpy as np
import torch
from tqdm import tqdm
from transformers import AutoModel, AutoTokenizer, get_linear_schedule_with_warmup

import hmmtag

BASE = "FacebookAI/xlm-roberta-base"
LAYERS, FROZEN_LAYERS = 8, 2
BATCH_PIECES, WARM_UP = 520, 60
RATE, HEAD_RATE = 1e-4, 1e-3
# A longer sentence goes in parts, and a longer word is cut, to stay within the model's 512 pieces.
MOST_WORDS, MOST_PIECES = 100, 5
SENTENCES_AT_ONCE = 2000
NO_TAG = -100  # which the loss ignores
GIVEN = 1000.0  # added to the scores of the tags that agree with a given main tag
Sentence = list[tuple[str, str | None]]  # words, with their main tags if those are given


class Teacher(torch.nn.Module):
    """A word's first piece feeds the sum of two linear layers: one shared, one for its language.

    They score the parts of a tag, such as NOUN and Case=Gen, so that rare tags share their lessons.
    """

    def __init__(self, tags: list[str], languages: list[str]) -> None:
        super().__init__()
        self.tags, self.languages = tags, languages
        self.tokeniser = AutoTokenizer.from_pretrained(BASE)
        self.encoder = AutoModel.from_pretrained(BASE, add_pooling_layer=False)
        layers = self.encoder.encoder.layer = self.encoder.encoder.layer[:LAYERS]
        self.encoder.config.num_hidden_layers = LAYERS
        for part in self.encoder.embeddings, layers[:FROZEN_LAYERS]:
            part.requires_grad_(False)
        parts = sorted({part for tag in tags for part in tag.split("|")})
        # (parts, tags) 1 where the tag has the part
        self.has_part = torch.tensor([[float(p in tag.split("|")) for tag in tags] for p in parts])
        width = self.encoder.config.hidden_size
        self.heads = torch.nn.ModuleList(
            torch.nn.Linear(width, len(parts)) for _ in range(len(languages) + 1)
        )

    @property
    def knows_features(self) -> bool:
        return any("=" in tag for tag in self.tags)

    def pieces(self, words: list[str]) -> list[list[int]]:
        found = self.tokeniser(words, add_special_tokens=False)["input_ids"]
        return [pieces[:MOST_PIECES] or [self.tokeniser.unk_token_id] for pieces in found]

    def forward(self, sentences: Sequence[list[list[int]]], language: str) -> torch.Tensor:
        """(words, tags) scores, given each word's pieces."""
        rows, places = [], []
        for number, sentence in enumerate(sentences):
            row = [self.tokeniser.cls_token_id]
            for pieces in sentence:
                places.append((number, len(row)))
                row += pieces
            rows.append(torch.tensor([*row, self.tokeniser.sep_token_id]))
        padding = self.tokeniser.pad_token_id
        ids = torch.nn.utils.rnn.pad_sequence(rows, batch_first=True, padding_value=padding)
        with torch.autocast("cpu", torch.bfloat16):
            hidden = self.encoder(input_ids=ids, attention_mask=ids != padding).last_hidden_state
        words = hidden[tuple(torch.tensor(places).T)].float()
        scores = self.heads[-1](words) + self.heads[self.languages.index(language)](words)
        return scores @ self.has_part


def in_parts(sentence: list) -> list[list]:
    return [sentence[start : start + MOST_WORDS] for start in range(0, len(sentence), MOST_WORDS)]


def batches(sentences: Sequence[list[list[int]]]) -> Iterator[list[int]]:
    """Numbers of sentences. Those of like length go together, so that little is padding."""
    sizes, batch = [sum(map(len, one)) + 2 for one in sentences], []
    for number in sorted(range(len(sizes)), key=lambda at: sizes[at] + 4 * random.random()):
        if batch and (len(batch) + 1) * sizes[number] > BATCH_PIECES:
            yield batch
            batch = []
        batch.append(number)
    yield batch


def train(path: str, files: list[str], passes: int, features: bool) -> None:
    """Each file is given as LANGUAGE=PATH. Name a small one twice to give it more weight."""
    corpora: dict[str, list] = {}
    for language, _, file in (one.partition("=") for one in files):
        sentences = hmmtag.read_corpus(file, column="upos+feats" if features else None)
        parts = (part for sentence in sentences for part in in_parts(sentence))
        corpora.setdefault(language, []).extend(parts)
    tags = sorted({tag for corpus in corpora.values() for one in corpus for _, tag in one if tag})
    teacher = Teacher(tags, list(corpora)).train()
    pieces = {
        language: [teacher.pieces([word for word, _ in one]) for one in corpus]
        for language, corpus in corpora.items()
    }
    steps = []
    for _ in range(passes):
        one_pass = [(name, batch) for name in corpora for batch in batches(pieces[name])]
        steps += random.sample(one_pass, len(one_pass))

    learning = [weights for weights in teacher.encoder.parameters() if weights.requires_grad]
    groups = [{"params": learning}, {"params": teacher.heads.parameters(), "lr": HEAD_RATE}]
    optimiser = torch.optim.AdamW(groups, RATE, fused=True)
    schedule = get_linear_schedule_with_warmup(optimiser, WARM_UP, len(steps))
    for language, batch in tqdm(steps, disable=None):
        given = (tag for at in batch for _, tag in corpora[language][at])
        truth = torch.tensor([tags.index(tag) if tag else NO_TAG for tag in given])
        scores = teacher([pieces[language][at] for at in batch], language)
        torch.nn.functional.cross_entropy(scores, truth).backward()
        optimiser.step()
        schedule.step()
        optimiser.zero_grad()
    learned = {name: one for name, one in teacher.named_parameters() if one.requires_grad}
    torch.save({"tags": tags, "languages": list(corpora), "weights": learned}, path)


def load(path: str) -> Teacher:
    saved = torch.load(path, weights_only=True)
    teacher = Teacher(saved["tags"], saved["languages"])
    teacher.load_state_dict(saved["weights"], strict=False)  # the frozen ones are the base's
    return teacher.eval()


@torch.inference_mode()
def tags_of(teacher: Teacher, language: str, sentences: list[Sentence]) -> Iterator[str]:
    """One for each word, in order."""
    parts = [part for sentence in sentences for part in in_parts(sentence)]
    pieces = [teacher.pieces([word for word, _ in part]) for part in parts]
    main_tags = np.array([tag.partition("|")[0] for tag in teacher.tags])
    found: dict[int, torch.Tensor] = {}
    for batch in batches(pieces):
        scores = teacher([pieces[at] for at in batch], language)
        if teacher.knows_features:
            given = np.array([tag or "" for at in batch for _, tag in parts[at]])
            scores += GIVEN * torch.from_numpy(given[:, None] == main_tags)
        found.update(zip(batch, scores.argmax(1).split([len(pieces[at]) for at in batch])))
    return iter([teacher.tags[tag] for at in sorted(found) for tag in found[at].tolist()])


def sentences_in(file: str, model: str) -> Iterator[Sentence]:
    """A corpus keeps its words. Raw text is cut as the model cuts it, a paragraph to a line."""
    if {".conllu", ".tsv"} & set(Path(file).suffixes):
        yield from hmmtag.read_corpus(file)
        return
    with Path(file).open(encoding="utf-8") as lines:
        for document in hmmtag.load(model).annotate(lines):
            yield from ([(token.word, None) for token in sentence] for sentence in document)


def tag(path: str, language: str, file: str, model: str | None) -> None:
    teacher, sentences = load(path), sentences_in(file, model or language)
    start, words = time.perf_counter(), 0
    print("word\tpos" + "\tfeats" * teacher.knows_features)
    while some := list(islice(sentences, SENTENCES_AT_ONCE)):
        tags = tags_of(teacher, language, some)
        for sentence in some:
            for word, _ in sentence:
                main_tag, _, feats = next(tags).partition("|")
                print(word, main_tag, *[feats or "_"] * teacher.knows_features, sep="\t")
            print()
            words += len(sentence)
    print(f"{words / (time.perf_counter() - start):,.0f} words a second", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    commands = parser.add_subparsers(required=True)
    training, tagging = commands.add_parser("train"), commands.add_parser("tag")
    for command, run in (training, train), (tagging, tag):
        command.set_defaults(run=run)
        command.add_argument("path", help="the teacher's file")
    training.add_argument("files", nargs="+", metavar="LANGUAGE=FILE")
    training.add_argument("--passes", type=int, default=1)
    training.add_argument("--features", action="store_true")
    tagging.add_argument("language")
    tagging.add_argument("file")
    tagging.add_argument("--model", help="the hmmtag model that cuts raw text, if none is bundled")
    arguments = vars(parser.parse_args())
    random.seed(0)
    torch.manual_seed(0)
    arguments.pop("run")(**arguments)


if __name__ == "__main__":
    main()
