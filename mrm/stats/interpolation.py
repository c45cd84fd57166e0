"""Rows that lie on the straight line between two other rows, as SMOTE (Chawla et al., 2002) makes them."""

import numpy as np

from mrm.stats.design import Floats, Integers
from mrm.stats.separation import Flags

_NEIGHBOURS = 16
_EXACT = 2e-5  # in standard deviations: enough for single precision, and for a file with six decimals


class Cloud:
    """Rows of one class. `steps` gives each column's rounding, and `owner` each row's borrower: one
    borrower's own rows may well lie on a line, as a balance is paid down."""

    def __init__(self, points: Floats, scale: Floats, steps: Floats, owner: Integers) -> None:
        self._raw = points - points.mean(axis=0)
        self._points, self._steps, self._owner = self._raw / scale, steps / scale, owner

    def between_neighbours(self, probes: Integers) -> Flags:
        """Allows for rounding, and so can only trust near rows: near in raw units or in standard ones."""
        found = np.zeros(len(probes), dtype=bool)
        count = min(_NEIGHBOURS, len(self._points) - 1)
        left, right = np.triu_indices(count + 1, 1)
        for space in (self._points, self._raw):
            distance = np.square(space).sum(axis=1) - 2 * space[probes] @ space.T
            near = np.argpartition(distance, count, axis=1)[:, : count + 1]
            offsets = self._points[near] - self._points[probes, None]
            products = offsets @ offsets.transpose(0, 2, 1)
            length = np.sqrt(np.einsum("ijj->ij", products))
            probe, pair = np.nonzero(products[:, left, right] < -0.98 * length[:, left] * length[:, right])
            ends = near[probe, left[pair]], near[probe, right[pair]]
            found[probe[self._between(probes[probe], *ends, self._steps + _EXACT)]] = True
        return found

    def between_any(self, probes: Integers) -> Flags:
        """Exact, for ends at any distance. Seen from the probe, they have one slope in two fine columns."""
        found = np.zeros(len(probes), dtype=bool)
        first, second = np.argsort(self._steps, kind="stable")[:2]
        across, up = (np.ascontiguousarray(self._points[:, column]) for column in (first, second))
        # Where some columns were left unrounded, rounding in the others is harmless.
        tolerance = _EXACT + self._steps * (np.sum(self._steps < _EXACT) >= 3)
        for place, probe in enumerate(probes):
            run, rise = across - across[probe], up - up[probe]
            with np.errstate(all="ignore"):
                slope = np.sign(run) * rise / (np.abs(run) + np.abs(rise))
            order = np.argsort(slope)
            close = np.flatnonzero(np.diff(slope[order]) < 10 * _EXACT)
            one, other = order[close], order[close + 1]
            opposite = run[one] * run[other] < 0
            middle = np.full(opposite.sum(), probe)
            found[place] = self._between(middle, one[opposite], other[opposite], tolerance).any()
        return found

    def _between(self, middle: Integers, one: Integers, other: Integers, tolerance: Floats) -> Flags:
        span = (self._points[other] - self._points[one]) / tolerance
        offset = (self._points[middle] - self._points[one]) / tolerance
        share = (span * offset).sum(axis=1) / np.maximum(np.square(span).sum(axis=1), 1e-300)
        on_line = (np.abs(offset - share[:, None] * span) <= 1).all(axis=1)
        is_telling = (np.abs(span) * np.minimum(share, 1 - share)[:, None] > 2).sum(axis=1) >= 3
        owner = self._owner
        return np.asarray(
            on_line & is_telling & ((owner[middle] != owner[one]) | (owner[one] != owner[other]))
        )
