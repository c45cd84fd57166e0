"""Checks that set past forecasts against the losses that followed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from mrm.checks.common.lifetime_study import lifetime_check
from mrm.checks.lifetime import heading, method_name
from mrm.checks.measure import Measure, attempt, with_interval
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.io.json_files import plain
from mrm.lifetime.accuracy import chance_error, overlapping_mean
from mrm.units import Unit, counted, show

if TYPE_CHECKING:
    from mrm.lifetime.backtest import Backtest
    from mrm.lifetime.study import Study

SOURCE = "Vaskouski and Karpovich, on extrapolating macroeconomic factors in credit risk forecasts"
_CLEAR_PEAK = 1.5  # times the lowest loss rate


@lifetime_check(
    "lifetime.backtest",
    title="Back-test of the 12-month loss",
    purpose="A lifetime forecast takes decades to mature, so its first year is the part that can be tested.",
    unit="already_percent",
    source=SOURCE,
    order=10,
)
def backtest(study: "Study") -> Iterator[Measure]:
    """The mean absolute percentage error of the headline forecast. At each snapshot the whole model is
    fitted again on the loan rows and macro figures dated up to then. A logged model is used as it is at
    snapshots after its own data. The loss rate is the balance that defaults within 12 months over the
    balance at the snapshot, before LGD and discounting. Censored loans pass their weight to the others.

    Windows overlap, so the interval uses an equal-weighted cosine estimate of the long-run variance, with
    about three degrees of freedom in four years. The error by chance is what a forecast that knew each
    loan's true risk would still show; it comes from the squares of the defaulted balances."""
    test = study.backtest
    forecasts = test.of(test.headline)
    estimate, chance = forecasts.mape(), _chance(test, forecasts.months)
    first, last = (test.label(month) for month in forecasts.months[[0, -1]])
    note = (
        f"The 12-month forecast is off by {show(estimate.value, 'already_percent')} on average. That is over "
        f"{counted(len(forecasts.errors), 'snapshot')} from {first} to {last}, with {_using(test.headline)}"
    )
    note += (
        "; the 95% interval is {} to {}.".format(*(show(e, "already_percent") for e in estimate.interval))
        if estimate.interval
        else "."
    )
    if chance is not None:
        note += f" With so few defaults, chance alone would give {show(chance, 'already_percent')}."
    if (skipped := len(test.actual) - len(forecasts.months)) and test.headline in test.failures:
        note += (
            f" There is no forecast at {counted(skipped, 'more snapshot')}. {test.failures[test.headline]}"
        )
    if lossless := len(forecasts.months) - len(forecasts.errors):
        note += f" No loss followed {counted(lossless, 'more snapshot')}; they count in the bias alone."
    main = [name for name in (test.headline, "realised", "naive") if name in test.forecasts]
    details = {
        "method": test.headline,
        "chance": chance,
        "beyond_chance": estimate.value - (chance or 0),
        "years": forecasts.years,
        "snapshots": [test.label(month) for month in test.actual.index],
        "actual": test.actual["rate"].tolist(),
    }
    charts = [_chart("Forecast against actual loss", test, main)]
    yield Measure.of(estimate, n=len(forecasts.errors), note=note, details=details, charts=charts)


def _using(method: str) -> str:
    return (
        "the supplied forecasts"
        if method == "supplied"
        else f"the {method_name(method).removesuffix(' path')} macro path"
    )


def _chance(test: "Backtest", months: np.ndarray) -> float | None:
    return chance_error(test.actual.loc[months, "relative_error"].to_numpy(dtype=float))


def _unit(test: "Backtest") -> Unit:
    """A bank's file may hold amounts, or rates in per cent."""
    return "percent" if test.actual["rate"].max() <= 1 else "number"


def _chart(title: str, test: "Backtest", methods: list[str]) -> Chart:
    x, rate = [test.label(month) for month in test.actual.index], test.actual["rate"]
    margin = 1.96 * test.actual["relative_error"].fillna(0) * rate
    band = (
        {"low": (rate - margin).clip(lower=0).tolist(), "high": (rate + margin).tolist()}
        if margin.any()
        else {}
    )
    made = [name for name in methods if test.forecasts[name].notna().any()]
    series = [Series(name=heading(name), x=x, y=plain(test.forecasts[name].tolist())) for name in made]
    return Chart(
        title=title,
        x_label="Snapshot",
        y_label="Loss in the next 12 months",
        y_unit=_unit(test),
        series=[Series.model_validate({"name": "Actual", "x": x, "y": rate.tolist(), **band}), *series],
        wide=True,
        caption="A good forecast follows the solid line."
        + " The band shows how far chance moves it (95%)." * bool(band),
    )


@lifetime_check(
    "lifetime.mape",
    title="Error by macro method",
    purpose="The loan model is the same throughout, so the differences come from the view of the economy.",
    unit="already_percent",
    source=SOURCE,
    order=12,
)
def mape(study: "Study") -> Iterator[Measure]:
    """The mean of |forecast / actual − 1| over the snapshots, for each macro method. Ornstein-Uhlenbeck
    paths revert to the mean of the history then known, at the speeds that best forecast its last 24 months;
    the second order also carries on the latest change. The LSTM is trained again at each snapshot. Trending
    series are extended as log-ratios. The flat path holds every factor at its last value.

    The run with realised macro is given the economy's true future, so what it still gets wrong is the loan
    model's error. The naive forecast is the loss rate of the 12 months up to the snapshot."""
    test = study.backtest
    by_method = {name: attempt(_accuracy, test, name, segment={"macro": name}) for name in test.forecasts}
    measured = {name: found for name, found in by_method.items() if found.status == "measured"}
    if measured:
        paths = [name for name in measured if name not in ("realised", "naive")]
        charts = [_chart("Forecasts by macro method", test, paths)] if len(paths) > 1 else []
        first, note = next(iter(measured)), _comparison(measured, test.headline)
        by_method |= {name: replace(found, note=note) for name, found in measured.items()}
        by_method[first] = replace(by_method[first], tables=[_table(measured)], charts=charts)
    yield from by_method.values()
    if study.fitted and "scenario" not in by_method:
        reason = "No scenarios from the time of the snapshots were given, so none is back-tested."
        yield Measure(status="not_applicable", reason=reason, segment={"macro": "scenario"})


def _accuracy(test: "Backtest", method: str) -> Measure:
    forecasts = test.of(method)
    peak = forecasts.peak()
    details = {
        "headline": method == test.headline,
        "bias": forecasts.bias().value,
        "peak_size": peak.size,
        "peak_lag_months": peak.lag_months,
        "forecasts": test.forecasts[method].tolist(),
    }
    return Measure.of(forecasts.mape(), n=len(forecasts.errors), details=details)


def _comparison(measured: dict[str, Measure], headline: str) -> str:
    errors = {name: float(found.value or 0) for name, found in measured.items()}
    best = min([name for name in errors if name != "realised"] or errors, key=errors.__getitem__)
    note = f"The lowest error without hindsight is {show(errors[best], 'already_percent')} ({method_name(best)})."
    if "realised" in errors and headline in errors:
        note += (
            f" Knowing the economy's future takes the headline error "
            f"from {show(errors[headline], 'already_percent')} to "
            f"{show(errors['realised'], 'already_percent')}; what remains is due to the loan model and to chance."
        )
    return note


def _table(measured: dict[str, Measure]) -> Table:
    return Table(
        title="Back-test by method",
        columns={
            "Method": "text",
            "Snapshots": "count",
            "Error": "already_percent",
            "95% interval": "text",
            "Bias": "percent",
            "Peak size": "percent",
            "Peak lag, months": "count",
        },
        rows=[
            [
                heading(name) + " (headline)" * found.details["headline"],
                found.n,
                found.value,
                found.interval and " to ".join(show(end, "already_percent") for end in found.interval),
                *(found.details[key] for key in ("bias", "peak_size", "peak_lag_months")),
            ]
            for name, found in measured.items()
        ],
        caption="A negative bias or peak size means too little loss; a positive lag, a late peak.",
    )


@lifetime_check(
    "lifetime.bias",
    title="Bias of the forecast",
    purpose="Errors that all fall on one side leave the allowance too low, or too high, year after year.",
    unit="percent",
    order=14,
)
def bias(study: "Study") -> Iterator[Measure]:
    """The sum of the headline forecasts over the sum of the actual loss rates, less 1. The interval and the
    two-sided test allow for overlapping windows in the same way as the back-test."""
    test = study.backtest
    forecasts = test.of(test.headline)
    estimate = forecasts.bias()
    note = (
        f"Over all snapshots the forecast differs from the actual loss "
        f"by {with_interval(estimate, 'percent')}. "
        f"It was too low at {int((forecasts.forecast < forecasts.actual).sum())} of {len(forecasts.actual)}."
    )
    yield Measure.of(estimate, n=len(forecasts.actual), note=note)


@lifetime_check(
    "lifetime.naive",
    title="Gain over last year's loss rate",
    purpose="A model that cannot beat last year's figure adds complexity and no foresight.",
    unit="already_percent",
    order=16,
)
def naive(study: "Study") -> Iterator[Measure]:
    """The naive forecast's mean absolute percentage error less the headline's, in points, at the snapshots
    that both have. The two-sided test is Diebold and Mariano's, with the back-test's variance estimate."""
    test = study.backtest
    own, simple = test.of(test.headline, "naive"), test.of("naive", test.headline)
    gain = overlapping_mean(simple.errors - own.errors, own.years)
    errors = [show(float(forecasts.errors.mean()), "already_percent") for forecasts in (own, simple)]
    note = f"The forecast's error is {errors[0]}, against {errors[1]} for last year's loss rate."
    if gain.p_value is not None:
        note += (
            f" The difference is {'more than' if gain.p_value < 0.05 else 'within what'} chance can explain."
        )
    yield Measure.of(gain, n=len(own.errors), note=note)


@lifetime_check(
    "lifetime.peak",
    title="Peak of the losses",
    purpose="An allowance matters most in a downturn, so its peak should be high enough and in time.",
    unit="percent",
    order=18,
)
def peak(study: "Study") -> Iterator[Measure]:
    """The highest headline forecast over the highest actual loss rate, less 1, and the months from the
    actual peak to the forecast one. A back-test has a peak if its highest loss rate is at least 1.5 times
    its lowest, and the two are further apart than chance would put them."""
    test = study.backtest
    forecasts = test.of(test.headline)
    if len(forecasts.actual) < 3:
        raise NotComputable("There are under three snapshots.")
    found, lowest = forecasts.peak(), float(forecasts.actual.min())
    noise = 4 * (_chance(test, forecasts.months) or 0) / 100 * float(forecasts.actual.mean())
    if found.actual < _CLEAR_PEAK * lowest or found.actual - lowest < noise:
        raise NotApplicable(
            "Losses had no clear peak during the back-test, so it shows nothing about a downturn."
        )
    lag = found.lag_months
    timing = (
        f"{counted(abs(lag), 'month')} {'late' if lag > 0 else 'early'}" if lag else "at the same snapshot"
    )
    note = (
        f"The actual loss peaked at {show(found.actual, _unit(test))} from the snapshot "
        f"of {test.label(found.month)}, "
        f"and the forecast at {show(found.forecast, _unit(test))}, {timing}."
    )
    yield Measure(found.size, n=len(forecasts.actual), note=note, details={"lag_months": lag})
