"""The fine bins in which a large sample's predictions and outcomes are counted."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from mrm.stats.design import Floats, Integers
from mrm.stats.loss_ranking import SEGMENT_EDGES

BORROWER_GROUPS = 64


@dataclass(frozen=True, eq=False)
class Axis:
    """Inclusive upper edges. A value is summed as its distance from its edge, so ties stay exactly tied."""

    edges: Floats

    @classmethod
    def fit(cls, drawn: Floats, bins: int) -> "Axis":
        """Quantiles of a draw, a bin for each frequent value, and bins of bounded width for the tails."""
        ordered = np.sort(drawn[np.isfinite(drawn)])
        if not len(ordered):
            return cls(np.zeros(1))
        values, repeats = np.unique(ordered, return_counts=True)
        few = len(values) <= bins
        alone = values if few else values[repeats > max(len(ordered) / bins, 1)]
        quantiles = ordered[np.linspace(0, len(ordered) - 1, bins).astype(np.intp)]
        beyond = (np.ptp(values) or 1.0) * 2.0 ** np.arange(-5, 11)
        even = np.linspace(values[0], values[-1], max(bins // 8, 16))
        parts = [
            quantiles,
            alone,
            np.nextafter(alone, -np.inf),
            even,
            values[0] - beyond,
            values[-1] + beyond,
        ]
        return cls(np.unique(np.concatenate(parts)))

    @classmethod
    def of_errors(cls, drawn: Floats) -> "Axis":
        """Zero is a bin, so mean absolute error is exact. Edges 9% apart keep squared error within 0.1%."""
        known = drawn[np.isfinite(drawn)]
        typical = float(np.sqrt(np.mean(known**2))) if known.any() else 1.0
        sizes = typical * 2.0 ** (np.arange(-32, 97) / 8)
        return cls(np.concatenate([-sizes[::-1], [np.nextafter(0, -1), 0], sizes]))

    @property
    def size(self) -> int:
        """The bins, and after them a place for unknown values."""
        return len(self.edges) + 2

    def cut_at(self, edges: ArrayLike) -> "Axis":
        return Axis(np.union1d(self.edges, edges))

    def place(self, values: Floats) -> tuple[Integers, Floats]:
        """Each value's bin, and its distance from that bin's edge."""
        unknown = np.isnan(values)
        bins = np.searchsorted(self.edges, values)
        bins[unknown] = self.size - 1
        return bins, np.where(unknown, 0.0, values - self.anchor(bins))

    def anchor(self, bins: Integers) -> Floats:
        return np.append(self.edges, [self.edges[-1], np.nan])[bins]


@dataclass(frozen=True, eq=False)
class Grid:
    """`outcome` and `error` are None for a default flag. `groups` is 1 unless borrowers recur."""

    prediction: Axis
    outcome: Axis | None
    error: Axis | None
    groups: int

    @classmethod
    def for_defaults(cls, prediction: Floats, cut_off: float, recurring: bool, fine: bool) -> "Grid":
        bins = 8192 if fine else 256 if recurring else 2048
        return cls(
            Axis.fit(prediction, bins).cut_at(cut_off), None, None, BORROWER_GROUPS if recurring else 1
        )

    @classmethod
    def for_losses(cls, prediction: Floats, outcome: Floats, recurring: bool, fine: bool) -> "Grid":
        bins = (128 if fine else 64) // (4 if recurring else 1)
        below_segments = np.nextafter(SEGMENT_EDGES, -np.inf)  # keeps the generalised AUC exact
        predicted, observed = (Axis.fit(side, bins).cut_at(below_segments) for side in (prediction, outcome))
        return cls(
            predicted, observed, Axis.of_errors(outcome - prediction), BORROWER_GROUPS if recurring else 1
        )
