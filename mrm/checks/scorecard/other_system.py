"""How another system came to its scores: its rounding, its scale, its dates, a whole input gone astray."""

from typing import Literal

import numpy as np
import pandas as pd

from mrm.checks.scorecard.binned import Binned
from mrm.explain.inputs import Flags
from mrm.stats.design import Floats

Rounding = Literal["each", "down", "up"]
NEARLY_ALL = 0.98
_FEWEST_ROWS = 20


def rounded_as_on_file(
    rows: Binned, computed: Floats, recorded: Floats, tolerance: float
) -> tuple[Floats, Rounding | None]:
    """The table's scores in the way of rounding that fits best, if that halves the rows that differ."""

    def differing(scores: Floats) -> int:
        return int(np.sum(np.abs(recorded - scores) > tolerance))

    if np.any(recorded % 1) or not differing(computed):
        return computed, None
    whole_points = sum(np.floor(rows.points(name) + 0.5) for name in rows.card.names)
    ways: dict[Rounding, Floats] = {
        "each": np.asarray(round(rows.card.base) + whole_points),
        "down": np.floor(computed),
        "up": np.ceil(computed),
    }
    best = min(ways, key=lambda way: differing(ways[way]))
    return (ways[best], best) if differing(ways[best]) < differing(computed) / 2 else (computed, None)


def period_of(differs: Flags, dates: pd.Series) -> tuple[Flags, str | None, str | None]:
    """The rows from some day on, or up to some day, outside which hardly any differ. Then those two days."""
    place, days = pd.factorize(dates, sort=True)
    everything = np.ones(len(differs), dtype=bool), None, None
    if len(days) < 2 or (place < 0).any():
        return everything
    rows, wrong = (np.cumsum(np.bincount(place, each))[:-1] for each in (None, differs))
    sides = np.array([rows, len(differs) - rows]), np.array([wrong, differs.sum() - wrong])
    rates = sides[1] / sides[0]
    fit = (sides[1] * np.log(np.maximum(rates, 1e-12))).sum(axis=0)  # Poisson's, but for a constant
    at = int(np.argmax(fit))
    bad = int(np.argmax(rates[:, at]))
    expected_outside = rates[bad, at] * sides[0][1 - bad, at]
    if expected_outside < _FEWEST_ROWS or rates[1 - bad, at] > 0.05 * rates[bad, at]:
        return everything
    if bad:
        return place > at, f"{days[at + 1]:%Y-%m-%d}", None
    return place <= at, None, f"{days[at]:%Y-%m-%d}"


def other_line(computed: Floats, recorded: Floats, tolerance: float) -> tuple[float, float] | None:
    """Intercept and slope, where the scores on file are the table's on another scale."""
    if len(np.unique(computed[:10_000])) < _FEWEST_ROWS:
        return None
    slope, intercept = np.polyfit(computed, recorded, 1)
    fits = np.abs(intercept + slope * computed - recorded) <= 2 * tolerance * (1 + abs(slope))
    is_other = abs(slope - 1) * np.ptp(computed) > 8 * tolerance and abs(slope) > 1e-9
    return (float(intercept), float(slope)) if is_other and fits.mean() >= NEARLY_ALL else None


def fixed_points(rows: Binned, gaps: Floats, tolerance: float) -> tuple[str, float] | None:
    """A characteristic that gives every row on file the same points, which are 0 if it is left out."""
    for name in rows.card.names:
        given = gaps + rows.points(name)
        usual = float(np.median(given))
        is_usual = np.abs(given - usual) <= 2 * tolerance
        matters = np.abs(gaps - np.median(gaps)) > 2 * tolerance  # or any shift of the base would fit
        if matters.sum() >= _FEWEST_ROWS and min(is_usual.mean(), is_usual[matters].mean()) >= NEARLY_ALL:
            return name, 0.0 if abs(usual) <= tolerance else usual
    return None


def misplaced_input(rows: Binned, gaps: Floats, tolerance: float) -> str | None:
    """The one characteristic whose other bins account for the rows that differ."""
    differs, shares = np.abs(gaps) > tolerance, {}
    if differs.sum() < _FEWEST_ROWS:
        return None
    for each in rows.card.characteristics:
        given = (gaps + rows.points(each.name))[differs]
        shares[each.name] = np.mean(
            np.any([np.abs(given - it.points) <= tolerance for it in each.bins], axis=0)
        )
    fitting = [name for name, share in shares.items() if share >= NEARLY_ALL]
    return fitting[0] if len(fitting) == 1 else None


def shared_scores(recorded: Floats) -> list[float]:
    """The one or two scores that nearly all these rows have, as under a cap, a floor or a code."""
    scores, counts = np.unique(recorded, return_counts=True)
    commonest = np.argsort(-counts, kind="stable")[:2]
    commonest = commonest[counts[commonest] >= 0.05 * len(recorded)]
    is_shared = len(recorded) >= _FEWEST_ROWS and counts[commonest].sum() >= 0.9 * len(recorded)
    return sorted(scores[commonest].tolist()) if is_shared else []
