"""Columns that look known only after the outcome, by their names, their dates or what they give away."""

import numpy as np
import pandas as pd

from mrm.data.values import levels_of
from mrm.stats.design import Floats, Integers
from mrm.units import show
from mrm.workflows.init.columns import Column
from mrm.workflows.init.outcomes import DEFAULT, Outcome

_AFTERWARDS = (
    r"recover\w+|settle\w+|workout|resol\w+|lgd|reali[sz]ed|loss|payoff|paid off|cured?|repossess\w+|hardship"
    r"|total (?:pymnt|payments?|paid|repaid|received|rec)|(?:last|next) (?:pymnt|payment)|out prncp"
)
_EARLIER = "prev|previous|prior|past|hist|history|within|since|file|bureau"
_MOST_ROWS = 100_000
_FEWEST_ROWS = 20
_MOST_LEVELS = 50


def rank_correlation(one: Floats, other: Floats) -> float:
    """Spearman's, over the rows that have both; 0 where it is undefined."""
    pairs = pd.DataFrame({"one": one, "other": other}).dropna()
    return float(pairs.rank().corr().to_numpy()[0, 1]) if (pairs.nunique() > 1).all() else 0.0


def why_known_later(column: Column, outcome: Outcome, date: Column | None) -> str | None:
    if column.is_date and date is not None and not column.says("maturity|mat|due|expiry|end|first"):
        is_later = (column.cells > date.cells + pd.Timedelta(days=31)).sum()
        if is_later > column.filled / 2:
            return f"its dates mostly follow '{date.name}'"
    rows = np.flatnonzero(~np.isnan(outcome.values))
    rows = rows[:: len(rows) // _MOST_ROWS + 1]
    is_loss = outcome.kind in ("lgd", "ead")
    if len(rows) >= _FEWEST_ROWS:
        gives_away = _follows_loss if is_loss else _foretells_default
        if reason := gives_away(column, rows, outcome.values[rows]):
            return reason
    # At the time of an LGD estimate, the default itself is known.
    if column.says(_AFTERWARDS if is_loss else f"{_AFTERWARDS}|{DEFAULT}") and not column.says(_EARLIER):
        return "its name suggests so"
    return None


def _groups(column: Column, rows: Integers) -> Integers:
    """Levels or twentieths, with the empty cells, and a lump such as zero, as groups of their own."""
    if not (column.is_number or column.is_date) or column.distinct <= _MOST_LEVELS:
        return levels_of(column.cells.iloc[rows])[0] + 1
    values = column.values[rows]
    known = values[np.isfinite(values)]
    edges = np.unique(np.quantile(known, np.linspace(0, 1, 21))) if len(known) else np.zeros(1)
    groups = np.searchsorted(edges, values, "left") + np.searchsorted(edges, values, "right") + 1
    return np.where(np.isnan(values), 0, groups)


def _foretells_default(column: Column, rows: Integers, flags: Floats) -> str | None:
    defaults, rate = flags.sum(), flags.mean()
    if min(defaults, len(flags) - defaults) < 10:
        return None
    groups = _groups(column, rows)
    sizes, bad = np.bincount(groups), np.bincount(groups, flags)
    certain = (sizes >= _FEWEST_ROWS) & (bad >= max(0.95, 1 - (1 - rate) / 10) * sizes)
    if certain.any() and bad[certain].sum() >= 0.01 * defaults:
        share = show(bad[certain].sum() / sizes[certain].sum(), "percent")
        return f"some of its values mark {show(sizes[certain].sum(), 'count')} rows, {share} of them defaults"
    if column.is_number and column.filled >= len(column.cells) / 2:
        ranks = pd.Series(column.values[rows]).rank()
        of_bad, others = ranks[flags == 1].dropna(), ranks[flags == 0].count()
        auc = (of_bad.mean() - (len(of_bad) + 1) / 2) / others if others and len(of_bad) >= 10 else 0.5
        if abs(auc - 0.5) >= 0.45:
            return f"alone it has an AUC of {show(max(auc, 1 - auc))}"
    return None


def _follows_loss(column: Column, rows: Integers, losses: Floats) -> str | None:
    if not column.is_number:
        return None
    values = column.values[rows]
    is_ratio = np.nanmax(np.abs(losses)) < 100  # an amount at default follows today's balance by nature
    correlation = rank_correlation(values, losses)
    if abs(correlation) >= (0.9 if is_ratio else 0.9999) and np.isfinite(values).sum() >= _FEWEST_ROWS:
        return f"its rank correlation with the outcome is {show(correlation)}"
    if column.distinct == 2 and is_ratio:
        low, high = (losses[values == end] for end in (column.known.min(), column.known.max()))
        if min(len(low), len(high)) >= 10 and (low.max() <= high.min() or high.max() <= low.min()):
            return "it splits the outcome at one value"
    return None
