"""Grades that people changed."""

from mrm.checks.rating.overrides import Overrides
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words
from mrm.units import show, show_p

SIZES = {
    -2: "Better by two or more grades",
    -1: "Better by one grade",
    0: "Not overridden",
    1: "Worse by one grade",
    2: "Worse by two or more grades",
}


@presents("rating.overrides")
def overrides(found: Found[Overrides]) -> Words:
    figures, overridden = found.figures, f"{show(found.value, 'percent')} of grades are overridden"
    headline = f"{overridden}."
    note = (
        f"{overridden}: {show(figures.upgrades, 'percent')} to a better grade and "
        f"{show(figures.downgrades, 'percent')} to a worse one."
    )
    if (gain := figures.auc_gain) is not None and found.p_value is not None:
        effect = f"{'raise' if gain >= 0 else 'lower'} the AUC by {show(abs(gain))}"
        headline = f"{overridden}, and the overrides {effect}."
        note += f" They {effect} ({show_p(found.p_value)})."
    sizes = table(
        "Final grade against the model's",
        {"Final grade": "text", "Rows": "count", "Share": "percent", "Default rate": "percent"},
        [[SIZES[size.steps], size.rows, size.share, size.rate] for size in figures.sizes],
        "Rows that were moved to a worse grade should default more often than those moved to a better one.",
    )
    return Words(headline, note, [sizes] if figures.sizes else [])
