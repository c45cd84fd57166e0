"""How many independent rows a weighted sample, or one with recurring borrowers, is worth."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from mrm.stats.design import Design, Floats, Integers, design_of


def effective_rows(values: Floats, design: Design | None = None) -> float:
    """The independent rows that would give the mean of `values` the variance that it has (Kish, 1965).

    Recurring borrowers never add information. Where `values` does not vary, the data cannot show how alike
    a borrower's rows are, so they count as one.
    """
    design = design_of(values, design)
    if design.is_simple or design.total <= 0:
        return design.rows
    unclustered = Design(design.count, design.weight)
    borrowers = None if design.cluster is None else np.bincount(design.cluster, design.mass)
    if np.ptp(values[design.mass > 0]) == 0 or (borrowers is not None and np.count_nonzero(borrowers) < 2):
        if borrowers is not None and not design.rows_per_borrower:
            return design.total**2 / float(borrowers @ borrowers)
        squares = design.total if design.weight is None else float(design.mass @ design.weight)
        return max(design.total**2 / squares / (design.rows_per_borrower or 1.0), 1.0)
    centred = values - design.mean(values)
    variance = max(design.variance_of_mean(centred), unclustered.variance_of_mean(centred))
    return design.mean(centred * centred) / variance * design.rows / (design.rows - 1)


@dataclass(frozen=True)
class BinEffect:
    """What weights and recurring borrowers do to a χ² statistic of bin shares (Rao and Scott, 1981).

    `mean` multiplies its expected value, and `unevenness` divides its degrees of freedom.
    """

    mean: float = 1.0
    unevenness: float = 1.0


def bin_effect(place: Integers, design: Design) -> BinEffect:
    """`place` is each entry's bin. No design counts as better than independent rows."""
    if design.is_simple or design.total <= 0:
        return BinEffect()
    place, design = np.unique(place[design.mass > 0], return_inverse=True)[1], design[design.mass > 0]
    shares = np.bincount(place, design.mass) / design.total
    bins = len(shares)
    if bins < 2:
        return BinEffect()
    if design.cluster is None:
        products, units = np.diag(np.bincount(place, design.mass**2 / design.count)), design.rows
    else:
        borrower = np.unique(design.cluster, return_inverse=True)[1]
        units = float(borrower.max() + 1)
        held = csr_array((design.mass, (borrower, place)))
        products = (held.T @ held).toarray()
    if units < 2:
        return BinEffect(design.rows)
    centring = (np.eye(bins) - shares[:, None]) / np.sqrt(shares)[:, None] / design.total
    effects = centring @ products @ centring.T * (design.rows - 1) * units / (units - 1)
    mean = float(np.trace(effects)) / (bins - 1)
    if mean <= 1:
        return BinEffect()
    return BinEffect(mean, float(np.square(effects).sum()) / (bins - 1) / mean**2)
