"""Which rows count as defaults."""

from mrm.checks.data.default_definition import DefaultByArrears, DefaultByTarget
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import counted, listed, show


@presents("data.event_values")
def by_arrears(found: Found[DefaultByArrears]) -> Words:
    figures = found.figures
    within = f" within {counted(figures.window_months, 'month')}" if figures.window_months else ""
    reaches = f"reaches {figures.days_past_due} days past due{within}"
    return Words(
        f"A row is a default where it {reaches}.",
        f"A row is a default where {listed(figures.arrears_columns)} {reaches}. "
        "Defaults for unlikeliness to pay are not captured.",
    )


@presents("data.event_values")
def by_target(found: Found[DefaultByTarget]) -> Words:
    figures, rows = found.figures, counted(found.value, "row")
    events = " or ".join(f"'{event}'" for event in figures.events) or "1, true or yes"
    headline = note = f"A row is a default where {figures.target} is {events}."
    if figures.lookalikes:
        headline = f"In {rows}, {figures.target} reads like a default but does not count as one."
        note += f" {rows} with {listed(map(repr, figures.lookalikes))} count as not in default."
        if figures.share:
            note += f" They would be {show(figures.share, 'percent')} of all defaults."
    elif len(figures.events) > 2:
        headline = (
            f"A row is a default where {figures.target} has one of {len(figures.events)} declared values."
        )
    return Words(headline, note)
