"""Recoveries that count for more than they were worth."""

from mrm.checks.data.recoveries import LEAST_RATE, Discounting, RepeatedPayments
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, show, show_stated


@presents("data.discounting")
def discounting(found: Found[Discounting]) -> Words:
    figures = found.figures
    how = f"discounted at {show(figures.rate, 'percent')} a year" if figures.rate else "not discounted"
    note = f"Recoveries are {how}."
    if figures.rate < LEAST_RATE:
        note += (
            f" At {show_stated(LEAST_RATE, 'percent')}, realised LGD would be "
            f"{show(figures.at_least_rate, 'percent')} and not {show(figures.as_planned, 'percent')}."
        )
    return Words(note, note)


@presents("data.repeated_payments")
def repeated_payments(found: Found[RepeatedPayments]) -> Words:
    if not found.figures.repeats:
        return Words("No recovery is listed twice.", "No recovery is listed twice.")
    headline = f"Repeated payments make up {show(found.value, 'percent')} of the recoveries."
    repeats = f"{show(found.figures.repeats, 'count')} of {counted(found.n or 0, 'payment')}"
    return Words(headline, f"{headline} {repeats} have the facility, day and amount of another.")
