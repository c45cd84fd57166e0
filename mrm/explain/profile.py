"""How the inputs are spread over the pool: their bins, their normal scores, and which move together."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtri

from mrm.explain.inputs import Input
from mrm.stats.design import Floats, Integers

FEW_VALUES = 6
CORRELATED = 0.8
SHRINKAGE_ROWS = 20


@dataclass(frozen=True, eq=False)
class Profile:
    inputs: Sequence[Input]
    pool: Floats

    @cached_property
    def _sorted(self) -> list[Floats]:
        return [np.sort(column[~np.isnan(column)]) for column in self.pool.T]

    def known(self, column: int) -> Floats:
        """The input's values in rising order, less the missing ones."""
        return self._sorted[column]

    def bins(self, rows: Floats, parts: int = 4) -> Integers:
        """Bin 0 holds missing values. The others are levels or, for numbers, `parts` of equal size."""
        found = np.zeros(rows.shape, dtype=np.intp)
        for k, column in enumerate(rows.T):
            place = np.searchsorted(self._edges(k, parts), column) if self.inputs[k].is_ordered else column
            found[:, k] = np.where(np.isnan(column), 0, place + 1)
        return found

    def _edges(self, column: int, parts: int) -> Floats:
        known = self.known(column)
        distinct = np.unique(known)
        if len(distinct) <= max(FEW_VALUES, parts):
            return distinct[:-1]
        # An edge at the highest value would divide nothing, so it moves just below it.
        return np.unique(np.minimum(known[np.arange(1, parts) * len(known) // parts], distinct[-2]))

    def normal_scores(self, rows: Floats) -> Floats:
        """Each number's rank as a standard normal value: free of scale and skew. NaN for all else."""
        scores = np.full(rows.shape, np.nan)
        for k, column in enumerate(rows.T):
            if self.inputs[k].is_ordered:
                scores[:, k] = np.where(np.isnan(column), np.nan, ndtri(_ranks(self.known(k), column)))
        return scores

    def correlated_groups(self, estimates: Floats) -> Integers:
        """A number for each input, shared by inputs whose every rank correlation is `CORRELATED` or more.

        Levels have no order of their own, so they take that of the mean of `estimates` within them.
        """
        from scipy.cluster.hierarchy import fcluster, linkage

        if len(self.inputs) < 2:
            return np.zeros(len(self.inputs), dtype=np.intp)
        ranks = np.zeros(self.pool.shape)
        for k, column in enumerate(self.pool.T):
            if not self.inputs[k].is_ordered:
                level = np.nan_to_num(column, nan=-1).astype(np.intp) + 1
                column = bin_effects(level, estimates)[level]
            known = ~np.isnan(column)
            ranks[known, k] = _ranks(np.sort(column[known]), column[known]) - 0.5
        ranks /= np.maximum(np.linalg.norm(ranks, axis=0), 1e-9)
        distance = np.maximum(1 - np.abs(ranks.T @ ranks), 0)[np.triu_indices(len(self.inputs), 1)]
        return np.asarray(fcluster(linkage(distance, "complete"), 1 - CORRELATED, "distance"), dtype=np.intp)

    def representatives(self, candidates: Floats, count: int) -> Floats:
        """`count` of the rows, ordered so that each beginning is spread as nearly like them all as can be.

        A small background that is drawn blindly would shift every SHAP value by its own sampling error.
        """
        bins = np.minimum(self.bins(candidates), 30)
        marks = [column[:, None] == np.unique(column) for column in bins.T]
        traits = np.hstack([*marks, np.nan_to_num(self.normal_scores(candidates)) / 2])
        traits -= traits.mean(axis=0)
        cost, surplus = np.square(traits).sum(axis=1), np.zeros(traits.shape[1])
        chosen: list[int] = []
        for _ in range(min(count, len(candidates))):
            chosen.append(int(np.argmin(cost + 2 * traits @ surplus)))
            cost[chosen[-1]] = np.inf
            surplus += traits[chosen[-1]]
        return candidates[chosen]


def _ranks(ordered: Floats, values: Floats) -> Floats:
    """Strictly between 0 and 1. Ties share their middle rank."""
    below, upto = np.searchsorted(ordered, values), np.searchsorted(ordered, values, side="right")
    return (below + upto + 1) / (2 * len(ordered) + 2)


def bin_effects(bins: Integers, target: Floats, size: int = 0) -> Floats:
    """Each bin's mean target less the overall mean, drawn towards nil where the bin is small."""
    return np.bincount(bins, target - target.mean(), size) / (
        np.bincount(bins, minlength=size) + SHRINKAGE_ROWS
    )


def additive_terms(bins: Integers, target: Floats, new_bins: Integers) -> tuple[Floats, Floats]:
    """A scorecard fitted on `bins` and applied to `new_bins`: each input's effect alone, and its term in a
    least-squares fit of the target on all those effects."""
    size = int(max(bins.max(), new_bins.max())) + 1
    effects = np.array([bin_effects(column, target, size) for column in bins.T])
    fitted, alone = (effects[np.arange(bins.shape[1]), found] for found in (bins, new_bins))
    gram = fitted.T @ fitted
    ridge = np.diag(0.01 * np.diag(gram) + 1e-12)
    return alone, alone * np.linalg.solve(gram + ridge, fitted.T @ (target - target.mean()))
