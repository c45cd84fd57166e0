"""Bin edges that one outlier cannot move."""

import numpy as np

from mrm.errors import NotComputable
from mrm.stats.design import Floats


def quantile_edges(values: Floats, mass: Floats | None = None, bins: int = 10) -> Floats:
    """Inclusive upper edges of all bins but the last, for use with `np.searchsorted(edges, values)`.

    Each edge is a value that occurs. Up to `bins` distinct values get a bin each, and so does any value
    that fills a bin by itself, so that a mostly constant column still shows the rest of its rows.
    """
    if not len(values) or (mass is not None and not mass.any()):
        raise NotComputable("There are no rows.")
    if mass is None or np.all(mass == mass[0]):
        distinct, repeats = np.unique(values, return_counts=True)
        held = repeats.astype(float)
    else:
        distinct, position = np.unique(values, return_inverse=True)
        held = np.bincount(position, mass).astype(float)
    if len(distinct) <= bins:
        return distinct[:-1]
    share = held / held.sum()
    at_quantiles = np.searchsorted(np.cumsum(held) / held.sum(), np.arange(1, bins) / bins - 1e-12)
    below_heavy = np.flatnonzero(share >= 1 / bins) - 1
    chosen = np.unique(np.concatenate([at_quantiles, below_heavy]))
    edges: Floats = distinct[chosen[(chosen >= 0) & (chosen < len(distinct) - 1)]]
    return edges
