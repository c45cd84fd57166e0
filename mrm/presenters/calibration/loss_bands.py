"""Back-tests of LGD, CCF and EAD within bands of the estimate."""

from collections.abc import Sequence

from mrm.checks.calibration.loss_bands import BacktestRow, BandBacktest, UnderstatedBands
from mrm.checks.common.loss_terms import Terms
from mrm.evidence import Chart, Series, Table
from mrm.presenters.calibration.loss_backtests import backtest_words
from mrm.presenters.calibration.loss_effects import proportional_effect
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import Unit, counted, show

LEAST_IN_A_POINT = 5


def backtest_table(title: str, heading: str, rows: Sequence[BacktestRow], unit: Unit) -> Table:
    return table(
        title,
        {
            heading: "text",
            "Facilities": "count",
            "Estimated": unit,
            "Realised": unit,
            "p-value": "p_value",
            "Adjusted p-value": "p_value",
        },
        [[r.label, r.facilities, r.estimated, r.realised, r.p_value, r.p_adjusted] for r in rows],
        "The last column is Holm's p-value, which allows for making all these tests at once.",
    )


@presents("calibration.estimate_bands")
def band(found: Found[BandBacktest]) -> Words:
    return backtest_words(found, proportional_effect(found.figures.in_money, found.kind))


@presents("calibration.estimate_bands")
def understated_bands(found: Found[UnderstatedBands]) -> Words:
    figures, terms, tested = found.figures, found.figures.terms, counted(found.figures.tested, "band")
    headline = note = f"{terms.name} is not clearly understated in any band ({tested} tested)."
    if worst := figures.worst:
        short = f"{terms.name} is clearly understated in {len(figures.understated)} of {tested}"
        most = show(figures.clear_understatement, "percent")
        headline = f"{short} of the estimate, at worst by {most} of the realised mean."
        note = sentences(
            f"{short}: {'; '.join(figures.understated)}. At worst, {show(worst.realised, terms.unit)} was "
            f"realised against an estimate of {show(worst.estimated, terms.unit)}.",
            proportional_effect(figures.in_money, found.kind),
        )
    if not figures.bands:
        return Words(headline, note if worst and found.sample != "development" else None)
    bands = backtest_table(f"{terms.name} by band of the estimate", "Estimate", figures.bands, terms.unit)
    return Words(headline, note, [bands], _calibration_chart(figures.bands, terms))


def _calibration_chart(bands: Sequence[BacktestRow], terms: Terms) -> list[Chart]:
    points = [
        (band.estimated, band.realised, *(band.estimated + end for end in band.gap_interval))
        for band in bands
        if band.estimated is not None and band.gap_interval and band.facilities >= LEAST_IN_A_POINT
    ]
    if not points:
        return []
    x, y, low, high = map(list, zip(*points, strict=True))
    ends = [min([0, *x]), max([0, *x])]
    chart = Chart(
        title="Calibration",
        x_label=f"Mean estimated {terms.name}",
        y_label=f"Mean realised {terms.name}",
        x_unit=terms.unit,
        y_unit=terms.unit,
        series=[
            Series(x=x, y=y, low=low, high=high, mark="points"),
            Series(name="Perfect", x=ends, y=[*ends], mark="reference"),
        ],
        wide=True,
        caption="Points above the line are bands whose estimates are too low. Bars are 95% intervals.",
    )
    return [chart]
