"""What a model for regulatory capital lacks."""

from mrm.checks.data.irb_basics import IrbBasics
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, listed, show

_NAMES = {
    "horizon": "a 12-month horizon",
    "grades": "grades",
    "margin": "a margin of conservatism",
    "history": "five years of history",
}


@presents("data.irb_basics")
def irb_basics(found: Found[IrbBasics]) -> Words:
    figures, months = found.figures, found.figures.horizon_months
    if not figures.lacking:
        note = "The plan and its data show the basics of a model for regulatory capital."
        return Words(note, note)
    headline = f"For regulatory capital, the model lacks {listed(_NAMES[it] for it in figures.lacking)}."
    horizon = f"The horizon is {counted(months, 'month')}." if isinstance(months, int) else _HORIZONS[months]
    history = "No dated outcomes show how long the history is."
    if figures.years is not None:
        years = round(figures.years, 1)
        history = f"The outcomes cover {show(years, 'measurement')} {'year' if years == 1 else 'years'}."
    note = sentences(
        headline, "horizon" in figures.lacking and horizon, "history" in figures.lacking and history
    )
    return Words(headline, note)


_HORIZONS = {None: "The plan states no horizon.", "lifetime": "The horizon is the loan's life."}
