"""Whether each table meets its contract."""

from mrm.checks.data.contract import Breaches
from mrm.contracts.breach import Breach
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words
from mrm.units import counted, listed, show


@presents("data.contract")
def contract(found: Found[Breaches]) -> Words:
    figures = found.figures
    rules = f"{figures.rules} rules of {'the inferred contract' if figures.inferred else 'the contract'}"
    if not figures.breaches:
        note = f"The {show(found.n, 'count')} rows from {figures.table} meet all {rules}."
        return Words(note, note)
    breaches = [Breach(tuple(b.columns), b.rule, b.expected, b.count, b.rows) for b in figures.breaches]
    worst = max(breaches, key=lambda breach: breach.count)
    headline = f"The data from {figures.table} breaks {len(breaches)} of the {rules}."
    note = (
        f"{headline} The widest breach is that {listed(worst.columns) or 'the table'} {worst.expected} "
        f"({counted(worst.count, 'row')})."
    )
    listing = table(
        f"Breaches in {figures.table}",
        {"Column": "text", "Rule": "text", "Rows": "count", "First row numbers": "text"},
        [[listed(b.columns) or "Whole table", b.expected, b.count, b.row_numbers] for b in breaches],
    )
    return Words(headline, note, [listing])
