"""Checks on how well a PD or score separates defaults from other rows."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from mrm.checks.figures import Figure, Figures
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import Where, adjusted, audit_check, dimensions, sample_check, scored_by
from mrm.checks.subject import Subject
from mrm.data.dimensions import YEAR
from mrm.data.sample import Scored
from mrm.errors import NotApplicable, NotComputable
from mrm.stats import discrimination as stats
from mrm.stats.design import Estimate, mean_estimate

DELONG = "DeLong, DeLong and Clarke-Pearson (1988)"


def auc_of(scored: Scored) -> Estimate:
    return stats.auc(scored.outcome, scored.prediction, scored.design, scored.ranking)


class Curves(Figures):
    """The ROC curve and the CAP, as the shares that each cut-off flags."""

    caught_by_fifth: Annotated[float | None, Figure("share of defaults in the riskiest fifth", "percent")]
    all_flagged: Annotated[list[float], Figure("portfolio flagged", "percent")]
    others_flagged: Annotated[list[float], Figure("non-defaults flagged", "percent")]
    defaults_flagged: Annotated[list[float], Figure("defaults flagged", "percent")]


@sample_check(
    "discrimination.auc",
    title="Area under the ROC curve (AUC)",
    purpose="AUC is the chance that a default is ranked riskier than a non-default; 0.5 is a coin toss.",
    source=DELONG,
    order=10,
)
def auc(scored: Scored, where: Where) -> Measure[Curves]:
    """The share of all pairs of one default and one non-default in which the default has the riskier score,
    with ties counted as a half. The 95% interval uses DeLong's variance, made robust where a borrower has
    several rows or rows are weighted. The p-value tests whether the ranking is better than chance."""
    estimate = auc_of(scored)
    if not where.is_whole:
        return Measure.of(estimate, Curves(None, [], [], []))
    everyone, _, defaults = curves = stats.curves(scored.ranking)
    drawn: list[list[float]] = [shares.round(5).tolist() if where.in_detail else [] for shares in curves]
    return Measure.of(estimate, Curves(float(np.interp(0.2, everyone, defaults)), *drawn))


@sample_check(
    "discrimination.gini",
    title="Gini coefficient",
    purpose="The Gini coefficient, or accuracy ratio, rescales AUC so that 0 is chance and 1 is perfect.",
    source="BCBS Working Paper 14 (2005)",
    order=11,
)
def gini(scored: Scored, where: Where) -> Measure[Figures]:
    """Twice the AUC, less one. The interval is that of the AUC on the same scale."""
    area = auc_of(scored)
    assert area.interval is not None
    return Measure(2 * area.value - 1, (2 * area.interval[0] - 1, 2 * area.interval[1] - 1))


@sample_check(
    "discrimination.ks",
    title="Kolmogorov-Smirnov (KS)",
    purpose="KS is the widest gap between the shares of defaults and of non-defaults that one cut-off flags.",
    order=12,
)
def ks(scored: Scored, where: Where) -> Measure[Figures]:
    """The greatest absolute difference between the cumulative score distributions of defaults and
    non-defaults. The interval is that of the difference at the best cut-off, and the p-value comes from
    Kolmogorov's limiting distribution. Choosing the best cut-off flatters KS in small samples."""
    return Measure.of(stats.ks(scored.outcome, scored.prediction, scored.design, scored.ranking))


class CutOff(Figures):
    cut_off: Annotated[float, Figure("cut-off", "percent")]
    confusion: Annotated[list[list[float]], Figure("rows by outcome and decision", "count")]
    flagging_none: Annotated[float, Figure("accuracy of flagging no row", "percent")]


@sample_check(
    "discrimination.accuracy",
    title="Accuracy at the cut-off",
    purpose="Accuracy is the share of rows on the right side of the cut-off. Rare defaults flatter it.",
    unit="percent",
    order=20,
    needs_estimates=True,
)
def accuracy(scored: Scored, where: Where) -> Measure[CutOff]:
    """A row is flagged when its PD is above the plan's cut-off, by default 0.2. Accuracy is the share of
    rows that are either flagged defaults or unflagged non-defaults. It stands beside the accuracy of
    flagging no row at all."""
    cut_off = where.subject.plan.cut_off or 0.2
    right = (scored.prediction > cut_off) == (scored.outcome == 1)
    estimate = mean_estimate(right.astype(float), scored.design, (0, 1))
    counts = stats.confusion(scored.outcome, scored.prediction, cut_off, scored.design)
    return Measure.of(estimate, CutOff(cut_off, counts.tolist(), counts[0].sum() / counts.sum()))


class GiniFall(Figures):
    auc_development: Annotated[float, Figure("AUC in development")]
    auc: Annotated[float, Figure("AUC")]
    auc_fall: Annotated[float, Figure("fall in AUC")]


@audit_check(
    "discrimination.gini_fall",
    title="Fall in Gini from development",
    purpose="A fall on the test sample points to overfitting; a further fall out of time points to change.",
    unit="percent",
    source=DELONG,
    order=30,
)
def gini_fall(subject: Subject) -> Iterator[Measure[GiniFall]]:
    """The development sample's Gini less the later sample's, as a share of the former. The interval and the
    one-sided p-value use the DeLong variances of both samples, taken as independent. A segment is compared
    with the same segment in development, and a year with the whole development sample."""
    development, name = subject.development, subject.champion.name
    if not subject.held_out:
        raise NotApplicable("There is no test or out-of-time sample.")
    whole = development.scored(name)
    for sample in subject.held_out:
        at = {"model": name, "sample": sample.name}
        yield from adjusted([attempt(_gini_fall, whole, sample.scored(name), **at)])
        for by in dimensions(subject, sample):
            before = None if by == YEAR else scored_by(subject, development, name, by)
            yield from adjusted(
                [
                    attempt(_gini_fall, whole if before is None else before.get(k), s, segment={by: k}, **at)
                    for k, s in scored_by(subject, sample, name, by).items()
                ]
            )


def _gini_fall(development: Scored | None, later: Scored) -> Measure[GiniFall]:
    if development is None:
        raise NotComputable("The segment does not occur in the development sample.")
    before, after = auc_of(development), auc_of(later)
    if before.value <= 0.5:
        raise NotComputable("The development sample shows no discrimination to fall from.")
    fall, scale = stats.fall(before, after), before.value - 0.5
    assert fall.interval is not None and fall.p_value is not None
    interval = (fall.interval[0] / scale, fall.interval[1] / scale)
    figures, basis = GiniFall(before.value, after.value, fall.value), later.basis or development.basis
    return Measure(fall.value / scale, interval, fall.p_value, later.rows, figures=figures, basis=basis)
