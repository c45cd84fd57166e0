"""Cutting a column into fine classes, and merging those into bins whose default rates run one way."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np

from mrm.models.base import Rows
from mrm.stats.design import Floats, Integers

FINE_CLASSES = 20  # the solver's time grows steeply with more
LEEWAY = 0.01  # the share of rows by which an edge may move to be a rounder number
SMALL_LEVEL = 0.01
_SOLVER_ROWS = 1e6  # optbinning cuts sums of weights to whole numbers


@dataclass(frozen=True)
class Limits:
    most_bins: int
    least_share: float


def goods_and_bads(places: Integers, size: int, rows: Rows) -> tuple[Floats, Floats]:
    """The weight of each in every class. `places` is −1 for a row in none.

    A class with one outcome only would have infinite odds. It gets the default rate that it would have
    beside a few average rows, which hold half a case of the rarer outcome.
    """
    weight, bad, cases = (
        np.bincount(places + 1, each, size + 1)[1:] for each in (rows.weight, rows.weight * rows.y, rows.y)
    )
    is_pure = (cases == 0) | (cases == np.bincount(places + 1, minlength=size + 1)[1:])
    added = 0.5 / min(rows.y.mean(), 1 - rows.y.mean())
    bad = np.where(is_pure, weight * (bad + added * rows.mean) / (weight + added), bad)
    return np.asarray(weight - bad, dtype=float), np.asarray(bad, dtype=float)


def fine_edges(values: Floats, weight: Floats, least_share: float) -> Floats:
    """Round numbers near the quantiles. A value that many rows share gets a class to itself."""
    is_finite = np.isfinite(values)
    distinct, place = np.unique(values[is_finite], return_inverse=True)
    if len(distinct) < 2:
        return np.empty(0)
    below = np.cumsum(np.bincount(place, weight[is_finite])) / weight[is_finite].sum()
    shares = np.arange(1, FINE_CLASSES) / FINE_CLASSES
    tail = least_share + LEEWAY
    shares = np.append(shares, [tail, 1 - tail] if tail < shares[0] else [])
    spans = set()
    for low, high in np.searchsorted(below, np.add.outer(shares, [-LEEWAY, LEEWAY]).clip(max=below[-1])):
        spans |= {(low, high)} if low < high else {(low - 1, low), (low, low + 1)}
    edges = np.sort([shortest(*distinct[[a, b]]) for a, b in spans if a >= 0 and b < len(distinct)])
    return np.asarray(edges[np.unique(np.searchsorted(distinct, edges), return_index=True)[1]])


def shortest(above: float, up_to: float) -> float:
    """The number with the fewest digits that is above the one and at most the other."""
    above, up_to = float(above), float(up_to)
    digits = count(-math.floor(math.log10(max(abs(above), abs(up_to)))) - 1)
    rounded = (round(value, places) for places in digits for value in (above / 2 + up_to / 2, up_to))
    return next(edge for edge in rounded if above < edge <= up_to) + 0.0  # not −0


def coarse_edges(values: Floats, rows: Rows, limits: Limits, direction: str | None) -> Floats:
    """Those of the fine edges that give the most information value. NaN is in no class.

    Without a `direction`, the default rate runs the way that it does over the fine classes as a whole.
    """
    from optbinning import OptimalBinning

    edges = fine_edges(values, rows.weight, limits.least_share)
    size = len(edges) + 1
    good, bad = goods_and_bads(_places(values, edges), size, rows)
    weight = good + bad
    if size == 1 or limits.least_share * rows.weight.sum() > weight.sum() / 2:
        return np.empty(0)
    rate = bad.sum() / weight.sum()
    trend = (bad - rate * weight) @ (np.cumsum(weight) - weight / 2)
    rises = direction == "increasing" if direction else bool(trend > 0)
    binning = OptimalBinning(
        user_splits=np.arange(1, size),
        monotonic_trend="ascending" if rises else "descending",
        max_n_bins=limits.most_bins,
        min_bin_size=limits.least_share * rows.weight.sum() / weight.sum(),
        min_event_rate_diff=0.01 * min(rate, 1 - rate),
    )
    counts = np.maximum(np.round(np.append(good, bad) * _SOLVER_ROWS / weight.sum()), 1)
    binning.fit(np.tile(np.arange(size), 2), np.repeat([0, 1], size), counts)
    return _monotonic(edges[np.asarray(binning.splits, dtype=int) - 1], values, rows, rises)


def _monotonic(edges: Floats, values: Floats, rows: Rows, rises: bool) -> Floats:
    """The solver saw smoothed fine classes. With few defaults, its bins may differ only by that."""
    while len(edges):
        places = _places(values, edges)
        good, bad = goods_and_bads(places, len(edges) + 1, rows)
        seen = np.bincount(places + 1, rows.weight * rows.y, len(edges) + 2)[1:]
        steps = (np.diff(np.array([bad, seen]) / (good + bad)) * (1 if rises else -1)).min(axis=0)
        if steps.min() > 0:
            break
        edges = np.delete(edges, steps.argmin())
    return edges


def _places(values: Floats, edges: Floats) -> Integers:
    return np.where(np.isnan(values), -1, np.searchsorted(edges, values, side="right"))


def level_groups(places: Integers, size: int, rows: Rows, limits: Limits) -> Integers:
    """Each level's bin, the safest first. Small levels move as one, since their default rates are noise."""
    is_small = np.bincount(places + 1, rows.weight, size + 1)[1:] < SMALL_LEVEL * rows.weight.sum()
    pooled = np.append(np.where(is_small, is_small.argmax(), np.arange(size)), -1)
    good, bad = goods_and_bads(pooled[places], size, rows)
    rate = bad[pooled[:-1]] / (good + bad)[pooled[:-1]]
    edges = coarse_edges(np.append(rate, np.nan)[places], rows, limits, "increasing")
    return np.asarray(np.searchsorted(edges, rate, side="right"))
