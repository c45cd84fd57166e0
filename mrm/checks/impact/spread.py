"""The spread that each grade must earn to cover its losses."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrm.checks.common.book import Book, book_at, has_risk_weights
from mrm.checks.common.drawn_rows import tested_places
from mrm.checks.common.grading import in_grade_order
from mrm.checks.impact.totals import assuming
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import Where, audit_check, scored_by
from mrm.checks.subject import Subject
from mrm.data.dimensions import GRADE
from mrm.errors import NotComputable
from mrm.evidence import Table
from mrm.stats import impact as stats
from mrm.stats.binning import bin_of, quantile_edges
from mrm.units import Unit, show

_COLUMNS: dict[str, tuple[str, Unit]] = {
    "exposure": ("Exposure", "amount"),
    "pd": ("PD", "percent"),
    "expected_loss": ("Expected loss", "amount"),
    "realised_loss": ("Realised loss", "amount"),
    "spread": ("Spread as estimated", "percent"),
    "realised_spread": ("Spread as realised", "percent"),
    "risk_weight": ("Risk weight", "percent"),
}


@audit_check(
    "impact.risk_spread",
    title="Risk spread",
    purpose="The risk spread is the part of the interest rate that pays for expected losses.",
    unit="percent",
    order=30,
)
def risk_spread(subject: Subject) -> Iterator[Measure]:
    """With L the loss as a share of exposure, the spread is L / (1 − L): the margin on what is repaid that
    makes up for what is not. It covers the whole horizon of the target, so it is a yearly rate only for a
    12-month PD. It is given for each grade or, where there are none, for each tenth of the rows by PD."""
    for where in tested_places(subject):
        at = {"model": where.model.name, "sample": where.sample.name}
        whole = attempt(_spread_at, where, **at)
        if whole.status != "measured":
            yield whole
            continue
        parts = list(_grades(where) if GRADE in where.sample.dimensions else _tenths(where))
        if where.sample is subject.headline:
            whole = replace(whole, tables=[_table(parts, whole)])
        else:
            whole = replace(whole, note=None)
        yield from [
            whole,
            *(replace(part, model=where.model.name, sample=where.sample.name) for part in parts),
        ]


def _spread_at(where: Where) -> Measure:
    name, sample = where.model.name, where.sample
    scored = (
        scored_by(where.subject, sample, name, where.by)[where.label or ""]
        if where.by
        else sample.scored(name)
    )
    return _spread(book_at(scored, where))


def _grades(where: Where) -> Iterator[Measure]:
    parts = in_grade_order(where.subject, scored_by(where.subject, where.sample, where.model.name, GRADE))
    for grade in (grade for grade, part in parts.items() if part.rows):
        yield attempt(_spread_at, replace(where, by=GRADE, label=grade), segment={GRADE: grade})


def _tenths(where: Where) -> Iterator[Measure]:
    book = book_at(where.sample.scored(where.model.name), where)
    pd = book.scored.prediction
    band = bin_of(quantile_edges(pd, book.scored.design.mass), pd)
    for number, held in enumerate(np.flatnonzero(np.bincount(band)), start=1):
        yield attempt(_spread, book[band == held], segment={"band of PD": number})


def _spread(book: Book) -> Measure:
    exposure, scored = book.total(book.exposure), book.scored
    if exposure <= 0:
        raise NotComputable("There is no exposure.")
    expected, realised = (book.total(book.loss_on_default * v) for v in (scored.prediction, scored.outcome))
    spread, realised_spread = (stats.risk_spread(loss / exposure) for loss in (expected, realised))
    if spread is None:
        raise NotComputable("The whole exposure is expected to be lost.")
    weighted = has_risk_weights(book.plan)
    amounts = {"exposure": exposure, "expected_loss": expected, "realised_loss": realised}
    details = {
        **(amounts if book.in_money else dict.fromkeys(amounts)),
        "pd": scored.design.mean(scored.prediction),
        "spread": spread,
        "realised_spread": realised_spread,
        "risk_weight": book.total(book.exposure * book.risk_weights(scored.prediction)) / exposure
        if weighted
        else None,
    }
    months = book.plan.window_months
    span = "a year" if months == 12 else f"over {months} months" if months else "over the target's horizon"
    note = (
        f"The PDs call for a spread of {show(spread, 'percent')} {span}, and the defaults that followed for "
        f"{show(realised_spread, 'percent')}{assuming(book)}."
    )
    return Measure(spread, n=scored.rows, note=note, details=details, basis=scored.basis)


def _table(parts: list[Measure], whole: Measure) -> Table:
    by = next((name for part in parts for name in part.segment or {}), GRADE)
    keys = [key for key in _COLUMNS if whole.details[key] is not None]
    labelled = [*(((part.segment or {})[by], part) for part in parts), ("All", whole)]
    return Table(
        title=f"Loss and spread by {by}",
        columns={by[0].upper() + by[1:]: "text", **dict(_COLUMNS[key] for key in keys)},
        rows=[[label, *(part.details.get(key) for key in keys)] for label, part in labelled],
        caption="Where the realised spread is higher, a price set on the PDs did not cover the losses.",
    )
