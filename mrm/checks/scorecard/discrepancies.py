"""The search for the few faults in a points table that account for another system's scores."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from mrm.checks.scorecard.binned import Binned
from mrm.data.values import as_floats, is_number, levels_of
from mrm.explain.inputs import Flags
from mrm.points.card import Characteristic
from mrm.stats.design import Floats, Integers

Kind = Literal["base", "bin", "edge", "value"]
MOST_STEPS = 60
_FEWEST_ROWS, _FEWEST_AT_AN_EDGE, _MOST_CODES = 5, 3, 3


@dataclass(frozen=True, eq=False)
class Cell:
    """The rows of one bin, in the order of their values. `starts` has the first of each distinct value."""

    characteristic: Characteristic
    place: int
    rows: Integers
    starts: Integers
    values: Floats | list[str]

    def neighbours(self) -> Iterator[tuple[int, bool]]:
        """The place of the bin on either side, and whether it lies above."""
        bins = self.characteristic.bins
        order = sorted(
            (k for k, it in enumerate(bins) if it.intervals), key=lambda k: bins[k].intervals[0].low
        )
        if self.place in order and not isinstance(self.values, list):
            at = order.index(self.place)
            yield from ((order[k], k > at) for k in (at - 1, at + 1) if 0 <= k < len(order))


@dataclass(frozen=True, eq=False)
class Discrepancy:
    """The other system gives `rows` these `points` more. `span` runs over the cell's values."""

    kind: Kind
    points: float
    rows: Integers
    cell: Cell | None = None
    span: tuple[int, int] = (0, 0)
    scored_as: int | None = None


def _cells(characteristic: Characteristic, column: pd.Series, places: Integers) -> Iterator[Cell]:
    numbers = as_floats(column) if is_number(column) else None
    codes, levels = levels_of(column) if numbers is None else (numbers, [])
    for place in np.unique(places[places >= 0]):
        rows = np.flatnonzero(places == place)
        rows = rows[np.argsort(codes[rows], kind="stable")]
        distinct, starts = np.unique(codes[rows], return_index=True)
        values = (
            [[*levels, "missing"][code] for code in distinct] if numbers is None else numbers[rows[starts]]
        )
        yield Cell(characteristic, int(place), rows, starts, values)


def discrepancies(
    gaps: Floats, rows: Binned, tolerance: float, only: str | None = None
) -> tuple[list[Discrepancy], Floats]:
    """Each step takes the change that reconciles most rows, less those that it upsets. Also what is left.

    `only` names the one characteristic that may be at fault.
    """
    searched = (each for each in rows.card.characteristics if only in (None, each.name))
    cells = [it for each in searched for it in _cells(each, rows.inputs[each.name], rows.places[each.name])]
    found: list[Discrepancy] = []
    left = gaps.copy()
    while len(found) < MOST_STEPS and (best := _best(left, cells, tolerance, with_base=only is None)):
        left[best.rows] -= best.points
        found.append(best)
    # A row with two faults showed neither at first, so each is placed again with the others undone.
    for number, each in enumerate(found):
        if each.kind == "edge" and each.cell:
            left[each.rows] += each.points
            found[number] = _best(left, [each.cell], tolerance, only=each) or each
            left[found[number].rows] -= found[number].points
    return _borne_out(found, left, int(np.sum(np.abs(gaps) > tolerance)), tolerance)


def _borne_out(
    found: list[Discrepancy], left: Floats, differing: int, tolerance: float
) -> tuple[list[Discrepancy], Floats]:
    """Beside a cause that no step can show, some steps merely go with it, and small ones fit by chance."""
    while True:
        agrees = np.abs(left) <= tolerance
        fewest = 0.02 * differing if np.sum(~agrees) > 0.02 * differing else 0
        lone = Counter(each.cell.characteristic.name for each in found if each.cell and each.kind == "value")
        doubtful = [
            each
            for each in found
            if agrees[each.rows].mean() < 0.9
            or len(each.rows) < fewest
            or np.mean(np.abs(left[each.rows] + each.points) <= tolerance) > 0.01
        ]
        doubtful += [
            each
            for each in found
            if each not in doubtful
            and each.cell
            and each.kind == "value"
            and lone[each.cell.characteristic.name] > _MOST_CODES
        ]
        if not doubtful:
            return found, left
        for each in doubtful:
            left[each.rows] += each.points
        found = [each for each in found if each not in doubtful]


def _best(
    gaps: Floats,
    cells: list[Cell],
    tolerance: float,
    with_base: bool = False,
    only: Discrepancy | None = None,
) -> Discrepancy | None:
    differs = np.abs(gaps) > tolerance
    if not differs.any():
        return None
    trials = [trial for cell in cells if differs[cell.rows].any() for trial in _trials(gaps, cell, tolerance)]
    if with_base:
        trials.insert(0, Discrepancy("base", _commonest(gaps[differs], tolerance), np.arange(len(gaps))))
    best, most = None, 0
    for trial in trials:
        mended = int(np.sum(np.abs(gaps[trial.rows] - trial.points) <= tolerance))
        gain = mended - int(np.sum(~differs[trial.rows]))
        # A neighbour's very points, right at its edge, are seldom a coincidence.
        fewest = min(_FEWEST_AT_AN_EDGE, differs.sum() / 10) if trial.kind == "edge" else _FEWEST_ROWS
        is_sound = gain >= fewest and 3 * mended >= len(trial.rows)
        if is_sound and gain > most and (only is None or trial.scored_as == only.scored_as):
            best, most = trial, gain
    return best


def _trials(gaps: Floats, cell: Cell, tolerance: float) -> Iterator[Discrepancy]:
    """Of two that gain alike, the first is taken."""
    own, bins, last = gaps[cell.rows], cell.characteristic.bins, len(cell.starts) - 1
    agrees: Flags = np.abs(own) <= tolerance
    bounds = np.append(cell.starts, len(own))

    def gain_by_value(points: float) -> Floats:
        return np.asarray(np.add.reduceat(1.0 * (np.abs(own - points) <= tolerance) - agrees, cell.starts))

    def of(kind: Kind, points: float, span: tuple[int, int], scored_as: int | None = None) -> Discrepancy:
        return Discrepancy(
            kind, points, cell.rows[bounds[span[0]] : bounds[span[1] + 1]], cell, span, scored_as
        )

    usual = _commonest(own[~agrees], tolerance)
    yield of("bin", usual, (0, last))
    for place, is_above in cell.neighbours():
        points = bins[place].points - bins[cell.place].points
        if abs(points) > tolerance:
            gains = gain_by_value(points)
            reach = int(np.argmax(np.cumsum(gains[::-1] if is_above else gains)))
            yield of("edge", points, (last - reach, last) if is_above else (0, reach), place)
    value = int(np.argmax(gain_by_value(usual)))
    yield of("value", usual, (value, value))


def _commonest(gaps: Floats, tolerance: float) -> float:
    """The middle of the most crowded stretch that one value could be rounded to."""
    ordered = np.sort(gaps)
    ends = np.searchsorted(ordered, ordered + 2 * tolerance, side="right")
    start = int(np.argmax(ends - np.arange(len(ordered))))
    return float(ordered[start] + ordered[ends[start] - 1]) / 2


def shares_of_variance(gaps: Floats, places: dict[str, Integers]) -> dict[str, float]:
    """How much of the gaps' variance each characteristic's bins carry, the most first.

    Empty unless an additive fit to them all accounts for three quarters of it.
    """
    left, fitted = gaps - gaps.mean(), {name: np.zeros(len(gaps)) for name in places}
    for _ in range(20):
        for name, place in places.items():
            step = (np.bincount(place, left) / np.maximum(np.bincount(place), 1))[place]
            left, fitted[name] = left - step, fitted[name] + step
    if left.var() >= gaps.var() / 4:
        return {}
    shares = {name: float(part.var() / gaps.var()) for name, part in fitted.items()}
    return dict(sorted(shares.items(), key=lambda each: -each[1]))
