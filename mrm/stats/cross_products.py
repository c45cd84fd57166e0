"""Cross-products of a dense or sparse matrix, a block of rows at a time, so that it is never copied whole."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse

from mrm.stats.design import Floats

BLOCK_CELLS = 4_000_000


def blocks(rows: int, width: int) -> Iterator[slice]:
    step = max(BLOCK_CELLS // max(width, 1), 1)
    return (slice(start, start + step) for start in range(0, rows, step))


def gram(X: Any, weight: Floats, centre: Floats | None = None) -> Floats:
    """Σ weight · (x − centre)(x − centre)ᵀ, where `centre` is the weighted mean or is left out."""
    total, root = np.zeros((X.shape[1], X.shape[1])), np.sqrt(weight)[:, None]
    if not sparse.issparse(X):
        for part in blocks(*X.shape):
            block = (X[part] if centre is None else X[part] - centre) * root[part]
            total += block.T @ block
        return total
    # Well-filled columns go through BLAS, which is many times faster than a sparse product.
    is_filled = np.bincount(X.indices, minlength=X.shape[1]) > 0.05 * X.shape[0]
    filled, thin = np.flatnonzero(is_filled), np.flatnonzero(~is_filled)
    for part in blocks(X.shape[0], len(filled)):
        block = X[part]
        dense, rest = block[:, filled].toarray() * root[part], block[:, thin].multiply(root[part]).tocsr()
        across = rest.T @ dense
        total[np.ix_(filled, filled)] += dense.T @ dense
        total[np.ix_(thin, filled)] += across
        total[np.ix_(filled, thin)] += across.T
        total[np.ix_(thin, thin)] += (rest.T @ rest).toarray()
    return total if centre is None else total - weight.sum() * np.outer(centre, centre)
