"""Whether the grades put risk in order, and differ from their neighbours."""

from itertools import pairwise

from mrm.checks.rating.order import GradePairs, Heterogeneity, Monotonicity
from mrm.evidence import Chart, Series
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import capitalised, counted, listed, show, show_p


@presents("rating.monotonicity")
def monotonicity(found: Found[Monotonicity]) -> Words:
    figures = found.figures
    charts = [_rates_chart(figures)] if figures.rate_intervals else []
    if figures.reversals:
        assert found.p_value is not None
        (better, worse), pairs = figures.reversals[0], figures.reversed_pairs
        rate = dict(zip(figures.grades, figures.default_rates, strict=True))
        reversal = f"Grade {better} is rated better than {worse} but defaults more often"
        rates = f"{show(rate[better], 'percent')} against {show(rate[worse], 'percent')}"
        others = f"In all, {pairs} pairs of grades are" if pairs > 1 else "No other pair is"
        note = (
            f"{reversal}. The rates are {rates} ({show_p(found.p_value)}). {others} reversed beyond chance."
        )
        return Words(f"{reversal}: {rates}.", note, charts=charts)
    headline = note = f"The default rate never falls over the {len(figures.grades)} grades."
    if figures.breaks:
        headline = (
            f"The default rate falls at {len(figures.breaks)} of {counted(len(figures.grades) - 1, 'step')} "
            "between grades, but not beyond chance."
        )
        note = f"No grade is out of order beyond chance. The default rate does fall {_steps(figures.breaks)}."
    return Words(
        headline, sentences(note, figures.ties and f"It stays level {_steps(figures.ties)}."), charts=charts
    )


def _steps(pairs: GradePairs) -> str:
    return "from " + listed(f"{better} to {worse}" for better, worse in pairs)


def _rates_chart(figures: Monotonicity) -> Chart:
    grades, (low, high) = figures.grades, zip(*figures.rate_intervals, strict=True)
    rates = Series(
        name="Default rate", x=grades, y=[*figures.default_rates], low=[*low], high=[*high], mark="points"
    )
    return Chart(
        title="Default rate by grade",
        x_label="Grade, best first",
        y_unit="percent",
        series=[rates, Series(name="PD", x=grades, y=[*figures.pds])] if figures.pds else [rates],
        wide=True,
        caption="The points should rise from left to right. Bars are 95% intervals.",
    )


@presents("rating.heterogeneity")
def heterogeneity(found: Found[Heterogeneity]) -> Words:
    figures, unclear = found.figures, round(found.value)
    pairs = [f"{better} and {worse}" for better, worse in pairwise(figures.grades)]
    alike = [pair for pair, reading in zip(pairs, figures.readings, strict=True) if reading == "alike"]
    neighbours = f"{counted(figures.pairs, 'pair')} of neighbouring grades"
    headline = f"Default rates differ clearly in {figures.pairs - unclear} of {neighbours}."
    note = f"Of {neighbours}, {figures.pairs - unclear} differ clearly."
    if alike:
        headline = f"Risk does not rise materially in {figures.alike} of {neighbours}."
        note += f" Risk does not rise materially between grades {'; '.join(alike[:6])}."
    elif unclear:
        note += f" The other{' has' if unclear == 1 else 's have'} too few defaults to tell."
    lines = zip(pairs, pairwise(figures.default_rates), figures.p_values, figures.readings, strict=False)
    readings = table(
        "Neighbouring grades",
        {
            "Grades": "text",
            "Default rate of the better": "percent",
            "Default rate of the worse": "percent",
            "p-value": "p_value",
            "Reading": "text",
        },
        [[pair, *rates, p_value, capitalised(reading)] for pair, rates, p_value, reading in lines],
        "A small p-value shows that the worse grade does default more often.",
    )
    return Words(headline, note, [readings])
