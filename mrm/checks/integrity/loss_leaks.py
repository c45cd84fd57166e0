"""Looking for inputs that reveal a realised loss or exposure."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from mrm.checks.common.search_rows import SearchRows, evenly
from mrm.checks.integrity import formulas
from mrm.checks.integrity.default_leaks import EventSearch, varying
from mrm.checks.integrity.formulas import Formula
from mrm.checks.integrity.patterns import Relation
from mrm.checks.integrity.signs import Mark, Route, Sign, gravest, level_means
from mrm.stats.design import Floats
from mrm.stats.relations import correlation, majority_fit, mid_ranks
from mrm.stats.separation import Flags

_SCREENED_ROWS, _LEAST_ROWS, _MOST_DIVISORS, _MOST_TRIED = 1_000, 20, 8, 15


@dataclass(frozen=True, eq=False)
class LossSearch:
    """An outcome that `is_amount` follows the size of the loan closely in any sound model, so only an exact
    copy counts. `exposure` may divide a figure although it is no input."""

    rows: SearchRows
    is_amount: bool
    exposure: dict[str, Floats]

    @cached_property
    def _spikes(self) -> list[float]:
        """Values that many outcomes share, such as no loss and total loss."""
        values, counts = np.unique(self.rows.outcome, return_counts=True)
        return [float(values[k]) for k in np.argsort(-counts) if counts[k] >= max(0.03 * counts.sum(), 10)]

    @cached_property
    def _held_ranks(self) -> Floats:
        return mid_ranks(self.rows.outcome[~self.rows.searched])

    @cached_property
    def _at_spikes(self) -> list[EventSearch]:
        outcome = self.rows.outcome
        return [
            EventSearch(self.rows, (outcome == value).astype(float), value)
            for value in self._spikes[:2]
            if not self.is_amount and np.mean(outcome == value) < 0.97
        ]

    def alone(self, name: str) -> Sign:
        rows = self.rows
        if name in rows.numbers:
            sign = self.of_figure((name,), name, rows.numbers[name])
        else:
            means = level_means(rows.levels[name][0], rows.outcome, rows.searched)
            sign = replace(self.of_figure((name,), f"the level of {name}", means), values=None)
        return gravest([sign, *(_at_spike(search.alone(name), sign) for search in self._at_spikes)])

    def together(self, names: list[str]) -> Iterator[Sign]:
        rows = self.rows
        chosen = evenly(np.flatnonzero(rows.searched), _SCREENED_ROWS)
        few = varying({name: rows.numbers[name][chosen] for name in names if name in rows.numbers})
        if not few:
            return
        outcome, numbers = rows.outcome[chosen], rows.numbers | self.exposure
        exposure = {name: values[chosen] for name, values in self.exposure.items()}
        tried = {formula.text: formula for formula in _formulas(few, exposure, outcome)}
        ranks = mid_ranks(outcome)
        strength = {text: abs(correlation(mid_ranks(f(few | exposure)), ranks)) for text, f in tried.items()}
        signs: dict[str, Sign] = {}
        best = sorted(tried, key=lambda text: -strength[text])[:_MOST_TRIED]
        tops = [top.text for text in best if (top := tried[text].numerator) and top.text in tried]
        for text in dict.fromkeys([*best, *tops]):
            formula = tried[text]
            if strength[text] < 0.4 or len(formula.columns) < 2:
                continue
            columns, values = tuple(n for n in formula.columns if n in rows.inputs), formula(numbers)
            sign = self.of_figure(columns, text, values, _is_remainder(formula.numerator or formula, numbers))
            spikes = self._at_spikes if not formula.is_fitted else []
            sign = gravest([sign, *(_at_spike(s.of_figure(columns, text, values), sign) for s in spikes)])
            if sign.is_leak or not formula.is_fitted:
                signs[text] = sign
        for text, sign in signs.items():
            top = tried[text].numerator
            undivided = signs.get(top.text) if top else None
            # An input that only scales a leak is no part of it.
            if not undivided or undivided.gravity < sign.gravity or undivided.columns == sign.columns:
                yield sign

    def of_figure(self, columns: tuple[str, ...], text: str, values: Floats, remainder: bool = False) -> Sign:
        outcome, known = self.rows.outcome, ~np.isnan(values)
        first, second = known & self.rows.searched, known & ~self.rows.searched
        route: Route = "value" if len(columns) == 1 else "combination"
        ranks = self._held_ranks if known.all() else mid_ranks(outcome[second])
        power = abs(correlation(mid_ranks(values[second]), ranks))
        sign = Sign(columns, route, power, formula=text, values=values)
        if min(first.sum(), second.sum()) < _LEAST_ROWS or power < 0.3:
            return sign
        error = outcome[second] - _monotone_fit(values[first], outcome[first], values[second])
        explained = 1 - float(np.mean(error**2) / outcome[second].var())
        exact = self._exact_share(values, first, second)
        relation = Relation("monotone", int(second.sum()), explained)
        mark: Mark | None = None
        if exact >= (0.75 if self.is_amount else 0.4):
            mark = "near_copy" if self.is_amount else "bookkeeping"
            relation = Relation("exact", relation.rows, exact, self._spikes[0] if self._spikes else None)
        elif self.is_amount:
            mark = "suspicious" if explained >= 0.999 else None
        elif explained >= 0.97 and len(np.unique(values[second])) >= 10:
            mark = "near_copy"
        elif remainder and power >= 0.6:
            mark, relation = "near_copy", replace(relation, form="remainder")
        elif explained >= 0.8:
            mark = "suspicious"
        return replace(
            sign, mark=mark, pattern=relation, fit=max(explained, 0) + 4 * exact + remainder * power**8
        )

    def _exact_share(self, values: Floats, first: Flags, second: Flags) -> float:
        """Outcomes at a spike are left out, since a constant would match them."""
        outcome = self.rows.outcome
        free = ~np.isin(outcome, self._spikes)
        fitted, tested = evenly(np.flatnonzero(first & free), _SCREENED_ROWS), second & free
        if min(len(fitted), tested.sum()) < _LEAST_ROWS:
            return 0.0
        intercept, slope = majority_fit(values[fitted, None], outcome[fitted])
        spread = float(np.subtract(*np.percentile(outcome[tested], [75, 25])))
        tolerance = 0.001 * np.abs(outcome[tested]) if self.is_amount else 0.015 * spread
        return float(np.mean(np.abs(outcome[tested] - intercept - slope * values[tested]) <= tolerance))


def _at_spike(found: Sign, whole: Sign) -> Sign:
    """Full collateral rightly ensures no loss, so a boundary counts only if it also holds the other way."""
    if found.mark != "bookkeeping" or found.fit < 0.5:
        return whole
    mark: Mark = "near_copy" if found.fit >= 0.85 else "suspicious"
    return replace(found, mark=mark, power=whole.power, fit=found.fit / 2)


def _formulas(few: formulas.Numbers, exposure: formulas.Numbers, outcome: Floats) -> Iterator[Formula]:
    ranks = mid_ranks(outcome) - 0.5
    positive = {name: values for name, values in {**exposure, **few}.items() if np.mean(values > 0) > 0.9}
    sizes = sorted(positive, key=lambda name: (name not in exposure, -np.nanmedian(positive[name])))
    found: list[Formula] = []
    if len(few) > 1:
        found += formulas.arithmetic(few, lambda figures: _clipped_correlation(figures, ranks))
        found += formulas.remainders(few)
    remainders = [each for each in found if _is_remainder(each, few)]
    remainders += [longer for each in remainders for longer in _with_small_part(each, few, ranks)]
    yield from [*found, *remainders]
    remainders += [each for each in found if each.is_plain_sum and each not in remainders]
    names, matrix = list(few), np.column_stack(list(few.values()))
    for labels, scaled, logs in formulas.scales(few):
        yield from formulas.predictors(labels, scaled, outcome, majority_fit, logs)
    for size in sizes[:_MOST_DIVISORS]:
        others = [place for place, name in enumerate(names) if name != size]
        shares = matrix[:, others] / np.where(positive[size] > 0, positive[size], np.nan)[:, None]
        sums = formulas.predictors([names[k] for k in others], shares, outcome, majority_fit, False)
        for formula in [*sums, *remainders]:
            yield formulas.divided(formula, size)


def _with_small_part(remainder: Formula, few: formulas.Numbers, ranks: Floats) -> list[Formula]:
    """A part such as a fee is too small for a regression to notice, yet an exact identity needs it."""
    tried = [remainder, *(formulas.less(remainder, name) for name in few if name not in remainder.columns)]
    best = max(tried, key=lambda formula: abs(correlation(mid_ranks(formula(few)), ranks)))
    return [] if best is remainder else [best]


def _clipped_correlation(figures: Floats, centred: Floats) -> Floats:
    figures = np.where(np.isfinite(figures), figures, np.nan)
    ordered, each = np.sort(figures, axis=1), np.arange(len(figures))
    last = np.maximum(np.count_nonzero(~np.isnan(figures), axis=1) - 1, 0)
    low, middle, high = (ordered[each, (last * share).astype(int), None] for share in (0.05, 0.5, 0.95))
    clipped = np.nan_to_num(np.clip(figures, low, high) - middle)
    scale = clipped.std(axis=1) * centred.std() * len(centred)
    return np.asarray(np.abs(clipped @ centred) / np.where(scale > 0, scale, np.inf))


def _is_remainder(formula: Formula, numbers: formulas.Numbers) -> bool:
    """A total less its parts: far smaller than the total, and of one sign."""
    values = formula(numbers)
    known = ~np.isnan(values)
    if not formula.is_plain_sum or len(formula.columns) < 3 or not known.any():
        return False
    largest = max(float(np.abs(numbers[name][known]).mean()) for name in formula.columns)
    size = float(np.abs(values[known]).mean())
    return size < 0.2 * largest and abs(float(values[known].mean())) > 0.95 * size


def _monotone_fit(values: Floats, outcome: Floats, wanted: Floats) -> Floats:
    from scipy.optimize import isotonic_regression

    distinct, place, counts = np.unique(values, return_inverse=True, return_counts=True)
    rising = correlation(place.astype(float), outcome) >= 0
    fitted = isotonic_regression(np.bincount(place, outcome) / counts, weights=counts, increasing=rising).x
    return np.asarray(np.interp(wanted, distinct, fitted))
