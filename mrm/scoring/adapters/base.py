"""What an adapter tells the door about its model, in plain values that can pass between processes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib import import_module, metadata
from pathlib import Path
from typing import Any, Iterable, Literal

import numpy as np
import pandas as pd

from mrm.errors import InputError
from mrm.points.card import Card

GIVE_PDS = "Give the probability of default, as `predict_proba` returns it."


@dataclass(frozen=True)
class Declared:
    """What a model says of one input. `levels` may hold None or NaN, if the model knows a gap as such.

    A `category` must arrive as a pandas category. `typical` is a number's mean or median.
    """

    kind: Literal["number", "text", "flag", "date", "levels", "category"] | None = None
    dtype: str | None = None
    levels: tuple[Any, ...] = ()
    typical: float | None = None


@dataclass(frozen=True)
class Term:
    """A term of an equation. `input` is the place of the input that it comes from, where that is known.

    `follows_input` is true of a term that rises whenever that input does. `after_name` is set where the
    model knows the input only by its place, and holds the rest of the label.
    """

    label: str
    value: float = 0.0
    error: float | None = None
    p_value: float | None = None
    input: int | None = None
    follows_input: bool = False
    after_name: str | None = None

    @staticmethod
    def of_input(place: int, names: Sequence[str]) -> Term:
        if names:
            return Term(names[place], input=place, follows_input=True)
        return Term(f"column {place + 1}", input=place, follows_input=True, after_name="")

    def derived(self, words: str) -> Term:
        """A term made from this one, such as the flag for one of its levels."""
        after_name = None if self.after_name is None else self.after_name + words
        return Term(self.label + words, input=self.input, after_name=after_name)

    def named(self, inputs: Sequence[str]) -> str:
        return (
            self.label
            if self.after_name is None or self.input is None
            else inputs[self.input] + self.after_name
        )


@dataclass(frozen=True)
class Equation:
    """`scale` names what the terms add up to, and `of_class` the class that they speak of, if any.

    If it `is_prepared`, the terms may be scaled or otherwise changed first.
    """

    terms: list[Term]
    intercept: Term | None
    scale: str
    of_class: Any = None
    is_prepared: bool = False


@dataclass(frozen=True)
class Ensemble:
    """The value of each of `gains` is what its column brought to the fit."""

    trees: int
    gains: list[Term]


@dataclass(frozen=True)
class LooseLevels:
    """The levels of a model's categories in their columns' order, and the `places` each could have."""

    levels: list[tuple[Any, ...]]
    places: list[list[int]]
    split_by_level: list[int]


@dataclass
class Facts:
    """`names` is empty for a model that takes columns by position. `declared` is in the model's order.

    `classes` maps columns of the output to the classes whose probabilities they hold. `of_label_one` marks a
    single column that is the probability of the label 1, and `main_output` the estimate among several.

    A scorecard has a `card`, with one characteristic for each input and in their order. If it answers with
    probabilities, `points_output` is the column that holds its points as well.
    """

    title: str
    library: str | None = None
    names: list[str] = field(default_factory=list)
    declared: list[Declared] = field(default_factory=list)
    loose_levels: LooseLevels | None = None
    classes: dict[Any, Any] = field(default_factory=dict)
    of_label_one: bool = False
    main_output: str | None = None
    structure: Equation | Ensemble | None = None
    card: Card | None = None
    points_output: str | None = None
    remarks: list[str] = field(default_factory=list)


@dataclass
class Provenance:
    """Library versions. `fragile` names those whose objects were saved whole, and so suit one version.

    `own_code` names the modules of the model's author that were imported for it.
    """

    saved_with: dict[str, str] = field(default_factory=dict)
    scored_with: dict[str, str] = field(default_factory=dict)
    fragile: list[str] = field(default_factory=list)
    own_code: list[str] = field(default_factory=list)


class Adapter:
    """A subclass recognises its models as objects, as files, or both. The lowest `rank` is asked first."""

    rank = 50
    runs_apart = False
    """Whether a file of this kind is always scored in a process of its own."""

    def __init__(self, model: Any) -> None:
        self.model = model

    @property
    def estimator(self) -> Any:
        """The object to look into, for its structure and for exact explanations."""
        return self.model

    @classmethod
    def recognises(cls, model: Any) -> bool:
        return False

    @classmethod
    def reads(cls, head: bytes) -> bool:
        return False

    @classmethod
    def load(cls, path: Path, trust: bool, provenance: Provenance) -> Any:
        """The model's own object, for whichever adapter recognises it."""
        raise NotImplementedError

    def facts(self) -> Facts:
        raise NotImplementedError

    def predict(self, frame: pd.DataFrame) -> Any:
        """The model's answer, in whatever shape it gives it."""
        raise NotImplementedError

    def close(self) -> None:
        """The model is not called again."""

    def use_best_trees(self, best: bool) -> None:
        remedy = "Leave it out: it serves only an XGBoost booster that was stopped early."
        raise InputError("'trees' does not apply to this model.", remedy)


def comes_from(model: Any, *modules: str) -> bool:
    """Tells a library's objects, and their subclasses, without importing it."""
    homes = [f"{kind.__module__}." for kind in type(model).__mro__]
    return any(home.startswith(f"{module}.") for home in homes for module in modules)


def needs_trust(why: str) -> InputError:
    cause = f"Loading this model could run code from its files, because {why}."
    return InputError(cause, "If you trust its author, add --trust-model.")


def extra(module: str, name: str) -> Any:
    """A library that comes with mrm's extra `name`."""
    try:
        return import_module(module)
    except ModuleNotFoundError as error:
        cause = f"This model needs {error.name}, which is not installed."
        raise InputError(cause, f"Run: pip install 'mrm-audit[{name}]'") from None


def installed(library: str) -> str | None:
    for name in (library, f"{library}-cpu", f"{library}-skinny"):
        try:
            return metadata.version(name)
        except metadata.PackageNotFoundError:
            continue
    return None


def plain_levels(levels: Iterable[Any]) -> tuple[Any, ...]:
    """Empty unless all are text, numbers, flags or gaps."""
    found = tuple(level.item() if isinstance(level, np.generic) else level for level in levels)
    found = tuple(np.nan if level is pd.NA else level for level in found)
    return found if all(isinstance(level, (str, int, float, type(None))) for level in found) else ()


def own_names(names: Iterable[Any], made_up: str) -> list[str]:
    """Empty if they are the names that a library makes up for an array, such as `f0`."""
    found = [str(name) for name in names]
    return [] if found == [made_up.format(place) for place in range(len(found))] else found
