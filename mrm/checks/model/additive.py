"""The effects that an additive model adds up."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np

from mrm.checks.common.lines import Line
from mrm.checks.figures import Figure, Figures
from mrm.checks.model.base import CHALLENGER_CHARTS, Scale, Structure, terms_of

if TYPE_CHECKING:
    from mrm.models.anatomy import Anatomy
    from mrm.models.preprocessing import Term

MOST_SHAPES, MOST_EFFECTS = 6, 40
BENT_FROM = 1.5  # degrees of freedom; a straight line has one

Form = Literal["curve", "rising", "falling"]


class Effect(Figures):
    term: Annotated[str, Figure("term")]
    form: Annotated[Form, Figure("form")]
    size: Annotated[float, Figure("size of effect")]
    freedom: Annotated[float, Figure("degrees of freedom")]


class Shape(Figures):
    term: Annotated[str, Figure("term")]
    is_date: Annotated[bool, Figure("the input is a date, in years")]
    line: Annotated[Line, Figure("effect by value of the input")]


class AdditiveModel(Structure):
    degrees_of_freedom: Annotated[float, Figure("degrees of freedom")]
    terms_kept: Annotated[int, Figure("terms kept", "count")]
    scale: Scale
    bent: Annotated[list[str], Figure("terms with a curved effect")]
    effects: Annotated[list[Effect], Figure("largest effects")]
    shapes: Annotated[list[Shape], Figure("shapes of the largest effects")]


def additive_model(parts: "Anatomy", in_detail: bool) -> AdditiveModel:
    """A challenger is shown by its shapes alone, if it has any."""
    core = parts.core
    terms, order = terms_of(parts, len(core.slopes_)), np.argsort(-core.effect_spreads_, kind="stable")
    effects = [
        Effect(terms[j].label, _form(core, j), core.effect_spreads_[j], core.freedom_[j]) for j in order
    ]
    shaped = [j for j in order if j in core.shapes_][: MOST_SHAPES if in_detail else CHALLENGER_CHARTS]
    return AdditiveModel(
        degrees_of_freedom=float(core.freedom_.sum() + 1),
        terms_kept=len(terms),
        scale="log_odds" if hasattr(core, "classes_") else "estimate",
        bent=[effect.term for effect in effects if effect.form == "curve"],
        effects=effects[:MOST_EFFECTS] if in_detail or not shaped else [],
        shapes=[_shape(terms[j], *core.shapes_[j]) for j in shaped],
    )


def _form(core: Any, column: int) -> Form:
    if column not in core.shapes_:
        return "rising" if core.slopes_[column] > 0 else "falling"
    if core.freedom_[column] >= BENT_FROM:
        return "curve"
    return "rising" if core.shapes_[column][1, -1] > core.shapes_[column][1, 0] else "falling"


def _shape(term: "Term", grid: np.ndarray, effect: np.ndarray, error: np.ndarray) -> Shape:
    raw, is_date = term.centre + term.spread * grid, term.kind == "date"
    x = 1970 + raw / 365.25 if is_date else raw
    return Shape(term.label, is_date, Line.of(x, effect, effect - 1.96 * error, effect + 1.96 * error))
