"""What the reader should know of the models before it reads their inputs."""

from collections.abc import Iterable, Iterator

from mrm.data.read_options import ColumnFormat
from mrm.data.values import level_key
from mrm.points.card import Card
from mrm.scoring.adapters.base import Declared
from mrm.scoring.audited import AuditedModel
from mrm.scoring.input_card import text_codes
from mrm.scoring.input_resolution import declarations


def _declared(models: Iterable[AuditedModel]) -> Iterator[tuple[str, Declared]]:
    """The champion's come last, and so prevail."""
    for model in reversed(list(models)):
        for name, declared in declarations(model.loaded, model.features).items() if model.loaded else ():
            way = model.spec.inputs.get(name) if model.spec else None
            if isinstance(way, list):
                declared = Declared("category", levels=tuple(way))
            yield name, Declared("text") if way in ("text", "text_or_missing", "stored") else declared


def _words(declared: Declared) -> frozenset[str]:
    return frozenset(level for level in declared.levels if isinstance(level, str))


def input_kinds(models: Iterable[AuditedModel]) -> dict[str, str | None]:
    return {name: "text" if _words(declared) else declared.kind for name, declared in _declared(models)}


def text_formats(models: Iterable[AuditedModel]) -> dict[str, ColumnFormat]:
    """So that the checks, too, read as levels what a model knows as levels, and spell them as it does.

    A scorecard's words among numbers are made known too, so that the rest is read as numbers.
    """
    models = list(models)
    coded = {
        name: ColumnFormat("empty", known=frozenset(words))
        for model in models
        if isinstance(model.estimator, Card)
        for name, each in zip(model.features, model.estimator.characteristics, strict=True)
        if each.is_ordered and (words := text_codes([it for it in each.bins if not it.intervals]))
    }
    return coded | {
        name: ColumnFormat("text", None, {level_key(text): text for text in sorted(known)}, known)
        for name, declared in _declared(models)
        if (known := _words(declared))
    }
