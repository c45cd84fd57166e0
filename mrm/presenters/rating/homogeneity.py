"""Whether the rows of one grade share one default rate."""

from mrm.checks.rating.homogeneity import Homogeneity, UnlikePart
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words
from mrm.units import counted, listed, show, show_p


@presents("rating.homogeneity")
def homogeneity(found: Found[Homogeneity]) -> Words:
    figures = found.figures
    if not figures.clearest:
        tested = counted(figures.parts, "part")
        note = f"None of {tested} of the grades differs materially from the rest of its grade."
        return Words("No part of a grade defaults at a materially different rate from the rest.", note)
    first, mixed = figures.clearest[0], f"Unlike risks are mixed in {counted(found.value, 'grade')}"
    note = (
        f"{mixed}. In grade {first.grade}, rows with {_mark(first)} default at {show(first.rate, 'percent')} "
        f"and the rest at {show(first.rate_of_rest, 'percent')} ({show_p(first.p_holm)})."
    )
    parts = table(
        "Parts that differ from their grade",
        {
            "Grade": "text",
            "Rows with": "text",
            "Default rate": "percent",
            "Rest of the grade": "percent",
            "After Holm": "p_value",
        },
        [[part.grade, _mark(part), part.rate, part.rate_of_rest, part.p_holm] for part in figures.clearest],
        "The clearest first. Each points to a driver that the grades leave out, or a grade that is too wide.",
    )
    return Words(f"{mixed}: {listed(figures.mixed, most=4)}.", note, [parts])


def _mark(part: UnlikePart) -> str:
    return "a prediction above the median" if part.column is None else f"{part.column} {part.level}"
