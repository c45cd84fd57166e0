"""The check on how much each input says about default by itself."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from mrm.checks.common.grading import latest_with_outcomes
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.bins import Bins, LevelBins, bins_for
from mrm.data.pooling import Pooling, coarse_pooling, pooling
from mrm.data.sample import Draw
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.stats import stability as stats
from mrm.stats.effective_rows import BinEffect, bin_effect
from mrm.units import SAMPLE_LABELS, Unit, listed, show

MOST_CHARTED = 2
MOST_CHARTED_BINS = 25
MOST_LISTED = 20
INFORMATIVE = 0.1


@audit_check(
    "discrimination.information_value",
    title="Information value of the inputs",
    purpose="It shows what each input says alone. By custom, under 0.02 is nothing and over 0.3 is strong.",
    order=40,
)
def information_value(subject: Subject) -> Iterator[Measure]:
    """Each input is binned as for the PSI, on the first sample with outcomes. A bin's weight of evidence is
    ln(g / b), where g is its share of non-defaults and b its share of defaults; a class that is absent gets
    half a row. The information value is Σ (g − b)·ln(g / b), and its p-value is that of the PSI. It is
    measured on the first and the latest sample. An input has faded if it had at least 0.1 in the first, and
    keeps under a third of that. Its square root, whose standard error is about 1 / √defaults, must also have
    fallen by three standard errors."""
    latest, inputs = latest_with_outcomes(subject), subject.champion.features
    if not inputs:
        raise NotApplicable("The plan names no 'features'.")
    first = next(sample for sample in subject.observed if sample.record.with_outcome)
    draws = {sample.name: sample.draw() for sample in (first, latest)}
    found: dict[str, list[Measure]] = {}
    bins_of = cache(partial(_bins, subject, draws[first.name]))
    for name, draw in draws.items():
        at = {"sample": name, "basis": draw.basis or draws[first.name].basis}  # which set the bins
        found[name] = [attempt(_of_input, bins_of, draw, x, column=x, **at) for x in inputs]
    values = {x: [found[name][k].value for name in found] for k, x in enumerate(inputs)}
    ranked = sorted((x for x in inputs if values[x][0] is not None), key=lambda x: -(values[x][0] or 0))
    if not ranked:
        raise NotComputable(str(found[first.name][0].reason))
    defaults = [max(float(np.nansum(draws[sample.name].outcome)), 1.0) for sample in (first, latest)]
    faded = [x for x in ranked if _has_faded(values[x][0], values[x][-1], *defaults)]
    note = f"The strongest input alone is {ranked[0]}, with {show(values[ranked[0]][0])}."
    if faded:
        falls = (f"{x} from {show(values[x][0])} to {show(values[x][-1])}" for x in faded)
        note = f"In the {SAMPLE_LABELS[latest.name]} sample the information value falls: {listed(falls)}."
    of_first = dict(zip(inputs, found[first.name], strict=True))
    headings: dict[str, Unit] = {SAMPLE_LABELS[name].capitalize(): "number" for name in found}
    table = Table(
        title="Information value by input",
        columns={"Input": "text"} | headings | {"Riskiest bin": "text", "Safest bin": "text"},
        rows=[[x, *values[x], *_extremes(of_first[x])] for x in ranked[:MOST_LISTED]],
        caption="The strongest first, with weights of evidence in brackets. The evidence holds every bin.",
    )
    charts = [_chart(of_first[x]) for x in ranked[:MOST_CHARTED]]
    details = {"faded": len(faded), "columns": faded}
    whole = Measure(values[ranked[0]][0], note=note, details=details, tables=[table], charts=charts)
    yield replace(
        whole, n=first.record.with_outcome, basis=draws[first.name].basis or draws[latest.name].basis
    )
    for measures in found.values():
        yield from measures


def _has_faded(before: float | None, after: float | None, defaults: float, later_defaults: float) -> bool:
    if before is None or after is None or before < INFORMATIVE or after >= before / 3:
        return False
    return math.sqrt(before) - math.sqrt(after) > 3 * math.sqrt(1 / defaults + 1 / later_defaults)


def _bins(subject: Subject, draw: Draw, column: str) -> tuple[Bins, Pooling]:
    """Small levels are pooled as far as the defaults of this sample require, and alike in the later one."""
    bins = bins_for(draw.frame, column, subject.plan, draw.design)
    place, counts, effects = bins.of_rows(draw.frame, column), [], []
    for rows in (draw.outcome == 0, draw.outcome == 1):
        design = draw.design[rows]
        counts.append(
            np.bincount(place[rows], design.mass, len(bins.labels)) * design.rows / (design.total or 1)
        )
        groups = coarse_pooling(bins, counts[-1]).group
        effects.append(
            bin_effect(groups[place[rows]], design) if isinstance(bins, LevelBins) else BinEffect()
        )
    return bins, pooling(bins, counts[0], counts[1], effects)


def _of_input(bins_of: Callable[[str], tuple[Bins, Pooling]], draw: Draw, column: str) -> Measure:
    (bins, groups), known = bins_of(column), ~np.isnan(draw.outcome)
    place, labels = groups.group[bins.of_rows(draw.frame, column)[known]], groups.labels
    outcome, design = draw.outcome[known], draw.design[known]
    index, evidence = stats.information_value(outcome, place, len(labels), design)
    shown = np.bincount(place, minlength=len(labels)), np.bincount(place, outcome, len(labels))
    lines = [list(line) for line in zip(labels, *shown, evidence, index.terms, strict=True) if line[1]]
    details = {"bin_columns": ["bin", "rows", "defaults", "weight_of_evidence", "part"], "bins": lines}
    return Measure(index.value, None, index.p_value, round(design.rows), details=details)


def _sizeable_bins(found: Measure) -> list[list[Any]]:
    """Of many levels, only the largest."""
    bins: list[list[Any]] = found.details["bins"]
    sizeable = [line for line in bins if line[1] >= 0.005 * (found.n or 0)] or bins
    largest = sorted(sizeable, key=lambda line: -line[1])[:MOST_CHARTED_BINS]
    return [line for line in sizeable if line in largest]


def _extremes(found: Measure) -> list[str]:
    ordered = sorted(_sizeable_bins(found), key=lambda line: line[3])
    return [f"{line[0]} ({line[3]:+z.2f})" for line in (ordered[0], ordered[-1])]


def _chart(found: Measure) -> Chart:
    bins = _sizeable_bins(found)
    return Chart(
        title=f"Weight of evidence of {found.column}",
        y_label="Weight of evidence",
        layout="horizontal",
        series=[Series(x=[line[0] for line in bins], y=[line[3] for line in bins], mark="bars")],
        caption="Bins to the right of zero are safer than average.",
    )
