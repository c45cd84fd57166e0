"""The levels that a model fitted elsewhere knows. Many encoders ignore another spelling in silence."""

from collections.abc import Iterable, Iterator
from typing import Any

from mrm.data.values import level_key
from mrm.data.wanted import Form
from mrm.models.audited import AuditedModel

_KEEP_VALUES = ("SimpleImputer", "str", "NoneType")  # the last two are steps that pass everything through


def text_forms(models: Iterable[AuditedModel]) -> dict[str, Form]:
    """For each input that such a model takes as text, the form in which it must arrive."""
    forms: dict[str, Form] = {}
    for model in models:
        if model.fitted_elsewhere:
            types = getattr(getattr(model.predict, "conform", None), "types", {})
            found = {name: Form("text") for name, kind in types.items() if kind == "string"}
            for name, levels in [*_encoded(model.estimator, model.features), *_categories(model)]:
                if known := frozenset(str(level) for level in levels if isinstance(level, str)):
                    found[name] = Form("text", None, {level_key(text): text for text in sorted(known)}, known)
            forms = found | forms
    return forms


def _categories(model: AuditedModel) -> Iterator[tuple[str, Any]]:
    """The levels that a logged booster was fitted on."""
    if conform := getattr(model.predict, "conform", None):
        yield from ((name, conform.levels_of(name)) for name in model.features)


def _encoded(step: Any, names: list[str]) -> Iterator[tuple[str, Any]]:
    """The categories of each scikit-learn encoder that receives the raw columns."""
    if hasattr(step, "steps"):
        first = next((part for _, part in step.steps if type(part).__name__ not in _KEEP_VALUES), None)
        yield from _encoded(first, names)
    elif hasattr(step, "transformers_"):
        for _, part, columns in step.transformers_:
            if isinstance(columns, Iterable) and all(isinstance(column, str) for column in columns):
                yield from _encoded(part, list(columns))
    elif hasattr(step, "best_estimator_"):
        yield from _encoded(step.best_estimator_, names)
    elif hasattr(step, "calibrated_classifiers_"):
        yield from _encoded(step.calibrated_classifiers_[0].estimator, names)
    elif len(getattr(step, "categories_", ())) == len(names):
        yield from zip(names, step.categories_, strict=True)
