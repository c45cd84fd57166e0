"""How well the listed inputs can rank: the best of a few cross-fitted regressions on them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.caching import once
from mrm.checks.common.search_rows import finite_numbers
from mrm.checks.integrity.compared_rows import Compared, terms_for
from mrm.checks.integrity.other_columns import column_roles, columns_of
from mrm.checks.integrity.signs import level_means
from mrm.checks.subject import Subject
from mrm.data.values import levels_of
from mrm.stats.additive import cross_fitted, standardised
from mrm.stats.design import Estimate, Floats, normal_interval
from mrm.stats.discrimination import auc
from mrm.stats.paired import correlation_gap, delong
from mrm.stats.relations import correlation, mid_ranks

MOST_CURVES = 40
_RIDGE_ROWS = 5.0
_WORTH_TREES = 0.1


@dataclass(frozen=True)
class Benchmark:
    """Power is the Gini, or the rank correlation with a loss. `gap` is the score's lead."""

    score_power: float
    power: float
    gap: Estimate


@once
def benchmark_of(subject: Subject, rows: Compared) -> Benchmark:
    """A model that mrm runs has no input but its own. A score may use whatever was known in time."""
    model = subject.champion
    names = model.features if model.predict else column_roles(subject).timely
    columns = columns_of(subject, rows.searched, names, rows.places)
    blocks = most_telling({name: terms_for(column) for name, column in columns.items()}, rows)
    tried = regressions_on(list(blocks.values()), rows)
    found = _best(rows, tried)
    if found.gap.interval and found.gap.interval[0] > _WORTH_TREES:
        found = _best(rows, [*tried, *_boosted(list(columns.values()), rows)])
    return found


def regressions_on(blocks: list[Floats], rows: Compared) -> list[Floats]:
    """Of the outcome, and of the score, which shows what an honest model does even where defaults are few."""
    targets, ridge = np.column_stack([rows.target, rows.score_ranks]), _RIDGE_ROWS / rows.effective_rows
    return list(cross_fitted(np.hstack(blocks), targets, rows.weight, rows.fold, ridge).T)


def most_telling(blocks: dict[str, Floats], rows: Compared, most: int = MOST_CURVES) -> dict[str, Floats]:
    """Of many columns, those with a term that follows the score most closely."""
    if len(blocks) <= most:
        return blocks
    pull = rows.weight * rows.score_ranks
    links = {name: np.abs(pull @ standardised(it, rows.weight)).max(initial=0) for name, it in blocks.items()}
    kept = set(sorted(links, key=lambda name: -links[name])[:most])
    return {name: terms for name, terms in blocks.items() if name in kept}


def power_of(rows: Compared, values: Floats) -> float:
    if rows.of_defaults:
        return 2 * auc(rows.outcome, values).value - 1
    return correlation(mid_ranks(values), mid_ranks(rows.outcome))


def _best(rows: Compared, tried: list[Floats]) -> Benchmark:
    """Inputs that tell nothing rank below chance out of fold, which must not widen the gap."""
    own, powers = power_of(rows, rows.score), [power_of(rows, values) for values in tried]
    best, power = tried[int(np.argmax(powers))], max(*powers, 0.0)
    if rows.of_defaults:
        error = 2 * (delong(rows.outcome, rows.score, best, rows.design).standard_error or 0)
    elif len(np.unique(best)) > 1:
        outcome, score, benchmark = (mid_ranks(values) for values in (rows.outcome, rows.score, best))
        error = correlation_gap(outcome, score, benchmark, rows.design).standard_error or 0
    else:
        error = rows.effective_rows**-0.5
    return Benchmark(own, power, Estimate(own - power, normal_interval(own - power, error**2), None, error))


def _boosted(columns: list[pd.Series], rows: Compared) -> list[Floats]:
    """For interactions, and for the inputs that the regression had no room for."""
    from sklearn.ensemble import HistGradientBoostingRegressor  # slow to import, and seldom needed

    score, predicted = rows.score_ranks, np.empty(len(rows.places))
    for held in (rows.fold % 2 == 0, rows.fold % 2 == 1):
        if held.all() or not held.any():
            return []
        matrix = np.column_stack([_as_numbers(column, score, ~held) for column in columns])
        trees = HistGradientBoostingRegressor(
            learning_rate=0.2,
            max_iter=50,
            max_leaf_nodes=12,
            min_samples_leaf=10,
            max_bins=63,
            random_state=0,
        )
        predicted[held] = trees.fit(matrix[~held], score[~held]).predict(matrix[held])
    return [predicted]


def _as_numbers(column: pd.Series, score: Floats, fitted: np.ndarray) -> Floats:
    values = finite_numbers(column)
    if values is None:
        return level_means(levels_of(column)[0] + 1, score, fitted)
    return np.nan_to_num(mid_ranks(values), nan=-1.0)
