"""What is in a corpus or a model. Each view is a dictionary for JSON, and tables for reading."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from hmmtag.arrays import Floats, group_sum, normalised, softmax
from hmmtag.corpus.batch import Batch
from hmmtag.corpus.glosses import glosses
from hmmtag.errors import ModelError, quoted
from hmmtag.evaluation.signature import training_digest
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.lexicon.tables import LexiconRow
from hmmtag.models.base import Model
from hmmtag.models.hmm.matrices import MatrixHmm
from hmmtag.models.hmm.trained import TrainedHmm
from hmmtag.models.lookup.model import LookupModel
from hmmtag.models.words.dictionary import TagDictionary
from hmmtag.reports.states import describe_states
from hmmtag.reports.tables import Table, number, percent
from hmmtag.storage.model_file import LoadedModel

TOP = 10


class View(NamedTuple):
    data: dict[str, Any]
    tables: list[Table]

    def __or__(self, other: "View") -> "View":
        return View(self.data | other.data, self.tables + other.tables)


def _facts(data: dict[str, Any]) -> Table:
    shown = {key: f"{value:,}" if type(value) is int else str(value) for key, value in data.items()}
    return Table("", ("", ""), [(key.replace("_", " "), value) for key, value in shown.items()])


def provenance(loaded: LoadedModel) -> View:
    model, options = loaded.model, loaded.model.options.relevant()
    facts: dict[str, Any] = {"column": loaded.column, "made_by": f"hmmtag {loaded.made_by}"}
    facts["training_digest"] = training_digest(model)
    if isinstance(model, TrainedHmm) and model.training_counts.expected:
        facts["reestimated_on_tokens"] = round(model.training_counts.expected.weight.sum())
    if isinstance(model, TrainedHmm) and model.training_counts.with_raw_text:
        labelled, both = model.training_counts.labelled, model.training_counts.with_raw_text
        facts["words_from_raw_text"] = len(both.words) - len(labelled.words)
    if model.states.is_split:
        facts["hidden_states"] = len(model.states.names)
    if loaded.lexicon:
        facts["lexicon"] = loaded.lexicon.form_count
    if loaded.layers.names:
        facts["also"] = ",".join(loaded.layers.names)
    if loaded.notice:
        facts["notice"] = loaded.notice
    data = {"method": options["method"], "options": options, **facts}
    return View(data, [_facts(options | facts)])


def overview(model: Model) -> View:
    """Size, tags and ambiguity, from the counts of the corpus or of the model's corpus."""
    words, counts = model.dictionary, model.counts
    if not (words and counts):
        assert isinstance(model, MatrixHmm)
        types = len(model.symbols)
        data = {"tags": {tag: {} for tag in model.tags}, "types": types}
        return View(data, [_facts({"states": " ".join(model.tags), "types": types})])
    size = {
        "sentences": round(counts.weight[counts.previous == counts.boundary].sum()),
        "tokens": round(counts.weight.sum()),
        "types": len(words.words),
    }
    return View(size, [_facts(size | {"tags": len(words.tags)})]) | _tags(words) | _ambiguity(words)


def _tags(words: TagDictionary) -> View:
    gloss, types, total = glosses(words.tags), np.bincount(words.tag), words.tag_count.sum()
    data, rows = {}, []
    for index in np.argsort(-words.tag_count, kind="stable").tolist():
        tag, tokens, distinct = words.tags[index], round(words.tag_count[index]), int(types[index])
        data[tag] = {"tokens": tokens, "types": distinct, "gloss": gloss.get(tag)}
        rows.append(
            (tag, number(tokens), percent(tokens / total), number(distinct), gloss.get(tag, ""))
        )
    header = ("tag", ">tokens", ">share", ">types", "meaning" if gloss else "")
    return View({"tags": data}, [Table("Tags", header, rows)])


def _ambiguity(words: TagDictionary) -> View:
    degree, total = np.diff(words.offsets), words.tag_count.sum()
    data, rows = [], []
    for tags in np.unique(degree).tolist():
        types, tokens = int((degree == tags).sum()), round(words.word_count[degree == tags].sum())
        data.append({"tags": tags, "types": types, "tokens": tokens})
        shares = percent(types / len(degree)), percent(tokens / total)
        rows.append((str(tags), number(types), shares[0], number(tokens), shares[1]))
    title = "Ambiguity: words by how many tags they were seen with"
    header = (">tags", ">types", ">share", ">tokens", ">share")
    return View({"ambiguity": data}, [Table(title, header, rows)])


def _rank(names: list[str], shares: Floats, most: int | None) -> dict[str, float]:
    order = np.argsort(-shares, kind="stable")[:most]
    return {names[index]: float(shares[index]) for index in order if shares[index] > 0}


def _shares(title: str, heading: str, shares: dict[str, float]) -> Table:
    rows = [(name, f"{share:.4g}") for name, share in shares.items()]
    return Table(title, (heading, ">probability"), rows)


def _tag_shares(model: Model, word: str) -> Floats:
    """(T,) in proportion to P(tag | word), out of context."""
    shares = np.zeros(len(model.tags))
    if isinstance(model, MatrixHmm):  # it has no tag frequencies, so every state starts equal
        (symbol,) = model.numbers([word])
        return model.matrices.emission[: len(shares), symbol] if symbol >= 0 else shares
    scores, (entry,), _ = model.lattice(Batch.of([[word]]), inf)
    offsets, state, node, _ = scores.candidates
    span = slice(offsets[entry], offsets[entry + 1])
    state_mass = model.state_mass[state[span]] if isinstance(model, LookupModel) else 1
    shares[scores.tags_of(state[span])] = softmax(node[span]) * state_mass
    return shares


def word_view(model: Model, word: str, guess: bool) -> View:
    """Without `guess`, an unknown word has no tags."""
    known = bool(model.known([word])[0])
    shares = _tag_shares(model, word) * (known or guess)
    counts = {}
    if (words := model.dictionary) and (index := words.numbers([word])[0]) >= 0:
        pairs = range(*words.offsets[index : index + 2])
        counts = {model.tags[words.tag[pair]]: round(words.count[pair]) for pair in pairs}
    probabilities = _rank(model.tags, normalised(shares), None)
    shown = [name for rank, name in enumerate(probabilities) if rank < TOP or name in counts]
    rows = [(name, f"{probabilities[name]:.4g}", number(counts.get(name, 0))) for name in shown]
    state = "known" if known else "unknown, so guessed" if rows else "unknown"
    if not known and not model.guessed([word])[0]:
        state = "not in the tagged corpus, but learned from raw text"
    title = f"{word}: " + state
    table = Table(title, ("tag", ">probability", ">count"), rows or [("none", "", "")])
    data = {"word": word, "known": known, "probabilities": probabilities, "counts": counts}
    return View(data, [table])


def entries_view(lexicon: Lexicon, word: str) -> View:
    rows = lexicon.rows_for(word)
    table = Table("In the lexicon", LexiconRow._fields, rows or [("none", "", "", "")])
    return View({"entries": [row._asdict() for row in rows]}, [table])


def tag_view(model: Model, tag: str) -> View:
    """The likeliest next tags and words: an HMM's own figures, or else relative frequencies."""
    if tag not in model.tags:
        raise ModelError(f"there is no tag {quoted(tag)}; leave out --tag to list the tags")
    index, size = model.tags.index(tag), len(model.tags) + 1
    if isinstance(model, MatrixHmm):
        symbols, emitted = model.symbols, model.matrices.emission[index]
        following = np.exp(model.transitions.table[index])
        following[-1] *= model.matrices.end is not None
    elif isinstance(model, TrainedHmm):
        symbols, (word, emitter, mass) = model.symbols, model.emissions
        emitted = (
            group_sum(mass * (emitter == index), word)
            / model.state_mass[model.states.tag == index].sum()
        )
        following = _successors(model, index)
    else:
        counts = model.counts
        assert counts
        symbols, weight = counts.words, counts.weight * (counts.tag == index)
        emitted = normalised(group_sum(weight, counts.word))
        following = normalised(group_sum(weight, counts.next, size + 1)[:size])
    successors = _rank([*model.tags, "</s>"], following, TOP)
    words = _rank(symbols, emitted, TOP)
    gloss = glosses(model.tags).get(tag)
    name = f"{tag} ({gloss})" if gloss else tag
    tables = [
        _shares(f"After {name}", "tag", successors),
        _shares(f"Words of {tag}", "word", words),
    ]
    return View({"tag": tag, "gloss": gloss, "successors": successors, "words": words}, tables)


def states_view(model: Model) -> View:
    data = [
        {"tag": model.tags[tag], "share": share, "words": words}
        for tag, (share, words) in zip(model.states.tag.tolist(), describe_states(model))
    ]
    data.sort(key=lambda state: (state["tag"], -state["share"]))
    rows = [(one["tag"], percent(one["share"]), ", ".join(one["words"])) for one in data]
    return View({"states": data}, [Table("", ("tag", ">share", "commonest words"), rows)])


def _successors(model: TrainedHmm, tag: int) -> Floats:
    """(T + 1,) the smoothed transitions out of a tag, averaged over the tags before it."""
    counts = model.states.as_tags(model.training_counts.by_use().ngrams)
    before = group_sum(counts.weight * (counts.tag == tag), counts.previous, counts.gap + 1)[:-1]
    _, group, history, table = model.tag_transitions
    shares: Floats = normalised(before + 1e-12) @ np.exp(table[history[group, tag]])
    return shares
