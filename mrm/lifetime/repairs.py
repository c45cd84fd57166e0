"""From rows as they were exported to a panel. No repair of a row depends on a later period."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from mrm.data.values import by_name
from mrm.lifetime import panel as column
from mrm.lifetime.panel import DEFAULTED, LIVE, Panel
from mrm.lifetime.periods import Calendar

LOAN = "loan.id"
MONTH = "loan.month"
ORIGINATED = "loan.originated"
MATURES = "loan.matures"
LONGEST_GAP_MONTHS = 12


@dataclass(frozen=True)
class Repairs:
    """Counts of rows, but of loans from `loans` on."""

    rows: int
    unplaced: int
    duplicates: int
    conflicts: int
    within_period: int
    after_exit: int
    gap_rows: int
    carried: int
    loans: int
    late_entry: int
    exit_on_entry: int
    censored: int
    undated: int
    without_terms: int


def build_panel(rows: pd.DataFrame, calendar: Calendar, seed: int) -> tuple[Panel, Repairs]:
    """`rows` has LOAN, EVENT and BALANCE; MONTH, ORIGINATED and MATURES as month numbers; and any others."""
    placed = rows.dropna(subset=[LOAN, MONTH])
    codes, loans = pd.factorize(placed[LOAN].astype(str), sort=True)
    periods = placed[MONTH].astype(int).to_numpy() // calendar.months
    placed = placed.assign(**{LOAN: codes, column.PERIOD: periods})
    single, duplicates, conflicts = _one_row_a_period(placed)
    exits = (single[column.EVENT] != LIVE).astype(int)
    kept = single[exits.groupby(single[LOAN]).cumsum() == exits]
    known, carried = _carried_forward(kept)
    undated = known[ORIGINATED].isna()
    entered = known.groupby(LOAN)[MONTH].transform("first")
    known = known.assign(**{ORIGINATED: known[ORIGINATED].fillna(entered)})
    full = _gaps_filled(known, calendar)
    loan, period = full[LOAN].to_numpy(), full[column.PERIOD].to_numpy()
    continues = np.append(False, (np.diff(loan) == 0) & (np.diff(period) == 1))[: len(full)]
    position = np.arange(len(full))
    derived = {
        column.SEEN: position - np.maximum.accumulate(np.where(continues, 0, position)),
        column.AGE: ((period - full[ORIGINATED] // calendar.months) * calendar.months).clip(lower=0),
        column.REMAINING: (np.floor(full[MATURES] / calendar.months) - period) * calendar.months,
        column.DRAW: _draws(np.asarray(loans, dtype=object), loan, period, seed),
    }
    panel = Panel(full.assign(**derived).drop(columns=[LOAN, MONTH, ORIGINATED, MATURES]), calendar)
    is_first = np.append(True, np.diff(loan) != 0)[: len(full)]
    is_last = np.roll(is_first, -1)
    terms = [name for name in (column.REMAINING, column.RATE) if name in panel.rows]
    repairs = Repairs(
        rows=len(rows),
        unplaced=len(rows) - len(placed),
        duplicates=duplicates,
        conflicts=conflicts,
        within_period=len(placed) - len(single) - duplicates - conflicts,
        after_exit=len(single) - len(kept),
        gap_rows=len(full) - len(kept),
        carried=carried,
        loans=len(loans),
        late_entry=int((panel[column.AGE][is_first] > calendar.months).sum()),
        exit_on_entry=int((~continues & (panel[column.EVENT] != LIVE)).sum()),
        censored=int((panel.censored & is_last & (period < period.max(initial=0))).sum()),
        undated=known.loc[undated, LOAN].nunique(),
        without_terms=len(np.unique(loan[panel.rows[terms].isna().any(axis=1).to_numpy()])),
    )
    return panel, repairs


def _one_row_a_period(rows: pd.DataFrame) -> tuple[pd.DataFrame, int, int]:
    """Of rows that disagree, a default wins over a prepayment, that over a live row, and then the latest."""
    event = rows[column.EVENT].to_numpy()
    precedence = np.where(event == DEFAULTED, 2, event != LIVE)
    ordered = rows.iloc[np.lexsort((rows[MONTH], precedence, rows[column.PERIOD], rows[LOAN]))]
    loan, period = ordered[LOAN].to_numpy(), ordered[column.PERIOD].to_numpy()
    beaten = np.append((np.diff(loan) == 0) & (np.diff(period) == 0), False)[: len(rows)]
    rivals = ordered[beaten | np.roll(beaten, 1)]
    exact = int(rivals.duplicated().sum())
    return ordered[~beaten], exact, int(rivals.duplicated([LOAN, MONTH]).sum()) - exact


def _carried_forward(rows: pd.DataFrame) -> tuple[pd.DataFrame, int]:
    """An empty cell takes the loan's last known value. A realised LGD belongs to its own row alone."""
    own = (column.LGD, column.RESOLVED)
    gappy = [name for name in rows.columns if name not in own and rows[name].isna().any()]
    filled = rows.assign(**by_name(rows.groupby(LOAN)[gappy].ffill())) if gappy else rows
    unusable = ~(rows[column.BALANCE] >= 0) & (rows[column.EVENT] == LIVE)
    balance = filled[column.BALANCE].fillna(0).clip(lower=0)
    return filled.assign(**{column.BALANCE: balance}), int(unusable.sum())


def _gaps_filled(rows: pd.DataFrame, calendar: Calendar) -> pd.DataFrame:
    """A loan that returns was alive meanwhile, but nobody could know that before it returned."""
    loan, period = rows[LOAN].to_numpy(), rows[column.PERIOD].to_numpy()
    to_next = np.append(np.where(np.diff(loan) == 0, np.diff(period), 1), 1)[: len(rows)]
    copies = np.where((to_next - 1) * calendar.months <= LONGEST_GAP_MONTHS, to_next, 1)
    source = np.repeat(np.arange(len(rows)), copies)
    later = np.arange(len(source)) - np.repeat(np.cumsum(copies) - copies, copies)
    known = period[source] + np.where(later > 0, copies[source], 0)
    full = rows.iloc[source].reset_index(drop=True)
    return full.assign(**{column.PERIOD: period[source] + later, column.KNOWN: known})


def _draws(loans: np.ndarray, loan: np.ndarray, period: np.ndarray, seed: int) -> np.ndarray:
    by_period = pd.util.hash_array(period.astype(np.int64) + (seed << 20))
    mixed = pd.util.hash_array(pd.util.hash_array(loans)[loan] ^ by_period)
    return np.asarray((mixed >> np.uint64(11)) / 2.0**53)
