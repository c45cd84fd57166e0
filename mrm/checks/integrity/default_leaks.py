"""Looking for inputs that reveal a default."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import combinations

import numpy as np

from mrm.checks.common.search_rows import SearchRows, evenly
from mrm.checks.integrity import formulas
from mrm.checks.integrity.patterns import Condition, Pocket
from mrm.checks.integrity.signs import LEAST_LEVEL_ROWS, Mark, Route, Sign, gravest, level_means
from mrm.data.values import is_date
from mrm.stats.design import Floats, Integers
from mrm.stats.relations import logistic
from mrm.stats.separation import Contrast, Flags, Profile, Region, tail_share

CONFIRMED, _BEYOND_DOUBT = 0.001, 1e-5
SUSPICIOUS_AUC = 0.9
_SCREENED_EVENTS, _SCREENED_OTHERS = 300, 700
_MOST_CROSSED, _MOST_NAMED_LEVELS = 25, 4


def _in_range(region: Region, is_date: bool = False) -> Condition:
    if np.isinf(region.high):
        return Condition("above", (region.low,), is_date)
    if np.isinf(region.low):
        return Condition("at_most", (region.high,), is_date)
    return Condition("outside" if region.outside else "between", (region.low, region.high), is_date)


@dataclass(frozen=True, eq=False)
class EventSearch:
    """`event` is the default flag, or for a loss whether it is exactly `spike`."""

    rows: SearchRows
    event: Floats
    spike: float | None = None

    @cached_property
    def coded(self) -> dict[str, tuple[Integers, list[str]]]:
        return self.rows.few_levels(30) | self.rows.levels

    def alone(self, name: str) -> Sign:
        """The gravest sign in one input: in its values, its levels or its empty cells."""
        signs = []
        if name in self.rows.numbers:
            condition = partial(_in_range, is_date=is_date(self.rows.frame[name]))
            signs.append(self.of_figure((name,), name, self.rows.numbers[name], condition))
        if name in self.coded and (not signs or len(self.coded[name][1]) > 2):
            signs.append(self._of_levels((name,), *self.coded[name]))
        missing = self.rows.frame[name].isna().to_numpy()
        if missing.any():
            signs.append(self._of_missing(name, missing))
        sign = gravest(signs)
        return sign if sign.mark else replace(sign, power=max(each.power for each in signs))

    def together(self, names: list[str]) -> Iterator[Sign]:
        rows = self.rows
        events, others = (np.flatnonzero(rows.searched & (self.event == flag)) for flag in (1, 0))
        events, others = evenly(events, _SCREENED_EVENTS), evenly(others, _SCREENED_OTHERS)
        if min(len(events), len(others)) < 5:
            return
        yield from self._crossed(names)
        chosen = np.concatenate([events, others])
        few = varying({name: rows.numbers[name][chosen] for name in names if name in rows.numbers})
        if len(few) < 2:
            return
        found = list(formulas.arithmetic(few, lambda figures: tail_share(figures, len(events))))
        sums = list(formulas.remainders({name: values[len(events) :] for name, values in few.items()}))
        for labels, matrix, logs in formulas.scales(few):
            sums += formulas.predictors(labels, matrix, self.event[chosen], logistic, logs)
        for formula in {each.text: each for each in [*sums, *found] if len(each.columns) > 1}.values():
            if tail_share(formula(few)[None], len(events))[0] >= 0.12:
                sign = self.of_figure(formula.columns, formula.text, formula(rows.numbers))
                if sign.is_leak or not formula.is_fitted:
                    yield sign

    def _crossed(self, names: list[str]) -> Iterator[Sign]:
        """Two codes that tell only in combination, such as a first and a current status that differ."""
        coded = {n: self.coded[n] for n in names if n in self.coded and 1 < len(self.coded[n][1]) <= 12}
        event = self.event[self.rows.searched]
        half = {name: coded[name][0][self.rows.searched] + 1 for name in list(coded)[:_MOST_CROSSED]}
        for first, second in combinations(half, 2):
            cell = half[first] * 13 + half[second]
            rows, events = np.bincount(cell), np.bincount(cell, event)
            if events[(rows >= LEAST_LEVEL_ROWS) & (events >= 0.9 * rows)].sum() >= 0.2 * event.sum():
                left, right = (["empty", *coded[name][1]] for name in (first, second))
                cells = (coded[first][0] + 1) * len(right) + coded[second][0] + 1
                sign = self._of_levels((first, second), cells, [f"{a} / {b}" for a in left for b in right])
                yield from [sign] if sign.is_leak else []

    def _of_levels(self, columns: tuple[str, ...], codes: Integers, labels: list[str]) -> Sign:
        means = level_means(codes, self.event, self.rows.searched)

        def condition(region: Region) -> Condition:
            counts = np.bincount(codes[region.holds(means)], minlength=len(labels))
            common = [k for k in np.argsort(-counts, kind="stable") if counts[k] >= LEAST_LEVEL_ROWS]
            named = tuple(labels[k] for k in common[:_MOST_NAMED_LEVELS])
            further, has_rare = len(common) - len(named), bool(counts.sum() > counts[common].sum())
            return Condition("levels", levels=named, further_levels=further, has_rare_levels=has_rare)

        return replace(self.of_figure(columns, "", means, condition), values=None, formula=None)

    def _of_missing(self, name: str, missing: Flags) -> Sign:
        inside = missing if Contrast.of(missing, self.event).odds_ratio > 1 else ~missing
        held = ~self.rows.searched
        whole, confirming = Contrast.of(inside, self.event), Contrast.of(inside[held], self.event[held])
        mark: Mark | None = None
        if confirming.p_value < CONFIRMED:
            mark = _mark(whole, whole.odds_ratio, False)
            if mark != "bookkeeping" and whole.coverage >= 0.25 and whole.odds_ratio >= 10:
                is_copy = whole.coverage >= 0.5 and whole.odds_ratio >= 25 and confirming.p_value < 1e-8
                mark = "near_copy" if is_copy else "suspicious"
        others = whole.rows_in - whole.events_in
        power = (1 + whole.coverage - others / max(len(inside) - self.event.sum(), 1)) / 2
        pocket = self._pocket(Condition("empty" if inside is missing else "filled"), whole)
        return Sign((name,), "missing", power, mark, pocket, fit=_fit(whole), inside=inside)

    def of_figure(
        self,
        columns: tuple[str, ...],
        text: str,
        values: Floats,
        condition: Callable[[Region], Condition] = _in_range,
    ) -> Sign:
        order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
        ordered, event, searched = values[order], self.event[order], self.rows.searched[order]
        first, second = (Profile.of_sorted(ordered[half], event[half]) for half in (searched, ~searched))
        everyone = Profile.of_sorted(ordered, event)
        route: Route = "value" if len(columns) == 1 else "combination"
        signs = [Sign(columns, route, second.auc(), formula=text, values=values)]
        for region in first.regions() if len(second.values) else ():
            inside = region.holds(values)
            whole, edge = Contrast.of(inside, self.event), everyone.at_boundary(region)
            within = region.holds(everyone.values)
            power_outside = everyone.auc(~within)
            is_apart = within.sum() >= max(whole.rows_in / 10, 50) and power_outside < 0.75
            is_step = second.at_boundary(region).p_value < CONFIRMED
            # The top of a strong, smooth driver looks like a step by chance where it holds few rows.
            is_step &= power_outside < 0.7 or whole.rows_in >= 30 or edge.p_value < _BEYOND_DOUBT
            mark = _mark(whole, edge.odds_ratio if is_step else 1.0, is_apart)
            confirming = Contrast.of(inside[~self.rows.searched], self.event[~self.rows.searched])
            if mark is None and signs[0].power >= SUSPICIOUS_AUC:
                mark = "suspicious"
            if mark and confirming.p_value < CONFIRMED and confirming.events_in >= 5:
                is_sharp = mark == "bookkeeping" and within.sum() > 30 and (~within).sum() > 30
                pocket = self._pocket(condition(region), whole, edge if is_sharp else None)
                signs.append(replace(signs[0], mark=mark, pattern=pocket, fit=_fit(whole), inside=inside))
        return gravest(signs)

    def _pocket(self, condition: Condition, whole: Contrast, edge: Contrast | None = None) -> Pocket:
        jump = (edge.rate_out, edge.rate_in) if edge else None
        return Pocket(
            condition, self.spike, whole.rows_in, whole.events_in, whole.rate_out, whole.coverage, jump
        )


def _mark(whole: Contrast, jump: float, is_apart: bool) -> Mark | None:
    """`jump` is the odds ratio across the boundary. For a smooth driver with an AUC of 0.95 it is 2 to 4.
    `is_apart` says that the figure tells little outside the region, as when some rows were overwritten."""
    rate, coverage, odds = whole.rate_in, whole.coverage, whole.odds_ratio
    if rate >= 0.9 and coverage >= 0.1 and jump >= 30 and odds >= 50:
        return "bookkeeping"
    noisy_flag = rate >= 0.4 and coverage >= 0.7 and jump >= 20 and odds >= 100
    overwritten = rate >= 0.85 and coverage >= 0.4 and jump >= 6 and odds >= 100 and is_apart
    if noisy_flag or overwritten or (coverage >= 0.8 and odds >= 2_000 and jump >= 6):
        return "near_copy"
    small_pocket = rate >= 0.9 and jump >= 30
    return "suspicious" if small_pocket or (coverage >= 0.25 and (jump >= 20 or odds >= 60)) else None


def _fit(whole: Contrast) -> float:
    """The squared correlation of the outcome with being inside the region."""
    rows = whole.rows_in + whole.rows_out
    rate = (whole.events_in + whole.events_out) / rows
    between = (whole.rate_in - whole.rate_out) ** 2 * whole.rows_in * whole.rows_out / rows**2
    return between / (rate * (1 - rate)) if 0 < rate < 1 else 0.0


def varying(numbers: formulas.Numbers) -> dict[str, Floats]:
    known = {name: values[~np.isnan(values)] for name, values in numbers.items()}
    return {name: numbers[name] for name, values in known.items() if len(values) >= 20 and np.ptp(values)}
