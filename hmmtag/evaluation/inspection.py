"""What is in a corpus or a model. Each view is a dictionary for JSON, and tables for reading."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from hmmtag.arrays import Floats, group_sum, normalised, softmax
from hmmtag.errors import ModelError, quoted
from hmmtag.evaluation.glosses import glosses
from hmmtag.evaluation.scores import training_digest
from hmmtag.evaluation.tables import Table, number, percent
from hmmtag.models.base import Model
from hmmtag.models.hmm import Hmm
from hmmtag.models.lookup import LookupModel
from hmmtag.models.store import Bundle
from hmmtag.models.table import TableHmm

TOP = 10


class View(NamedTuple):
    data: dict[str, Any]
    tables: list[Table]

    def __or__(self, other: "View") -> "View":
        return View(self.data | other.data, self.tables + other.tables)


def _facts(data: dict[str, Any]) -> Table:
    def shown(value: Any) -> str:
        return number(value) if type(value) is int and value > 999 else str(value)

    return Table(
        "", ("", ""), [(key.replace("_", " "), shown(value)) for key, value in data.items()]
    )


def provenance(bundle: Bundle) -> View:
    model = bundle.model
    options = (
        model.options.relevant()
        if model.counts
        else {"method": "table", "ngram": model.options.ngram}
    )
    facts: dict[str, Any] = {"column": bundle.column, "made_by": f"hmmtag {bundle.made_by}"}
    facts["training_digest"] = training_digest(model)
    if isinstance(model, Hmm) and model.evidence.expected:
        facts["reestimated_on_tokens"] = round(model.evidence.expected.weight.sum())
    if bundle.notice:
        facts["notice"] = bundle.notice
    return View(
        {"method": options["method"], "options": options, **facts}, [_facts(options | facts)]
    )


def overview(model: Model) -> View:
    """Size, tags and ambiguity, from the counts of the corpus or of the model's corpus."""
    gloss = glosses(model.tags)
    if not (model.dictionary and model.counts):
        assert isinstance(model, TableHmm)
        tags: dict[str, dict[str, Any]] = {tag: {"gloss": gloss.get(tag)} for tag in model.tags}
        facts = {"states": " ".join(model.tags), "types": len(model.symbols)}
        return View({"tags": tags, "types": len(model.symbols)}, [_facts(facts)])
    words, counts = model.dictionary, model.counts
    tokens = round(counts.weight.sum())
    size = {
        "sentences": round(counts.weight[counts.previous == counts.boundary].sum()),
        "tokens": tokens,
        "types": len(words.words),
    }
    types = np.bincount(words.tag)
    tags = {
        model.tags[tag]: {
            "tokens": round(words.tag_count[tag]),
            "types": int(types[tag]),
            "gloss": gloss.get(model.tags[tag]),
        }
        for tag in np.argsort(-words.tag_count, kind="stable")
    }
    degree = np.diff(words.offsets)
    ambiguity = [
        {
            "tags": int(n),
            "types": int((degree == n).sum()),
            "tokens": round(words.word_count[degree == n].sum()),
        }
        for n in np.unique(degree)
    ]
    tag_rows = [
        (
            tag,
            number(one["tokens"]),
            percent(one["tokens"] / tokens),
            number(one["types"]),
            one["gloss"] or "",
        )
        for tag, one in tags.items()
    ]
    ambiguity_rows = [
        (
            str(one["tags"]),
            number(one["types"]),
            percent(one["types"] / len(degree)),
            number(one["tokens"]),
            percent(one["tokens"] / tokens),
        )
        for one in ambiguity
    ]
    tables = [
        _facts(size | {"tags": len(tags)}),
        Table("Tags", ("tag", ">tokens", ">share", ">types", "meaning" if gloss else ""), tag_rows),
        Table(
            "Ambiguity: words by how many tags they were seen with",
            (">tags", ">types", ">share", ">tokens", ">share"),
            ambiguity_rows,
        ),
    ]
    return View(size | {"tags": tags, "ambiguity": ambiguity}, tables)


def _ranked(names: list[str], shares: Floats, most: int | None) -> dict[str, float]:
    order = np.argsort(-shares, kind="stable")[:most]
    return {names[index]: float(shares[index]) for index in order if shares[index] > 0}


def _shares(title: str, heading: str, shares: dict[str, float]) -> Table:
    return Table(
        title,
        (heading, ">probability"),
        [(name, f"{share:.4g}") for name, share in shares.items()][:TOP],
    )


def word_view(model: Model, word: str, guess: bool) -> View:
    """P(tag | word), out of context. Without `guess`, an unknown word has no tags."""
    known = bool(model.known([word])[0])
    scores, entries, _ = model.lattice([word], [1], inf, {})
    offsets, tag, node, _ = scores.candidates
    span = slice(*offsets[entries[0] : entries[0] + 2])
    shares: Floats = np.zeros(len(model.tags))
    if isinstance(model, TableHmm):  # it has no tag frequencies, so every state starts equal
        shares = (
            model.tables.emission[: len(shares), symbol]
            if (symbol := model.numbers([word])[0]) >= 0
            else shares
        )
    elif known or guess:
        shares[tag[span]] = softmax(node[span])
        shares *= model.divisor if isinstance(model, LookupModel) else 1
    counts = {}
    if (words := model.dictionary) and (index := words.numbers([word])[0]) >= 0:
        pairs = range(*words.offsets[index : index + 2])
        counts = {model.tags[words.tag[pair]]: round(words.count[pair]) for pair in pairs}
    probabilities = _ranked(model.tags, normalised(shares), None)
    shown = [name for rank, name in enumerate(probabilities) if rank < TOP or name in counts]
    rows = [(name, f"{probabilities[name]:.4g}", number(counts.get(name, 0))) for name in shown]
    title = f"{word}: " + ("known" if known else "unknown, so guessed" if rows else "unknown")
    table = Table(title, ("tag", ">probability", ">count"), rows or [("none", "", "")])
    return View(
        {"word": word, "known": known, "probabilities": probabilities, "counts": counts}, [table]
    )


def tag_view(model: Model, tag: str) -> View:
    """The likeliest next tags and words: relative frequencies, or a table model's own rows."""
    if tag not in model.tags:
        raise ModelError(f"there is no tag {quoted(tag)}; leave out --tag to list the tags")
    index, size = model.tags.index(tag), len(model.tags) + 1
    if isinstance(model, TableHmm):
        symbols, emitted = model.symbols, model.tables.emission[index]
        following = np.exp(model.transitions.table[index]) * (
            np.arange(size) < size - (model.tables.end is None)
        )
    else:
        counts = model.evidence.tables()[0] if isinstance(model, Hmm) else model.counts
        assert counts
        symbols, weight = counts.words, counts.weight * (counts.tag == index)
        emitted = normalised(group_sum(weight, counts.word))
        following = normalised(group_sum(weight, counts.next, size + 1)[:size])
    successors, words = (
        _ranked([*model.tags, "</s>"], following, TOP),
        _ranked(symbols, emitted, TOP),
    )
    gloss = glosses(model.tags).get(tag)
    name = f"{tag} ({gloss})" if gloss else tag
    tables = [
        _shares(f"After {name}", "tag", successors),
        _shares(f"Words of {tag}", "word", words),
    ]
    return View({"tag": tag, "gloss": gloss, "successors": successors, "words": words}, tables)
