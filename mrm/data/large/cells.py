"""Outcomes and predictions as counts in the cells of a grid, from which `Scored` entries are made."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from mrm.data.hashing import Hashes
from mrm.data.large.grid import Grid
from mrm.data.sample import Scored
from mrm.stats.design import Design, Floats, Integers

_CLASSES = 128


@dataclass(frozen=True, eq=False)
class Cells:
    """The rising `keys` of the cells that hold rows, and named sums over each cell's rows."""

    keys: Integers
    sums: dict[str, Floats]

    @classmethod
    def summed(cls, keys: Integers, terms: dict[str, Floats]) -> "Cells":
        if keys.max(initial=0) < 16 * len(keys):  # counting is much faster than sorting
            used = np.zeros(keys.max() + 1, dtype=bool)
            used[keys] = True
            distinct = np.flatnonzero(used)
            place = np.empty(len(used), dtype=np.int32)
            place[distinct] = np.arange(len(distinct))
            position = place[keys].astype(np.intp)
        else:
            distinct, position = np.unique(keys, return_inverse=True)
        return cls(distinct, {name: _sums(position, term) for name, term in terms.items()})

    def __add__(self, other: "Cells") -> "Cells":
        terms = {name: np.concatenate([sums, other.sums[name]]) for name, sums in self.sums.items()}
        return Cells.summed(np.concatenate([self.keys, other.keys]), terms)


@dataclass(frozen=True, eq=False)
class Layout:
    """How a cell's key is made: from its prediction, outcome, error, group, weight and exposure."""

    grid: Grid
    weighted: bool
    with_exposure: bool

    @property
    def shape(self) -> tuple[int, ...]:
        grid = self.grid
        outcomes = (grid.outcome.size, grid.error.size) if grid.outcome and grid.error else (3, 1)
        exposures = 1 if not self.with_exposure else 1 + _CLASSES if grid.outcome else 2
        return (exposures, _CLASSES if self.weighted else 1, grid.prediction.size, *outcomes, grid.groups)

    def rows_as_cells(self, rows: Scored, borrowers: Hashes | None) -> Cells:
        """A cell for each row, not yet summed. Every prediction must be known."""
        grid, design = self.grid, rows.design
        predicted, distance = grid.prediction.place(rows.prediction)
        terms = {"count": design.count, "prediction": design.mass * distance}
        observed: Integers = np.nan_to_num(rows.outcome, nan=2).astype(np.intp)
        error = group = weight_class = exposure_class = np.zeros(1, dtype=np.intp)
        if grid.outcome and grid.error:
            observed, distance = grid.outcome.place(rows.outcome)
            terms["outcome"] = design.mass * distance
            error = grid.error.place(rows.outcome - rows.prediction)[0]
        if borrowers is not None:
            group = (borrowers % np.uint64(grid.groups)).astype(np.intp)
        if design.weight is not None:
            # Weights in a class are within 41% of each other, so variances are understated by 1% or so.
            weight_class, terms["mass"] = _size_class(design.weight, 2), design.mass
        if rows.exposure is not None:
            # A loss is weighted by its exposure, so the spread of exposures matters to its interval.
            size_class = 1 + _size_class(rows.exposure, 1) if grid.outcome else 1
            exposure_class = np.where(np.isnan(rows.exposure), 0, size_class)
            terms["exposure"] = design.mass * rows.exposure
        keys = np.zeros(1, dtype=np.intp)
        for size, place in zip(
            self.shape, (exposure_class, weight_class, predicted, observed, error, group), strict=True
        ):
            keys = keys * size + place if size > 1 else keys
        return Cells(keys, terms)

    def by_segment(self, rows: Cells, codes: Integers, segments: int) -> list[Cells]:
        lowest = int(rows.keys.min(initial=math.prod(self.shape)))
        width = int(rows.keys.max(initial=lowest)) - lowest + 1
        cells = Cells.summed(codes * width + (rows.keys - lowest), rows.sums)
        ends = np.searchsorted(cells.keys, np.arange(segments + 1) * width)
        return [
            Cells(cells.keys[a:b] % width + lowest, {name: sums[a:b] for name, sums in cells.sums.items()})
            for a, b in pairwise(ends)
        ]

    def scored(self, cells: Cells, with_unknown: bool, rows_per_borrower: float) -> Scored:
        """Each cell stands at the mean of its rows, so totals and means are exact."""
        grid = self.grid
        *_, predicted, observed, _, group = np.unravel_index(cells.keys, self.shape)
        outcome = grid.outcome.anchor(observed) if grid.outcome else np.array([0, 1, np.nan])[observed]
        kept = with_unknown | ~np.isnan(outcome)
        predicted, outcome, sums = predicted[kept], outcome[kept], {n: s[kept] for n, s in cells.sums.items()}
        count = sums["count"]
        mass = sums.get("mass", count)
        if grid.outcome:
            outcome, distance = outcome + _mean(sums["outcome"], mass), _mean(sums["prediction"], mass)
        else:  # one prediction for the whole bin, or a cell's outcome would leak into its rank
            distance = _mean(_sums(predicted, sums["prediction"]), _sums(predicted, mass))[predicted]
        clusters = (group[kept], rows_per_borrower) if grid.groups > 1 else (None, None)
        design = Design(count, mass / count if self.weighted else None, *clusters)
        exposure = _mean(sums["exposure"], mass) if self.with_exposure else None
        basis = self._basis(sums, predicted, outcome * mass, mass)
        return Scored(outcome, grid.prediction.anchor(predicted) + distance, design, exposure, basis)

    def _basis(self, sums: dict[str, Floats], bins: Integers, defaults: Floats, mass: Floats) -> str | None:
        grid, said = self.grid, []
        if grid.outcome and (sums["prediction"].any() or sums["outcome"].any()):
            said.append(
                "Every row is counted, in a grid of binned estimates, outcomes and errors. Means and the "
                "mean absolute error are exact, RMSE is within 0.1%, and other figures are approximate."
            )
        elif sums["prediction"].any():
            mixed = _sums(bins, sums["prediction"]) != 0
            bad = _sums(bins, np.nan_to_num(defaults))
            good = _sums(bins, np.nan_to_num(mass - defaults))
            tied = float(bad[mixed] @ good[mixed]) / (float(bad.sum() * good.sum()) or 1.0)
            said.append(
                "Every row is counted, with predictions in narrow bins. Counts and means are exact, and "
                f"binning moves AUC by at most {_rounded_up(tied / 2)}."
            )
        if grid.groups > 1:
            said.append(
                f"Intervals allow for recurring borrowers through {grid.groups} random groups of them, "
                "which makes their width uncertain by about 9%."
            )
        if self.weighted and not said:
            said.append("Every row is counted. Intervals take weights within 41% of each other as equal.")
        return " ".join(said) or None


def _size_class(sizes: Floats, steps_to_double: int) -> Integers:
    steps = np.floor(steps_to_double * np.log2(np.fmax(sizes, 1e-300))) + _CLASSES // 2
    return np.asarray(steps.clip(0, _CLASSES - 1), dtype=np.intp)


def _sums(position: Integers, terms: Floats) -> Floats:
    return np.bincount(position, terms).astype(float, copy=False)


def _mean(sums: Floats, mass: Floats) -> Floats:
    return sums / np.where(mass > 0, mass, 1.0)


def _rounded_up(bound: float) -> str:
    """To one digit, and no finer than 0.0001, so that samples mostly share one sentence."""
    digits = min(-math.floor(math.log10(max(bound, 1e-4))), 4)
    return f"{max(math.ceil(bound * 10**digits), 1) / 10**digits:.{digits}f}"
