"""A relation that runs the other way within a segment."""

from mrm.checks.robustness.reversal import NoReversal, Reversal
from mrm.plan.fields import DEFAULT_KINDS
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, listed, show_p


@presents("robustness.reversal")
def no_reversal(found: Found[NoReversal]) -> Words:
    note = "No input's relation with the outcome reverses within a segment."
    return Words(note, note)


@presents("robustness.reversal")
def reversal(found: Found[Reversal]) -> Words:
    assert found.n is not None and found.p_value is not None
    figures = found.figures
    name, by = figures.columns
    levels = listed(
        ("empty" if level is None else f"'{level}'" for level in figures.levels), 4, joined_by="or"
    )
    usual, within = ("rises", "falls") if figures.falls_within else ("falls", "rises")
    outcome = "default rate" if found.kind in DEFAULT_KINDS else "outcome"
    note = (
        f"{'Overall' if figures.is_clear_overall else 'In most rows'}, the {outcome} {usual} with {name}; "
        f"where {by} is {levels}, it {within} ({counted(found.n, 'row')}, {show_p(found.p_value)}). "
        f"The model {'does not follow' if figures.missed else 'follows'} this."
    )
    headline = (
        f"The effect of {name} reverses in {counted(found.value, 'segment')} of {by}, and the model "
        f"{'misses' if figures.missed else 'follows'} this."
    )
    return Words(headline, note)
