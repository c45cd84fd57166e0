"""Checks on how well a PD or score separates defaults from other rows."""

from collections.abc import Iterator

import numpy as np

from mrm.checks.measure import Measure, attempt, with_interval
from mrm.checks.registry import Where, adjusted, audit_check, dimensions, sample_check, scored_by
from mrm.checks.subject import Subject
from mrm.data.dimensions import YEAR
from mrm.data.sample import Scored
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.stats import discrimination as stats
from mrm.stats.design import Estimate, Floats, mean_estimate
from mrm.units import show, show_p

DELONG = "DeLong, DeLong and Clarke-Pearson (1988)"


def auc_of(scored: Scored) -> Estimate:
    return stats.auc(scored.outcome, scored.prediction, scored.design, scored.ranking)


def _curve(title: str, x_label: str, x: Floats, y: Floats, caption: str) -> Chart:
    return Chart(
        title=title,
        x_label=x_label,
        y_label="Defaults flagged",
        x_unit="percent",
        y_unit="percent",
        series=[
            Series(x=x.round(5).tolist(), y=y.round(5).tolist()),
            Series(name="Chance", x=[0, 1], y=[0, 1], mark="reference"),
        ],
        overlay=True,
        caption=caption,
    )


@sample_check(
    "discrimination.auc",
    title="Area under the ROC curve (AUC)",
    purpose="AUC is the chance that a default is ranked riskier than a non-default; 0.5 is a coin toss.",
    source=DELONG,
    order=10,
)
def auc(scored: Scored, where: Where) -> Measure:
    """The share of all pairs of one default and one non-default in which the default has the riskier score,
    with ties counted as a half. The 95% interval uses DeLong's variance, made robust where a borrower has
    several rows or rows are weighted. The p-value tests whether the ranking is better than chance."""
    estimate = auc_of(scored)
    note = f"AUC is {with_interval(estimate)}."
    if not where.is_whole:
        return Measure.of(estimate, note=note)
    everyone, others, defaults = stats.curves(scored.ranking)
    caught = show(float(np.interp(0.2, everyone, defaults)), "percent")
    charts = [
        _curve(
            "ROC curve",
            "Non-defaults flagged",
            others,
            defaults,
            "The further a curve bows above the diagonal, the better the ranking.",
        ),
        _curve(
            "Cumulative accuracy profile (CAP)",
            "Portfolio flagged, riskiest first",
            everyone,
            defaults,
            "The curve shows the share of defaults caught by flagging the riskiest part of the book.",
        ),
    ]
    return Measure.of(estimate, note=f"{note} The riskiest fifth holds {caught} of defaults.", charts=charts)


@sample_check(
    "discrimination.gini",
    title="Gini coefficient",
    purpose="The Gini coefficient, or accuracy ratio, rescales AUC so that 0 is chance and 1 is perfect.",
    source="BCBS Working Paper 14 (2005)",
    order=11,
)
def gini(scored: Scored, where: Where) -> Measure:
    """Twice the AUC, less one. The interval is that of the AUC on the same scale."""
    area = auc_of(scored)
    assert area.interval is not None
    estimate = Estimate(2 * area.value - 1, (2 * area.interval[0] - 1, 2 * area.interval[1] - 1))
    return Measure.of(estimate, note=f"The Gini coefficient is {with_interval(estimate)}.")


@sample_check(
    "discrimination.ks",
    title="Kolmogorov-Smirnov (KS)",
    purpose="KS is the widest gap between the shares of defaults and of non-defaults that one cut-off flags.",
    order=12,
)
def ks(scored: Scored, where: Where) -> Measure:
    """The greatest absolute difference between the cumulative score distributions of defaults and
    non-defaults. The interval is that of the difference at the best cut-off, and the p-value comes from
    Kolmogorov's limiting distribution. Choosing the best cut-off flatters KS in small samples."""
    estimate = stats.ks(scored.outcome, scored.prediction, scored.design, scored.ranking)
    return Measure.of(estimate, note=f"KS is {with_interval(estimate)}.")


@sample_check(
    "discrimination.accuracy",
    title="Accuracy at the cut-off",
    purpose="Accuracy is the share of rows on the right side of the cut-off. Rare defaults flatter it.",
    unit="percent",
    order=20,
    needs_estimates=True,
)
def accuracy(scored: Scored, where: Where) -> Measure:
    """A row is flagged when its PD is above the plan's cut-off, by default 0.2. Accuracy is the share of
    rows that are either flagged defaults or unflagged non-defaults. It stands beside the accuracy of
    flagging no row at all."""
    cut_off = where.subject.plan.cut_off or 0.2
    right = (scored.prediction > cut_off) == (scored.outcome == 1)
    estimate = mean_estimate(right.astype(float), scored.design, (0, 1))
    counts = stats.confusion(scored.outcome, scored.prediction, cut_off, scored.design)
    flag_none = counts[0].sum() / counts.sum()
    table = Table(
        title=f"Decisions at a PD of {show(cut_off, 'percent')}",
        columns={"Outcome": "text", "Not flagged": "count", "Flagged": "count", "Share flagged": "percent"},
        rows=[
            [label, *row.tolist(), row[1] / row.sum() if row.sum() else None]
            for label, row in zip(("No default", "Default"), counts, strict=True)
        ],
    )
    note = (
        f"At a cut-off of {show(cut_off, 'percent')}, accuracy is {show(estimate.value, 'percent')}. "
        f"Flagging no row would give {show(flag_none, 'percent')}."
    )
    return Measure.of(estimate, note=note, tables=[table], details={"cut_off": cut_off, "confusion": counts})


@audit_check(
    "discrimination.gini_fall",
    title="Fall in Gini from development",
    purpose="A fall on the test sample points to overfitting; a further fall out of time points to change.",
    unit="percent",
    source=DELONG,
    order=30,
)
def gini_fall(subject: Subject) -> Iterator[Measure]:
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


def _gini_fall(development: Scored | None, later: Scored) -> Measure:
    if development is None:
        raise NotComputable("The segment does not occur in the development sample.")
    before, after = auc_of(development), auc_of(later)
    if before.value <= 0.5:
        raise NotComputable("The development sample shows no discrimination to fall from.")
    fall, scale = stats.fall(before, after), before.value - 0.5
    assert fall.interval is not None and fall.p_value is not None
    note = (
        f"Gini {'falls' if fall.value > 0 else 'rises'} by {show(abs(fall.value) / scale, 'percent')}, from "
        f"{show(2 * before.value - 1)} in development to {show(2 * after.value - 1)}"
        + (f" ({show_p(fall.p_value)})." if fall.value > 0 else ".")
    )
    interval = (fall.interval[0] / scale, fall.interval[1] / scale)
    details = {"auc_development": before.value, "auc": after.value, "auc_fall": fall.value}
    basis = later.basis or development.basis
    return Measure(fall.value / scale, interval, fall.p_value, later.rows, note, details, basis=basis)
