"""What a model's own PDs promise about its discrimination, for rows whose outcomes are not yet known."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from mrm.checks.common.drawn_rows import draw_of
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import ONLY_A_RANKING, audit_check
from mrm.checks.subject import Subject
from mrm.data.sample import Sample, Scored
from mrm.errors import NotApplicable
from mrm.evidence import Table
from mrm.stats import expected as stats
from mrm.stats.design import Estimate
from mrm.stats.model_risk import csmr
from mrm.units import show

NOT_MEASURED = "This is an expectation, not a measurement: it uses no outcomes."


def _by_sample(subject: Subject, measure: Callable[[Scored], Measure]) -> Iterator[tuple[Sample, Measure]]:
    """Every sample gets a figure, to set beside any measured one, but only the last has a note."""
    if subject.champion.is_ranking:
        raise NotApplicable(ONLY_A_RANKING)
    name, samples = subject.champion.name, list(subject.samples.values())
    for sample in samples:
        scored = sample.scored(name, with_unknown=True)
        found = attempt(measure, scored, model=name, sample=sample.name, n=scored.rows, basis=scored.basis)
        yield sample, found if sample is samples[-1] else replace(found, note=None)


def _promise(name: str, estimate: Estimate) -> str:
    assert estimate.interval
    low, high = map(show, estimate.interval)
    return (
        f"If the PDs are right, expect {name} of {show(estimate.value)}, with a 95% range of {low} to {high}"
    )


@audit_check(
    "model_risk.expected_csmr",
    title="CSMR to expect if the PDs are right",
    purpose="This needs no outcomes. A measured CSMR well above it shows PDs that promise too much.",
    order=70,
)
def expected_csmr(subject: Subject) -> Iterator[Measure]:
    """If each row defaults with its PD, the correlation of outcome and PD is sd(PD) / √(r·(1 − r)), where r
    is the mean PD. The interval is the range in which the measured figure will then fall, if defaults are
    independent. An overconfident model promises more than it delivers, so this cannot validate a model.

    For a sample without outcomes, challengers are compared as if the mean of all models' PDs were right."""
    for sample, found in _by_sample(subject, _expected_csmr):
        waiting = found.status == "measured" and not sample.record.with_outcome
        yield replace(found, tables=list(_under_mean_pd(subject, sample))) if waiting else found


def _expected_csmr(scored: Scored) -> Measure:
    correlation = stats.expected_correlation(scored.prediction, scored.design)
    estimate, rate = csmr(correlation), scored.design.mean(scored.prediction)
    note = (
        f"{_promise('a CSMR', estimate)}, from a correlation of {correlation.value:+.3f} at a default rate "
        f"of {show(rate, 'percent')}. {NOT_MEASURED}"
    )
    return Measure.of(estimate, note=note, details={"correlation": correlation.value, "mean_pd": rate})


def _under_mean_pd(subject: Subject, sample: Sample) -> Iterator[Table]:
    if not subject.challengers:
        return
    draw = draw_of(subject, sample)
    kept = ~np.isnan(sum(draw.prediction(name) for name in subject.models))
    if kept.sum() < 2:
        return
    scores, design = {name: draw.prediction(name)[kept] for name in subject.models}, draw.design[kept]
    pd = np.mean([scores[name] for name, model in subject.models.items() if not model.is_ranking], axis=0)
    rows = []
    for name, score in scores.items():
        correlation = stats.expected_correlation(pd, design, score).value if np.ptp(score) else 0.0
        label = "Champion" if name == subject.champion.name else name
        rows.append([label, correlation, 1 - abs(correlation), stats.expected_auc(pd, design, score).value])
    yield Table(
        title="What to expect of each model if their mean PD is right",
        columns={"Model": "text", "Correlation": "number", "CSMR": "number", "AUC": "number"},
        rows=rows,
        caption=f"Their mean PD is {show(design.mean(pd), 'percent')}. This favours the most central model.",
    )


@audit_check(
    "model_risk.expected_auc",
    title="AUC to expect if the PDs are right",
    purpose="This needs no outcomes. It falls when borrowers grow more alike, even under a sound model.",
    order=71,
)
def expected_auc(subject: Subject) -> Iterator[Measure]:
    """Each row counts as a default with weight PD and as a non-default with weight 1 − PD, and is never
    paired with itself. The interval is the range in which the measured AUC will fall, if the PDs are right
    and defaults are independent."""
    return (found for _, found in _by_sample(subject, _expected_auc))


def _expected_auc(scored: Scored) -> Measure:
    estimate = stats.expected_auc(scored.prediction, scored.design)
    return Measure.of(estimate, note=f"{_promise('an AUC', estimate)}. {NOT_MEASURED}")
