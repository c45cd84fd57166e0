"""The bank's scores against those of its points table."""

from mrm.checks.scorecard.replication import Difference, Replication
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, listed, place, show


@presents("scorecard.replication")
def replication(found: Found[Replication]) -> Words:
    figures, rows = found.figures, counted(found.n or 0, "row")
    left_out = figures.not_compared and f"{counted(figures.not_compared, 'row')} could not be compared."
    if not figures.differing:
        headline = f"The table gives the score in {figures.score} for all {rows}."
        return Words(headline, sentences(headline, left_out))
    base = next((each for each in figures.differences if each.kind == "base"), None)
    causes = [
        *["the base points"] * bool(base),
        *dict.fromkeys([*figures.by_characteristic, *figures.goes_with]),
    ]
    through = f", through {listed(causes, 3)}" if causes else ""
    explained = [f"{name} in {counted(count, 'row')}" for name, count in figures.by_characteristic.items()]
    goes_with = [f"{name} ({show(min(share, 1), 'percent')})" for name, share in figures.goes_with.items()]
    note = sentences(
        f"In {show(figures.differing, 'count')} of the {rows} of the {place(found.sample)}, {figures.score} "
        f"differs from the table's score, by up to {show(figures.largest, 'measurement')} points. "
        f"The first are rows {listed(figures.first_rows)}.",
        figures.points_rounded
        and "The scores on file add up points that were first rounded to whole numbers.",
        base
        and f"The base points on file are {show(abs(base.points), 'measurement')} "
        f"{'higher' if base.points > 0 else 'lower'}.",
        explained and f"The difference lies in {listed(explained)}.",
        figures.edges_rounded and "The edges that differ look rounded in the table.",
        f"{counted(figures.unexplained, 'row')} cannot be explained by a single change to the table."
        if figures.unexplained
        else "That explains every row.",
        goes_with and f"By share of variance, their differences go with {listed(goes_with)}.",
        left_out,
    )
    differences = table(
        f"What explains the scores on file, {place(found.sample)}",
        {
            "Characteristic": "text",
            "Bin in the table": "text",
            "On file": "text",
            "Points more": "measurement",
            "Rows": "count",
        },
        [
            [it.characteristic or "Base points", it.bin or "", _what(it), it.points, it.rows]
            for it in figures.differences
        ],
    )
    headline = (
        f"In {show(found.value, 'percent')} of rows, {figures.score} is not the table's score{through}."
    )
    return Words(headline, note, [differences])


def _what(difference: Difference) -> str:
    if difference.values is None:
        return "Every row differs" if difference.kind == "base" else "The whole bin has other points"
    low, high = difference.values
    values = f"The value {low} is" if low == high else f"Values from {low} to {high} are"
    return (
        f"{values} scored as {difference.scored_as}"
        if difference.scored_as
        else f"{values} given other points"
    )
