"""Characteristics that overlap."""

from mrm.checks.scorecard.collinearity import Collinearity
from mrm.evidence import Chart, Series
from mrm.presenters.registry import presents
from mrm.presenters.tables import table_of
from mrm.presenters.words import Found, Words
from mrm.units import show


@presents("scorecard.collinearity")
def collinearity(found: Found[Collinearity]) -> Words:
    overlaps, names = found.figures.overlaps, [each.characteristic for each in found.figures.overlaps]
    pair = max(overlaps, key=lambda each: abs(each.correlation))
    headline = (
        f"The closest characteristics are {pair.characteristic} and {pair.closest}, at "
        f"{show(pair.correlation)}; the highest VIF is {show(found.value, 'measurement')}."
    )
    heat_map = Chart(
        title="Correlation of points",
        layout="heat_map",
        series=[
            Series(name=name, x=names, y=row)
            for name, row in zip(names, found.figures.correlations, strict=True)
        ],
    )
    by_vif = sorted(overlaps, key=lambda each: -each.vif)
    return Words(headline, headline, [table_of("Variance inflation by characteristic", by_vif)], [heat_map])
