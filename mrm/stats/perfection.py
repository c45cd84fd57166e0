"""Whether defaults are set apart from other rows more cleanly than a strong, honest score would do it."""

from dataclasses import dataclass

import numpy as np
from scipy.special import bdtrc, betaincinv, ndtr, ndtri

from mrm.stats.separation import Contrast, Profile

_PURE = 0.95
_LEAST_NEIGHBOURS = 50


def chance_of_separation(defaults: int, others: int, top_defaults: int, top_others: int, auc: float) -> float:
    """The chance that a binormal score with this AUC ranks `top_defaults` defaults or more above all but
    `top_others` of the other rows."""
    if top_others >= others:
        return 1.0
    # The integrand is steep where the other rows score unusually low, so the grid is fine in the tails.
    grid = np.linspace(-8, 8, 321)
    cut = ndtri(betaincinv(others - top_others, top_others + 1, ndtr(grid)))
    chances = bdtrc(top_defaults - 1, defaults, ndtr(2**0.5 * ndtri(auc) - cut))
    return float(np.average(chances, weights=np.exp(-(grid**2) / 2)))


@dataclass(frozen=True)
class TopBlock:
    """The rows that score `cut` or more. `edge` sets its lowest rows against the next ones below."""

    cut: float
    rows: int
    defaults: int
    edge: Contrast

    def p_value(self, rows_each: float = 1.0) -> float:
        """Fisher's exact test at the edge, where each borrower has `rows_each` rows."""
        from scipy.stats import hypergeom

        edge = self.edge
        counts = edge.rows_in, edge.events_in, edge.rows_out, edge.events_out
        inside, among, outside, beyond = (round(count / rows_each) for count in counts)
        return float(hypergeom.sf(among - 1, inside + outside, among + beyond, inside)) if inside else 1.0


def top_block(profile: Profile) -> TopBlock | None:
    """The riskiest rows, as far down as nearly all are defaults. Tied rows stay together."""
    rows, defaults = profile.rows[-1] - profile.rows[::-1], profile.events[-1] - profile.events[::-1]
    surplus = np.where(defaults >= _PURE * rows, defaults - 0.85 * rows, -1.0)[:-1]
    end = int(np.argmax(surplus))
    if not end:
        return None
    size, width = rows[end], max(rows[end] / 4, _LEAST_NEIGHBOURS)
    marks = np.array([max(size - width, 0), size, min(size + width, rows[-1])])
    (inside, outside), (among, beyond) = np.diff(marks), np.diff(np.interp(marks, rows, defaults))
    edge = Contrast(float(inside), float(among), float(outside), float(beyond))
    return TopBlock(float(profile.values[-end]), int(size), int(defaults[end]), edge)
