"""Checks on model risk."""

from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import Where, sample_check
from mrm.data.sample import Scored
from mrm.stats import model_risk as stats
from mrm.units import show


@sample_check(
    "model_risk.csmr",
    title="Credit scoring model risk (CSMR)",
    purpose="CSMR is 0 for a model that predicts every outcome and 1 for one that predicts none.",
    order=10,
)
def csmr(scored: Scored, where: Where) -> Measure:
    """One less the absolute correlation of outcome and prediction. It hides a reversed score, is blind to
    the level of PD and moves with the default rate, so the correlation and that rate stand beside it."""
    correlation = stats.pearson(scored.outcome, scored.prediction, scored.design)
    estimate, rate = stats.csmr(correlation), scored.design.mean(scored.outcome)
    note = (
        f"CSMR is {with_interval(estimate)}, from a correlation of {correlation.value:+.3f} at a default "
        f"rate of {show(rate, 'percent')}."
    )
    return Measure.of(estimate, note=note, details={"correlation": correlation.value, "default_rate": rate})
