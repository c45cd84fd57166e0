"""Checks on how the lifetime model is built: its curves, its link to the economy, and its coefficients."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import expit

from mrm.checks.common.lifetime_study import lifetime_check
from mrm.checks.measure import Measure
from mrm.evidence import Chart, Series, Table
from mrm.io.json_files import plain
from mrm.stats.design import Floats
from mrm.units import counted, listed, show

if TYPE_CHECKING:
    from mrm.lifetime.decomposition import Curve
    from mrm.lifetime.environment import Environment
    from mrm.lifetime.model import LifetimeModel
    from mrm.lifetime.study import Study
    from mrm.lifetime.survival import Hazard

_TRANSFORMS = {
    "level": "level",
    "mean": "12-month mean",
    "change": "12-month change",
    "log_ratio": "12-month log-ratio",
}


def _hazards(model: "LifetimeModel") -> dict[str, "Hazard"]:
    return {"Default": model.default_} | ({"Prepayment": model.prepayment_} if model.prepayment_ else {})


def _band(name: str, x: Floats, curve: "Curve", as_chance: bool = False) -> Series:
    lines = [curve.values + width * curve.errors for width in (0, -1.96, 1.96)]
    y, low, high = (plain(expit(line) if as_chance else line) for line in lines)
    return Series(name=name, x=plain(x), y=y, low=low, high=high)


@lifetime_check(
    "lifetime.curves",
    title="Age, period and cohort",
    purpose="The model parts the seasoning of a loan from the economy and from the quality of each vintage.",
    unit="count",
    order=50,
)
def curves(study: "Study") -> Iterator[Measure]:
    """The log-odds of default, and of prepayment, are the sum of a curve in age, a curve in calendar time
    and a curve in the year of origination, with each loan's inputs at entry held equal. They are fitted by
    logistic regression with mild smoothing. The figure is the number of defaults behind them.

    Age is period less cohort, so no data can say which of the three carries a linear trend. The period and
    cohort curves have mean zero and one of them is held to no trend, weighting by loans at risk."""
    model = study.forecaster.model
    hazards, calendar, held = _hazards(model), model.calendar_, model.spec.no_trend_in
    events = listed(counted(hazard.curves.events, name.lower()) for name, hazard in hazards.items())
    note = (
        f"The curves rest on {events} in {model.rows_:,} loan-{calendar.unit}s at risk. "
        f"The identifying constraint is "
        f"that the {held} curve has no linear trend, so any steady drift is put down to age and "
        f"{'period' if held == 'cohort' else 'cohort'}. The data cannot test this."
    )
    if not model.prepayment_:
        rate = show(model.mean_prepayment_, "percent")
        note += f" Prepayments are too few for curves of their own, and are held at {rate} a {calendar.unit}."
    charts = [
        Chart(
            title="Age curve",
            x_label="Age in months",
            y_label=f"Chance in a {calendar.unit}",
            y_unit="percent",
            series=[
                _band(name, h.curves.age.at, h.curves.age, as_chance=True) for name, h in hazards.items()
            ],
            caption="For an average loan in an average economy, with 95% bands. It is flat beyond its end.",
        ),
        Chart(
            title="Cohort curve",
            x_label="Year of origination",
            y_label="Log-odds",
            x_unit="text",
            series=[_band(name, h.curves.cohort.at, h.curves.cohort) for name, h in hazards.items()],
            caption="Above zero, a vintage leaves the book that way more often than its inputs explain.",
        ),
    ]
    basis = (
        f"Fitted on a weighted draw of {model.rows_drawn_:,} rows."
        if model.rows_drawn_ < model.rows_
        else None
    )
    events_seen, details = model.default_.curves.events, {"no_trend_in": held}
    yield Measure(events_seen, n=model.rows_, note=note, details=details, charts=charts, basis=basis)


@lifetime_check(
    "lifetime.macro_fit",
    title="Link to the economy",
    purpose="Scenarios reach the forecast through this regression, so it must fit and make economic sense.",
    order=52,
)
def macro_fit(study: "Study") -> Iterator[Measure]:
    """The R² of a partial least squares regression of the default period curve on the macro factors'
    transforms and lags, weighting each period by its precision. Terms are scaled by their whole history
    and mildly shrunk, so that a few calm years cannot suggest a huge effect. Up to three components are
    chosen by leaving out a year at a time. A term that moves against its declared direction is left out, and
    no component is chosen that would turn a factor's effect against it.

    What the regression misses is treated as a first-order autoregression seen through sampling noise. Its
    latest value is carried into the forecast and fades, which anchors the forecast to recent experience."""
    model = study.forecaster.model
    hazards, spec, environment = _hazards(model), model.spec, model.default_.environment
    effects = {name: _effects(hazard.environment) for name, hazard in hazards.items()}
    signs = {
        name: 1 if keys.higher_is == "riskier" else -1
        for name, keys in spec.factors.items()
        if keys.higher_is
    }
    wrong = [name for name, sign in signs.items() if sign * effects["Default"].get(name, 0) < -0.02]
    dropped = [name for name in signs if name not in effects["Default"] and name not in spec.indexed.values()]
    note = (
        f"The macro factors explain {show(environment.r2, 'percent')} of the default period curve, with "
        f"{counted(environment.components, 'component')}"
    )
    left_out = environment.r2_left_out
    note += (
        f", and {show(max(left_out, 0), 'percent')} in years left out of the fit."
        if np.isfinite(left_out)
        else "."
    )
    note += f" About {show(environment.noise_share, 'percent')} of the curve is sampling noise."
    note += f" The effect of {listed(wrong)} runs against the declared direction." if wrong else ""
    note += f" {listed(dropped)} moved against the declared direction and was left out." if dropped else ""
    rows = [
        [
            name,
            _terms_of(name, environment),
            *(np.exp(by_factor[name]) if name in by_factor else None for by_factor in effects.values()),
        ]
        for name in spec.factors
    ]
    table = Table(
        title="Effect of each macro factor",
        columns={
            "Factor": "text",
            "Terms for default": "text",
            **{f"Odds of {n.lower()}": "number" for n in hazards},
        },
        rows=plain(rows),
        caption="The odds ratio for a rise of one standard deviation in all of a factor's terms.",
    )
    details = {
        "r2_left_out": left_out,
        "unexplained": max(1 - environment.r2 - environment.noise_share, 0),
        "components": environment.components,
        "wrong_signs": len(wrong),
        "columns": wrong,
    }
    charts = [_period_chart(name, hazard, model) for name, hazard in hazards.items()]
    yield Measure(
        environment.r2,
        n=len(environment.fitted.at),
        note=note,
        details=details,
        tables=[table],
        charts=charts,
    )


def _effects(environment: "Environment") -> dict[str, float]:
    effects: dict[str, float] = {}
    for term, effect in zip(environment.terms, environment.coefficients * environment.spreads, strict=True):
        effects[term.factor] = effects.get(term.factor, 0) + float(effect)
    return effects


def _terms_of(factor: str, environment: "Environment") -> str:
    lags: dict[str, list[int]] = {}
    for term in environment.terms:
        if term.factor == factor:
            lags.setdefault(_TRANSFORMS[term.transform], []).append(term.lag * environment.months)
    return "; ".join(f"{name}, lagged {listed(months)} months" for name, months in lags.items()) or "None"


def _period_chart(name: str, hazard: "Hazard", model: "LifetimeModel") -> Chart:
    curve, fitted = hazard.curves.period, hazard.environment.fitted
    years, fitted_years = ((periods + 1) / model.calendar_.per_year for periods in (curve.at, fitted.at))
    return Chart(
        title=f"Period curve of {name.lower()}",
        y_label="Log-odds",
        x_unit="text",
        series=[
            _band("Estimated", years, curve),
            Series(name="From macro factors", x=plain(fitted_years), y=plain(fitted.values)),
        ],
        caption="Where the dashed line leaves the 95% band, something other than these factors was at work.",
    )


@lifetime_check(
    "lifetime.survival",
    title="Survival model by horizon",
    purpose="What is known of a loan today says much about next month, and less about next year.",
    unit="count",
    order=54,
)
def survival(study: "Study") -> Iterator[Measure]:
    """For each horizon up to 12 months, a logistic regression links a loan's exit in a period to its
    vintage, arrears, balance and inputs that many periods earlier, on top of the age and period curves.
    Later periods use the 12-month coefficients. An indexed ratio, such as loan-to-value, is instead moved
    along with the loan's schedule and its price index. The figure is the number of horizons."""
    model = study.forecaster.model
    default, prepay, unit = model.default_, model.prepayment_, model.calendar_.unit
    own, errors = default.coefficients[:, default.own_from :], default.errors[-1, default.own_from :]
    rows = []
    for place, label in enumerate(model.term_labels):
        if own[:, place].any():  # a state that never occurs has nothing but its prior
            low, high = (
                show(float(np.exp(own[-1, place] + width * errors[place]))) for width in (-1.96, 1.96)
            )
            prepaying = np.exp(prepay.coefficients[-1, prepay.own_from + place]) if prepay else None
            rows.append([label, np.exp(own[0, place]), np.exp(own[-1, place]), f"{low} to {high}", prepaying])
    table = Table(
        title="Odds ratios of the loan's own terms",
        columns={
            "Term": "text",
            f"Default, next {unit}": "number",
            "Default, in 12 months": "number",
            "95% interval": "text",
            "Prepayment, in 12 months": "number",
        },
        rows=plain(rows),
        caption="A number's ratio is for one standard deviation more. Above 1, the exit is more likely.",
    )
    note = f"There are {len(own)} horizons of one {unit}."
    note += (
        ""
        if model.has_arrears_
        else " The plan names no arrears, so a loan that is behind looks like any other."
    )
    yield Measure(len(own), n=model.rows_, note=note, tables=[table])
