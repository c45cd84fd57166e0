"""The rows on which hazards are fitted: every loan and period that follows an observed live period."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mrm.lifetime.inputs import Input, Number, encode
from mrm.lifetime.panel import AGE, ARREARS, BALANCE, DEFAULTED, DRAW, EVENT, LIVE, PERIOD, SEEN, Panel
from mrm.lifetime.periods import Calendar
from mrm.stats.design import Floats, Integers

QUIET_ROWS = (20_000, 60_000)
QUIET_ROWS_A_DEFAULT = 40  # more would add under 3% to what is known of the coefficients
MOST_OTHER_ROWS = 15_000
FEWEST_IN_A_PERIOD = 50
MOST_MONTHS_PAST_DUE = 6


@dataclass(frozen=True, eq=False)
class RiskSet:
    """`rows` holds positions in the panel. On a large panel they are a draw, and `weight` undoes that."""

    panel: Panel
    rows: Integers
    weight: Floats
    inputs: Sequence[Input]
    ratios: Sequence[Number]
    _encoded: Floats
    _place: Integers

    def __getitem__(self, column: str) -> NDArray[Any]:
        return self.panel[column][self.rows]

    @property
    def vintage(self) -> Integers:
        return vintages(self[PERIOD], self[AGE], self.panel.calendar)

    def inputs_before(self, periods: Integers | int, among: NDArray[np.bool_]) -> Floats:
        """The inputs as they stood `periods` earlier, and then the indexed ratios of the period before."""
        earlier, previous = (self.rows - periods)[among], self.rows[among] - 1
        ratios = [ratio.scaled(self.panel[ratio.name][previous]) for ratio in self.ratios]
        return np.column_stack([self._encoded[self._place[earlier]], *ratios])


def vintages(period: Integers | int, age_months: Floats, calendar: Calendar) -> Integers:
    return np.asarray((period * calendar.months - age_months) // 12, dtype=np.intp)


def arrears_flags(months_past_due: Floats) -> Floats:
    months = np.minimum(np.nan_to_num(months_past_due), MOST_MONTHS_PAST_DUE).astype(int)
    return np.asarray(months[:, None] == np.arange(1, MOST_MONTHS_PAST_DUE + 1), dtype=float)


def at_risk(panel: Panel) -> Integers:
    """A loan that enters late is at risk only from the period after its entry."""
    rows = np.flatnonzero(panel[SEEN] > 0)
    return rows[panel[BALANCE][rows - 1] > 0]


def draw_rows(panel: Panel) -> tuple[Integers, Floats]:
    """Exits and loans lately in arrears are drawn apart, and every period keeps its exact counts."""
    rows = at_risk(panel)
    kind = panel[EVENT][rows].astype(np.intp)
    if ARREARS in panel.rows:
        late = np.append(0, np.cumsum(panel[ARREARS] >= 1))
        year_ago = rows - np.minimum(panel[SEEN][rows], panel.calendar.per_year)
        kind = np.where((kind == LIVE) & (late[rows] > late[year_ago]), 3, kind)
    stratum = (panel[PERIOD][rows] - panel.first) * 4 + kind
    sizes = np.bincount(stratum)
    quiet = np.clip(QUIET_ROWS_A_DEFAULT * (kind == DEFAULTED).sum(), *QUIET_ROWS)
    share = np.where(kind == LIVE, quiet, MOST_OTHER_ROWS) / np.bincount(kind)[kind]
    kept = panel[DRAW][rows] < np.maximum(share, FEWEST_IN_A_PERIOD / sizes[stratum])
    drawn = stratum[kept]
    return rows[kept], sizes[drawn] / np.bincount(drawn)[drawn]


def risk_set(
    panel: Panel, rows: Integers, weight: Floats, inputs: Sequence[Input], ratios: Sequence[Number]
) -> RiskSet:
    """Encodes only the rows that a fit will look back to."""
    seen, needed = panel[SEEN][rows], np.zeros(len(panel.rows), dtype=bool)
    for back in (seen, *range(1, panel.calendar.per_year + 1)):
        needed[rows - np.minimum(back, seen)] = True
    encoded = encode(inputs, panel.rows.loc[needed, [one.name for one in inputs]])
    return RiskSet(panel, rows, weight, inputs, ratios, encoded, np.cumsum(needed) - 1)
