"""Losses through the years."""

from mrm.checks.calibration.downturn import Downturn
from mrm.evidence import Chart, Series
from mrm.presenters.calibration.loss_effects import proportional_effect
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import listed, show, show_p


@presents("calibration.downturn")
def downturn(found: Found[Downturn]) -> Words:
    figures, name, unit = found.figures, found.figures.terms.name, found.figures.terms.unit
    assert found.p_value is not None
    worst = (
        f"In the worst {'years' if figures.worst_years[1:] else 'year'}, {listed(figures.worst_years)}, "
        f"realised {name} is {show(figures.worst, unit)} against an estimate of "
        f"{show(figures.estimated_in_worst, unit)}"
    )
    note = sentences(
        f"{worst} ({show_p(found.p_value)}). Over {figures.years} years the long-run average is "
        f"{show(figures.long_run_average, unit)}, and the estimates average {show(figures.estimated, unit)}.",
        proportional_effect(figures.in_money, found.kind),
    )
    by_year = table(
        f"{name} by year",
        {"Year": "text", "Facilities": "count", "Estimated": unit, "Realised": unit},
        [[str(year.year), year.facilities, year.estimated, year.realised] for year in figures.by_year],
        "Recent years hold only the workouts that closed quickly." if name == "LGD" else None,
    )
    return Words(f"{worst}.", note, [by_year], [_chart(figures)])


def _chart(figures: Downturn) -> Chart:
    years, terms, long_run = (
        [y for y in figures.by_year if y.interval],
        figures.terms,
        figures.long_run_average,
    )
    x = [str(year.year) for year in years]
    low, high = map(list, zip(*(year.interval for year in years), strict=True))
    return Chart(
        title=f"{terms.name} through the years",
        y_label=f"Mean {terms.name}",
        y_unit=terms.unit,
        series=[
            Series(name="Realised", x=x, y=[y.realised for y in years], low=low, high=high, mark="points"),
            Series(name="Estimated", x=x, y=[year.estimated for year in years]),
            Series(name="Long-run average", x=[x[0], x[-1]], y=[long_run, long_run], mark="reference"),
        ],
        wide=True,
        caption="A year whose whole bar lies above the estimates was not covered. Bars are 95% intervals.",
    )
