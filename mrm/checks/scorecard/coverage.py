"""The check that every value has a bin."""

import math
import re
from collections.abc import Iterator
from difflib import get_close_matches
from itertools import pairwise
from typing import Annotated

import numpy as np
import pandas as pd

from mrm.checks.figures import Columns, Figure, Figures
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.scorecard.binned import Binned, binned, card_of
from mrm.checks.subject import Subject
from mrm.data.values import as_floats, level_key, levels_of
from mrm.points.card import NO_BIN, Characteristic, Interval
from mrm.stats.design import Floats
from mrm.stats.relations import decimal_step

MOST_NAMED = 5
_MOST_LEVELS, _ALIKE = 500, 0.9


class Gap(Figures):
    values: Annotated[str, Figure("values between two bins")]
    bins: Annotated[tuple[str, str], Figure("bins on either side")]
    table_rows: Annotated[tuple[int | None, int | None], Figure("their rows in the table", "count")]


class Unplaced(Figures):
    sample: Annotated[str, Figure("sample")]
    rows: Annotated[int, Figure("rows", "count")]
    share: Annotated[float, Figure("share of rows", "percent")]
    first_rows: Annotated[list[int], Figure("first rows of the data", "count")]
    values: Annotated[list[str], Figure("commonest values")]


class Uncovered(Figures):
    bins: Annotated[list[str], Figure("bins as they were read", is_wording=True)]
    misspelt: Annotated[
        dict[str, str], Figure("levels in the bin for the rest, with the unused ones like them")
    ]
    misspelt_share: Annotated[float, Figure("largest share of rows with such a level", "percent")]
    gap_count: Annotated[int, Figure("gaps between bins", "count")]
    gaps: Annotated[list[Gap], Figure("gaps")]
    unplaced: Annotated[list[Unplaced], Figure("rows in no bin, by sample")]


class Coverage(Figures):
    in_else: Annotated[dict[str, list[str]], Figure("commonest values in each bin for the rest")]
    columns: Columns


@audit_check(
    "scorecard.coverage",
    title="Values without a bin",
    purpose="An applicant whose value falls in no bin gets no score, or one that nobody approved.",
    unit="percent",
    order=10,
)
def coverage(subject: Subject) -> Iterator[Measure[Coverage | Uncovered]]:
    """For each characteristic, the largest share of a sample's rows whose value no bin takes. Such rows have
    no score. A gap is a range between two bins that holds a number with as many decimals as the data has, so
    18 to 25 and 26 to 40 leave none for an age in whole years. A level counts as misspelt if it falls in the
    bin for the rest, while the table lists one much like it that never occurs."""
    card = card_of(subject)
    samples = {name: binned(subject, sample) for name, sample in subject.samples.items()}
    found = [_of(each, samples) for each in card.characteristics]
    faulty = [
        each for each in found if each.figures and (each.figures.gaps or each.figures.misspelt or each.value)
    ]
    unscored = [np.mean(~rows.has_every_bin) for rows in samples.values() if len(rows.draw)]
    basis = next(filter(None, (rows.draw.basis for rows in samples.values())), None)
    rest = {each.name: _commonest(_in_else(each, samples)) for each in card.characteristics}
    figures = Coverage(
        {name: values for name, values in rest.items() if values}, [str(each.column) for each in faulty]
    )
    yield Measure(float(max(unscored)), figures=figures, basis=basis)
    yield from faulty


def _of(characteristic: Characteristic, samples: dict[str, Binned]) -> Measure[Uncovered]:
    name, unplaced = characteristic.name, []
    for sample, rows in samples.items():
        if (outside := rows.places[name] == NO_BIN).any():
            first = rows.draw.frame.index[outside][:MOST_NAMED].tolist()
            values = _commonest(rows.inputs[name][outside])
            unplaced.append(Unplaced(sample, int(outside.sum()), float(outside.mean()), first, values))
    gaps = []
    if characteristic.is_ordered:
        seen = np.concatenate([as_floats(rows.inputs[name].head(20_000)) for rows in samples.values()])
        gaps = list(_gaps(characteristic, seen))
    share = max((each.share for each in unplaced), default=0.0)
    misspelt = _misspelt(characteristic, samples)
    concerned = [
        rows.inputs[name].isin(list(misspelt)).mean()
        for rows in samples.values()
        if misspelt and len(rows.draw)
    ]
    labels = [each.label for each in characteristic.bins]
    figures = Uncovered(labels, misspelt, float(max(concerned, default=0)), len(gaps), gaps, unplaced)
    return Measure(share, figures=figures, column=name)


def _in_else(characteristic: Characteristic, samples: dict[str, Binned]) -> pd.Series:
    """The values that only the bin for the rest takes."""
    rest = [place for place, each in enumerate(characteristic.bins) if each.takes_rest]
    name, named = characteristic.name, {level_key(it) for each in characteristic.bins for it in each.levels}
    cells: pd.Series = pd.concat(
        [rows.inputs[name][np.isin(rows.places[name], rest)] for rows in samples.values()]
    ).dropna()
    return cells[~cells.isin([it for it in cells.unique() if level_key(it) in named])]


def _misspelt(characteristic: Characteristic, samples: dict[str, Binned]) -> dict[str, str]:
    """Levels of the data that fall to the rest, each with a listed level that is like it and never occurs."""
    strays = [it for it in _in_else(characteristic, samples).unique()[:_MOST_LEVELS] if isinstance(it, str)]
    if not strays:
        return {}
    seen = {level_key(it) for rows in samples.values() for it in rows.inputs[characteristic.name].unique()}
    listed = (it for each in characteristic.bins for it in each.levels if isinstance(it, str))
    unused = {_letters(level): level for level in listed if level_key(level) not in seen}
    found = {}
    for stray in strays:
        alike = [it for it in unused if re.sub(r"\D", "", it) == re.sub(r"\D", "", stray)]  # A1 is not A2
        if closest := get_close_matches(_letters(stray), alike, 1, _ALIKE):
            found[stray] = unused[closest[0]]
    return found


def _letters(level: str) -> str:
    return re.sub(r"[\s_.,;/'-]", "", level).casefold()


def _commonest(cells: pd.Series) -> list[str]:
    codes, levels = levels_of(cells)
    counts = np.bincount(codes % (len(levels) + 1))
    order = np.argsort(-counts, kind="stable")[:MOST_NAMED]
    return [[*levels, "missing"][code] for code in order if counts[code]]


def _gaps(characteristic: Characteristic, seen: Floats) -> Iterator[Gap]:
    spans = [(it, each) for each in characteristic.bins for it in each.intervals]
    if not np.isfinite(seen).any():  # data such as "3 years" is no finer than the edges
        seen = np.array([edge for it, _ in spans for edge in (it.low, it.high)])
    step = decimal_step(seen, 1.0)
    reached = -math.inf
    for (below, lower), (above, upper) in pairwise(sorted(spans, key=lambda span: span[0].first)):
        reached = max(reached, below.last)  # the bins of a PMML file may overlap
        gap = Interval(below.high, above.low, not below.has_high, not above.has_low)
        if reached < gap.first <= gap.last and _holds_a_value(gap, step, characteristic):
            values = f"{gap.low:.12g}" if gap.low == gap.high else str(gap)
            yield Gap(values, (lower.label, upper.label), (lower.row, upper.row))


def _holds_a_value(gap: Interval, step: float, characteristic: Characteristic) -> bool:
    """One that no bin lists by itself either."""
    values = np.array([(gap.low + gap.high) / 2])
    if step:
        values = np.round((math.floor(gap.low / step) + np.arange(100)) * step, 9)
    inside = values[(values >= gap.first) & (values <= gap.last)]
    places = characteristic.places(pd.Series(inside))
    return any(place == NO_BIN or characteristic.bins[place].takes_rest for place in places)
