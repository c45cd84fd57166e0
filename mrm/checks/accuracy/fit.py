"""Checks on how close each estimate comes to what was realised."""

import numpy as np

from mrm.checks.common.loss_terms import class_labels, deciles, on_implied_ccf, require_enough, terms_of
from mrm.checks.measure import Measure, with_interval
from mrm.checks.registry import Where, sample_check
from mrm.data.sample import Scored
from mrm.evidence import Chart, Series
from mrm.plan.fields import LOSS_KINDS
from mrm.stats import accuracy as stats
from mrm.stats import model_risk, rank_correlation
from mrm.stats.loss_ranking import TWELVE_SEGMENTS
from mrm.units import Unit, show


@sample_check(
    "accuracy.mae",
    title="Mean absolute error (MAE)",
    purpose="MAE is how far an estimate lies from the realised value, on average.",
    kinds=LOSS_KINDS,
    order=10,
    needs_estimates=True,
)
def mae(scored: Scored, where: Where) -> Measure:
    """The mean over facilities of the distance between the realised and the estimated value, each facility
    counting once whatever its exposure. It stands beside the MAE of giving all the sample's mean."""
    estimate, terms = stats.mae(scored.outcome, scored.prediction, scored.design), terms_of(where.subject)
    naive = scored.design.mean(np.abs(scored.outcome - scored.design.mean(scored.outcome)))
    note = (
        f"An estimate of {terms.name} misses by {terms.show_gap(estimate.value)} on average. The sample's "
        f"mean, given to all, would miss by {terms.show_gap(naive)}."
    )
    charts = [_distribution(scored, where)] if where.is_whole else []
    return Measure.of(estimate, note=note, details={"benchmark": naive}, charts=charts)


def _distribution(scored: Scored, where: Where) -> Chart:
    terms, design = terms_of(where.subject), scored.design
    scale = TWELVE_SEGMENTS if terms.is_ratio else deciles(scored.outcome, scored)
    shares = {
        name: np.bincount(scale.assign(values), design.mass, scale.size) / design.total
        for name, values in (("Realised", scored.outcome), ("Estimated", scored.prediction))
    }
    labels = class_labels(scale, terms)
    return Chart(
        title=f"Realised and estimated {terms.name}",
        y_label="Share of facilities",
        y_unit="percent",
        series=[Series(name=name, x=labels, y=held.tolist(), mark="bars") for name, held in shares.items()],
        wide=True,
        caption="Estimates are averages, so even a sound model's lie closer together than realised values.",
    )


@sample_check(
    "accuracy.rmse",
    title="Root mean squared error (RMSE)",
    purpose="RMSE weighs large misses more than MAE does.",
    kinds=LOSS_KINDS,
    order=11,
    needs_estimates=True,
)
def rmse(scored: Scored, where: Where) -> Measure:
    """The root of the mean of (realised − estimated)². The interval is the root of that mean's interval."""
    estimate = stats.rmse(scored.outcome, scored.prediction, scored.design)
    unit: Unit = "amount" if terms_of(where.subject).unit == "amount" else "number"
    naive = scored.design.mean(np.square(scored.outcome - scored.design.mean(scored.outcome))) ** 0.5
    note = f"RMSE is {with_interval(estimate, unit)}, against {show(naive, unit)} for the sample's mean."
    return Measure.of(estimate, note=note, details={"benchmark": naive})


@sample_check(
    "accuracy.r2",
    title="Explained variance (R²)",
    purpose="R² is 1 for exact estimates, 0 for the sample's own mean, and negative for anything worse.",
    kinds=LOSS_KINDS,
    order=12,
    needs_estimates=True,
)
def r2(scored: Scored, where: Where) -> Measure:
    """One less the mean squared error over the variance of the realised values in the same rows. A bias in
    either direction lowers it, so it is not the squared correlation. The interval is by the delta method."""
    require_enough(scored, where)
    design = scored.design
    estimate = stats.r2(scored.outcome, scored.prediction, design)
    gaps = scored.outcome - scored.prediction
    squared = design.mean(np.square(gaps))
    from_bias = design.mean(gaps) ** 2 / squared if squared else 0.0
    note = f"R² is {with_interval(estimate)}."
    if estimate.value < 0:
        note += (
            " The sample's own mean would have been closer than the model. A wrong level accounts for "
            f"{show(from_bias, 'percent')} of the squared error."
        )
    else:
        note += on_implied_ccf(lambda ccf: stats.r2(ccf.outcome, ccf.prediction, ccf.design).value, where)
    return Measure.of(estimate, note=note, details={"share_from_bias": from_bias})


@sample_check(
    "accuracy.pearson",
    title="Pearson's correlation",
    purpose="This shows how closely realised values follow the estimates along a straight line.",
    kinds=LOSS_KINDS,
    order=20,
)
def pearson(scored: Scored, where: Where) -> Measure:
    """The covariance of realised and estimated values over the product of their standard deviations. The
    interval comes from the influence function, on Fisher's scale, so it does not assume normal data."""
    require_enough(scored, where)
    estimate = model_risk.pearson(scored.outcome, scored.prediction, scored.design)
    return Measure.of(estimate, note=f"Pearson's correlation is {with_interval(estimate)}.")


@sample_check(
    "accuracy.spearman",
    title="Spearman's correlation",
    purpose="This is the correlation of ranks, which a few extreme losses cannot dominate.",
    kinds=LOSS_KINDS,
    order=21,
)
def spearman(scored: Scored, where: Where) -> Measure:
    """Pearson's correlation of the ranks, with tied values sharing their middle rank. The interval comes
    from the influence function, and allows for the ranks being estimated."""
    require_enough(scored, where)
    estimate = rank_correlation.spearman(scored.outcome, scored.prediction, scored.design)
    return Measure.of(estimate, note=f"Spearman's correlation is {with_interval(estimate)}.")


@sample_check(
    "accuracy.kendall",
    title="Kendall's tau",
    purpose="Tau is the share of pairs of facilities in the right order, less the share in the wrong one.",
    kinds=LOSS_KINDS,
    order=22,
)
def kendall(scored: Scored, where: Where) -> Measure:
    """Tau-b: concordant less discordant pairs, over the geometric mean of the numbers of pairs not tied on
    the estimate and not tied on the realised value. The interval comes from the influence function."""
    require_enough(scored, where)
    estimate = rank_correlation.kendall(scored.outcome, scored.prediction, scored.design)
    return Measure.of(estimate, note=f"Kendall's tau is {with_interval(estimate)}.")
