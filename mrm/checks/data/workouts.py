"""Checks on how realised losses were arrived at: their source, their range and the workouts still open."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from mrm.checks.common.drawn_rows import draw_of
from mrm.checks.common.loss_terms import terms_of
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.loss_outcome import as_recorded, censored, open_workouts
from mrm.data.sample import Draw, Sample
from mrm.data.values import levels_of
from mrm.data.workout import payments
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Table
from mrm.plan import Plan
from mrm.plan.fields import LOSS_KINDS
from mrm.stats.design import Estimate, Floats, mean_estimate
from mrm.stats.discrimination import fall
from mrm.units import SAMPLE_LABELS, counted, listed, show


def _mean(values: Floats, draw: Draw) -> float | None:
    known = ~np.isnan(values)
    return draw.design[known].mean(values[known]) if draw.design[known].total > 0 else None


def _count(chosen: np.ndarray, draw: Draw, sample: Sample) -> int:
    return round(float(draw.design.count[chosen].sum()) * sample.record.rows / max(draw.design.rows, 1))


@audit_check(
    "data.realised_loss",
    title="Realised values out of range",
    purpose="A real LGD or CCF can lie above 100% or below 0%. Cutting such values off biases every test.",
    unit="percent",
    kinds=LOSS_KINDS,
    order=30,
)
def realised_loss(subject: Subject) -> Iterator[Measure]:
    """Workout LGD is 1 − (recoveries − costs) / exposure, with each payment discounted to the day of default
    at the plan's yearly rate, compounded over years of 365.25 days. Totals with no dates of their own are
    discounted from the day that the workout closed. Realised values are kept as they are unless the plan
    censors them. The figure is the share outside [0, 1] before censoring; for amounts, the share below 0."""
    if not subject.observed:
        raise NotApplicable("No sample has outcomes yet.")
    found = [attempt(_realised, subject, sample, sample=sample.name) for sample in subject.observed]
    terms, known = terms_of(subject), [measure for measure in found if measure.status == "measured"]
    below, above, cut = (sum(m.details[key] for m in known) for key in ("below", "above", "censored"))
    note = f"{_source(subject)} Of {sum(m.n or 0 for m in known):,} values, {below:,} lie below 0"
    note += f" and {above:,} above 1" if terms.is_ratio else ""
    note += (
        f"; the plan censors {cut:,}."
        if subject.plan.censor
        else "; they are kept."
        if below + above
        else "."
    )
    keys = ("mean_as_recorded", "mean", "below", "above")
    table = Table(
        title=f"Realised {terms.name}",
        columns={
            "Sample": "text",
            "Facilities": "count",
            "Mean as recorded": terms.unit,
            "Mean as tested": terms.unit,
            "Below 0": "count",
            "Above 1": "count",
        },
        rows=[[SAMPLE_LABELS[str(m.sample)].capitalize(), m.n, *map(m.details.get, keys)] for m in known],
    )
    if known:
        yield Measure(note=note, details={"hidden_by_censoring": None}, tables=[table] * bool(cut))
    yield from found


def _realised(subject: Subject, sample: Sample) -> Measure:
    draw, plan = draw_of(subject, sample), subject.plan
    values = np.where(np.isnan(draw.outcome), np.nan, as_recorded(draw.frame, plan))
    known, recorded, tested = ~np.isnan(values), _mean(values, draw), _mean(draw.outcome, draw)
    if recorded is None or tested is None:
        raise NotComputable("No row has an outcome.")
    below, above = values < 0, (values > 1) & terms_of(subject).is_ratio
    details = {
        "below": _count(below, draw, sample),
        "above": _count(above, draw, sample),
        "censored": _count(known & (censored(values, draw.frame, plan) != values), draw, sample),
        "mean_as_recorded": recorded,
        "mean": tested,
        "hidden_by_censoring": 1 - tested / recorded if recorded > 0 else None,
    }
    terms, note = terms_of(subject), None
    if details["censored"]:
        note = f"Censoring moves mean {terms.name} from {terms.show(recorded)} to {terms.show(tested)}."
    share = draw.design[known].mean((below | above)[known].astype(float))
    return Measure(share, n=sample.record.with_outcome, note=note, details=details, basis=draw.basis)


def _source(subject: Subject) -> str:
    plan, terms = subject.plan, terms_of(subject)
    if not plan.workout:
        guessed = plan.kind == "ead" and not plan.ead_unit
        unit = f", taken for {'a conversion factor' if terms.is_ratio else 'an amount'}" if guessed else ""
        origin = f"column {plan.target}" if plan.target else f"{plan.exposure}, {plan.drawn} and {plan.limit}"
        return f"Realised {terms.name} comes from {origin}{unit}."
    rate = plan.workout.discount_rate
    at = f"the rate in column {rate}" if isinstance(rate, str) else f"{rate * 100:g}% a year"
    discounted = f"discounted at {at}" if rate else "with no discounting"
    if not plan.workout.cash_flows:
        costs = f" less {listed(plan.workout.costs)}" if plan.workout.costs else ", with no costs"
        return f"Realised LGD comes from {listed(plan.workout.recoveries)}{costs}, {discounted}."
    flows = payments(plan)
    return (
        f"Realised LGD comes from {counted(flows.record.rows, 'payment')}, {discounted}.{_unmatched(subject)}"
    )


def _unmatched(subject: Subject) -> str:
    plan, draws = subject.plan, [draw_of(subject, sample) for sample in subject.observed]
    if any(draw.basis for draw in draws):
        return ""
    flows, ids = payments(plan), {name for draw in draws for name in levels_of(draw.frame[plan.id])[1]}
    strays, unpaid = int((~flows.ids.isin(ids))[flows.facility].sum()), len(ids.difference(flows.ids))
    return (f" Payments that belong to no facility here: {strays:,}." if strays else "") + (
        f" Facilities with no payment, which lose everything: {unpaid:,}." if unpaid else ""
    )


@audit_check(
    "data.open_workouts",
    title="Open workouts",
    purpose="Quick workouts tend to lose least, so leaving out the open ones flatters recent years.",
    unit="percent",
    kinds=["lgd"],
    order=31,
)
def open_workout_share(subject: Subject) -> Iterator[Measure]:
    """A workout is open where the plan's flag says so or, with no flag, where its outcome date is empty. Open
    workouts enter no back-test and no training. The figure is their share of each sample. The p-value tests,
    one-sided, whether their estimates are higher than those of closed workouts. The bounds give the mean LGD
    if every open workout ends at 0% or at 100%."""
    plan = subject.plan
    if not (plan.open_workout or plan.outcome_date):
        raise NotApplicable(
            "The plan gives no 'open_workout' or 'outcome_date', so all workouts count as closed."
        )
    found = [attempt(_open, subject, s, model=subject.champion.name, sample=s.name) for s in subject.observed]
    known = [measure for measure in found if measure.status == "measured"]
    if not any(measure.value for measure in known):
        yield from (replace(measure, note="Every workout is closed.") for measure in found)
        return
    columns = {
        "closed": "Closed",
        "open": "Open",
        "estimate_closed": "Estimate, closed",
        "estimate_open": "Estimate, open",
        "realised": "Realised, closed",
        "lowest": "All, at best",
        "highest": "All, at worst",
    }
    table = Table(
        title="Closed and open workouts",
        columns={"Sample": "text"}
        | {heading: "count" if key in ("closed", "open") else "percent" for key, heading in columns.items()},
        rows=[[SAMPLE_LABELS[str(m.sample)].capitalize(), *map(m.details.get, columns)] for m in known],
        caption="The last two columns are the mean LGD if every open workout loses nothing, or everything.",
    )
    yield from (replace(measure, tables=[table]) if measure is known[-1] else measure for measure in found)


def _open(subject: Subject, sample: Sample) -> Measure:
    draw, plan = draw_of(subject, sample), subject.plan
    is_open = open_workouts(draw.frame, plan)
    estimates = draw.prediction(subject.champion.name) * (np.nan if subject.champion.is_ranking else 1)
    of_open, of_closed = (np.where(chosen, estimates, np.nan) for chosen in (is_open, ~is_open))
    share, still_open = draw.design.mean(is_open.astype(float)), _count(is_open, draw, sample)
    gap = _gap(of_open, of_closed, draw)
    details = {
        "open": still_open,
        "closed": sample.record.rows - still_open,
        "estimate_open": _mean(of_open, draw),
        "estimate_closed": _mean(of_closed, draw),
        "estimate_gap": gap and gap.value,
        "realised": _mean(draw.outcome, draw),
        "loss_so_far": _mean(np.where(is_open, as_recorded(draw.frame, _undiscounted(plan)), np.nan), draw),
        "lowest": _mean(np.where(is_open, 0.0, draw.outcome), draw),
        "highest": _mean(np.where(is_open, 1.0, draw.outcome), draw),
    }
    note = f"Of {sample.record.rows:,} workouts, {still_open:,} are open and left out of the tests."
    if gap:
        note += (
            f" Their mean estimate is {show(details['estimate_open'], 'percent')}, against "
            f"{show(details['estimate_closed'], 'percent')} for closed ones."
        )
    if details["loss_so_far"] is not None:
        so_far = show(details["loss_so_far"], "percent")
        note += (
            f" With no further recovery they would lose {so_far}."
            if plan.workout
            else f" Their recorded LGD, {so_far}, is not final."
        )
    p_value = gap.p_value if gap else None
    return Measure(share, None, p_value, sample.record.rows, note, details, basis=draw.basis)


def _undiscounted(plan: Plan) -> Plan:
    """The totals of an open workout have no closing day to be discounted from."""
    if not plan.workout or plan.workout.cash_flows:
        return plan
    return plan.model_copy(update={"workout": plan.workout.model_copy(update={"discount_rate": 0.0})})


def _gap(first: Floats, second: Floats, draw: Draw) -> Estimate | None:
    try:
        one, other = (mean_estimate(v[~np.isnan(v)], draw.design[~np.isnan(v)]) for v in (first, second))
    except NotComputable:
        return None
    return fall(one, other)
