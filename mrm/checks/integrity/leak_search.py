"""One search for leaks: each input alone, then the rest together, and what is left without them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mrm.checks.common.search_rows import SearchRows, evenly, finite_numbers
from mrm.checks.integrity.default_leaks import EventSearch
from mrm.checks.integrity.loss_leaks import LossSearch
from mrm.checks.integrity.signs import Sign, gravest, is_serial, level_means
from mrm.data.values import in_order, is_date
from mrm.plan import Plan
from mrm.stats.design import Floats
from mrm.stats.relations import least_squares, logistic, mid_ranks, rank_correlation
from mrm.stats.separation import Profile

_MOST_COMBINATIONS = 4
_LEAST_GAIN = 0.1


@dataclass(frozen=True, eq=False)
class LeakSearch:
    rows: SearchRows
    plan: Plan

    @cached_property
    def _search(self) -> EventSearch | LossSearch:
        rows, plan = self.rows, self.plan
        if plan.predicts_default:
            return EventSearch(rows, rows.outcome)
        size = finite_numbers(rows.frame[plan.exposure]) if plan.exposure in rows.frame else None
        is_amount = plan.kind == "ead" and float(np.mean(np.abs(rows.outcome) > 5)) > 0.25
        return LossSearch(rows, is_amount, {} if size is None else {str(plan.exposure): size})

    @cached_property
    def alone(self) -> dict[str, Sign]:
        return {name: self._identifier(name) or self._search.alone(name) for name in self.rows.inputs}

    @cached_property
    def signs(self) -> list[Sign]:
        """Each leak once. Its inputs then leave the search, so that the next one can be found."""
        found = [sign for sign in self.alone.values() if sign.mark]
        left = [name for name, sign in self.alone.items() if not sign.is_leak and sign.route != "identifier"]
        for _ in range(_MOST_COMBINATIONS):
            marked = [sign for sign in self._search.together(left) if sign.is_leak or self._adds_much(sign)]
            if not marked:
                break
            found.append(sign := gravest(marked))
            if not sign.is_leak:
                break
            left = [name for name in left if name not in sign.columns]
        return found

    def _adds_much(self, sign: Sign) -> bool:
        parts = [self.alone[name] for name in sign.columns]
        return bool(sign.mark) and all(not p.mark and sign.power >= p.power + _LEAST_GAIN for p in parts)

    def _identifier(self, name: str) -> Sign | None:
        rows, column = self.rows, self.rows.frame[name]
        is_declared = name in (self.plan.id, self.plan.borrower)
        values = rows.numbers.get(name)
        if values is None:
            if not is_declared and len(rows.levels[name][1]) < 0.95 * len(column):
                return None
            (values,) = in_order(column)
            if np.isnan(values).all():
                values = pd.factorize(column.astype("string"), sort=True)[0].astype(float)
        elif not is_declared and (is_date(column) or not is_serial(values)):
            return None
        sign = replace(self._search.of_figure((name,), f"the order of {name}", values), route="identifier")
        # An id may also tell by its ranges, as when each month's defaults were appended to the file.
        bands = (np.nan_to_num(mid_ranks(values)) * np.clip(len(values) // 200, 2, 100)).astype(np.intp)
        power = max(sign.power, self.power(level_means(bands, rows.outcome, rows.searched)))
        effect = 2 * power - 1 if self.plan.predicts_default else power
        held = rows.outcome[~rows.searched]
        events = min(held.sum(), len(held) - held.sum()) * 3 if self.plan.predicts_default else len(held)
        tells = sign.is_leak or (effect >= 0.2 and effect * events**0.5 >= 4)
        return replace(sign, power=power, mark="bookkeeping" if tells else "suspicious", pattern=None)

    def power(self, values: Floats) -> float:
        """The AUC, or the size of the rank correlation with a loss, on the confirming half."""
        held = ~self.rows.searched & ~np.isnan(values)
        if not self.plan.predicts_default:
            return abs(rank_correlation(values[held], self.rows.outcome[held]))
        order = np.argsort(values[held])
        return Profile.of_sorted(values[held][order], self.rows.outcome[held][order]).auc()

    def power_without(self, names: frozenset[str]) -> float | None:
        """What a plain regression on the other inputs reaches. None where there are no others."""
        rows, columns = self.rows, []
        for name in (name for name in rows.inputs if name not in names):
            values = rows.numbers.get(name)
            if values is None:
                values = level_means(rows.levels[name][0], rows.outcome, rows.searched)
            columns.append(np.nan_to_num(ndtri(mid_ranks(values))))
            columns += [np.isnan(values).astype(float)] if np.isnan(values).mean() > 0.01 else []
        if not columns:
            return None
        matrix, fitted = np.column_stack(columns), evenly(np.flatnonzero(rows.searched), 20_000)
        fit = logistic if self.plan.predicts_default else least_squares
        return self.power(matrix @ fit(matrix[fitted], rows.outcome[fitted], 1.0)[1:])
