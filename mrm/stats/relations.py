"""Small linear relations among many columns, and the plain fits that go with them."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from mrm.stats.design import Floats
from mrm.stats.logistic import newton_steps

MOST_TERMS = 5
_RIDGE = 1e-9


def mid_ranks(values: Floats) -> Floats:
    """Ranks between 0 and 1, shared by ties. NaN stays NaN."""
    known, ranks = ~np.isnan(values), np.full(len(values), np.nan)
    _, place, counts = np.unique(values[known], return_inverse=True, return_counts=True)
    ranks[known] = ((np.cumsum(counts) - counts / 2) / max(known.sum(), 1))[place]
    return ranks


def correlation(first: Floats, second: Floats) -> float:
    """Over the rows that have both; zero where either does not vary."""
    both = ~np.isnan(first + second)
    if both.sum() < 3 or not np.ptp(first[both]) or not np.ptp(second[both]):
        return 0.0
    return float(np.corrcoef(first[both], second[both])[0, 1])


def rank_correlation(first: Floats, second: Floats) -> float:
    both = ~np.isnan(first + second)
    return correlation(mid_ranks(first[both]), mid_ranks(second[both]))


def decimal_step(values: Floats, share: float = 0.99) -> float:
    """The coarsest power of ten, 1 at most, of which `share` of the values are multiples; else 0."""
    values = values[np.isfinite(values)]
    for decimals in range(7):
        if len(values) and np.mean(on_grid(values, 10.0**-decimals)) >= share:
            return 10.0**-decimals
    return 0.0


def on_grid(values: Floats, step: float) -> np.ndarray:
    """The tolerance allows for values that were once stored in single precision."""
    steps = values / step
    return np.asarray(np.abs(steps - np.round(steps)) <= np.clip(1.2e-7 * np.abs(steps), 1e-6, 0.05))


def tamed_correlations(matrix: Floats) -> Floats:
    """Correlations in which outlying rows weigh less. Unlike clipping, that leaves exact relations exact."""
    known = ~np.isnan(matrix)
    centre = np.where(known, matrix, 0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    centred = np.where(known, matrix - centre, 0.0)
    scaled = centred / np.maximum(np.abs(centred).mean(axis=0), 1e-300)
    weight = 1 / np.maximum(np.abs(scaled).max(axis=1) / 4, 1) ** 2
    scaled = (scaled - weight @ scaled / weight.sum()) * np.sqrt(weight)[:, None]
    products = scaled.T @ scaled
    size = np.sqrt(np.maximum(np.diag(products), 1e-12))
    tamed: Floats = products / size / size[:, None]
    np.fill_diagonal(tamed, 1 + _RIDGE)
    return tamed


def forward(correlations: Floats, target: int, steps: int = MOST_TERMS + 2) -> list[int]:
    """The columns that stepwise regression adds to explain `target`."""
    left, chosen = correlations.copy(), list[int]()
    for _ in range(steps):
        gain = left[target] ** 2 / np.maximum(np.diag(left), 1e-7)
        gain[[target, *chosen]] = 0
        best = int(np.argmax(gain))
        if gain[best] < max(0.01 * left[target, target], 1e-8):
            break
        chosen.append(best)
        left -= np.outer(left[best], left[best]) / left[best, best]
    return chosen


def backward(correlations: Floats, target: int, columns: list[int]) -> Iterator[tuple[list[int], float]]:
    """Drops the least useful column in turn. Yields each small set with the share of variance it leaves."""
    kept = list(columns)
    inverse = np.linalg.inv(correlations[np.ix_(kept, kept)])
    while kept:
        slopes = inverse @ correlations[kept, target]
        if len(kept) <= MOST_TERMS:
            yield list(kept), max(1 - float(slopes @ correlations[kept, target]), 1e-8)
        worst = int(np.argmin(slopes**2 / np.diag(inverse)))
        inverse = inverse - np.outer(inverse[worst], inverse[worst]) / inverse[worst, worst]
        inverse = np.delete(np.delete(inverse, worst, 0), worst, 1)
        del kept[worst]


def worthwhile(nested: list[tuple[list[int], float]], gain: float) -> list[tuple[list[int], float]]:
    """Of nested sets, those that leave at most `gain` times the variance that the next smaller one leaves."""
    smaller = [left for _, left in nested[1:]] + [1.0]
    return [each for each, before in zip(nested, smaller, strict=False) if each[1] <= gain * before]


def _standardised(matrix: Floats) -> tuple[Floats, Floats, Floats]:
    centre, scale = matrix.mean(axis=0), matrix.std(axis=0)
    scale[scale == 0] = 1
    return np.column_stack([np.ones(len(matrix)), (matrix - centre) / scale]), centre, scale


def _in_own_units(fitted: Floats, centre: Floats, scale: Floats) -> Floats:
    return np.append(fitted[0] - fitted[1:] @ (centre / scale), fitted[1:] / scale)


def _solve(design: Floats, weight: Floats, pull: Floats, ridge: float) -> Floats:
    return np.asarray(np.linalg.solve((design.T * weight) @ design + ridge * np.eye(len(pull)), pull))


def least_squares(matrix: Floats, target: Floats, ridge: float = 1e-6) -> Floats:
    """The intercept, then the slopes."""
    design, centre, scale = _standardised(matrix)
    fitted = _solve(design, np.ones(len(design)), design.T @ (target - target.mean()), ridge)
    fitted[0] += target.mean()
    return _in_own_units(fitted, centre, scale)


def majority_fit(matrix: Floats, target: Floats) -> Floats:
    """The intercept and slopes of the plane that most rows lie close to, whatever the others do."""
    design, centre, scale = _standardised(matrix)
    weight = 1 / np.maximum(np.abs(design).max(axis=1) / 3, 1) ** 2
    for _ in range(12):
        fitted = _solve(design, weight, design.T @ (weight * target), 1e-12 * len(design))
        miss = np.abs(target - design @ fitted)
        weight = 1 / (1 + (miss / max(1.5 * float(np.median(miss)), 1e-9 * target.std(), 1e-100)) ** 2)
    return _in_own_units(fitted, centre, scale)


def logistic(matrix: Floats, event: Floats, ridge: float = 1e-4, steps: int = 12) -> Floats:
    """The intercept and slopes. A search needs them only roughly, so it stops early."""
    design, centre, scale = _standardised(matrix)
    start = np.zeros(design.shape[1])
    start[0] = np.log((event.sum() + 0.5) / (len(event) - event.sum() + 0.5))
    descent = newton_steps(design, event, np.ones(len(event)), ridge * np.eye(len(start)), start=start)
    for step in islice(descent, steps):
        if step.start.loss - step.end.loss < 1e-3:
            break
    return _in_own_units(step.end.coefficients, centre, scale)
