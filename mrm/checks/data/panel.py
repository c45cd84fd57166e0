"""The check on what had to be repaired in a loan panel."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated

from mrm.checks.common.lifetime_study import Period, lifetime_check
from mrm.checks.figures import Figure, Figures
from mrm.checks.measure import Measure

if TYPE_CHECKING:
    from mrm.lifetime.study import Study


class PanelRepairs(Figures):
    rows: Annotated[int, Figure("rows", "count")]
    unplaced: Annotated[int, Figure("rows with no loan or date", "count")]
    duplicates: Annotated[int, Figure("rows that repeat another", "count")]
    conflicts: Annotated[int, Figure("rows that disagree with another", "count")]
    within_period: Annotated[int, Figure("further months within a quarter", "count")]
    after_exit: Annotated[int, Figure("rows after a default or prepayment", "count")]
    carried: Annotated[int, Figure("live rows with no usable balance", "count")]
    gap_rows: Annotated[int, Figure("periods missing within a history", "count")]
    loans: Annotated[int, Figure("loans", "count")]
    late_entry: Annotated[int, Figure("loans that enter late", "count")]
    exit_on_entry: Annotated[int, Figure("exits on a history's first row", "count")]
    censored: Annotated[int, Figure("loans that break off with no outcome", "count")]
    undated: Annotated[int, Figure("loans with no origination date", "count")]
    without_terms: Annotated[int, Figure("loans with no rate or maturity", "count")]
    in_doubt: Annotated[int, Figure("rows in doubt", "count")]
    censored_share: Annotated[float, Figure("share of loans with no outcome", "percent")]
    period: Period
    has_model: Annotated[bool, Figure("a model is examined")]
    has_prepayment: Annotated[bool, Figure("the plan names prepayments")]


@lifetime_check(
    "data.panel",
    title="Loan histories",
    purpose="A hazard is only right if each loan is counted once in each period in which it was at risk.",
    unit="percent",
    order=15,
)
def panel(study: "Study") -> Iterator[Measure[PanelRepairs]]:
    """The share of rows that are in doubt: rows with no loan or date, rows that disagree with another for
    the same loan and month, and live rows with no usable balance. A loan is at risk from the period after
    its first row until its first default or prepayment. A gap of up to 12 months is filled with the last
    known values, once the loan has returned; after a longer one the loan enters anew. A history that breaks
    off with no outcome is censored, which is sound only if the break says nothing about the loan's risk."""
    portfolio = study.portfolio
    found = portfolio.repairs
    figures = PanelRepairs(
        **vars(found),
        in_doubt=found.unplaced + found.conflicts + found.carried,
        censored_share=found.censored / found.loans,
        period=portfolio.panel.calendar.unit,
        has_model=bool(study.fitted),
        has_prepayment=bool(portfolio.keys.prepayment),
    )
    yield Measure(figures.in_doubt / found.rows, n=found.rows, figures=figures)
