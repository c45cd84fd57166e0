"""The rows on which a score is compared with other columns, and the outcome as it is judged there."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from mrm.caching import once
from mrm.checks.common.loss_terms import terms_of
from mrm.checks.common.search_rows import SearchRows, evenly, finite_numbers, search_rows
from mrm.checks.subject import Subject
from mrm.data.loss_outcome import ccf_of, drawn_and_undrawn
from mrm.data.sample import Sample, pooled_basis
from mrm.data.values import levels_of
from mrm.stats.additive import curve_terms, level_terms, normal_scores
from mrm.stats.design import Design, Floats, Integers
from mrm.stats.relations import majority_fit, rank_correlation

_MOST_OF_A_CLASS, _MOST_LOSSES = 1_500, 3_000
_LEAST_OF_A_CLASS, _LEAST_LOSSES = 10, 30
_MOST_SIZES, _FOLDS = 8, 4


@dataclass(frozen=True, eq=False)
class Compared:
    """A few thousand of the `searched` rows, at `places`. Defaults weigh as much in all as the other rows.

    For an EAD in amounts, `outcome` and `score` are net of the facility's size, unless `is_gross`.
    """

    searched: SearchRows
    places: Integers
    outcome: Floats
    score: Floats
    of_defaults: bool
    is_gross: bool

    @cached_property
    def weight(self) -> Floats:
        if not self.of_defaults:
            return np.full(len(self.places), 1 / len(self.places))
        defaults = float(self.outcome.sum())
        return np.where(self.outcome == 1, 0.5 / defaults, 0.5 / (len(self.places) - defaults))

    @cached_property
    def borrower(self) -> Integers:
        return pd.factorize(self.searched.borrower[self.places])[0]

    @property
    def fold(self) -> Integers:
        """For cross-fitting. A borrower's rows stay together."""
        return self.borrower % _FOLDS

    @cached_property
    def design(self) -> Design:
        recurs = self.borrower.max() + 1 < len(self.places)
        return Design(np.ones(len(self.places)), None, self.borrower if recurs else None)

    @property
    def effective_rows(self) -> float:
        """Kish's, with each borrower as one row."""
        return float(1 / np.sum(np.bincount(self.borrower, self.weight) ** 2))

    @cached_property
    def target(self) -> Floats:
        """The outcome as a regression takes it. A few extreme losses must not decide the fit."""
        return self.outcome if self.of_defaults else tamed(self.outcome)

    @cached_property
    def score_ranks(self) -> Floats:
        return normal_scores(self.score)

    @property
    def basis(self) -> str | None:
        if len(self.places) == len(self.searched):
            return self.searched.basis
        return pooled_basis(len(self.places), self.searched.samples)


def tamed(values: Floats) -> Floats:
    low, high = np.quantile(values, [0.025, 0.975])
    return np.clip(values, low, high) if low < high else values


def terms_for(column: pd.Series) -> Floats:
    values = finite_numbers(column)
    return level_terms(levels_of(column)[0]) if values is None else curve_terms(values)


def compared_rows(subject: Subject, samples: Sequence[Sample]) -> Compared | None:
    """None where there are too few outcomes, or they or the scores do not vary."""
    return _compared_rows(subject, *samples)


@once
def _compared_rows(subject: Subject, *samples: Sample) -> Compared | None:
    rows, of_defaults = search_rows(subject, samples), subject.plan.predicts_default
    outcome, score, is_gross = _net_of_size(subject, rows)
    usable = np.isfinite(outcome + score)
    if of_defaults:
        classes = [np.flatnonzero(usable & (outcome == flag)) for flag in (0, 1)]
        fewest = min(map(len, classes))
        if fewest < _LEAST_OF_A_CLASS:
            return None
        most = int(np.clip(5 * fewest, 500, _MOST_OF_A_CLASS))
        places = np.sort(np.concatenate([evenly(each, most) for each in classes]))
    elif len(places := evenly(np.flatnonzero(usable), _MOST_LOSSES)) < _LEAST_LOSSES:
        return None
    if not (np.ptp(outcome[places]) and np.ptp(score[places])):
        return None
    return Compared(rows, places, outcome[places], score[places], of_defaults, is_gross)


def _net_of_size(subject: Subject, rows: SearchRows) -> tuple[Floats, Floats, bool]:
    """Any sound estimate of an amount follows the size of the facility, and so correlates near 1."""
    outcome, score, plan = rows.outcome, rows.prediction(subject.champion.name), subject.plan
    if plan.kind != "ead" or not len(rows) or terms_of(subject).is_ratio:
        return outcome, score, False
    if subject.champion.is_ranking:
        return outcome, score, True
    if plan.drawn:
        lines = drawn_and_undrawn(rows.frame, plan)
        return ccf_of(outcome, *lines), ccf_of(score, *lines), False
    few = evenly(np.arange(len(rows)), _MOST_LOSSES)
    links = {name: rank_correlation(values[few], outcome[few]) for name, values in rows.numbers.items()}
    sizes = sorted(links, key=lambda name: -abs(links[name]))[:_MOST_SIZES]
    if not sizes or links[sizes[0]] < 0.7:
        return outcome, score, True
    matrix = np.nan_to_num(np.column_stack([rows.numbers[name] for name in sizes]))
    intercept, *slopes = majority_fit(matrix[few], outcome[few])
    size = intercept + matrix @ slopes
    # An outcome that the inputs give exactly is a matter for the search of the inputs.
    if np.median(np.abs(outcome - size)) <= 0.01 * np.median(np.abs(outcome)):
        return outcome, score, True
    return _beyond(outcome, size), _beyond(score, size), False


def _beyond(amount: Floats, size: Floats) -> Floats:
    return amount / np.where(size > 0, size, np.nan)
