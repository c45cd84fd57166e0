"""Where a figure separates events from other rows, and how abruptly.

A risk driver raises the default rate gradually, however strong it is. A bookkeeping entry switches it.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from mrm.stats.design import Floats

Flags = NDArray[np.bool_]
LEAST_WINDOW = 15
WINDOW_SHARE = 0.25  # of the events in the region


@dataclass(frozen=True)
class Region:
    """The values above `low` and up to `high`, or with `outside` all the others."""

    low: float = -np.inf
    high: float = np.inf
    outside: bool = False

    def holds(self, values: Floats) -> Flags:
        inside = (values > self.low) & (values <= self.high)
        return np.asarray((inside != self.outside) & ~np.isnan(values))


@dataclass(frozen=True)
class Contrast:
    """Rows and events on the two sides of a boundary."""

    rows_in: float
    events_in: float
    rows_out: float
    events_out: float

    @classmethod
    def of(cls, inside: Flags, event: Floats) -> "Contrast":
        rows, events = float(inside.sum()), float(event[inside].sum())
        return cls(rows, events, len(event) - rows, float(event.sum()) - events)

    @property
    def rate_in(self) -> float:
        return self.events_in / max(self.rows_in, 1)

    @property
    def rate_out(self) -> float:
        return self.events_out / max(self.rows_out, 1)

    @property
    def coverage(self) -> float:
        """The share of all events that lie inside."""
        return self.events_in / max(self.events_in + self.events_out, 1)

    @property
    def odds_ratio(self) -> float:
        """With half a row added to each cell (Haldane), so that it is always finite."""
        inside = (self.events_in + 0.5) / (self.rows_in - self.events_in + 0.5)
        return inside * (self.rows_out - self.events_out + 0.5) / (self.events_out + 0.5)

    @property
    def p_value(self) -> float:
        """One-sided, for equal rates, with Yates's correction."""
        rows = self.rows_in + self.rows_out
        if min(self.rows_in, self.rows_out) < 1:
            return 1.0
        rate = (self.events_in + self.events_out) / rows
        variance = rate * (1 - rate) * self.rows_in * self.rows_out / rows
        excess = self.events_in - rate * self.rows_in - 0.5
        return float(ndtr(-excess / variance**0.5)) if variance > 0 else 1.0


@dataclass(frozen=True, eq=False)
class Profile:
    """The distinct values in rising order. `rows` and `events` are running totals that start at zero."""

    values: Floats
    rows: Floats
    events: Floats

    @classmethod
    def of_sorted(cls, values: Floats, event: Floats) -> "Profile":
        ends = np.flatnonzero(np.append(values[1:] != values[:-1], True)[: len(values)])
        return cls(values[ends], np.append(0.0, ends + 1), np.append(0.0, np.cumsum(event)[ends]))

    def auc(self, among: Flags | None = None) -> float:
        """Whichever way round is the greater."""
        events = np.diff(self.events) * (1 if among is None else among)
        others = np.diff(self.rows - self.events) * (1 if among is None else among)
        pairs = events.sum() * others.sum()
        area = float(events @ (np.cumsum(others) - others / 2) / pairs) if pairs else 0.5
        return max(area, 1 - area)

    def regions(self) -> list[Region]:
        """The best single cut, the band richest in events, and all that lies outside the poorest band."""
        if len(self.values) < 2:
            return []
        total, rate = self.rows[-1], self.events[-1] / self.rows[-1]
        below = self.rows[1:-1]
        excess = self.events[1:-1] - rate * below
        best = int(np.argmax(excess**2 / (below * (total - below))))
        cut = self._cut(best + 1)
        found = [Region(high=cut) if excess[best] > 0 else Region(low=cut)]
        surplus = self.events - (1 + rate) / 2 * self.rows
        for running, outside in ((surplus, False), (-surplus, True)):
            end = int(np.argmax(running - np.minimum.accumulate(running)))
            start = int(np.argmin(running[: end + 1]))
            low, high = self._cut(start), self._cut(end)
            if 0 < end - start < len(self.values):
                found.append(_simplest(Region(low, high, outside)))
        return list(dict.fromkeys(found))

    def _cut(self, place: int) -> float:
        """The roundest number that parts the value at `place` from the one before it."""
        if place in (0, len(self.values)):
            return -np.inf if place == 0 else np.inf
        low, high = float(self.values[place - 1]), float(self.values[place])
        if low <= 0 < high:
            return 0.0
        for digits in range(1, 16):
            if low <= (cut := float(f"{(low + high) / 2:.{digits}g}")) < high:
                return cut
        return low

    def at_boundary(self, region: Region) -> Contrast:
        """The rows just inside the region against those just outside. Tied rows share their outcomes."""
        inside = float(np.diff(self.events)[region.holds(self.values)].sum())
        start, end = self.rows[np.searchsorted(self.values, [region.low, region.high], side="right")]
        edges = int(np.isfinite(region.low)) + int(np.isfinite(region.high))
        width = max(LEAST_WINDOW, WINDOW_SHARE * inside) / edges
        within = min(width, (end - start) / edges)
        band, beyond = [], []
        if np.isfinite(region.low):
            band.append((start, start + within))
            beyond.append((max(start - width, 0), start))
        if np.isfinite(region.high):
            band.append((end - within, end))
            beyond.append((end, min(end + width, self.rows[-1])))
        sides = (beyond, band) if region.outside else (band, beyond)
        return Contrast(*self._totals(sides[0]), *self._totals(sides[1]))

    def _totals(self, spans: list[tuple[float, float]]) -> tuple[float, float]:
        ends = np.array(spans, dtype=float)
        return float(np.diff(ends).sum()), float(np.diff(np.interp(ends, self.rows, self.events)).sum())


def _simplest(region: Region) -> Region:
    if region.outside and np.isinf(region.low):
        return Region(low=region.high)
    return Region(high=region.low) if region.outside and np.isinf(region.high) else region


def tail_share(figures: NDArray[Any], events: int) -> Floats:
    """For each row of `figures`, whose first `events` entries are events: the share of them that lie beyond
    nearly all other entries, or at a zero that the others avoid. A quick screen for many figures at once."""
    of_events, others = figures[:, :events], np.sort(figures[:, events:], axis=1)
    last = np.maximum(np.count_nonzero(~np.isnan(others), axis=1) - 1, 0)
    each, share = np.arange(len(figures)), np.zeros(len(figures))
    for tail in (0.004, 0.04):
        step = (tail * last).astype(int)
        low, high = others[each, step, None], others[each, last - step, None]
        share += np.count_nonzero((of_events < low) | (of_events > high), axis=1) / events / 2
    at_zero = (of_events == 0).mean(axis=1) - 5 * (others == 0).mean(axis=1)
    best: Floats = np.maximum(share, at_zero)
    return best
