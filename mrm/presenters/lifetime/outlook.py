"""The loss rate of the book at the reporting date, as expected and under stress."""

from collections.abc import Mapping

from mrm.checks.lifetime.outlook import LifetimeLoss, LossRates, MacroOutlook, RunOff, StressedLoss
from mrm.evidence import Chart, Table
from mrm.presenters.common.lines import series_of
from mrm.presenters.lifetime.methods import heading, method_name
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, listed, show


@presents("lifetime.loss_rate")
def loss_rate(found: Found[LifetimeLoss]) -> Words:
    figures = found.figures
    rates = (
        f"The lifetime loss rate is {show(found.value, 'percent')}, "
        f"and the 12-month rate {show(figures.loss_rate_12, 'percent')}"
    )
    note = (
        f"{rates}, with the {method_name(figures.method)} method. In {figures.as_of} the book has "
        f"{counted(found.n or 0, 'live loan')}, owing {show(figures.balance, 'amount')} at a mean interest "
        f"rate of {show(figures.mean_interest_rate, 'percent')}."
    )
    tables = [_rates("Loss rate by macro method", "Method", figures.by_method), _run_off(figures.run_off)]
    return Words(f"{rates}.", note, tables, _path_charts("method", figures))


def _rates(title: str, kind: str, rates: Mapping[str, LossRates]) -> Table:
    return table(
        title,
        {kind: "text", "12-month loss rate": "percent", "Lifetime loss rate": "percent"},
        [[heading(name), found.loss_rate_12, found.loss_rate] for name, found in rates.items()],
    )


def _run_off(spans: list[RunOff]) -> Table:
    def years(span: RunOff) -> str:
        first, last = span.first_year, span.last_year
        return str(first) if first == last else f"{first} to {last}"

    amounts = ("Opening", "Defaults", "Prepayments", "Principal", "Closing")
    return table(
        "Expected run-off of the book",
        {"Years ahead": "text", **dict.fromkeys(amounts, "amount")},
        [[years(it), it.opening, it.defaults, it.prepayments, it.principal, it.closing] for it in spans],
        "The opening balance equals defaults, prepayments and principal plus the closing balance.",
    )


def _path_charts(kind: str, outlook: MacroOutlook) -> list[Chart]:
    return [
        Chart(
            title=f"{factor}, by {kind}",
            x_unit="text",
            series=[
                series_of(paths.history, "History"),
                *(series_of(line, heading(name)) for name, line in paths.ahead.items()),
            ],
            caption=f"The history to {outlook.as_of}, and the first years of each path.",
        )
        for factor, paths in outlook.paths.items()
    ]


@presents("lifetime.stress")
def stress(found: Found[StressedLoss]) -> Words:
    figures = found.figures
    multiplies = f"Stress multiplies the lifetime loss rate by {show(found.value, 'measurement')}"
    baseline, stressed = show(figures.baseline, "percent"), show(figures.stressed, "percent")
    note = sentences(
        f"{multiplies}: from {baseline} ({method_name(figures.baseline_scenario)}) "
        f"to {stressed} ({figures.stress_scenario}).",
        figures.moved_from
        and f"The scenarios were written to start in {figures.moved_from}, "
        "and are moved to follow the reporting date.",
        figures.extrapolated
        and f"The stress takes {listed(figures.extrapolated)} beyond anything in the panel's history, "
        "so it extrapolates.",
    )
    cumulative = Chart(
        title="Cumulative loss by scenario",
        x_label="Years ahead",
        y_unit="percent",
        series=[series_of(line, heading(name)) for name, line in figures.cumulative.items()],
        caption="Defaulted balance so far, as a share of today's.",
    )
    return Words(
        f"{multiplies}, from {baseline} to {stressed}.",
        note,
        [_rates("Loss rate by scenario", "Scenario", figures.by_scenario)],
        [cumulative, *_path_charts("scenario", figures)],
    )
