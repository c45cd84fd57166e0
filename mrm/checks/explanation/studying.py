"""What the explanation checks share: one study, their words, and their intervals."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from mrm.checks.common.decisions import decision_sample
from mrm.checks.measure import Measure, failure
from mrm.checks.subject import Subject
from mrm.errors import InputError, NotApplicable, NotComputable, suggest
from mrm.explain.study import LIME, SHAP, STATED, Study
from mrm.scoring.audited import AuditedModel
from mrm.stats.design import Design, Estimate, Floats, mean_estimate
from mrm.stats.parity import share_estimate
from mrm.units import Unit, show

T = TypeVar("T")
TSAI = "Tsai, Model Risk Management for Machine Learning Models in Consumer Lending"
ONLY_SCORES = "Only scores were given, so there is no model to explain."
TOOL_NAMES = {SHAP: "SHAP", LIME: "LIME", STATED: "Stated reasons"}
IN_BRACKETS = "Beneath a figure stands its 95% interval."


def study_of(subject: Subject) -> Study:
    if subject.champion.predict is None:
        raise NotApplicable(ONLY_SCORES)
    return subject.shared("explanation", lambda: _study(subject))


def _study(subject: Subject) -> Study:
    models = [model for model in subject.models.values() if model.predict is not None]
    return Study(subject.plan, models, decision_sample(subject), list(subject.samples.values()))


def require_inputs(study: Study, *keys: str) -> None:
    """A given model names its own inputs, so the plan's names can be checked only now."""
    inputs = study.champion.features
    for key in keys:
        for name in study.plan.inputs_named()[key]:
            if name not in inputs:
                raise InputError(f"'{key}' names '{name}', which is no input.", suggest(name, inputs), "plan")


@dataclass(frozen=True)
class Words:
    """A PD model rejects applicants; an LGD or EAD model only puts some facilities highest."""

    estimate: str
    unit: Unit
    cases: str
    rejected: str
    accepted: str


def words_for(study: Study) -> Words:
    estimate = study.unit(study.champion)
    if not study.plan.predicts_default:
        return Words(estimate, "number", "highest estimates", "above the line", "below the line")
    unit: Unit = "percent" if estimate == "PD" else "number"
    return Words(estimate, unit, "rejected applicants", "rejected", "accepted")


def model_name(model: AuditedModel) -> str:
    return "Champion" if model.name == "champion" else model.name


def placed(study: Study, measure: Measure, model: AuditedModel | None = None, tool: str = SHAP) -> Measure:
    """SHAP's figure is the model's own. Another tool's stands beside it as a segment."""
    return replace(
        measure,
        model=(model or study.champion).name,
        sample=study.sample,
        segment=None if tool == SHAP else {"tool": tool},
        basis=measure.basis or study.draw.basis,
    )


def for_each(
    study: Study, cases: list[tuple[AuditedModel, str]], compute: Callable[[AuditedModel, str], T]
) -> tuple[dict[tuple[AuditedModel, str], T], list[Measure]]:
    """What `compute` gives for each model and tool, and why it failed for others. The first must succeed."""
    found, failures = {cases[0]: compute(*cases[0])}, []
    for model, tool in cases[1:]:
        try:
            found[model, tool] = compute(model, tool)
        except Exception as error:
            failures.append(placed(study, failure(error), model, tool))
    return found, failures


def every_case(study: Study) -> list[tuple[AuditedModel, str]]:
    return [(model, tool) for model in study.models for tool in study.tools(model)]


def with_exhibits_first(first: Measure, others: list[Measure]) -> Iterator[Measure]:
    """A challenger's figures stand in the champion's tables, so they need no sentence of their own."""
    yield first
    yield from (other if other.model == first.model else replace(other, note=None) for other in others)


def mean_of(values: Floats, design: Design, is_share: bool = False) -> Estimate | None:
    """Over the rows that are not NaN. A share of yes and no gets an interval that holds at 0 and 1 too."""
    known = ~np.isnan(values)
    if not known.any():
        return None
    values, design = values[known], design[known]
    try:
        if is_share and np.isin(values, (0, 1)).all():
            return share_estimate(values, design)
        return mean_estimate(values, design, (0, 1) if is_share else (-np.inf, np.inf))
    except NotComputable:  # one borrower alone
        return Estimate(float(values.mean()))


def share_of(values: np.ndarray, design: Design) -> Estimate:
    found = mean_of(values.astype(float), design, is_share=True)
    assert found is not None
    return found


def figures(name: str, estimate: Estimate | None) -> dict[str, float | None]:
    """An estimate as three keys of `details`, which a policy can test."""
    lower, upper = (estimate and estimate.interval) or (None, None)
    return {name: estimate.value if estimate else None, f"{name}_lower": lower, f"{name}_upper": upper}


def cell(estimate: Estimate | None, unit: Unit = "percent") -> str | None:
    """Such as `62.0% (55.1% to 68.9%)`."""
    if estimate is None:
        return None
    ends = " to ".join(show(end, unit) for end in estimate.interval or ())
    return show(estimate.value, unit) + (f" ({ends})" if ends else "")
