"""The check on what had to be repaired in a loan panel."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from mrm.checks.common.lifetime_study import lifetime_check
from mrm.checks.measure import Measure
from mrm.evidence import Table
from mrm.units import counted, show

if TYPE_CHECKING:
    from mrm.lifetime.study import Study


@lifetime_check(
    "data.panel",
    title="Loan histories",
    purpose="A hazard is only right if each loan is counted once in each period in which it was at risk.",
    unit="percent",
    order=15,
)
def panel(study: "Study") -> Iterator[Measure]:
    """The share of rows that are in doubt: rows with no loan or date, rows that disagree with another for
    the same loan and month, and live rows with no usable balance. A loan is at risk from the period after
    its first row until its first default or prepayment. A gap of up to 12 months is filled with the last
    known values, once the loan has returned; after a longer one the loan enters anew. A history that breaks
    off with no outcome is censored, which is sound only if the break says nothing about the loan's risk."""
    portfolio = study.portfolio
    found, calendar = portfolio.repairs, portfolio.panel.calendar
    rows = [
        ("Rows with no loan or date", found.unplaced, "Left out"),
        ("Rows that repeat another", found.duplicates, "Counted once"),
        ("Rows that disagree with another", found.conflicts, "An exit wins, then the latest row"),
        ("Further months within a quarter", found.within_period, "An exit wins, then the latest row"),
        ("Rows after a default or prepayment", found.after_exit, "Left out; cures are not modelled"),
        ("Live rows with no usable balance", found.carried, "The last known balance; zero if negative"),
        ("Periods missing within a history", found.gap_rows, "At risk, with the last known values"),
        ("Loans that enter late", found.late_entry, "At risk only after entry"),
        (
            "Exits on a history's first row",
            found.exit_on_entry,
            "Left out, since the loan was never seen live",
        ),
        ("Loans that break off with no outcome", found.censored, "Censored"),
    ]
    if study.fitted:
        rows += [
            ("Loans with no origination date", found.undated, "Taken as new at entry"),
            ("Loans with no rate or maturity", found.without_terms, "The median of the book"),
        ]
    doubtful, censored = found.unplaced + found.conflicts + found.carried, found.censored / found.loans
    note = (
        f"The panel follows {counted(found.loans, 'loan')} by {calendar.unit}. Of its {found.rows:,} rows, "
        f"{doubtful:,} are in doubt, and {show(censored, 'percent')} of the loans break off with no outcome."
    )
    if not portfolio.keys.prepayment:
        note += " The plan names no 'prepayment' column, so no loan is expected to repay early."
    table = Table(
        title="What the panel needed",
        columns={"Found": "text", "Number": "count", "Treatment": "text"},
        rows=[list(row) for row in rows if row[1]],
    )
    yield Measure(
        doubtful / found.rows,
        n=found.rows,
        note=note,
        tables=[table],
        details=vars(found) | {"censored_share": censored},
    )
