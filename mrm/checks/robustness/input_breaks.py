"""The check for inputs whose unit or share of empty cells changes after development."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from mrm.checks.common.search_rows import finite_numbers, inputs_of, search_draw
from mrm.checks.figures import Columns, Figure, Figures
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.sample import Draw
from mrm.data.values import is_date
from mrm.errors import NotApplicable
from mrm.plan.fields import SCORED_KINDS
from mrm.stats.design import Floats
from mrm.stats.separation import Contrast

_QUANTILES = (0.1, 0.25, 0.5, 0.75, 0.9)
_USUAL_FACTORS = (12.0, 30.0, 52.0, 365.0, *(10.0**power for power in range(1, 10)))
_LEAST_VALUES = 30


_Kind = Annotated[
    Literal["unit", "missing"] | None,
    Figure("kind of break", codes={"unit": "the unit has changed", "missing": "more cells are empty"}),
]
_FACTOR = Figure("factor by which the unit has changed")
_Usual = Annotated[
    bool, Figure("usual factor", codes={True: "by a usual factor", False: "by no usual factor"})
]


class NoBreak(Figures):
    kind: _Kind = None


class UnitChange(Figures):
    columns: Columns
    factor: Annotated[float, _FACTOR]
    usual: _Usual
    size_development: Annotated[float, Figure("typical size in development")]
    size: Annotated[float, Figure("typical size")]
    kind: _Kind = "unit"


class MixedUnits(Figures):
    columns: Columns
    far_beyond: Annotated[float, Figure("share of values far beyond the development range", "percent")]
    factor: Annotated[float | None, _FACTOR] = None
    usual: _Usual = False
    kind: _Kind = "unit"


class MissingSurge(Figures):
    columns: Columns
    empty_rows: Annotated[int, Figure("rows with an empty cell", "count")]
    empty_share: Annotated[float, Figure("share of empty cells", "percent")]
    empty_share_development: Annotated[float, Figure("share of empty cells in development", "percent")]
    rise: Annotated[float, Figure("rise in the share of empty cells", "points")]
    kind: _Kind = "missing"


@audit_check(
    "robustness.input_breaks",
    title="Changes of unit and surges of missing values",
    purpose="When a source system changes, the model goes on scoring values that no longer mean the same.",
    unit="count",
    kinds=SCORED_KINDS,
    order=40,
)
def input_breaks(subject: Subject) -> Iterator[Measure[NoBreak | UnitChange | MixedUnits | MissingSurge]]:
    """Each input of a later sample is compared with development. Its unit has changed where the 10th, 25th,
    50th, 75th and 90th percentiles of its non-zero sizes have all moved by about one factor, of three or
    more. The factor is a usual one if it lies within 25% of a power of ten, or of 12, 30, 52 or 365. Part of
    a sample has changed unit where a twentieth of its values or more lie five times beyond the development
    range. A surge is a rise of five points or more in the share of empty cells. The figure counts breaks."""
    inputs, earlier = inputs_of(subject), search_draw(subject.development)
    if not subject.later:
        raise NotApplicable("There is no later sample to compare with development.")
    found: list[Measure[UnitChange | MixedUnits | MissingSurge]] = []
    for sample in subject.later:
        later = search_draw(sample)
        for name in inputs:
            breaks = _unit_change(name, earlier, later), _missing_surge(name, earlier, later)
            found += [replace(each, sample=sample.name, basis=later.basis) for each in breaks if each]
    yield from found
    if not found:
        yield Measure(0, figures=NoBreak())


def _sizes(draw: Draw, name: str) -> Floats:
    values = None if is_date(draw.frame[name]) else finite_numbers(draw.frame[name])
    return np.empty(0) if values is None else np.abs(values[np.abs(values) > 0])


def _unit_change(name: str, earlier: Draw, later: Draw) -> Measure[UnitChange | MixedUnits] | None:
    before, after = _sizes(earlier, name), _sizes(later, name)
    if min(len(before), len(after)) < _LEAST_VALUES:
        return None
    old, new = np.quantile(before, _QUANTILES), np.quantile(after, _QUANTILES)
    moves = np.log(new / old)
    factor, slack = float(np.exp(abs(np.median(moves)))), 0.5 + 6 / min(len(before), len(after)) ** 0.5
    low, high = np.quantile(before, [0.001, 0.999])
    beyond = max(float(np.mean(after > 5 * high)), float(np.mean(after < low / 5)))
    if factor >= 3 and np.ptp(moves) <= slack * max(np.log10(factor), 1):
        # A rate that is set for the whole book can move that far by itself, but it takes few values.
        is_fine = min(len(np.unique(before)), len(np.unique(after))) >= _LEAST_VALUES
        is_usual = any(abs(np.log(factor / usual)) < np.log(1.25) for usual in _USUAL_FACTORS)
        change = UnitChange([name], factor, is_usual and (is_fine or factor > 50), old[2], new[2])
        return Measure(1, n=len(after), figures=change)
    if beyond >= 0.05 and beyond * len(after) >= 10:
        return Measure(1, n=len(after), figures=MixedUnits([name], beyond))
    return None


def _missing_surge(name: str, earlier: Draw, later: Draw) -> Measure[MissingSurge] | None:
    counts = [n for draw in (later, earlier) for n in (len(draw), int(draw.frame[name].isna().sum()))]
    empty = Contrast(*counts)
    rise = empty.rate_in - empty.rate_out
    if rise >= 0.05 and empty.p_value < 0.001:
        surge = MissingSurge([name], counts[1], empty.rate_in, empty.rate_out, rise)
        return Measure(1, None, empty.p_value, counts[0], figures=surge)
    return None
