"""Estimates of EAD that lie below what was owed already."""

from mrm.checks.integrity.below_drawn import BelowDrawn
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences
from mrm.units import listed, show


@presents("integrity.below_drawn")
def below_drawn(found: Found[BelowDrawn]) -> Words:
    figures, name = found.figures, listed(found.figures.columns)
    headline = f"{show(found.value, 'percent')} of the estimates lie below the amount in column {name}."
    note = sentences(
        headline,
        f"Of the realised exposures, {show(figures.realised_below, 'percent')} do.",
        not figures.is_named and "The plan does not name it as 'drawn', so no CCF was tested.",
    )
    return Words(headline, note)
