"""Checks on whether the score and the inputs have moved since development."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from mrm.checks.measure import Measure, attempt, failure
from mrm.checks.registry import adjusted, audit_check, dimensions
from mrm.checks.subject import Subject
from mrm.data.bins import Bins, LevelBins, NumberBins
from mrm.data.dimensions import YEAR
from mrm.data.pooling import coarse_pooling, pooling, with_surplus_unseen
from mrm.data.roles import prediction_column
from mrm.data.sample import MOST_DRAWN_ROWS, Sample
from mrm.data.storage import same_segment
from mrm.errors import NotApplicable, NotComputable
from mrm.evidence import Chart, Series, Table
from mrm.plan.fields import SCORED_KINDS
from mrm.plan.master_scale import MasterScale
from mrm.scoring.graded import GradedModel
from mrm.stats.design import Floats
from mrm.stats.effective_rows import BinEffect, bin_effect
from mrm.stats.stability import psi as population_stability
from mrm.units import SAMPLE_LABELS, place, show

MOST_CHARTED_INPUTS = 15


@audit_check(
    "stability.psi",
    title="Population stability index (PSI)",
    purpose="PSI shows how far a distribution has moved since development. By custom, under 0.10 is small.",
    source="Yurdakul and Naranjo (2020)",
    kinds=SCORED_KINDS,
    order=10,
)
def psi(subject: Subject) -> Iterator[Measure]:
    """The sum over bins of (q − p)·ln(q / p), where p is the development sample's share and q the later
    sample's. Numbers are binned at the development sample's deciles, so one outlier cannot move the bins.
    They are compared in single precision, unless that would merge bins. Text and flags are binned by level,
    and so are up to ten whole numbers. Each special code has a bin of its own, as have missing and unseen
    values. A value beyond a floor or cap that fills an end bin is unseen. A bin that is empty on one side
    gets half an observation there. The p-value tests whether both samples come from one distribution, with
    the correction of Rao and Scott (1981) for sampling weights and recurring borrowers.

    Where there are more than 20 levels, small ones are pooled with their alphabetical neighbours, until
    chance alone would give a PSI of at most 0.02 or a third of the PSI found, or ten groups remain. A level
    that is large in either sample keeps its bin. One with under five development rows is never named. Where
    many levels belong to one borrower each, later samples bring new ones by chance, and only the surplus
    counts as unseen.

    A segment is compared with the same segment in development, and a year with all of development."""
    development, champion = subject.development, subject.champion
    if not subject.later:
        raise NotApplicable("There is no later sample to compare with development.")
    measures = list(_column_psi(subject, prediction_column(champion.name), None))
    for column in champion.features:
        measures += _column_psi(subject, column, column)
    last = subject.later[-1]
    for sample in subject.later:
        mine = [measure for measure in measures if measure.sample == sample.name]
        score, *parts = [measure for measure in mine if measure.column is None]
        inputs = adjusted([measure for measure in mine if measure.column and not measure.segment])
        if sample is last and score.status == "measured":
            score = _with_exhibits(score, inputs, development, sample)
            score = replace(score, tables=[*score.tables, *_breakdowns(measures, sample)])
        parts = [replace(part, details=part.details | {"whole_sample": score.value}) for part in parts]
        yield from [*adjusted([score]), *adjusted(parts), *inputs]
        yield from adjusted([measure for measure in mine if measure.column and measure.segment])


def _column_psi(subject: Subject, column: str, name: str | None) -> Iterator[Measure]:
    development = subject.development
    at = {"column": name, "model": None if name else subject.champion.name}
    try:
        bins = development.bins(column)
    except Exception as error:
        yield from (replace(failure(error), sample=sample.name, **at) for sample in subject.later)  # type: ignore[arg-type]
        return
    at["basis"] = bins.basis
    whole = development.tally(column, bins)
    spec = subject.champion.spec
    labels = _labels(bins, turned=name is None and spec is not None and spec.higher_is == "safer")
    if name is None and isinstance(subject.champion, GradedModel) and subject.plan.scale:
        labels = _grade_labels(bins, subject.plan.scale)
    of_development = design_effect(subject, development, column, bins)
    for sample in subject.later:
        measure = partial(
            _psi, bins, labels, name, [of_development, design_effect(subject, sample, column, bins)]
        )
        counts = with_surplus_unseen(bins, sample.tally(column, bins))
        yield attempt(measure, whole, counts, True, sample=sample.name, **at)
        for by in dimensions(subject, sample):
            if by == name:
                continue
            before = None if by == YEAR else development.tally_by(column, bins, by)
            for label, counts in sample.tally_by(column, bins, by).items():
                if before is None:
                    reference, counts = whole, with_surplus_unseen(bins, counts)
                else:
                    reference = before.get(same_segment(label, before), np.zeros(len(whole)))
                where = {"sample": sample.name, "segment": {by: label}, **at}
                yield attempt(measure, reference, counts, False, **where)


def design_effect(subject: Subject, sample: Sample, column: str, bins: Bins) -> BinEffect:
    """A large sample is drawn by borrower, since a draw of rows would thin out their histories."""
    record = sample.record
    if not subject.plan.weight and record.borrowers in (None, record.rows):
        return BinEffect()
    by_borrower = record.borrowers is not None and record.rows > MOST_DRAWN_ROWS
    draw = subject.shared(
        ("design_effect", sample.name),
        lambda: sample.draw_borrowers(MOST_DRAWN_ROWS / record.rows) if by_borrower else sample.draw(),
    )
    place = bins.of_rows(draw.frame, column)
    groups = coarse_pooling(bins, np.bincount(place, draw.design.mass, len(bins.labels)).astype(float))
    return bin_effect(groups.group[place], draw.design)


def _labels(bins: Bins, turned: bool) -> list[str]:
    """A score in which higher is safer is held with its sign turned; show it as the user wrote it."""
    if not turned or not isinstance(bins, NumberBins) or not bins.edges:
        return bins.labels
    ranges = replace(bins, edges=tuple(0.0 - edge for edge in reversed(bins.edges))).value_labels
    ranges[0], ranges[-1] = ranges[0].replace("up to", "below"), ranges[-1].replace("above", "from")
    return [*reversed(ranges), *bins.labels[len(ranges) :]]


def _grade_labels(bins: Bins, scale: MasterScale) -> list[str]:
    places = bins.assign(pd.Series(scale.pds or range(1, len(scale.grades) + 1), dtype=float))
    labels = [*bins.labels[:-1], "no grade"]
    for number in set(places) - {len(labels) - 2}:
        grades = [grade for grade, at in zip(scale.grades, places, strict=True) if at == number]
        labels[number] = " to ".join(dict.fromkeys([grades[0], grades[-1]]))
    return labels


def _psi(
    bins: Bins,
    labels: list[str],
    name: str | None,
    effects: list[BinEffect],
    reference: Floats,
    current: Floats,
    whole: bool,
) -> Measure:
    if not reference.sum():
        raise NotComputable("The segment does not occur in the development sample.")
    if isinstance(bins, LevelBins):
        groups = pooling(bins, reference, current, effects)
        labels, reference, current = groups.labels, groups.counts(reference), groups.counts(current)
    index = population_stability(reference, current, effects)
    before, after = reference / reference.sum(), current / current.sum()
    most = int(np.argmax(index.terms))
    note = (
        f"The PSI of {name or 'the score'} is {show(index.value)}. The largest move is in the bin "
        f"'{labels[most]}', from {show(before[most], 'percent')} to {show(after[most], 'percent')} of rows."
    )
    details: dict[str, object] = {"one_sided_bins": index.one_sided_bins}
    if whole:
        used = np.flatnonzero(reference + current)
        details["bins"] = [[labels[k], reference[k], current[k], index.terms[k]] for k in used]
    return Measure(index.value, None, index.p_value, round(current.sum()), note, details)


def _breakdowns(measures: list[Measure], last: Sample) -> Iterator[Table]:
    by_input: dict[str, dict[str, float | None]] = {}
    for measure in measures:
        if measure.column and not measure.segment and measure.sample:
            by_input.setdefault(measure.column, {})[measure.sample] = measure.value
    samples = list(next(iter(by_input.values()), {}))
    moved_most = sorted(by_input, key=lambda column: -(by_input[column].get(last.name) or 0))
    yield Table(
        title="PSI of each input",
        columns={"Input": "text", **{SAMPLE_LABELS[name].capitalize(): "number" for name in samples}},
        rows=[[column, *map(by_input[column].get, samples)] for column in moved_most],
    )
    parts = [m for m in measures if m.sample == last.name and not m.column and m.value is not None]
    yield Table(
        title=f"PSI of the score by segment, {place(last.name)}",
        columns={"Segment": "text", "Rows": "count", "PSI": "number", "p-value": "p_value"},
        rows=[[place(None, m.segment), m.n, m.value, m.p_value] for m in parts if m.n != last.record.rows],
        caption="A small segment has a high PSI by chance alone, so read its p-value too.",
    )


def _with_exhibits(score: Measure, inputs: list[Measure], development: Sample, later: Sample) -> Measure:
    labels, reference, current, terms = map(list, zip(*score.details["bins"], strict=True))
    before, after = ((np.array(counts) / np.sum(counts)).tolist() for counts in (reference, current))
    names = [SAMPLE_LABELS[sample.name].capitalize() for sample in (development, later)]
    charts = [
        Chart(
            title="Distribution of the score",
            y_label="Share of rows",
            y_unit="percent",
            layout="horizontal",
            series=[
                Series(name=name, x=labels, y=shares, mark="bars")
                for name, shares in ((names[1], after), (names[0], before))
            ],
            caption="Bars of equal length mean that the mix of risk has not changed.",
        )
    ]
    moved = sorted((m for m in inputs if m.value is not None), key=lambda m: -(m.value or 0))
    if moved := moved[:MOST_CHARTED_INPUTS]:
        charts.append(
            Chart(
                title="Drift of the inputs",
                y_label=f"PSI, {names[1].lower()} against development",
                layout="horizontal",
                series=[Series(x=[m.column for m in moved], y=[m.value for m in moved], mark="bars")],
                caption=f"The input that moved most is {moved[0].column}, with {show(moved[0].value)}.",
            )
        )
    table = Table(
        title="PSI of the score, bin by bin",
        columns={"Score": "text", names[0]: "percent", names[1]: "percent", "Part of PSI": "number"},
        rows=[list(row) for row in zip(labels, before, after, terms, strict=True)],
    )
    return replace(score, charts=charts, tables=[table])
