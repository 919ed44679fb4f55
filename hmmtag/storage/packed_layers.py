"""The layers that a model has beside its tags. They stay packed until someone asks for them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Self

from hmmtag.corpus.batch import LAYERS
from hmmtag.errors import ModelError, OptionError, quoted
from hmmtag.lexicon.lookup import Lexicon
from hmmtag.storage import container

if TYPE_CHECKING:  # these are slow to load, and a run that asks for tags alone needs neither
    from hmmtag.models.lemmas.lemmatiser import Lemmatiser
    from hmmtag.models.morphology import Morphology

ALL = "all"


def checked_layers(also: str | Iterable[str] | None) -> tuple[str, ...]:
    """From a list of names, or one string with commas: in the order of LAYERS, or just ALL."""
    items = [also] if isinstance(also, str) else also or ()
    names = {name.strip().lower() for item in items for name in str(item).split(",")}
    for name in sorted(names - {*LAYERS, ALL}):
        raise OptionError(f"--also has no {quoted(name)}; choose from {', '.join(LAYERS)} or {ALL}")
    return (ALL,) if ALL in names else tuple(name for name in LAYERS if name in names)


@dataclass(frozen=True)
class Layers:
    names: tuple[str, ...] = ()
    packed: dict[str, container.Packed] = field(default_factory=dict)
    source: str = "the model"  # for errors
    lexicon: Lexicon | None = None

    @classmethod
    def of(
        cls,
        lemmatiser: "Lemmatiser | None",
        morphology: "Morphology | None",
        lexicon: Lexicon | None,
    ) -> Self:
        names = ["lemma"] * bool(lemmatiser) + (morphology.layers if morphology else [])
        parts = {"lemmas": lemmatiser, "morphology": morphology}
        return cls(
            tuple(names),
            {name: container.pack(part.fields()) for name, part in parts.items() if part},
            lexicon=lexicon,
        )

    def chosen(self, also: tuple[str, ...], column: str) -> tuple[str, ...]:
        """The layers that were asked for, which the model must have. Its tags fill `column`."""
        for name in also:
            if name in column.split("+"):
                raise OptionError(f"{name} is in this model's own tags; leave it out of --also")
            if name not in self.names and not (name == ALL and self.names):
                has = f"only {', '.join(self.names)}" if self.names else "only its tags"
                raise ModelError(
                    f"{self.source}: this model has {has}; for more, train with --also {name} "
                    "on a corpus that has them, or see `hmmtag models`"
                )
        return self.names if ALL in also else also

    @cached_property
    def lemmatiser(self) -> "Lemmatiser":
        from hmmtag.models.lemmas.lemmatiser import Lemmatiser

        with container.reporting_damage(self.source):
            return Lemmatiser.restore(
                container.unpack(self.packed["lemmas"], self.source).fields, self.lexicon
            )

    @cached_property
    def morphology(self) -> "Morphology":
        from hmmtag.models.morphology import Morphology

        with container.reporting_damage(self.source):
            return Morphology.restore(
                container.unpack(self.packed["morphology"], self.source).fields, self.lexicon
            )
