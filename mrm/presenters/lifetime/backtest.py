"""Past forecasts against the losses that followed."""

from collections.abc import Mapping

import numpy as np

from mrm.checks.lifetime.backtest import (
    ActualLosses,
    BacktestError,
    ForecastBias,
    LossPeak,
    MethodError,
    NaiveGain,
)
from mrm.evidence import Chart, Series, Table
from mrm.presenters.lifetime.methods import heading, method_name, source_name
from mrm.presenters.registry import presents
from mrm.presenters.tables import Quantity, table
from mrm.presenters.words import Found, Words, sentences, with_interval
from mrm.units import Unit, counted, show, show_range


def _error(value: float) -> str:
    return show(value, "already_percent")


def _unit(losses: ActualLosses | LossPeak) -> Unit:
    return "percent" if losses.are_fractions else "number"


@presents("lifetime.backtest")
def backtest(found: Found[BacktestError]) -> Words:
    test, error = found.figures, f"The 12-month forecast is off by {_error(found.value)} on average"
    interval = found.interval and f"; the 95% interval is {show_range(found.interval, 'already_percent')}"
    note = sentences(
        f"{error}. That is over {counted(found.n or 0, 'snapshot')} from {test.first} to {test.last}, "
        f"with {source_name(test.method)}{interval or ''}.",
        test.chance is not None and f"With so few defaults, chance alone would give {_error(test.chance)}.",
        test.without_forecast
        and test.why_no_forecast
        and f"There is no forecast at {counted(test.without_forecast, 'more snapshot')}. "
        f"{test.why_no_forecast}",
        test.without_loss
        and f"No loss followed {counted(test.without_loss, 'more snapshot')}; they count in the bias alone.",
    )
    years = f"{show(round(test.years, 1), 'measurement')} {'year' if test.years == 1 else 'years'}"
    by_chance = "" if test.chance is None else f"; chance alone would give {_error(test.chance)}"
    chart = _chart("Forecast against actual loss", test, test.forecasts)
    return Words(f"{error} over {years}{by_chance}.", note, charts=[chart])


def _chart(title: str, losses: ActualLosses, forecasts: Mapping[str, list[float]]) -> Chart:
    actual = Series(name="Actual", x=losses.snapshots, y=[*losses.actual])
    if margins := losses.chance_margins:
        actual = actual.model_copy(
            update={
                "low": np.subtract(losses.actual, margins).clip(min=0).tolist(),
                "high": np.add(losses.actual, margins).tolist(),
            }
        )
    return Chart(
        title=title,
        x_label="Snapshot",
        y_label="Loss in the next 12 months",
        y_unit=_unit(losses),
        series=[actual, *(Series(name=heading(name), x=actual.x, y=[*y]) for name, y in forecasts.items())],
        wide=True,
        caption=sentences(
            "A good forecast follows the solid line.",
            margins and "The band shows how far chance moves it (95%).",
        ),
    )


@presents("lifetime.mape")
def mape(found: Found[MethodError]) -> Words:
    methods = {_method(each): each for each in found.siblings(MethodError)}
    headline = f"The forecast is off by {_error(found.value)} on average ({method_name(_method(found))})."
    if not found.figures.losses:
        return Words(headline, _comparison(methods))
    paths = {name: it.figures.forecasts for name, it in methods.items() if name not in ("realised", "naive")}
    charts = [_chart("Forecasts by macro method", found.figures.losses, paths)] if len(paths) > 1 else []
    return Words(headline, _comparison(methods), [_by_method(methods)], charts)


def _method(found: Found[MethodError]) -> str:
    assert found.segment
    return str(found.segment["macro"])


def _comparison(methods: Mapping[str, Found[MethodError]]) -> str:
    errors = {name: found.value for name, found in methods.items()}
    best = min([name for name in errors if name != "realised"] or errors, key=errors.__getitem__)
    headline = next((name for name, found in methods.items() if found.figures.headline), None)
    return sentences(
        f"The lowest error without hindsight is {_error(errors[best])} ({method_name(best)}).",
        headline
        and "realised" in errors
        and f"Knowing the economy's future takes the headline error from {_error(errors[headline])} to "
        f"{_error(errors['realised'])}; what remains is due to the loan model and to chance.",
    )


def _by_method(methods: Mapping[str, Found[MethodError]]) -> Table:
    return table(
        "Back-test by method",
        {
            "Method": "text",
            "Snapshots": "count",
            "Error": "already_percent",
            "95% interval": "already_percent",
            "Bias": "percent",
            "Peak size": "percent",
            "Peak lag, months": "count",
        },
        [
            [
                heading(name) + " (headline)" * found.figures.headline,
                found.n,
                found.value,
                Quantity(interval=found.interval),
                found.figures.bias,
                found.figures.peak_size,
                found.figures.peak_lag_months,
            ]
            for name, found in methods.items()
        ],
        "A negative bias or peak size means too little loss; a positive lag, a late peak.",
    )


def _against(ratio_less_one: float) -> str:
    return f"{show(abs(ratio_less_one), 'percent')} {'below' if ratio_less_one < 0 else 'above'}"


@presents("lifetime.bias")
def bias(found: Found[ForecastBias]) -> Words:
    figures = found.figures
    note = sentences(
        "Over all snapshots the forecast differs from the actual loss by "
        f"{with_interval(found.estimate, 'percent')}.",
        f"It was too low at {show(figures.too_low, 'count')} of {show(found.n, 'count')}.",
        figures.with_true_economy is not None
        and f"With the economy's true path it is {_against(figures.with_true_economy)} the actual loss.",
    )
    return Words(f"Over all snapshots the forecast is {_against(found.value)} the actual loss.", note)


@presents("lifetime.naive")
def naive(found: Found[NaiveGain]) -> Words:
    headline = (
        f"The forecast's error is {_error(found.figures.error)}, "
        f"against {_error(found.figures.naive_error)} for last year's loss rate."
    )
    tested = found.p_value is not None and (
        f"The difference is {'more than' if found.p_value < 0.05 else 'within what'} chance can explain."
    )
    return Words(headline, sentences(headline, tested))


@presents("lifetime.peak")
def peak(found: Found[LossPeak]) -> Words:
    figures, unit, lag = found.figures, _unit(found.figures), found.figures.lag_months
    timing = (
        f"{counted(abs(lag), 'month')} {'late' if lag > 0 else 'early'}" if lag else "at the same snapshot"
    )
    note = (
        f"The actual loss peaked at {show(figures.actual, unit)} from the snapshot of {figures.snapshot}, "
        f"and the forecast at {show(figures.forecast, unit)}, {timing}."
    )
    return Words(f"The forecast's peak is {_against(found.value)} the actual peak, and comes {timing}.", note)
