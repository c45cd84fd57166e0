"""PDs against the default rates of several years."""

from mrm.checks.calibration.years import LongRunAverage, NormalTest, TrafficLights
from mrm.evidence import Chart, Series
from mrm.presenters.calibration.cost_of_raising import raising
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.stats.multi_period import COLOURS
from mrm.units import capitalised, counted, listed, show, show_p

_TO_THESE_YEARS = "to these years' default rate"
_PHILOSOPHIES = {
    "through_the_cycle": "The model is through-the-cycle, so its PD should stay near that rate.",
    "point_in_time": "The model is point-in-time, so its PD should meet that rate over a whole cycle.",
    None: "The plan gives no 'rating_philosophy', so the model is read as point-in-time.",
}


@presents("calibration.normal_test")
def normal_test(found: Found[NormalTest]) -> Words:
    figures = found.figures
    assert found.p_value is not None
    rates = (
        f"Over {figures.years} years the default rate averages {show(figures.default_rate, 'percent')} "
        f"against a PD of {show(figures.mean_pd, 'percent')}"
    )
    note = sentences(
        f"{rates} ({show_p(found.p_value)}; allowing for so few years, {show_p(figures.p_student)}).",
        raising(figures.cost, _TO_THESE_YEARS),
    )
    return Words(f"{rates}.", note)


@presents("calibration.traffic_lights")
def traffic_lights(found: Found[TrafficLights]) -> Words:
    figures, colours = found.figures, found.figures.colours
    tally = listed(f"{colours.count(colour)} {colour}" for colour in COLOURS if colour in colours)
    by_year = table(
        "Held-out rows by year",
        {"Year": "text", "Mean PD": "percent", "Default rate": "percent", "Light": "text"},
        [
            [each.year, each.mean_pd, each.default_rate, capitalised(colour)]
            for each, colour in zip(figures.by_year, colours, strict=True)
        ],
        "With right PDs and independent defaults, one year in twenty is red.",
    )
    note = sentences(
        f"The lights of {len(colours)} years are {tally} ({show_p(found.value)}).",
        raising(figures.cost, _TO_THESE_YEARS),
    )
    return Words(f"The lights of the yearly back-tests of PD are {tally}.", note, [by_year])


@presents("calibration.long_run_average")
def long_run_average(found: Found[LongRunAverage]) -> Words:
    figures, span = found.figures, counted(found.figures.years, "year")
    rates = (
        f"{'The latest mean PD is' if figures.of_latest_sample else f'Over {span} the mean PD averages'} "
        f"{show(figures.mean_pd, 'percent')}, against a long-run default rate of "
        f"{show(figures.long_run_rate, 'percent')}"
    )
    source = "stated in the plan" if figures.stated else f"from {span} of data"
    tested = "" if found.p_value is None else f"; {show_p(found.p_value)}"
    note = sentences(
        f"{rates} ({source}{tested}).",
        _PHILOSOPHIES[figures.philosophy],
        figures.p_cycle is not None
        and (figures.over_the_years or 0) >= 0.1
        and f"Over the {span} of data, the PDs are {show(figures.over_the_years, 'percent')} below the "
        f"default rate; allowing for good and bad years, {show_p(figures.p_cycle)}.",
        raising(figures.cost, "to the long-run rate"),
    )
    return Words(f"{rates}.", note, charts=[_years_chart(figures)] if figures.by_year else [])


def _years_chart(figures: LongRunAverage) -> Chart:
    years, long_run = figures.by_year, figures.long_run_rate
    names = [str(each.year) for each in years]
    return Chart(
        title="Default rate and PD by year",
        y_unit="percent",
        series=[
            Series(name="Default rate", x=names, y=[each.default_rate for each in years], mark="points"),
            Series(name="Mean PD", x=names, y=[each.mean_pd for each in years]),
            Series(name="Long-run rate", x=[names[0], names[-1]], y=[long_run] * 2, mark="reference"),
        ],
        wide=True,
        caption=(
            "All samples together. A point-in-time PD follows the points; a through-the-cycle PD stays level."
        ),
    )
