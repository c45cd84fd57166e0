"""Columns that look known only after the outcome, by their names, their dates or what they give away."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mrm.data.values import levels_of
from mrm.data.vocabulary import DEFAULT, ESTIMATE, OF_SERVICING, OF_THE_END, PAST
from mrm.stats.binomial import binomial
from mrm.stats.design import Floats, Integers
from mrm.units import show
from mrm.workflows.init.association import Sign, rank_correlation, ranking, spaced
from mrm.workflows.init.columns import Column, best
from mrm.workflows.init.events import Outcome
from mrm.workflows.init.refreshed import sign_of_refresh
from mrm.workflows.init.roles import Roles

_OF_DEFAULT = r"recover\w+|workout|resol\w+|lgd|reali[sz]ed|loss|repossess\w+"
_LENT = (
    "(?:loan|funded|original|orig|disbursed|granted) (?:original )?(?:amount|amnt|amt)|^(?:amount|principal)$"
)
_FEWEST_ROWS = 20
_MOST_LEVELS = 50
_CHANCE = 0.001


def sign_of_leak(column: Column, outcome: Outcome, roles: Roles, columns: Sequence[Column]) -> Sign | None:
    date = roles.date
    if column.is_date and date is not None and not column.says("maturity|mat|due|expiry|end|first"):
        is_later = (column.cells > date.cells + pd.Timedelta(days=31)).sum()
        if is_later > column.filled / 2:
            return Sign(f"its dates mostly follow '{date.name}'")
    rows = np.flatnonzero(~np.isnan(outcome.values))
    rows = rows[spaced(len(rows))]
    signs = []
    if outcome.is_loss and len(rows) >= _FEWEST_ROWS:
        sign = _follows_loss(column, rows, outcome.values[rows])
        # An estimate follows its honest inputs just as closely.
        signs = [Sign(sign.text, False) if sign and outcome.may_be_estimate else sign]
    elif not outcome.is_loss and min(outcome.values[rows].sum(), (1 - outcome.values[rows]).sum()) >= 10:
        signs = [_marks_rows(column, rows, outcome.values[rows])]
        if column.is_number and column.filled >= len(column.cells) / 2:
            signs.append(_ranks_too_well(column, outcome, roles, columns))
    found = [sign for sign in (*signs, _by_name(column, outcome, roles)) if sign]
    return max(found, key=lambda sign: sign.is_sure, default=None)


def _by_name(column: Column, outcome: Outcome, roles: Roles) -> Sign | None:
    if column.says(f"{PAST}|within|{ESTIMATE}"):
        return None
    if column.says(OF_THE_END) or (column.says(OF_SERVICING) and (outcome.is_loss or not roles.is_snapshot)):
        return Sign("its name suggests so")
    if outcome.kind == "ead" and column.says("ead|ccf|at default"):
        return Sign("its name suggests so")
    # At the time of an LGD estimate, the default itself is known.
    if column.says(_OF_DEFAULT if outcome.is_loss else f"{_OF_DEFAULT}|{DEFAULT}"):
        return (
            Sign("its name suggests so")
            if outcome.is_loss or not _is_common_among_good(column, outcome)
            else None
        )
    return None


def _is_common_among_good(column: Column, outcome: Outcome) -> bool:
    """What follows a default is not found on good loans. An earlier default, or a firm's net loss, is."""
    usual = column.cells.isna().to_numpy() | (column.values == 0)
    if not column.is_number and column.is_full:
        usual = (column.cells == column.cells.mode().iloc[0]).to_numpy()
    of_good, of_bad = ~usual[outcome.values == 0], ~usual[outcome.values == 1]
    if of_good.sum() < max(of_bad.sum() / 2, 1) or not len(of_bad):
        return False
    return bool(of_bad.mean() - of_good.mean() < 0.5)


def _groups(column: Column, rows: Integers) -> Integers:
    """Levels or twentieths, with a lump such as zero as a group of its own. Group 0 holds the empty cells."""
    if not (column.is_number or column.is_date):
        return levels_of(column.cells.iloc[rows])[0] + 1
    values = column.values[rows]
    known = values[np.isfinite(values)]
    is_few = column.distinct <= _MOST_LEVELS or not len(known)
    edges = np.unique(known if is_few else np.quantile(known, np.linspace(0, 1, 21), method="lower"))
    groups = np.searchsorted(edges, values, "left") + np.searchsorted(edges, values, "right") + 1
    return np.where(np.isnan(values), 0, groups)


def _marks_rows(column: Column, rows: Integers, flags: Floats) -> Sign | None:
    defaults, rate = flags.sum(), flags.mean()
    groups = _groups(column, rows)
    sizes, bad = np.bincount(groups), np.bincount(groups, flags)
    certain = (sizes >= _FEWEST_ROWS) & (bad >= max(0.95, 1 - (1 - rate) / 10) * sizes)
    marked, found = sizes[certain].sum(), bad[certain].sum()
    if marked and found >= 0.01 * defaults:
        # An honest driver climbs to its worst rows by degrees, and they are a small part of the defaults.
        between = (bad >= max(0.5, (1 + rate) / 2 - 0.1) * sizes) & ~certain & (np.arange(len(sizes)) > 0)
        climbs = column.is_number and not certain[0] and sizes[between].sum() >= max(marked / 2, _FEWEST_ROWS)
        is_proven = binomial(marked, found, 0.9) < _CHANCE and not (climbs and found < defaults / 4)
        text = (
            f"some of its values mark {show(marked, 'count')} rows, {show(found / marked, 'percent')} of them"
        )
        return Sign(f"{text} defaults", bool(is_proven or found >= defaults / 2))
    if column.is_number and column.distinct > _MOST_LEVELS:
        # One value, as a balance of 0, that most good loans have and next to no default.
        codes = pd.factorize(column.values[rows], use_na_sentinel=False)[0]
        lump = codes == np.bincount(codes).argmax()
        size = lump.sum()
        if size >= (len(rows) - defaults) / 2 and size * rate >= 50 and flags[lump].mean() <= rate / 100:
            return Sign(f"one of its values marks {show(size, 'count')} rows, next to none of them defaults")
    return None


def _ranks_too_well(column: Column, outcome: Outcome, roles: Roles, columns: Sequence[Column]) -> Sign | None:
    found = ranking(column.values, outcome.values)
    if found.power >= 0.95:
        return Sign(f"alone it has an AUC of {show(found.power)}", found.least_power >= 0.9)
    if roles.is_snapshot:
        return None
    lent = best((c for c in columns if c is not column and c.lies_within(1e-9, 1e100)), _LENT)
    if lent and column.distinct > _MOST_LEVELS and column.lies_within(-1e100, 1e100):
        share = ranking(column.values / lent.values, outcome.values)
        if share.power >= 0.95 and share.least_power >= 0.9:
            return Sign(f"as a share of '{lent.name}' it has an AUC of {show(share.power)}")
    return sign_of_refresh(column, outcome, columns)


def _follows_loss(column: Column, rows: Integers, losses: Floats) -> Sign | None:
    if not column.is_number:
        return None
    values = column.values[rows]
    is_ratio = np.nanmax(np.abs(losses)) < 100  # an amount at default follows today's balance by nature
    correlation = rank_correlation(values, losses)
    if abs(correlation) >= (0.9 if is_ratio else 0.9999) and np.isfinite(values).sum() >= _FEWEST_ROWS:
        return Sign(f"its rank correlation with the outcome is {show(correlation)}")
    if column.distinct == 2 and is_ratio:
        low, high = (losses[values == end] for end in (column.known.min(), column.known.max()))
        if min(len(low), len(high)) >= 10 and (low.max() <= high.min() or high.max() <= low.min()):
            return Sign("it splits the outcome at one value")
    return None
