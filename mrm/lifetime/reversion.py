"""The expected path of an Ornstein-Uhlenbeck process of the first or second order. Speeds are per month."""

from typing import Any

import numpy as np

from mrm.stats.design import Floats

WINDOW_MONTHS = 24
SLOWEST = float(np.log(2) / 36)
"""A half-life of three years. Two years of data cannot tell this from no reversion at all."""
FASTEST = (1.0, 3.0)
_GRID = 40


def expected_path(last: Any, before: Any, speeds: tuple[Any, Any], months: int, steps: int) -> Floats:
    """The distance from the mean after each of `steps` periods of `months`, given the last two distances.

    The mean C₁·exp(−θ₁t) + C₂·exp(−θ₂t) obeys a two-term recurrence, which never divides by θ₁ − θ₂ and so
    holds for equal speeds too. An infinite second speed gives the first order. Arguments may be arrays.
    """
    first, second = (np.exp(-np.asarray(speed) * months) for speed in speeds)
    path = []
    for _ in range(steps):
        last, before = (first + second) * last - first * second * before, last
        path.append(last)
    return np.array(path, dtype=float)


def fit_speeds(distance: Floats, order: int, months: int) -> tuple[float, float]:
    """The speeds with the least squared error over the last 24 months, forecasting up to a year ahead."""
    recent = distance[-(WINDOW_MONTHS // months + 2) :]
    seconds = np.geomspace(SLOWEST, FASTEST[1], _GRID) if order == 2 else [np.inf]
    first, second = (
        grid.reshape(-1, 1) for grid in np.meshgrid(np.geomspace(SLOWEST, FASTEST[0], _GRID), seconds)
    )
    ahead = expected_path(recent[1:-1], recent[:-2], (first, second), months, 12 // months)
    error = np.zeros(len(first))
    for step, forecasts in enumerate(ahead):
        happened = recent[2 + step :]
        error += ((forecasts[:, : len(happened)] - happened) ** 2).sum(axis=1)
    best = int(error.argmin())
    return float(first[best, 0]), float(second[best, 0])


def reverting(values: Floats, order: int, months: int, steps: int) -> Floats:
    """The next `steps` values of a stationary series that reverts to the mean of its whole history."""
    mean = values.mean()
    distance = values - mean
    speeds = fit_speeds(distance, order, months)
    return np.asarray(mean + expected_path(distance[-1], distance[-2], speeds, months, steps))


def persistence(values: Floats, months: int) -> float:
    """The share of a distance from the mean that is left a period later, over the whole history."""
    distance = values - values.mean()
    spread = distance[:-1] @ distance[:-1]
    return (
        float(np.clip(distance[1:] @ distance[:-1] / spread, 0, np.exp(-SLOWEST * months))) if spread else 0.0
    )


def then_reverting(start: Floats, history: Floats, months: int, steps: int) -> Floats:
    """`start`, and after it a return to the mean of `history` at that history's own pace."""
    last, mean = (start if len(start) else history)[-1], history.mean()
    fading = persistence(history, months) ** np.arange(1, max(steps - len(start), 0) + 1)
    return np.concatenate([start, mean + (last - mean) * fading])[:steps]
