"""Groups of rows in which a model does worse than it does overall.

Every statistic is made of sums over rows, so one matrix product tests all pairs of conditions at once.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, ndtri

from mrm.stats.design import Floats
from mrm.stats.relations import least_squares, logistic, mid_ranks

LEAST_ROWS = 50
_LEAST_VARIANCE = 5.0  # about five expected defaults


@dataclass(frozen=True, eq=False)
class Residuals:
    """`expected` is the prediction, recalibrated on all rows so that a fault of the whole sample is not
    blamed on a part. `score` is its rank on a normal scale."""

    outcome: Floats
    expected: Floats
    variance: Floats
    score: Floats
    is_flag: bool

    @classmethod
    def of(cls, outcome: Floats, prediction: Floats, is_flag: bool) -> "Residuals":
        score = ndtri(mid_ranks(prediction))
        bends = [np.maximum(score - knot, 0) for knot in (-1.0, 0.0, 1.0, 2.0) if np.sum(score > knot) >= 50]
        curve = np.column_stack([score, *bends, *([] if is_flag else [prediction])])
        fitted = (logistic if is_flag else least_squares)(curve, outcome, 0.1)
        expected = fitted[0] + curve @ fitted[1:]
        if is_flag:
            return cls(outcome, expit(expected), expit(expected) * expit(-expected), score, True)
        band = (mid_ranks(prediction) * 5).astype(np.intp)
        variance = np.bincount(band, (outcome - expected) ** 2) / np.maximum(np.bincount(band), 1)
        return cls(outcome, expected, np.maximum(variance[band], 1e-12), score, False)

    def terms(self) -> Floats:
        error, variance, score = self.outcome - self.expected, self.variance, self.score
        return np.array(
            [np.ones(len(error)), error, variance, error * score, variance * score, variance * score**2]
        )

    def z_scores(self, sums: Floats) -> Floats:
        """From sums of `terms`: how far outcomes exceed predictions, and how far the ranking falls short."""
        rows, error, variance, tilt, first, second = sums
        usable = (rows >= LEAST_ROWS) & (variance >= _LEAST_VARIANCE * self.is_flag) & (variance > 0)
        with np.errstate(all="ignore"):
            spread = second - first**2 / variance
            slope = np.where(spread > 0.01 * variance, (error * first / variance - tilt) / np.sqrt(spread), 0)
            return np.where(usable, [error / np.sqrt(variance), slope], 0.0)


def worst_pairs(conditions: np.ndarray, residuals: Residuals, rows: np.ndarray) -> Floats:
    """`z_scores` for the `rows` that meet each two conditions; a condition alone is on the diagonal."""
    members = conditions[:, rows].astype(np.float32)
    terms = residuals.terms()[:, rows].astype(np.float32)
    sums = np.array([(members * term) @ members.T for term in terms], dtype=float)
    return np.asarray(residuals.z_scores(sums) * (sums[0] <= 0.6 * members.shape[1]))


def clustered_z(residuals: Residuals, inside: np.ndarray, borrower: np.ndarray, fault: int) -> float:
    """One of `z_scores` for one group, with the greater of the model's variance and that among borrowers."""
    terms = residuals.terms()[:, inside]
    plain = float(residuals.z_scores(terms.sum(axis=1))[fault])
    if plain <= 0:
        return plain
    parts = terms[1] * (terms[4].sum() / terms[2].sum() - residuals.score[inside]) if fault else terms[1]
    among = np.square(np.bincount(borrower[inside], parts - parts.mean())).sum()
    return min(plain, float(parts.sum() / max(among, 1e-300) ** 0.5))
