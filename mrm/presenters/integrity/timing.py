"""A score, an input or a balance that the data dates too late."""

from mrm.checks.integrity.timing import Timing
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, listed, show


@presents("integrity.timing")
def timing(found: Found[Timing]) -> Words:
    figures, name = found.figures, listed(found.figures.columns)
    days = counted(figures.days or 0, "day")
    if figures.flaw == "late_score":
        headline = f"By {name}, the scores were set a median of {days} after {figures.against}."
        why = "That is within the outcome window, so they may already reflect the defaults."
    elif figures.flaw == "late_input":
        headline = f"The strongest input, {name}, is named as something that follows the decision."
        why = f"Its AUC alone is {show(figures.power)}, and the contract does not say when it was known."
    elif figures.flaw == "late_balance":
        headline = f"By {name}, the balances were taken a median of {days} before {figures.against}."
        why = "Most of the drawing is over by then, so model and test both miss it."
    else:
        headline = "No column's name and dates show that a score, an input or a balance was taken too late."
        return Words(headline, headline)
    return Words(headline, f"{headline} {why}")
