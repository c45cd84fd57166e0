"""Checks on the data: its contract, its samples and its outcomes."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mrm.checks.data.outcome_windows import not_at_risk, set_aside_as_open
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.contracts.breach import ContractResult
from mrm.data.loss_outcome import open_workouts
from mrm.data.sample import Draw, Sample
from mrm.errors import NotApplicable
from mrm.evidence import Table
from mrm.plan import Plan
from mrm.plan.fields import ALL_KINDS, SCORED_KINDS
from mrm.units import counted, listed, show


@audit_check(
    "data.contract",
    title="Data contract",
    purpose="The contract states what valid data looks like. A breach is a rule that some rows fail.",
    unit="count",
    kinds=ALL_KINDS,
    order=10,
)
def contract(subject: Subject) -> Iterator[Measure]:
    """Each table is held to the plan's contract before any training or scoring. pandera enforces the rules
    on rows, and Great Expectations those on the table as a whole. Row 1 is the first row of data.

    Where the plan names no contract, one is inferred from the development sample: types, levels, a share of
    empty cells with room to grow, and each numeric range widened by its own length. Breaches of an inferred
    contract are warnings."""
    for result in subject.contract_results:
        yield _contract_measure(result)


def _contract_measure(result: ContractResult) -> Measure:
    breaches = result.breaches
    columns = list(dict.fromkeys(column for breach in breaches for column in breach.columns))
    origin = "the inferred contract" if result.inferred else "the contract"
    note = f"The {result.rows:,} rows from {result.table} meet all {result.rules} rules of {origin}."
    table = Table(
        title=f"Breaches in {result.table}",
        columns={"Column": "text", "Rule": "text", "Rows": "count", "First row numbers": "text"},
        rows=[[listed(b.columns) or "Whole table", b.expected, b.count, b.row_numbers] for b in breaches],
    )
    if breaches:
        worst = max(breaches, key=lambda breach: breach.count)
        note = (
            f"The data from {result.table} breaks {len(breaches)} of the {result.rules} rules of {origin}. "
            f"The widest breach is that {listed(worst.columns) or 'the table'} {worst.expected} "
            f"({counted(worst.count, 'row')})."
        )
    return Measure(
        len(breaches),
        n=result.rows,
        sample=result.sample,
        note=note,
        tables=[table] if breaches else [],
        details={
            "inferred": result.inferred,
            "rules": result.rules,
            "columns": columns,
            "breaches": [vars(breach) for breach in breaches],
        },
    )


@audit_check(
    "data.completeness",
    title="Rows without an outcome or a prediction",
    purpose="Such rows cannot be tested. If they are not a random part of the book, every figure is biased.",
    unit="percent",
    kinds=SCORED_KINDS,
    order=20,
)
def completeness(subject: Subject) -> Iterator[Measure]:
    """The share of each sample that lacks an outcome or a prediction of the champion. These rows are left
    out of every test against outcomes. Rows that lack only the outcome still count in tests of stability.
    Rows that the plan sets aside do not count: those in default already, with an exit grade, or whose
    outcome window or workout is open."""
    plan, name = subject.plan, subject.champion.name
    for sample in subject.observed:
        rows, aside, basis = sample.record.rows, 0, None
        no_outcome = rows - sample.record.with_outcome
        no_prediction = rows - sample.scored(name, with_unknown=True).rows
        left_out = rows - sample.scored(name).rows
        if left_out and (reason := _why_set_aside(plan)):
            draw = sample.draw()
            kept = ~_set_aside(sample, draw, plan)
            lacking = np.isnan(draw.outcome), np.isnan(draw.prediction(name))
            no_outcome, no_prediction, left_out, aside = (
                round(rows * float(found.mean()))
                for found in (kept & lacking[0], kept & lacking[1], kept & (lacking[0] | lacking[1]), ~kept)
            )
            rows, basis = rows - aside, draw.basis
        note = (
            f"{counted(left_out, 'row')} of {rows:,} cannot be tested: {no_outcome:,} without an outcome and "
            f"{no_prediction:,} without a prediction."
            if left_out
            else "Every row has an outcome and a prediction."
        )
        if aside:
            note += f" That is apart from {aside:,} {reason}."
        yield Measure(
            left_out / rows if rows else 1.0,
            n=rows,
            model=name,
            sample=sample.name,
            note=note,
            details={"without_outcome": no_outcome, "without_prediction": no_prediction, "set_aside": aside},
            basis=basis,
        )


def _why_set_aside(plan: Plan) -> str | None:
    if plan.predicts_default and (plan.default_flag or plan.outcomes_until or plan.exits.names):
        return "in default already, unrated, or with an open window"
    return "with an open workout" if plan.kind == "lgd" and (plan.open_workout or plan.outcome_date) else None


def _set_aside(sample: Sample, draw: Draw, plan: Plan) -> NDArray[np.bool_]:
    if plan.kind == "lgd":
        return open_workouts(draw.frame, plan)
    return not_at_risk(draw, plan) | set_aside_as_open(sample, draw, plan)


@audit_check(
    "data.event_values",
    title="Definition of default",
    purpose="A default that is spelt in a second way would be counted as a good loan.",
    unit="count",
    order=30,
)
def event_values(subject: Subject) -> Iterator[Measure]:
    """Counts the rows whose target value contains the words of a declared event, yet is not itself declared.
    Negated forms, such as "not default", are not counted.

    A flag from days past due is 1 where a facility reaches the plan's threshold, by default 90 days, within
    the horizon after the row's date. A facility that leaves the data earlier has not defaulted."""
    plan, flag = subject.plan, subject.plan.default_flag
    if flag:
        note = (
            f"A row is a default where {flag.days_past_due or listed(flag.worst_days_past_due or ())} "
            f"reaches {flag.at_least} days past due"
            + (f" within {counted(plan.window_months, 'month')}." if plan.window_months else ".")
            + " Defaults for unlikeliness to pay are not captured."
        )
        yield Measure(0, note=note, details={"columns": []})
        return
    if not plan.target:
        raise NotApplicable("The plan names no outcome, so nothing can be tested against defaults.")
    lookalikes = subject.event_lookalikes
    rows = sum(lookalikes.values())
    events = " or ".join(f"'{event}'" for event in plan.event) if plan.event else "1, true or yes"
    note = f"A row is a default where {plan.target} is {events}."
    if lookalikes:
        note += f" {counted(rows, 'row')} with {listed(map(repr, lookalikes))} count as not in default."
    yield Measure(rows, note=note, details={"columns": [plan.target] if lookalikes else []})


@audit_check(
    "data.out_of_time",
    title="Out-of-time period",
    purpose="A model is used on later business than it was built on, so it must be tested on later business.",
    unit="count",
    kinds=SCORED_KINDS,
    order=40,
)
def out_of_time(subject: Subject) -> Iterator[Measure]:
    """The number of out-of-time rows. Rows dated on or after the plan's cut-off date are out of time. Of the
    earlier rows, a seeded share of borrowers, stratified by default, is held out as the test sample."""
    if "out_of_time" not in subject.samples:
        raise NotApplicable("There is no out-of-time sample, so performance on later business is untested.")
    record = subject.samples["out_of_time"].record
    period = f", dated {record.first_date} to {record.last_date}" if record.first_date else ""
    note = f"The out-of-time sample has {counted(record.rows, 'row')}{period}."
    yield Measure(record.rows, n=record.rows, sample="out_of_time", note=note)


@audit_check(
    "data.late_outcomes",
    title="Development outcomes known only later",
    purpose=(
        "An outcome that became known after the out-of-time period began was not available to a model built "
        "on that day. Many of them make the out-of-time test kinder than real use."
    ),
    unit="percent",
    kinds=SCORED_KINDS,
    order=50,
)
def late_outcomes(subject: Subject) -> Iterator[Measure]:
    """An outcome is known on the plan's outcome date. Where that is empty or not given, it is known at the
    end of the horizon. For a lifetime horizon, rows with no outcome date cannot be placed and are counted
    apart."""
    plan, later = subject.plan, next((s for s in subject.observed if s.name == "out_of_time"), None)
    start = plan.out_of_time_from or (later and later.record.first_date)
    if not start:
        raise NotApplicable("There is no dated out-of-time period.")
    draw = subject.development.draw(1_000_000)
    known = pd.Series(pd.NaT, index=draw.frame.index, dtype="datetime64[us]")
    if plan.window_months and plan.date:
        known = draw.frame[plan.date] + pd.DateOffset(months=plan.window_months)
    if plan.outcome_date:
        known = draw.frame[plan.outcome_date].fillna(known)
    if known.isna().all():
        raise NotApplicable("The plan gives neither 'outcome_date' nor a 'horizon_months' in months.")
    rows = subject.development.record.rows
    share, undated = float((known >= pd.Timestamp(start)).mean()), round(float(known.isna().mean()) * rows)
    note = (
        f"{round(share * rows):,} of {rows:,} development outcomes ({show(share, 'percent')}) became known "
        f"only after the out-of-time period began on {start}."
    )
    yield Measure(
        share,
        n=rows,
        sample="development",
        basis=draw.basis,
        note=note + (f" {counted(undated, 'row')} had no outcome date." if undated else ""),
        details={"late": round(share * rows), "undated": undated},
    )
