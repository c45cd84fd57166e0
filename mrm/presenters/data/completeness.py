"""Rows that cannot be tested."""

from mrm.checks.data.completeness import Completeness
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, show


@presents("data.completeness")
def completeness(found: Found[Completeness]) -> Words:
    figures, aside = found.figures, show(found.figures.set_aside, "count")
    headline = note = "Every row has an outcome and a prediction."
    if figures.untested:
        untested = f"{counted(figures.untested, 'row')} of {show(found.n, 'count')}"
        share = show(found.value, "percent")
        headline = f"{untested} ({share}) cannot be tested, for want of an outcome or a prediction."
        note = (
            f"{untested} cannot be tested: {show(figures.without_outcome, 'count')} without an outcome and "
            f"{show(figures.without_prediction, 'count')} without a prediction."
        )
    elif not found.n:
        headline = "No row is left to test."
    elif figures.set_aside:
        headline = f"Apart from {aside} set aside, every row has an outcome and a prediction."
    if figures.set_aside:
        why = (
            "with an open workout"
            if found.kind == "lgd"
            else "in default already, unrated, or with an open window"
        )
        note += f" That is apart from {aside} {why}."
    return Words(headline, note)
