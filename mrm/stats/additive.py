"""Additive regressions on many sets of columns, all from one matrix of cross-products."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, ndtri

from mrm.stats.design import Floats, Integers
from mrm.stats.relations import mid_ranks

_LEAST_LEVEL_ROWS, _MOST_LEVELS, _FEW_VALUES = 5, 30, 6
_RIDGE = 1e-7


def normal_scores(values: Floats) -> Floats:
    return np.asarray(ndtri(mid_ranks(values)))


def level_terms(codes: Integers) -> Floats:
    """A flag for each of the commonest levels. An empty cell, −1, is a level."""
    counts = np.bincount(codes + 1)
    common = np.argsort(-counts, kind="stable")[: min(_MOST_LEVELS, len(codes) // 40 + 2)]
    common = common[counts[common] >= _LEAST_LEVEL_ROWS]
    if counts[common].sum() == len(codes):
        common = common[1:]
    return np.asarray(codes[:, None] + 1 == common, dtype=float)


def curve_terms(values: Floats) -> Floats:
    """Terms for any smooth curve, with flags for empty cells and for a lump such as zero."""
    empty = np.isnan(values)
    distinct, place, counts = np.unique(values[~empty], return_inverse=True, return_counts=True)
    codes = np.full(len(values), -1)
    codes[~empty] = place
    if len(distinct) <= _FEW_VALUES:
        return level_terms(codes)
    middles = (np.cumsum(counts) - counts / 2) / counts.sum()
    ends = distinct[np.searchsorted(np.cumsum(counts), np.array([0.005, 0.995]) * counts.sum())]
    knots = (0.1, 0.3, 0.5, 0.7, 0.9) if len(place) >= 1_000 else (0.33, 0.67) if len(place) >= 200 else ()
    terms = [np.clip(distinct, *ends) / max(np.abs(ends).max(), 1e-300), ndtri(middles)]
    terms += [np.maximum(middles - knot, 0) for knot in knots]
    if counts.max() >= 0.1 * len(place):
        terms.append(counts == counts.max())
    table = np.column_stack(terms)
    filled = np.vstack([table, counts @ table / counts.sum()])[codes]
    return np.column_stack([filled, empty]) if empty.sum() >= _LEAST_LEVEL_ROWS else filled


def standardised(terms: Floats, weight: Floats) -> Floats:
    """With mean 0 and variance 1 under weights that sum to 1, less the terms that do not vary."""
    centred = terms - weight @ terms
    spread = np.sqrt(weight @ centred**2)
    return np.asarray(centred[:, spread > 1e-9] / spread[spread > 1e-9])


@dataclass(frozen=True)
class Share:
    """A partial R², less what chance gives, and the p-value of its chi-squared test."""

    value: float
    p_value: float


@dataclass(frozen=True, eq=False)
class Regressions:
    """`products` are the covariances that are left once the blocks in `held` are accounted for.

    `places` gives each block's terms, and `freedom` the effective rows that are not yet used up.
    """

    products: Floats
    places: Mapping[Hashable, slice]
    freedom: float
    held: frozenset[Hashable] = frozenset()

    @classmethod
    def of(cls, blocks: Mapping[Hashable, Floats], weight: Floats, rows: float) -> "Regressions":
        terms = [standardised(block, weight) for block in blocks.values()]
        ends = np.cumsum([0, *(block.shape[1] for block in terms)])
        matrix = np.hstack(terms)
        matrix *= np.sqrt(weight)[:, None]
        return cls(matrix.T @ matrix, dict(zip(blocks, map(slice, ends, ends[1:]), strict=False)), rows - 1)

    def _whitening(self, block: Hashable) -> Floats:
        place = self.places[block]
        sizes, directions = np.linalg.eigh(self.products[place, place])
        return np.asarray(directions[:, sizes > _RIDGE] / np.sqrt(sizes[sizes > _RIDGE]))

    def given(self, *blocks: Hashable) -> "Regressions":
        left = self
        for block in blocks:
            if block not in left.held:
                parts = left.products[:, self.places[block]] @ left._whitening(block)
                freedom = left.freedom - parts.shape[1]
                left = Regressions(left.products - parts @ parts.T, self.places, freedom, left.held | {block})
        return left

    def variance(self, target: Hashable) -> float:
        """The share of a single term's variance that is left."""
        return float(self.products[self.places[target].start, self.places[target].start])

    def share(self, target: Hashable, block: Hashable) -> Share:
        """How much of what is left of `target`, a single term, the block explains."""
        at = self.places[target].start
        parts = self.products[at, self.places[block]] @ self._whitening(block)
        if not len(parts) or self.freedom < 2 * len(parts) + 5 or self.products[at, at] < _RIDGE:
            return Share(0.0, 1.0)
        explained = min(float(parts @ parts / self.products[at, at]), 1.0)
        adjusted = 1 - (1 - explained) * self.freedom / (self.freedom - len(parts))
        return Share(max(adjusted, 0.0), float(chdtrc(len(parts), explained * self.freedom)))


def cross_fitted(terms: Floats, targets: Floats, weight: Floats, fold: Integers, ridge: float) -> Floats:
    """Each row's prediction of each target, from a ridge regression on the other folds."""
    terms, targets = standardised(terms, weight), targets - weight @ targets
    scaled, pulled = terms * np.sqrt(weight)[:, None], targets * np.sqrt(weight)[:, None]
    folds = [fold == each for each in np.unique(fold)]
    parts = [((own := scaled[rows]).T @ own, own.T @ pulled[rows]) for rows in folds]
    products, pulls = (np.sum(each, axis=0) for each in zip(*parts, strict=True))
    predicted = np.empty_like(targets)
    for rows, (own_products, own_pulls) in zip(folds, parts, strict=True):
        others = products - own_products + ridge * np.eye(len(products))
        predicted[rows] = terms[rows] @ np.linalg.solve(others, pulls - own_pulls)
    return predicted
