"""What the comparisons of groups share: their tables, their sentences and their guards."""

from typing import Any

import numpy as np

from mrm.checks.explanation.studying import IN_BRACKETS, cell
from mrm.checks.fairness.groups import Groups
from mrm.checks.measure import Measure
from mrm.errors import NotApplicable
from mrm.evidence import Table
from mrm.stats.design import Estimate, Floats
from mrm.stats.parity import Gap
from mrm.units import Unit

FEWEST_OF_A_CLASS = 10
Rates = dict[str, Estimate]


def group_table(groups: Groups, title: str, caption: str, columns: dict[str, tuple[Rates, Unit]]) -> Table:
    headings: dict[str, Unit] = {"Group": "text", "Rows": "count"}
    rows = [
        [label, len(members), *(cell(found.get(label), unit) for found, unit in columns.values())]
        for label, members in groups.members()
    ]
    headings |= dict.fromkeys(columns, "text")
    return Table(
        title=f"{title} by {groups.attribute}",
        columns=headings,
        rows=rows,
        caption=f"{caption} {IN_BRACKETS}",
    )


def group_measure(
    groups: Groups, found: Estimate, note: str, details: dict[str, Any], table: Table
) -> Measure:
    rows = int(np.sum(groups.place >= 0))
    return Measure.of(found, n=rows, note=note, details=details, tables=[table], basis=groups.draw.basis)


def values_of(found: Rates) -> dict[str, float]:
    return {label: one.value for label, one in found.items()}


def also_surest(widest: Gap, surest: Gap, labels: list[str]) -> str:
    if surest.at_least <= 0 or (surest.high, surest.low) == (widest.high, widest.low):
        return ""
    return f" The best-attested gap is between groups '{labels[surest.high]}' and '{labels[surest.low]}'."


def as_ratio(gap: Estimate, sign: int = 1) -> Estimate:
    assert gap.interval
    low, high = sorted(float(np.exp(sign * end)) for end in gap.interval)
    return Estimate(float(np.exp(sign * gap.value)), (low, high))


def outcomes_of(groups: Groups) -> Floats:
    if np.isnan(groups.draw.outcome).all():
        raise NotApplicable("No row has an outcome.")
    return groups.draw.outcome
