"""Borrowers that recur while the plan takes every row for a new one."""

from mrm.checks.integrity.unnamed_borrowers import UnnamedBorrowers
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, listed, show

_WORTH_SAYING = 1.5


@presents("integrity.unnamed_borrowers")
def unnamed_borrowers(found: Found[UnnamedBorrowers]) -> Words:
    figures = found.figures
    if found.value < _WORTH_SAYING:
        note = "No column that is named as an id shows the same defaults in several rows."
        return Words(note, note)
    headline = (
        f"Grouped by {listed(figures.columns)}, the {counted(figures.defaults, 'held-out default')} are "
        f"worth only {show(figures.worth, 'count')}."
    )
    return Words(headline, f"{headline} The tests take every row for a borrower of its own.")
