"""Values that no bin takes."""

from mrm.checks.scorecard.coverage import Coverage, Gap, Uncovered
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, listed, place, sample_title, show


@presents("scorecard.coverage")
def of_characteristic(found: Found[Uncovered]) -> Words:
    gaps = [f"No bin of {found.column} takes {gap.values}, {_between(gap)}." for gap in found.figures.gaps]
    if not found.figures.unplaced:
        return Words(
            f"The bins of {found.column} leave a gap at {found.figures.gaps[0].values}.", sentences(*gaps)
        )
    worst = max(found.figures.unplaced, key=lambda each: each.share)
    rows = f"{counted(worst.rows, 'row')} of the {place(worst.sample)}"
    note = (
        f"In {rows} ({show(worst.share, 'percent')}), {found.column} falls in no bin, so there is no score. "
        f"Values: {listed(worst.values)}. First rows: {listed(worst.first_rows)}."
    )
    return Words(
        f"In {show(worst.share, 'percent')} of rows, {found.column} falls in no bin.", sentences(*gaps, note)
    )


def _between(gap: Gap) -> str:
    sides = (
        f"'{label}'" + (f" (row {row})" if row else "")
        for label, row in zip(gap.bins, gap.table_rows, strict=True)
    )
    return f"between {listed(sides)}"


@presents("scorecard.coverage")
def of_scorecard(found: Found[Coverage]) -> Words:
    faulty = found.siblings(Uncovered)
    if not faulty:
        headline = "Every value has a bin, and the bins leave no gaps."
        return Words(headline, headline)
    headline = f"The bins of {listed(found.figures.columns)} do not cover every value."
    unscored = found.value and f"Up to {show(found.value, 'percent')} of a sample's rows get no score for it."
    gaps = table(
        "Gaps between bins",
        {"Characteristic": "text", "Values": "text", "Where": "text"},
        [[each.column, gap.values, _between(gap)] for each in faulty for gap in each.figures.gaps],
    )
    unplaced = table(
        "Rows that fall in no bin",
        {
            "Characteristic": "text",
            "Sample": "text",
            "Rows": "count",
            "Share": "percent",
            "Commonest values": "text",
            "First rows": "text",
        },
        [
            [
                each.column,
                sample_title(it.sample),
                it.rows,
                it.share,
                listed(it.values),
                listed(it.first_rows),
            ]
            for each in faulty
            for it in each.figures.unplaced
        ],
        "Rows are numbered from the first row of data.",
    )
    return Words(headline, sentences(headline, unscored), [gaps, unplaced])
