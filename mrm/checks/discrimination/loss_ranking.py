"""Checks on whether facilities with higher estimates do lose, or draw, more."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrm.checks.common.loss_terms import as_ratios, class_labels, classed, require_enough
from mrm.checks.common.sources import ECB
from mrm.checks.measure import Measure, attempt, with_interval
from mrm.checks.registry import Where, audit_check, sample_check
from mrm.checks.subject import Subject
from mrm.data.sample import Scored
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Chart, Series
from mrm.plan.fields import LOSS_KINDS
from mrm.stats import loss_ranking as stats
from mrm.stats.design import Estimate
from mrm.stats.discrimination import fall
from mrm.units import show, show_p


@sample_check(
    "discrimination.gauc",
    title="Generalised AUC",
    purpose="Generalised AUC is 0.5 if higher estimates tell nothing of higher outcomes, and 1 at best.",
    source=f"{ECB}, annex 2",
    kinds=LOSS_KINDS,
    order=10,
)
def gauc(scored: Scored, where: Where) -> Measure:
    """(Somers' D + 1) / 2 on a table whose rows are classes of the estimate and whose columns are classes of
    the realised value. D counts the pairs in different rows. The classes are the ECB's twelve segments. With
    at most 20 grades that each have one estimate, realised values are cut at those estimates instead. The
    standard deviation is the ECB's, made robust where borrowers recur or rows are weighted. The p-value tests
    whether the ranking is better than chance.

    An estimate of EAD is ranked as the CCF that it implies. Amounts with no limits, and scores that are only
    a ranking, are put in tenths."""
    scored, scale, terms = classed(scored, where)
    estimate = stats.gauc(scored.outcome, scored.prediction, scored.design, scale)
    details = {"somers_d": 2 * estimate.value - 1, "standard_deviation": estimate.standard_error}
    note = f"Generalised AUC of {terms.name} is {with_interval(estimate)}."
    found = Measure.of(estimate, n=scored.rows, note=note, details=details, basis=scored.basis)
    if not where.is_whole:
        return found
    table = scale.table(scale.cells(scored.outcome, scored.prediction), scored.design)
    labels = class_labels(scale, terms)
    rows = [f"tenth {k + 1}" for k in range(scale.size)] if where.model.is_ranking else labels
    chart = Chart(
        title="Realised class for each class of estimate",
        x_label=f"Realised {terms.name}",
        y_label="Estimate",
        y_unit="count",
        series=[Series(name=k, x=labels, y=r.tolist()) for k, r in zip(rows, table, strict=True) if r.sum()],
        layout="heat_map",
        caption="Numbers of facilities. In a good ranking the dark cells move right as the estimate rises.",
    )
    return replace(found, charts=[chart], details=details | {"table": table})


@audit_check(
    "discrimination.gauc_fall",
    title="Fall in generalised AUC",
    purpose="A fall shows that the model ranks less well than when it was built or first validated.",
    source=f"{ECB}, sections 2.6.3.1 and 2.9.4.1",
    kinds=LOSS_KINDS,
    order=20,
)
def gauc_fall(subject: Subject) -> Iterator[Measure]:
    """The initial generalised AUC less the current one. S is that over the current sample's standard
    deviation, and p = 1 − Φ(S). The initial value is the plan's, or else the development sample's.

    The ECB's test takes the initial value as a constant, and so rejects too often when it comes from a
    sample. The interval, and a second p-value that the policy uses, then allow for both samples."""
    stated = subject.plan.initial_validation and subject.plan.initial_validation.gauc
    if not stated and "development" not in subject.samples:
        raise NotApplicable("There is neither a development sample nor a gAUC under 'initial_validation'.")
    if not subject.held_out:
        raise NotApplicable("There is no test or out-of-time sample.")
    for sample in subject.held_out:
        where = Where(subject, subject.champion, sample)
        yield attempt(_gauc_fall, where, stated, model=where.model.name, sample=sample.name)


def _gauc_at(where: Where) -> tuple[Estimate, Scored]:
    scored, scale, _ = classed(where.sample.scored(where.model.name), where)
    return stats.gauc(scored.outcome, scored.prediction, scored.design, scale), scored


def _gauc_fall(where: Where, stated: float | None) -> Measure:
    before = Estimate(stated) if stated else _gauc_at(replace(where, sample=where.subject.development))[0]
    after, scored = _gauc_at(where)
    test, both = stats.gauc_test(before.value, after), fall(before, after)
    assert test.p_value is not None and test.standard_error and both.p_value is not None
    origin = "at the initial validation" if stated else "in development"
    note = f"Generalised AUC is {show(after.value)}, against {show(before.value)} {origin}"
    if test.value > 0:
        note += f" ({show_p(test.p_value)}"
        note += ")" if stated else f"; allowing for chance in both samples, {show_p(both.p_value)})"
    details = {
        "initial": before.value,
        "current": after.value,
        "s": test.value / test.standard_error,
        "p_both_samples": both.p_value,
        "relative_fall": test.value / (before.value - 0.5) if before.value > 0.5 else None,
    }
    return Measure(
        test.value, both.interval, test.p_value, scored.rows, note + ".", details, basis=scored.basis
    )


@sample_check(
    "discrimination.clar",
    title="Cumulative LGD accuracy ratio (CLAR)",
    purpose="CLAR is 1 when no facility falls below its estimated class. Even a reversal can score 0.5.",
    source="Kazianka, Morgenbesser and Nowak (2021)",
    kinds=["lgd"],
    order=30,
    needs_estimates=True,
)
def clar(scored: Scored, where: Where) -> Measure:
    """Estimated and realised values are put on the classes of the generalised AUC. From the highest class
    down, the curve sets the share of facilities with both values in that class or above against the share
    with the estimate there. CLAR is twice the area under it. Understated estimates raise it, so it must be
    read with the t-test."""
    scored, scale, _ = classed(scored, where)
    estimate = stats.clar(scored.outcome, scored.prediction, scored.design, scale)
    return Measure.of(estimate, note=f"CLAR is {with_interval(estimate)}.")


@sample_check(
    "discrimination.loss_capture",
    title="Loss capture ratio",
    purpose="This is how well the highest estimates capture the highest outcomes: 0 is chance, 1 is perfect.",
    kinds=LOSS_KINDS,
    order=40,
)
def loss_capture(scored: Scored, where: Where) -> Measure:
    """Facilities are sorted by falling estimate, and equal estimates form one step. The curve sets the share
    of the realised total against the share of facilities. The ratio is its area above the diagonal, over that
    of sorting by the realised value. For LGD with exposures it is also given with both axes weighted by
    exposure. An estimate of EAD is ranked as the CCF that it implies, where the plan gives limits."""
    scored, terms = as_ratios(scored, where)
    require_enough(scored, where)
    design = scored.design
    estimate = stats.loss_capture(scored.outcome, scored.prediction, design)
    note, by_exposure = f"The loss capture ratio is {with_interval(estimate)}.", None
    if scored.exposure is not None and terms.name == "LGD" and where.is_whole:
        weight = np.fmax(scored.exposure, 0) * (1 if design.weight is None else design.weight)
        try:
            by_exposure = stats.loss_capture(
                scored.outcome, scored.prediction, replace(design, weight=weight)
            )
            note += f" Weighted by exposure it is {show(by_exposure.value)}."
        except NotComputable:
            pass
    details = {"exposure_weighted": by_exposure and by_exposure.value}
    charts = (
        [_capture_chart(scored, terms.name)] if where.is_whole and design.mean(scored.outcome) > 0 else []
    )
    return Measure.of(estimate, n=scored.rows, note=note, details=details, charts=charts, basis=scored.basis)


def _capture_chart(scored: Scored, name: str) -> Chart:
    x = np.linspace(0, 1, 51)
    model, ideal = (
        stats.capture_curve(scored.outcome, order, scored.design, x).round(5).tolist()
        for order in (scored.prediction, scored.outcome)
    )
    return Chart(
        title="Loss capture curve",
        x_label="Facilities, highest estimate first",
        y_label=f"Share of realised {name}",
        x_unit="percent",
        y_unit="percent",
        series=[
            Series(name="Model", x=x.tolist(), y=model),
            Series(name="Ideal", x=x.tolist(), y=ideal),
            Series(name="Chance", x=[0, 1], y=[0, 1], mark="reference"),
        ],
        wide=True,
        caption=f"The fifth of facilities with the highest estimates holds {show(model[10], 'percent')}.",
    )
