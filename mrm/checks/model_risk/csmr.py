"""Checks on model risk: CSMR and the distance behind it."""

from collections.abc import Iterator
from dataclasses import replace

from mrm.checks.common.loss_terms import LEAST_IN_A_SEGMENT, on_implied_ccf, require_enough, terms_of
from mrm.checks.measure import Measure, attempt, with_interval
from mrm.checks.registry import SEGMENTS, Where, audit_check, sample_check, scored_by
from mrm.checks.subject import Subject
from mrm.data.dimensions import QUARTER, YEAR
from mrm.data.frame_sample import MISSING_LABEL
from mrm.data.sample import Scored
from mrm.errors import NotApplicable
from mrm.evidence import Chart, Series, Table
from mrm.plan.fields import LOSS_KINDS, SCORED_KINDS
from mrm.stats import model_risk as stats
from mrm.units import SAMPLE_LABELS, Unit, show

MOST_QUARTERS = 16
_CSMR = {
    "title": "Credit scoring model risk (CSMR)",
    "purpose": "CSMR is 0 for a model that predicts every outcome and 1 for one that predicts none.",
}


def outcome_level(subject: Subject) -> tuple[str, Unit]:
    """What the mean outcome is called, and its unit."""
    if subject.plan.predicts_default:
        return "default rate", "percent"
    terms = terms_of(subject)
    return f"mean {terms.name}", terms.unit


def _level_key(subject: Subject) -> str:
    return "default_rate" if subject.plan.predicts_default else "mean_outcome"


def _csmr(scored: Scored, subject: Subject) -> Measure:
    correlation = stats.pearson(scored.outcome, scored.prediction, scored.design)
    assert correlation.interval
    estimate, mean = stats.csmr(correlation), scored.design.mean(scored.outcome)
    name, unit = outcome_level(subject)
    level = f"a {name} of {show(mean, unit)}"
    note = f"CSMR is {with_interval(estimate)}, from a correlation of {correlation.value:+.3f} at {level}."
    if correlation.interval[1] < 0:
        note += " The correlation is negative: the model ranks in reverse, which CSMR alone would hide."
    details = {
        "correlation": correlation.value,
        "correlation_upper": correlation.interval[1],
        _level_key(subject): mean,
    }
    return Measure.of(estimate, n=scored.rows, note=note, details=details, basis=scored.basis)


@sample_check(
    "model_risk.csmr",
    title=_CSMR["title"],
    purpose=_CSMR["purpose"],
    order=10,
    by=(SEGMENTS, YEAR),
    beside={"correlation": ("Correlation", "number"), "default_rate": ("Default rate", "percent")},
)
def csmr(scored: Scored, where: Where) -> Measure:
    """One less the absolute correlation of outcome and prediction. It hides a reversed score, is blind to
    the level of PD and moves with the default rate, so the correlation and that rate stand beside it. The
    correlation is positive where riskier scores default more. Its interval comes from the influence function,
    so it holds for a 0/1 outcome. In a segment, the same predictions are correlated within its rows alone."""
    require_enough(scored, where)
    return _csmr(scored, where.subject)


@sample_check(
    "model_risk.csmr",
    title=_CSMR["title"],
    purpose=_CSMR["purpose"],
    kinds=LOSS_KINDS,
    order=10,
    by=(SEGMENTS, YEAR),
    beside={"correlation": ("Correlation", "number"), "mean_outcome": ("Mean outcome", "number")},
)
def csmr_of_losses(scored: Scored, where: Where) -> Measure:
    """One less the absolute correlation of the realised and the estimated value. It hides a reversed model
    and is blind to the level of the estimates, so the correlation and the mean outcome stand beside it. The
    interval comes from the correlation's influence function."""
    require_enough(scored, where)
    found = _csmr(scored, where.subject)
    flattered = on_implied_ccf(lambda ccf: _csmr(ccf, where.subject).value or 0.0, where)
    return replace(found, note=f"{found.note}{flattered}")


@sample_check(
    "model_risk.mahalanobis",
    title="Mahalanobis distance",
    purpose="This is how far the predictions for defaults lie from the others. Higher is better.",
    order=20,
)
def mahalanobis(scored: Scored, where: Where) -> Measure:
    """The absolute difference between the mean predictions of defaults and of non-defaults, over the standard
    deviation of all predictions. With population variances it equals |correlation| / sd(outcome), so a
    perfect model reaches 1 / sd(outcome), and CSMR is the share of that distance which is missing."""
    estimate = stats.mahalanobis(scored.outcome, scored.prediction, scored.design)
    rate = scored.design.mean(scored.outcome)
    perfect = (rate * (1 - rate)) ** -0.5
    note = f"The distance is {with_interval(estimate)}. A perfect model would reach {show(perfect)}."
    return Measure.of(estimate, note=note, details={"perfect": perfect})


@audit_check(
    "model_risk.by_period",
    title="CSMR by period",
    purpose="A rise over time shows a model that is ageing, unless the outcomes have shifted with it.",
    kinds=SCORED_KINDS,
    order=30,
)
def by_period(subject: Subject) -> Iterator[Measure]:
    """CSMR in each quarter or, where the data spans more than 16 quarters, each year. The figure is the
    highest CSMR of a period in the latest sample. Development rows show the model at its best, since it may
    have been fitted to them. Periods of fewer than ten rows are left out."""
    name, samples = subject.champion.name, [s for s in subject.observed if QUARTER in s.dimensions]
    if not samples:
        raise NotApplicable("The plan names no 'date'.")
    quarters = {label for sample in samples for label in scored_by(subject, sample, name, QUARTER)}
    by = QUARTER if len(quarters) <= MOST_QUARTERS else YEAR
    tried = [
        attempt(_csmr, part, subject, model=name, sample=s.name, segment={by: label})
        for s in samples
        for label, part in scored_by(subject, s, name, by).items()
        if label != MISSING_LABEL and part.rows >= LEAST_IN_A_SEGMENT
    ]
    found = [measure for measure in tried if measure.value is not None]
    if found:
        yield replace(_over_time(found, by, subject), model=name)
    too_few = f"No {by} has {LEAST_IN_A_SEGMENT} rows with an outcome."
    yield from tried or [Measure(status="not_computable", reason=too_few)]


def _over_time(periods: list[Measure], by: str, subject: Subject) -> Measure:
    def label(measure: Measure) -> str:
        return str((measure.segment or {})[by])

    latest = [measure for measure in periods if measure.sample == periods[-1].sample]
    best, worst = (pick(latest, key=lambda measure: measure.value or 0) for pick in (min, max))
    note = f"CSMR runs from {show(best.value)} in {label(best)} to {show(worst.value)} in {label(worst)}."
    if best is worst:
        note = f"CSMR is {show(best.value)} in {label(best)}, the only {by} of this sample."
    # Test rows show each period without the flattery of fitting; without them, development rows must do.
    held_out = {label(measure) for measure in periods if measure.sample != "development"}
    shown = sorted((m for m in periods if m.sample != "development" or label(m) not in held_out), key=label)
    key, (level, unit) = _level_key(subject), outcome_level(subject)
    table = Table(
        title=f"CSMR by {by}",
        columns={
            by.capitalize(): "text",
            "Sample": "text",
            "Rows": "count",
            "CSMR": "number",
            "Correlation": "number",
            level[0].upper() + level[1:]: unit,
        },
        rows=[
            [label(m), SAMPLE_LABELS[str(m.sample)], m.n, m.value, m.details["correlation"], m.details[key]]
            for m in shown
        ],
    )
    low, high = ([(measure.interval or (0, 0))[end] for measure in shown] for end in (0, 1))
    points = Series(x=list(map(label, shown)), y=[m.value for m in shown], low=[*low], high=[*high])
    chart = Chart(
        title="CSMR over time",
        y_label="CSMR",
        series=[points.model_copy(update={"mark": "points"})],
        wide=True,
        caption="Lower is better. Bars are 95% intervals; the table gives each period's sample.",
    )
    exhibits = {"tables": [table] * (len(shown) > 1), "charts": [chart] * (len(shown) > 2)}
    return replace(worst, segment=None, note=note, **exhibits)  # type: ignore[arg-type]
