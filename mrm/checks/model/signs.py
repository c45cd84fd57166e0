"""The signs of the coefficients against those that the plan expects."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from mrm.checks.measure import Measure
from mrm.checks.model.coefficients import coefficients_of
from mrm.checks.model.structure import ONLY_SCORES
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.errors import NotApplicable
from mrm.evidence import Table
from mrm.plan.fields import SCORED_KINDS
from mrm.scoring.adapters.base import Equation
from mrm.scoring.audited import AuditedModel
from mrm.stats.multiplicity import holm
from mrm.units import counted, listed, show_p

_VERBS = {"increasing": "raises", "decreasing": "lowers"}


@dataclass(frozen=True)
class _Effect:
    """`equation` names the stage or segment, where the model has several.

    `orientation` is 1 if risk rises with the equation, and −1 if it falls.
    """

    column: str
    value: float
    p_value: float | None
    orientation: int
    equation: str = ""

    @property
    def direction(self) -> str:
        return "increasing" if self.value * self.orientation > 0 else "decreasing"


@audit_check(
    "model.signs",
    title="Signs of the coefficients",
    purpose="A coefficient against economic sense points to collinearity, a data fault or a chance fit.",
    kinds=SCORED_KINDS,
    order=20,
)
def signs(subject: Subject) -> Iterator[Measure]:
    """For each input under the plan's `signs`, the direction in which its coefficient moves the estimate of
    risk, with the p-value from training if the model holds one. A model with two stages or one equation for
    each segment contradicts the plan if any equation does; its p-values are adjusted by Holm's method over
    those equations. An input has no sign if selection removed it, or if it enters as levels or through a step
    that may not keep its order."""
    if not subject.plan.signs:
        raise NotApplicable("The plan states no expected 'signs'.")
    if subject.champion.predict is None:
        raise NotApplicable(ONLY_SCORES)
    effects, name = _effects_of(subject.champion), subject.champion.name
    found: list[Measure] = []
    rows: list[list[Any]] = []
    for column, expected in subject.plan.signs.items():
        own = [effect for effect in effects if effect.column == column]
        if not own:
            rows.append([column, f"{_VERBS[expected]} risk", "has no coefficient", None, None])
            continue
        p_values = [effect.p_value for effect in own]
        p_values = p_values if None in p_values else holm(np.array(p_values)).tolist()
        effect, p_value = min(
            zip(own, p_values, strict=True), key=lambda e: (e[0].direction == expected, e[1] or 0)
        )
        does, wrong = f"{_VERBS[effect.direction]} risk{effect.equation}", effect.direction != expected
        note = f"A rise in {column} {does}" + (", " if p_value is None else f" ({show_p(p_value)}), ")
        note += "against the plan's expectation." if wrong else "as the plan expects."
        rows.append([column, f"{_VERBS[expected]} risk", does, p_value, not wrong])
        value, details = effect.value, {"contradicts": wrong}
        found.append(
            Measure(value, None, p_value, note=note, details=details, model=name, column=str(column))
        )
    wrong_columns = [measure.column for measure in found if measure.details["contradicts"]]
    note = f"Of {counted(len(found), 'sign')} tested, {len(wrong_columns) or 'none'} "
    note += "contradict the plan." if wrong_columns[1:] else "contradicts the plan."
    note += f" See {listed(wrong_columns)}." if wrong_columns else ""
    if untested := [column for column in subject.plan.signs if all(m.column != column for m in found)]:
        note += f" No sign could be read for {listed(untested)}."
    table = Table(
        title="Expected and fitted signs",
        columns={
            "Input": "text",
            "Expected": "text",
            "Fitted": "text",
            "p-value": "p_value",
            "Agree": "text",
        },
        rows=rows,
        caption="What a rise in the input does, with the other inputs held fixed.",
    )
    yield Measure(note=note, details={"contradicts": bool(wrong_columns)}, tables=[table], model=name)
    yield from found


def _effects_of(model: AuditedModel) -> list[_Effect]:
    from mrm.models.anatomy import anatomy

    equation = model.loaded and model.loaded.facts.structure
    if not isinstance(equation, Equation) or anatomy(model.estimator).encoder:
        return list(_effects(model.estimator))
    assert model.predict
    orientation = model.predict.output.orientation(equation.of_class)
    effects = [
        _Effect(model.features[term.input], term.value, term.p_value, orientation)
        for term in equation.terms
        if term.follows_input and term.input is not None and term.value
    ]
    if not effects:
        raise NotApplicable("No input acts on the model through one coefficient alone, so none has a sign.")
    return effects


def _effects(estimator: Any, equation: str = "") -> Iterator[_Effect]:
    from mrm.models.anatomy import anatomy

    parts = anatomy(estimator)
    if parts.segmented:
        for level, model in parts.segmented.models_.items():
            yield from _effects(model, f" where {parts.segmented.column} is {level}")
        return
    core = parts.core
    stages = [(core, 1, "")]
    if hasattr(core, "amount_"):
        stages = [(core.amount_, 1, " in the second stage" if core.chance_ else "")]
        stages += [(core.chance_, 1 if core.side == "above" else -1, " in the first stage")] * bool(
            core.chance_
        )
    if not parts.encoder or not hasattr(stages[0][0], "spreads_"):
        raise NotApplicable("The model has no coefficients on its raw inputs, so it has no signs to read.")
    for stage, orientation, where in stages:
        for coefficient in coefficients_of(stage, parts.encoder.terms_):
            if not coefficient.term.is_flag:
                yield _Effect(
                    coefficient.term.column,
                    coefficient.value,
                    coefficient.p_value,
                    orientation,
                    where + equation,
                )
