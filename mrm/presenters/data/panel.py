"""What had to be repaired in a loan panel."""

from mrm.checks.data.panel import PanelRepairs
from mrm.checks.figures import declared_by
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import capitalised, counted, show

_TREATMENTS = {
    "unplaced": "Left out",
    "duplicates": "Counted once",
    "conflicts": "An exit wins, then the latest row",
    "within_period": "An exit wins, then the latest row",
    "after_exit": "Left out; cures are not modelled",
    "carried": "The last known balance; zero if negative",
    "gap_rows": "At risk, with the last known values",
    "late_entry": "At risk only after entry",
    "exit_on_entry": "Left out, since the loan was never seen live",
    "censored": "Censored",
}
_FOR_A_MODEL = {"undated": "Taken as new at entry", "without_terms": "The median of the book"}


@presents("data.panel")
def panel(found: Found[PanelRepairs]) -> Words:
    repairs, declared = found.figures, declared_by(PanelRepairs)
    censored = f"{show(repairs.censored_share, 'percent')} of the loans break off with no outcome"
    note = sentences(
        f"The panel follows {counted(repairs.loans, 'loan')} by {repairs.period}.",
        f"Of its {show(repairs.rows, 'count')} rows, {show(repairs.in_doubt, 'count')} are in doubt, "
        f"and {censored}.",
        not repairs.has_prepayment
        and "The plan names no 'prepayment' column, so no loan is expected to repay early.",
    )
    needed = table(
        "What the panel needed",
        {"Found": "text", "Number": "count", "Treatment": "text"},
        [
            [capitalised(declared[name].label), number, treatment]
            for name, treatment in (_TREATMENTS | (_FOR_A_MODEL if repairs.has_model else {})).items()
            if (number := getattr(repairs, name))
        ],
    )
    headline = f"In the loan panel, {show(found.value, 'percent')} of the rows are in doubt, and {censored}."
    return Words(headline, note, [needed])
