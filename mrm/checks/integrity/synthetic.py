"""The check that the test samples hold real rows, in their real proportions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mrm.checks.common.search_rows import drawn, evenly, numbers_of
from mrm.checks.integrity.overlap import coded, identifying_columns
from mrm.checks.integrity.resampling import resampling
from mrm.checks.measure import Measure, attempt
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.sample import MOST_DRAWN_ROWS, Sample
from mrm.data.values import as_floats
from mrm.errors import NotApplicable
from mrm.stats.design import Floats
from mrm.stats.interpolation import Cloud
from mrm.stats.relations import decimal_step, on_grid
from mrm.stats.twins import Excess, patterns
from mrm.units import listed, place, show

_MOST_POOLED, _PROBES, _MOST_COLUMNS = 12_000, 120, 12
_SIGNIFICANT = 1e-4

Trace = tuple[Excess, str, list[str]]
"""How many defaults show a sign, the sign in words, and the columns that show it."""


@audit_check(
    "integrity.synthetic_rows",
    title="Synthetic rows and resampling",
    purpose=(
        "Defaults that were interpolated or duplicated are easier to predict than real ones, and a resampled "
        "default rate says nothing about the level of PD."
    ),
    unit="percent",
    source="Chawla, Bowyer, Hall and Kegelmeyer (2002)",
    order=30,
)
def synthetic_rows(subject: Subject) -> Iterator[Measure]:
    """Three traces are counted among the defaults of each test sample: lying on the straight line between two
    other defaults of any sample, as SMOTE places them; having more decimals than non-defaults ever have, in
    two inputs or more; and repeating another default. Each count is set against the same count among
    non-defaults, which shows what chance gives on this data. The figure is the share of the sample's rows
    that the clearest trace marks beyond chance. Interpolation is tested on up to 120 defaults.

    Resampling shows as a default rate of one half, or as default odds in development that differ from those
    of a later sample by a large factor. It is corrected where the mean PD on the later sample has come back
    to that sample's rate. Rates allow for the plan's weights."""
    samples = [sample for sample in subject.held_out if sample.record.events]
    if not samples:
        raise NotApplicable("There is no test or out-of-time sample with defaults.")
    for sample in samples:
        yield attempt(_synthetic, subject, sample, sample=sample.name)
    yield from resampling(subject, samples)


def _classes(subject: Subject, sample: Sample) -> tuple[pd.DataFrame, pd.DataFrame, str | None]:
    """The defaults of a large draw, and some of its non-defaults."""

    def split() -> tuple[pd.DataFrame, pd.DataFrame, str | None]:
        draw = drawn(subject, sample, MOST_DRAWN_ROWS)
        bad, good = (np.flatnonzero(draw.outcome == flag) for flag in (1, 0))
        good = np.random.default_rng([subject.plan.seed, 8]).permutation(good)[: 2 * _MOST_POOLED]
        return draw.frame.iloc[bad], draw.frame.iloc[good], draw.basis

    return subject.shared(("classes", sample.name), split)


def _synthetic(subject: Subject, sample: Sample) -> Measure:
    bad, good, basis = _classes(subject, sample)
    traces: list[Trace] = []
    lines: list[Trace] = []
    if len(bad) and len(good):
        lines = list(_on_lines(subject, sample))
        traces = [_repeats(subject, bad, good), *_off_grid(subject, bad, good), *lines]
    clear = [trace for trace in traces if trace[0].p_value < _SIGNIFICANT]
    details: dict[str, object] = {"kind": "rows", "share_of_defaults": 0.0}
    if not clear:
        note = "No trace of synthetic or duplicated defaults was found."
        if not subject.champion.features:
            note += " With no inputs listed, only duplicates could be sought."
        elif not lines:
            note += " Whether defaults lie between others could not be tested: it takes twenty defaults and "
            note += "three numeric inputs with many values."
        p_value = min([1.0, *(trace[0].p_value * len(traces) for trace in traces)])
        return Measure(0.0, None, p_value, sample.record.rows, note, details, basis=basis)
    excess, words, columns = max(clear, key=lambda trace: trace[0].share)
    rows = excess.share * (sample.record.events or 0)
    note = (
        f"About {rows:,.0f} defaults in the {place(sample.name)} ({excess.share:.0%} of its defaults, "
        f"{show(rows / sample.record.rows, 'percent')} of its rows) were made up. Of {excess.rows:,} "
        f"defaults examined, {excess.found:,} {words}, where chance would give {excess.expected:,.0f}."
    )
    details |= {"share_of_defaults": excess.share, "shown_by": columns}
    return Measure(
        rows / sample.record.rows, None, excess.p_value, sample.record.rows, note, details, basis=basis
    )


def _repeats(subject: Subject, bad: pd.DataFrame, good: pd.DataFrame) -> Trace:
    plan = subject.plan
    names = list(dict.fromkeys([*identifying_columns(subject), *filter(None, [plan.date])]))
    of_bad, of_good = np.split(patterns(coded([bad, good], names)), [len(bad)])
    repeated, control = (pd.Series(keys).duplicated().to_numpy() for keys in (of_bad, of_good[: len(bad)]))
    # A pattern that non-defaults have too is merely common.
    common = np.isin(of_bad, of_good)
    words = "are exact copies of another default"
    if len(good) < len(bad) or common.mean() > control.mean():
        control = common
    return Excess.against(repeated, control), words, []


def _numbers(subject: Subject, frame: pd.DataFrame) -> dict[str, Floats]:
    found = {name: numbers_of(frame[name]) for name in subject.champion.features}
    ids = (subject.plan.id, subject.plan.borrower)
    return {name: values for name, values in found.items() if values is not None and name not in ids}


def _off_grid(subject: Subject, bad: pd.DataFrame, good: pd.DataFrame) -> Iterator[Trace]:
    of_bad, of_good = _numbers(subject, bad), _numbers(subject, good.head(3_000))
    steps = {name: step for name, values in of_good.items() if (step := decimal_step(values))}

    def strays(values: Floats, step: float) -> np.ndarray:
        """A value that recurs is an imputed mean, not an interpolation."""
        recurs = pd.Series(values).duplicated(keep=False).to_numpy()
        return np.asarray(~on_grid(values, step) & ~np.isnan(values) & ~recurs)

    if len(steps) >= 2:
        found, control = (np.array([strays(v[n], s) for n, s in steps.items()]) for v in (of_bad, of_good))
        columns = [name for name, row in zip(steps, found, strict=True) if row.any()]
        words = f"have decimals that real values of {listed(columns, 3)} do not have, as interpolated rows do"
        yield Excess.against(found.sum(axis=0) >= 2, control.sum(axis=0) >= 2), words, columns


def _on_lines(subject: Subject, sample: Sample) -> Iterator[Trace]:
    """The rows between which a default was interpolated may have gone to any sample."""
    parts = [_classes(subject, each) for each in [sample, *(s for s in subject.observed if s is not sample)]]
    bad = pd.concat([part[0].head(_MOST_POOLED) for part in parts]).head(_MOST_POOLED)
    good = pd.concat([part[1].head(len(part[0])) for part in parts]).head(len(bad))
    usable = {
        name: values
        for name, values in _numbers(subject, good).items()
        if np.isnan(values).mean() < 0.2 and len(pd.unique(values[:500])) > 10
    }
    steps = {name: decimal_step(values[:2_000]) for name, values in usable.items()}
    names = sorted(usable, key=lambda name: steps[name] / np.nanstd(usable[name]))[:_MOST_COLUMNS]
    if len(names) < 3:
        return
    scale, grid = np.array([[np.nanstd(usable[name]), steps[name]] for name in names]).T
    found = []
    for frame in (bad, good):
        points = np.column_stack([as_floats(frame[name]) for name in names])
        whole = np.asarray(np.isfinite(points).all(axis=1))
        column = subject.plan.borrower_column
        owner = pd.factorize(frame[column])[0] if column else np.full(len(frame), -1)
        owner = np.where(owner < 0, len(frame) + np.arange(len(frame)), owner)
        probes = evenly(np.arange(whole[: len(parts[0][0])].sum()), _PROBES)
        if whole.sum() < 20 or not len(probes):
            return
        cloud = Cloud(points[whole], scale, grid, owner[whole])
        found.append((cloud.between_neighbours(probes), cloud.between_any(probes)))
    words = "lie on the straight line between two other defaults, as SMOTE places them"
    yield from ((Excess.against(signs, control), words, names) for signs, control in zip(*found, strict=True))
