"""Checks on the book at the reporting date: its loss rate, its expected credit loss, and stress."""

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from mrm.checks.common.lifetime_study import lifetime_check
from mrm.checks.lifetime import heading, method_name
from mrm.checks.measure import Measure
from mrm.data.values import levels_of
from mrm.errors import NotApplicable
from mrm.evidence import Chart, Series, Table
from mrm.io.json_files import plain
from mrm.lifetime.credit_loss import credit_losses, severity, stages_of
from mrm.lifetime.panel import BALANCE
from mrm.lifetime.projection import Projection
from mrm.units import counted, listed, show

if TYPE_CHECKING:
    from mrm.lifetime.study import Forecaster, Outlook, Study

_YEARS_SHOWN = 8
_MOST_FACTORS = 4
_MOST_GROUPS = 12


@lifetime_check(
    "lifetime.loss_rate",
    title="Lifetime loss rate",
    purpose="This is the share of today's balance that is expected to default before the loans end.",
    unit="percent",
    order=30,
)
def loss_rate(study: "Study") -> Iterator[Measure]:
    """Every live loan is rolled forward to its maturity. In each period the chances of default and of
    prepayment take their shares of the opening balance, and the loans that stay pay their scheduled
    principal. The loss rate is the sum of the defaulted balances over today's balance, before LGD and
    discounting. It is a point forecast: the spread between macro paths is the guide to its uncertainty."""
    fitted = study.forecaster
    portfolio, projection, calendar = fitted.portfolio, fitted.headline.projection, fitted.model.calendar_
    book = portfolio.book
    rate = float(np.average(fitted.model.loans(book).rate, weights=book[BALANCE]))
    note = (
        f"The lifetime loss rate is {show(projection.loss_rate, 'percent')}, and the 12-month rate "
        f"{show(projection.loss_rate_12, 'percent')}, with the "
        f"{method_name(fitted.model.spec.path)} method. In "
        f"{calendar.label(portfolio.as_of)} the book has {counted(len(book), 'live loan')}, owing "
        f"{show(float(projection.opening[0]), 'amount')} at a mean interest rate of {show(rate, 'percent')}."
    )
    by_method = {name: outlook.projection for name, outlook in fitted.by_method.items()}
    details = {
        "loss_rate_12": projection.loss_rate_12,
        "balance": float(projection.opening[0]),
        "mean_interest_rate": rate,
        "by_method": {
            name: {"loss_rate_12": p.loss_rate_12, "loss_rate": p.loss_rate} for name, p in by_method.items()
        },
    }
    tables = [
        _rates_table("Loss rate by macro method", "Method", by_method),
        _run_off(projection, calendar.per_year),
    ]
    charts = _path_charts("by method", fitted, fitted.by_method)
    yield Measure(projection.loss_rate, n=len(book), note=note, details=details, tables=tables, charts=charts)


def _rates_table(title: str, kind: str, projections: Mapping[str, Projection]) -> Table:
    return Table(
        title=title,
        columns={kind: "text", "12-month loss rate": "percent", "Lifetime loss rate": "percent"},
        rows=[[heading(name), found.loss_rate_12, found.loss_rate] for name, found in projections.items()],
    )


def _run_off(projection: Projection, per_year: int) -> Table:
    steps, rows = len(projection.opening), []
    starts = [year * per_year for year in (0, 1, 2, 3, 5, 10, 20) if year * per_year < steps]
    for start, stop in zip(starts, [*starts[1:], steps], strict=True):
        first, last = start // per_year + 1, -(-stop // per_year)
        flows = [
            flow[start:stop].sum()
            for flow in (projection.defaults, projection.prepayments, projection.principal)
        ]
        amounts = [projection.opening[start], *flows, projection.closing[stop - 1]]
        rows.append([str(first) if first == last else f"{first} to {last}", *plain(amounts)])
    headings = ("Opening", "Defaults", "Prepayments", "Principal", "Closing")
    return Table(
        title="Expected run-off of the book",
        columns={"Years ahead": "text", **dict.fromkeys(headings, "amount")},
        rows=rows,
        caption="The opening balance equals defaults, prepayments and principal plus the closing balance.",
    )


def _path_charts(kind: str, fitted: "Forecaster", outlooks: Mapping[str, "Outlook"]) -> list[Chart]:
    calendar, now = fitted.model.calendar_, fitted.portfolio.as_of
    span = _YEARS_SHOWN * calendar.per_year

    def line(name: str, values: pd.Series) -> Series:
        return Series(
            name=name, x=[calendar.year_at_end(period) for period in values.index], y=plain(values.tolist())
        )

    charts = []
    for factor in list(fitted.model.spec.factors)[:_MOST_FACTORS]:
        ahead = [
            line(heading(name), found.path[factor].loc[now : now + span]) for name, found in outlooks.items()
        ]
        past = line("History", fitted.headline.path[factor].loc[now - span : now])
        caption = f"The history to {calendar.label(now)}, and the first years of each path."
        charts.append(Chart(title=f"{factor}, {kind}", x_unit="text", series=[past, *ahead], caption=caption))
    return charts


@lifetime_check(
    "lifetime.ecl",
    title="Expected credit loss",
    purpose="This is the allowance that the model implies for the live loans.",
    unit="amount",
    order=32,
)
def ecl(study: "Study") -> Iterator[Measure]:
    """Each period's defaulted balance times the LGD, discounted at the loan's own interest rate. Where the
    scenarios have weights, their losses are averaged by them; otherwise the headline macro path is used.
    Without stages, every loan carries its lifetime loss, as under CECL. With IFRS 9 stages, stage 1 carries
    the loss from defaults within 12 months, stage 2 the lifetime loss, and stage 3 its balance times the LGD.

    The LGD is the same in every scenario, stages do not move with the scenario, and loans that have already
    left the panel as defaults are not included."""
    fitted = study.forecaster
    portfolio, book = fitted.portfolio, fitted.portfolio.book
    loss_given_default = severity(portfolio.known, book, portfolio.keys.lgd)
    given = {name: keys.weight for name, keys in portfolio.keys.scenarios.items()}
    weighted = sum(given.values()) > 0
    weights = {name: weight / sum(given.values()) for name, weight in given.items()} if weighted else {}
    outlooks = fitted.by_scenario if weighted else {fitted.model.spec.path: fitted.headline}
    losses = {
        name: credit_losses(book, found.projection, loss_given_default.lgd)
        for name, found in outlooks.items()
    }
    mean = sum(weights.get(name, 1.0) * loss for name, loss in losses.items())
    assert isinstance(mean, pd.DataFrame)
    total, balance, stages = float(mean["allowance"].sum()), float(book[BALANCE].sum()), stages_of(book)
    note = (
        f"The expected credit loss is {show(total, 'amount')}, "
        f"or {show(total / balance, 'percent')} of the balance. "
        f"It {'follows the IFRS 9 stages' if stages is not None else 'covers the whole life of every loan'}, "
        f"and {f'weighs {len(weights)} scenarios' if weighted else 'rests on the headline macro path'}. "
        f"{loss_given_default.origin}"
    )
    groups = {"Stage": pd.Series(stages).astype(int)} if stages is not None else {}
    groups |= {name: book[name] for name in portfolio.segments}
    tables = [_breakdown(name, labels, book, mean) for name, labels in groups.items()]
    if weighted:
        rows = [[heading(name), weights[name], *plain(loss.sum().tolist())] for name, loss in losses.items()]
        columns = {"Scenario": "text", "Weight": "percent", **_LOSS_COLUMNS}
        rows.append(["Weighted", 1.0, *plain(mean.sum().tolist())])
        tables.insert(
            0,
            Table.model_validate(
                {"title": "Expected credit loss by scenario", "columns": columns, "rows": rows}
            ),
        )
    details = {
        "coverage": total / balance,
        "first_year": float(mean["first_year"].sum()),
        "lifetime": float(mean["lifetime"].sum()),
        "lgd": float(np.average(loss_given_default.lgd, weights=book[BALANCE])),
        "by_scenario": {name: float(loss["allowance"].sum()) for name, loss in losses.items()},
    }
    yield Measure(total, n=len(book), note=note, details=details, tables=tables)


_LOSS_COLUMNS = {"12-month loss": "amount", "Lifetime loss": "amount", "Allowance": "amount"}


def _breakdown(name: str, labels: pd.Series, book: pd.DataFrame, losses: pd.DataFrame) -> Table:
    codes, levels = levels_of(labels)
    text = pd.Series(np.array([*levels, "missing"])[codes])
    largest = book[BALANCE].groupby(text).sum().nlargest(_MOST_GROUPS).index
    figures = pd.concat([pd.Series(1, book.index, name="loans"), book[BALANCE], losses], axis=1)
    totals = figures.groupby(text.where(text.isin(largest), "others")).sum()
    totals["coverage"] = totals["allowance"] / totals[BALANCE]
    columns = {name: "text", "Loans": "count", "Balance": "amount", **_LOSS_COLUMNS, "Coverage": "percent"}
    title = f"Expected credit loss by {'stage' if name == 'Stage' else name}"
    return Table.model_validate(
        {"title": title, "columns": columns, "rows": plain(totals.reset_index().to_numpy())}
    )


@lifetime_check(
    "lifetime.stress",
    title="Baseline against severe stress",
    purpose="A model that is fit for provisioning loses clearly more when the economy turns down.",
    order=34,
)
def stress(study: "Study") -> Iterator[Measure]:
    """The lifetime loss rate under stress over that under the baseline. The baseline is the scenario of that
    name, or else the first; a lone scenario is set against the headline macro path. The stress is the
    scenario named severe, or else the worst of the others.

    After a scenario ends, each factor returns to its historical mean at the pace of its own history. A
    scenario written for another date is moved to start at the reporting date: trending series keep their
    growth, and for the others the gap between the two starting points fades at that same pace."""
    fitted = study.forecaster
    outlooks = dict(fitted.by_scenario)
    if set(map(str.casefold, outlooks)) <= {"baseline"}:
        raise NotApplicable("The plan gives no adverse scenario, so the model is not stressed.")
    if len(outlooks) == 1:
        outlooks = {fitted.model.spec.path: fitted.headline} | outlooks
    named = {name.casefold(): name for name in outlooks}
    projections = {name: outlook.projection for name, outlook in outlooks.items()}
    base = named.get("baseline") or next(name for name in outlooks if name.casefold() != "severe")
    worst = named.get("severe") or max(
        (n for n in outlooks if n != base), key=lambda n: projections[n].loss_rate
    )
    calm, stressed = projections[base], projections[worst]
    ratio, calendar = stressed.loss_rate / calm.loss_rate, fitted.model.calendar_
    note = (
        f"Stress multiplies the lifetime loss rate by {ratio:.2f}: from {show(calm.loss_rate, 'percent')} "
        f"({method_name(base)}) to {show(stressed.loss_rate, 'percent')} ({worst})."
    )
    if moved := [name for name, scenario in fitted.scenarios.items() if scenario.shift]:
        start = calendar.label(fitted.scenarios[moved[0]].first)
        note += (
            f" The scenarios were written to start in {start}, and are moved to follow the reporting date."
        )
    if beyond := _beyond_experience(fitted, outlooks[worst]):
        note += (
            f" The stress takes {listed(beyond)} beyond anything in the panel's history, so it extrapolates."
        )
    charts = [_cumulative(projections, calendar.per_year), *_path_charts("by scenario", fitted, outlooks)[:3]]
    details = {"baseline": calm.loss_rate, "stressed": stressed.loss_rate, "extrapolated": beyond}
    table = _rates_table("Loss rate by scenario", "Scenario", projections)
    yield Measure(
        ratio, n=len(fitted.portfolio.book), note=note, details=details, tables=[table], charts=charts
    )


def _beyond_experience(fitted: "Forecaster", outlook: "Outlook") -> list[str]:
    environment = fitted.model.default_.environment
    values = environment.term_values(
        outlook.path, fitted.portfolio.as_of + 1 + np.arange(len(outlook.projection.opening))
    )
    margin = 0.1 * (environment.highest - environment.lowest)
    outside = ((values < environment.lowest - margin) | (values > environment.highest + margin)).any(axis=0)
    return list(
        dict.fromkeys(
            term.factor for term, out in zip(environment.terms, np.ravel(outside), strict=True) if out
        )
    )


def _cumulative(projections: Mapping[str, Projection], per_year: int) -> Chart:
    series = []
    for name, projection in projections.items():
        lost = np.append(0, np.cumsum(projection.defaults))[: 15 * per_year + 1] / projection.opening[0]
        series.append(Series(name=heading(name), x=plain(np.arange(len(lost)) / per_year), y=plain(lost)))
    caption = "Defaulted balance so far, as a share of today's."
    return Chart(
        title="Cumulative loss by scenario",
        x_label="Years ahead",
        y_unit="percent",
        series=series,
        caption=caption,
    )
