"""Checks on how customers move between grades."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from mrm.checks.common.sources import ECB
from mrm.checks.measure import Measure
from mrm.checks.rating.moves import Migration, migration_of
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.errors import NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.stats import migration as stats
from mrm.stats.design import Floats
from mrm.stats.multiplicity import holm
from mrm.units import counted, listed, show, show_p

MOST_PERIODS = 15


def _figures(counts: Floats) -> dict[str, Any]:
    """Shares of those who are still rated at the end, bandwidths, and shares of all who started."""
    grades = len(counts)
    stayed = counts[:, :grades]
    start, end = np.indices(stayed.shape)
    moves = {"unchanged": end == start, "upgraded": end < start, "downgraded": end > start}
    moves["jumps"] = abs(end - start) > max(2, grades // 4)
    figures = {
        name: stayed[cells].sum() / stayed.sum() if stayed.any() else None for name, cells in moves.items()
    }
    for name, way in (("lower_bandwidth", "upgraded"), ("upper_bandwidth", "downgraded")):
        figures[name] = stats.bandwidth(counts, upper=way == "downgraded") if figures[way] else None
    return figures | {"exits": counts[:, grades:].sum() / counts.sum()}


@audit_check(
    "rating.migration",
    title="Migration between grades",
    purpose=(
        "Ratings should move when risk does, and mostly by a grade or two. The figure is the share that stay."
    ),
    unit="percent",
    source=f"{ECB}, sections 2.5.1 and 2.5.5.1",
    order=60,
)
def migration(subject: Subject) -> Iterator[Measure]:
    """A row moves from the plan's column of previous grades to its grade. Without that column, each facility
    or borrower is followed through all samples in periods of twelve months that end at the last date. Its
    rating is the one in the latest regular snapshot or, with irregular dates, the latest of the past twelve
    months. A customer with none has ended, and a default within the period overrides any later grade.

    The upper matrix weighted bandwidth is the length of all downgrades as a share of the longest that their
    starting grades allow in either direction; the lower is the same for upgrades. A jump is a move of more
    than two grades, and of more than a quarter of the scale."""
    found = migration_of(subject)
    figures, rows = _figures(found.counts), round(found.counts.sum())
    if figures["unchanged"] is None:
        raise NotComputable("No customer is still rated at the end of a period.")
    shown = {name: show(figure, "percent") for name, figure in figures.items()}
    note = (
        f"{shown['unchanged']} of customers rated again keep their grade. {shown['upgraded']} move up and "
        f"{shown['downgraded']} down; {shown['jumps']} jump far. The bandwidth is "
        f"{show(figures['lower_bandwidth'])} for upgrades and {show(figures['upper_bandwidth'])} for "
        f"downgrades.{_exits(found.counts)}"
    )
    details = figures | {"grades": found.order, "exit_columns": stats.EXITS, "matrix": found.counts}
    details["rated_again"] = found.counts[:, : len(found.order)].sum()
    yield Measure(
        figures["unchanged"],
        n=rows,
        note=note,
        details=details,
        charts=[_heat_map(found)],
        tables=[_periods_table(found)] if len(found.periods) > 1 else [],
        model=subject.champion.name,
        basis=found.basis,
    )


def _exits(counts: Floats) -> str:
    shares = counts[:, len(counts) :].sum(axis=0) / counts.sum()
    fates = ("default", "move to another model", "have no rating a year later")
    left = [f"{show(share, 'percent')} {fate}" for share, fate in zip(shares, fates, strict=True) if share]
    return f" Of {counted(counts.sum(), 'rating')} at the start, {listed(left)}." if left else ""


def _heat_map(found: Migration) -> Chart:
    columns = [*found.order, *stats.EXITS]
    return Chart(
        title="Migration matrix",
        x_label="At the end",
        y_label="Grade at the start (customers)",
        y_unit="percent",
        layout="heat_map",
        series=[
            Series(name=f"{grade} ({row.sum():,.0f})", x=columns, y=(row / row.sum()).tolist())
            for grade, row in zip(found.order, found.counts, strict=True)
            if row.any()
        ],
        caption="Each row adds up to 100%. Shares should fade with distance from the starting grade.",
    )


def _periods_table(found: Migration) -> Table:
    names = ("unchanged", "upgraded", "downgraded", "lower_bandwidth", "upper_bandwidth", "exits")
    periods = list(found.periods.items())[-MOST_PERIODS:]
    return Table(
        title="Migration by period",
        columns={
            "Year to": "text",
            "Customers": "count",
            "Unchanged": "percent",
            "Up": "percent",
            "Down": "percent",
            "Bandwidth up": "number",
            "Bandwidth down": "number",
            "Exits": "percent",
        },
        rows=[[until, counts.sum(), *map(_figures(counts).get, names)] for until, counts in periods],
        caption=(
            "Unchanged, up and down are shares of those rated again. A larger bandwidth means longer moves."
        ),
    )


@audit_check(
    "rating.migration_stability",
    title="Stability of the migration matrix",
    purpose="A long move should be rarer than a shorter one. The figure counts the cells where it is not.",
    unit="count",
    source=f"{ECB}, section 2.5.5.2",
    order=61,
)
def migration_stability(subject: Subject) -> Iterator[Measure]:
    """Each share a off the diagonal is compared with b, its neighbour towards the diagonal:
    z = (b − a) / √[(a(1 − a) + b(1 − b) + 2ab) / N] and p = Φ(z), where N counts all who started in the
    grade, exits included. Periods are pooled. A cell fails below 5% after Holm's correction, which the ECB
    does not prescribe; the evidence holds every z and uncorrected p."""
    found = migration_of(subject)
    z, p_values = stats.stability_tests(found.counts)
    cells = np.argwhere(~np.isnan(z))
    adjusted = holm(p_values[~np.isnan(z)])
    failed = [k for k in np.argsort(adjusted, kind="stable") if adjusted[k] < 0.05]
    note, gaps = (
        f"None of {counted(len(cells), 'move')} is significantly more common than a shorter one.",
        [0.0],
    )
    for k in reversed(failed):
        (start, end), names = cells[k], found.order
        nearer, shares = end + np.sign(start - end), found.counts[start] / found.counts[start].sum()
        gaps.append(shares[end] - shares[nearer])
        note = (
            f"The order fails in {len(failed)} of {counted(len(cells), 'cell')}. From grade {names[start]}, "
            f"{show(shares[end], 'percent')} end in {names[end]} but only {show(shares[nearer], 'percent')} "
            f"in {names[nearer]} ({show_p(adjusted[k])})."
        )
    yield Measure(
        len(failed),
        p_value=float(adjusted.min(initial=1.0)),
        n=round(found.counts.sum()),
        note=note,
        details={"gap": max(gaps), "z": z, "p_values": p_values},
        model=subject.champion.name,
        basis=found.basis,
    )
