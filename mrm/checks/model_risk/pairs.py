"""Model risk over the champion and its challengers, on the rows that all of them scored."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from mrm.checks.common.drawn_rows import draw_of
from mrm.checks.measure import Measure, attempt, with_interval
from mrm.checks.model_risk.csmr import outcome_level
from mrm.checks.registry import adjusted, audit_check
from mrm.checks.subject import Subject
from mrm.data.sample import Sample
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Table
from mrm.plan.fields import SCORED_KINDS
from mrm.plan.models import CHAMPION
from mrm.stats import model_risk, paired
from mrm.stats.design import Design, Estimate, Floats
from mrm.units import Unit, listed, place, show, show_p

NO_CHALLENGERS = "The plan names no challengers."


@dataclass(frozen=True, eq=False)
class _Shared:
    outcome: Floats
    predictions: dict[str, Floats]
    design: Design
    basis: str | None
    place: str


def _samples(subject: Subject) -> Iterator[tuple[Sample, _Shared]]:
    if not subject.challengers:
        raise NotApplicable(NO_CHALLENGERS)
    if not subject.observed:
        raise NotApplicable("No sample has outcomes yet.")
    for sample in subject.observed:
        draw = draw_of(subject, sample)
        predictions = {name: draw.prediction(name) for name in subject.models}
        kept = ~np.isnan(draw.outcome + sum(predictions.values()))
        predictions = {name: values[kept] for name, values in predictions.items()}
        yield (
            sample,
            _Shared(draw.outcome[kept], predictions, draw.design[kept], draw.basis, place(sample.name)),
        )


def _called(name: str) -> str:
    return "the champion" if name == CHAMPION else name


@audit_check(
    "model_risk.model_set",
    title="Risk of having chosen this model",
    purpose="These measures show how much better the best of the plan's models is than the champion.",
    unit="percent",
    source="Kerkhof et al. (2010); Barrieu and Scandolo (2015)",
    kinds=SCORED_KINDS,
    order=40,
)
def model_set(subject: Subject) -> Iterator[Measure]:
    """Each model gets its Mahalanobis distance D = |correlation| / sd(outcome) on the same rows; D₀ is the
    champion's. The worst-case gap is max D − D₀. The absolute measure, which is the figure shown, is max D /
    D₀ − 1. The relative measure is (max D − D₀) / (max D − min D): 0 if the champion is the best model, and
    1 if it is the worst. The p-value compares the best model's correlation with the champion's, after
    Bonferroni's correction for having picked the best."""
    for sample, rows in _samples(subject):
        found = attempt(_model_set, rows, subject, model=CHAMPION, sample=sample.name)
        if sample is not subject.headline:  # in development the most overfitted model leads: no news
            found = replace(found, tables=(), note=None if sample.name == "development" else found.note)
        yield found


def _model_set(rows: _Shared, subject: Subject) -> Measure:
    outcome, design = rows.outcome, rows.design
    model_risk.require_variation(outcome, design, "outcome")
    model_risk.require_variation(rows.predictions[CHAMPION], design, "prediction")
    mean = design.mean(outcome)
    spread = design.mean(np.square(outcome - mean)) ** 0.5
    correlations = {  # a constant challenger tells nothing, like a random one
        name: model_risk.pearson_influence(outcome, values, design)[0] if np.ptp(values) else 0.0
        for name, values in rows.predictions.items()
    }
    distances = {name: abs(value) / spread for name, value in correlations.items()}
    risk = model_risk.set_risk(distances[CHAMPION], np.array(list(distances.values())))
    if risk.absolute is None:
        raise NotComputable("The champion's predictions are uncorrelated with the outcome.")
    best, p_value = max(distances, key=distances.__getitem__), None
    note = "No challenger has a greater distance than the champion, so nothing is lost by choosing it."
    if best != CHAMPION:
        turned = [np.sign(correlations[name]) * rows.predictions[name] for name in (best, CHAMPION)]
        lead = paired.correlation_gap(outcome, turned[0], turned[1], design)
        p_value = min((lead.p_value or 0.0) * (len(distances) - 1), 1.0)
        note = (
            f"The distance of {best} is {show(risk.absolute, 'percent')} greater than the champion's "
            f"({show_p(p_value)}). The worst-case gap is {risk.worst_case:.3g}, and the relative measure "
            f"{show(risk.relative)}."
        )
    if backwards := [_called(name) for name, value in correlations.items() if value < 0]:
        note += f" The correlation is negative for {listed(backwards)}, which the distance hides."
    level, unit = outcome_level(subject)
    table = Table(
        title=f"The models on the same rows, {rows.place}",
        columns={"Model": "text", "Correlation": "number", "CSMR": "number", "Distance": "number"},
        rows=[
            ["Champion" if name == CHAMPION else name, value, 1 - abs(value), distances[name]]
            for name, value in correlations.items()
        ],
        caption=f"The {level} is {show(mean, unit)}.",
    )
    details = vars(risk) | {"best": best, "distances": distances, "correlations": correlations}
    return Measure(risk.absolute, None, p_value, round(design.rows), note, details, [table], basis=rows.basis)


def _pairs(
    subject: Subject,
    compare: Callable[[_Shared, str, str], Measure],
    title: str,
    more: dict[str, tuple[str, Unit]],
) -> Iterator[Measure]:
    """Each later model less each earlier one. A result is the later's; `against` names the other."""
    pairs = [(later, earlier) for earlier, later in combinations(subject.models, 2)]
    for sample, rows in _samples(subject):
        tried = [attempt(compare, rows, *pair, n=round(rows.design.rows), basis=rows.basis) for pair in pairs]
        found = [
            replace(m, model=name, sample=sample.name, details=m.details | {"against": against})
            for (name, against), m in zip(pairs, adjusted(tried), strict=True)
        ]
        table = Table(
            title=f"{title}, {rows.place}",
            columns={
                "Model": "text",
                "Against": "text",
                "Difference": "number",
                "95% interval": "text",
                **dict(more.values()),
            },
            rows=[
                [m.model, m.details["against"], m.value, _span(m.interval), *map(m.details.get, more)]
                for m in found
                if m.status == "measured"
            ],
            caption="Above 0 favours the first model. p-values are two-sided, after Holm's correction.",
        )
        first = next((m for m in found if m.status == "measured"), None)
        for measure in found:
            is_shown = measure is first and sample is subject.headline
            yield replace(measure, tables=[table] * is_shown, note=measure.note if is_shown else None)


def _span(interval: tuple[float, float] | None) -> str | None:
    return interval and f"{show(interval[0])} to {show(interval[1])}"


def _verdict(what: str, gap: Estimate, name: str, against: str) -> str:
    return f"The {what} of {name} less that of {_called(against)} is {with_interval(gap)}."


@audit_check(
    "model_risk.zou",
    title="Difference in correlation (Zou)",
    purpose="An interval that excludes zero shows that two models differ by more than chance. Where Zou's "
    "and the robust one disagree, trust the robust one.",
    source="Zou (2007)",
    kinds=SCORED_KINDS,
    order=50,
)
def zou(subject: Subject) -> Iterator[Measure]:
    """For each pair of models, the difference between their correlations with the outcome on the same rows.
    Zou's interval combines the Fisher intervals of both, and allows for the models' correlation with each
    other. It assumes normal data and independent rows, and is too narrow where defaults are rare. The p-value
    comes from the influence function of the difference, and needs neither assumption."""
    more: dict[str, tuple[str, Unit]] = {
        "span_99": ("99% interval", "text"),
        "robust_span": ("Robust 95% interval", "text"),
        "p_adjusted": ("Robust p-value", "p_value"),
    }
    return _pairs(subject, _zou, "Zou's intervals for each pair of models", more)


def _zou(rows: _Shared, name: str, against: str) -> Measure:
    both = (rows.outcome, rows.predictions[name], rows.predictions[against], rows.design)
    gap, strict, robust = paired.zou(*both), paired.zou(*both, 0.99), paired.correlation_gap(*both)
    details = {
        "interval_99": strict.interval,
        "span_99": _span(strict.interval),
        "robust_interval": robust.interval,
        "robust_span": _span(robust.interval),
    }
    note = (
        f"{_verdict('correlation', gap, name, against)} The robust test gives {show_p(robust.p_value or 0)}."
    )
    return Measure(gap.value, gap.interval, robust.p_value, note=note, details=details)


@audit_check(
    "model_risk.delong",
    title="Difference in AUC (DeLong)",
    purpose="Models on the same rows err together, so a paired test sees gaps that two intervals hide.",
    source="DeLong, DeLong and Clarke-Pearson (1988)",
    order=60,
)
def delong(subject: Subject) -> Iterator[Measure]:
    """For each pair of models, the difference between their AUCs on the same rows. Its variance is that of
    the differences between each row's placements under the two models. Identical rankings give p = 1."""
    return _pairs(
        subject, _delong, "DeLong's test for each pair of models", {"p_adjusted": ("p-value", "p_value")}
    )


def _delong(rows: _Shared, name: str, against: str) -> Measure:
    gap = paired.delong(rows.outcome, rows.predictions[name], rows.predictions[against], rows.design)
    return Measure.of(gap, note=_verdict("AUC", gap, name, against))
