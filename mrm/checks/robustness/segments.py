"""The search for segments in which the model fails."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import ndtr

from mrm.checks.common.search_rows import NO_INPUTS, SearchRows, numbers_of, search_rows
from mrm.checks.measure import Measure
from mrm.checks.registry import audit_check
from mrm.checks.subject import Subject
from mrm.data.values import is_date, levels_of
from mrm.errors import NotApplicable
from mrm.plan.fields import SCORED_KINDS
from mrm.stats.design import Floats
from mrm.stats.discrimination import rank
from mrm.stats.relations import rank_correlation
from mrm.stats.separation import Flags
from mrm.stats.weak_spots import LEAST_ROWS, Residuals, clustered_z, worst_pairs
from mrm.units import Unit, counted, show, show_p, show_stated

_MOST_CONDITIONS, _MOST_LEVELS, _TRIED = 120, 20, 3
_PROMISING, _WORTH_A_SECOND_CONDITION, _CONFIRMED = 3.0, 1.0, 0.01


@dataclass(frozen=True, eq=False)
class _Condition:
    column: str
    text: str
    holds: Flags


@audit_check(
    "robustness.weak_segments",
    title="Search for weak segments",
    purpose="A model that is right on average can fail for a group of borrowers that nobody thought to test.",
    unit="percent",
    kinds=SCORED_KINDS,
    order=20,
)
def weak_segments(subject: Subject) -> Iterator[Measure]:
    """The held-out borrowers are divided in two. In one half, segments defined by one or two conditions on
    the inputs and the plan's segments are tested for outcomes above the prediction, and for a ranking weaker
    than predicted. A condition is a level, an empty cell, or the lowest or highest tenth, quarter or half of
    a number. Predictions are first recalibrated on all rows, so that a fault of the whole sample is not
    blamed on a part.

    Up to three segments of each kind are then tested on the other half, with Bonferroni's correction. All
    figures come from that half, unweighted. The figure shown is the segment's share of rows."""
    samples = [sample for sample in subject.held_out if sample.record.with_outcome]
    if not samples:
        raise NotApplicable("There is no test or out-of-time sample.")
    names = list(dict.fromkeys([*map(str, subject.plan.segments), *subject.champion.features]))
    if not names:
        raise NotApplicable(NO_INPUTS)
    rows = search_rows(subject, samples)
    scored = ~np.isnan(rows.prediction)
    if scored.sum() < 4 * LEAST_ROWS or not np.ptp(rows.outcome[scored]):
        raise NotApplicable("There are too few held-out outcomes to search.")
    rows = rows.only(scored)
    residuals = Residuals.of(rows.outcome, rows.prediction, subject.plan.predicts_default)
    conditions = [c for name in names for c in _conditions(name, rows.frame[name])]
    tried = list(_promising(_most_telling(conditions, residuals, rows), residuals, rows))
    found = [_confirmed(subject, rows, residuals, fault, parts, len(tried)) for fault, parts in tried]
    found = [measure for measure in found if (measure.p_value or 0) < _CONFIRMED]
    if not found:
        note = f"No weak segment was confirmed. The search covered {counted(len(conditions), 'condition')}, "
        note += f"alone and in pairs, in the {rows.place}."
        found = [
            Measure(
                0.0, n=len(rows.outcome), note=note, details={"fault": None, "gap": None}, basis=rows.basis
            )
        ]
    yield from found


def _conditions(name: str, column: pd.Series) -> Iterator[_Condition]:
    found = [_Condition(name, f"{name} is empty", column.isna().to_numpy())]
    values = numbers_of(column)
    if values is None or len(pd.unique(values)) <= 6:
        codes, levels = levels_of(column)
        common = np.argsort(-np.bincount(codes[codes >= 0]), kind="stable")[:_MOST_LEVELS]
        found += [_Condition(name, f"{name} is '{levels[k]}'", codes == k) for k in common]
    elif not is_date(column):
        cuts = [
            float(f"{cut:.3g}") for cut in np.nanquantile(values, [0.1, 0.25, 0.5, 0.75, 0.9], method="lower")
        ]
        found += [
            _Condition(name, f"{name} is at most {show_stated(c)}", values <= c) for c in sorted({*cuts[:3]})
        ]
        found += [
            _Condition(name, f"{name} is above {show_stated(c)}", values > c) for c in sorted({*cuts[2:]})
        ]
    return (each for each in found if 2 * LEAST_ROWS <= each.holds.sum() <= 0.9 * len(column))


def _most_telling(conditions: list[_Condition], residuals: Residuals, rows: SearchRows) -> list[_Condition]:
    if len(conditions) <= _MOST_CONDITIONS:
        return conditions
    terms = residuals.terms() * rows.searched
    alone = residuals.z_scores(np.column_stack([terms @ each.holds for each in conditions])).max(axis=0)
    return [conditions[k] for k in np.sort(np.argsort(-alone, kind="stable")[:_MOST_CONDITIONS])]


def _promising(
    conditions: list[_Condition], residuals: Residuals, rows: SearchRows
) -> Iterator[tuple[int, list[_Condition]]]:
    """The worst segments of each kind that have no column in common, and few rows."""
    if not conditions:
        return
    taken: list[Flags] = []
    columns = np.array([each.column for each in conditions])
    for fault, z in enumerate(worst_pairs(np.array([c.holds for c in conditions]), residuals, rows.searched)):
        z = np.triu(z - _WORTH_A_SECOND_CONDITION * (1 - np.eye(len(z))))
        for _ in range(_TRIED):
            places = np.unravel_index(np.argmax(z), z.shape)
            if z[places] < _PROMISING:
                break
            parts = [conditions[k] for k in dict.fromkeys(map(int, places))]
            used = np.isin(columns, [part.column for part in parts])
            z[used], z[:, used] = 0, 0
            inside = parts[0].holds & parts[-1].holds
            if all((inside & other).sum() < 0.5 * min(inside.sum(), other.sum()) for other in taken):
                taken.append(inside)
                yield fault, parts
        taken.clear()


def _confirmed(
    subject: Subject, rows: SearchRows, residuals: Residuals, fault: int, parts: list[_Condition], tests: int
) -> Measure:
    held = ~rows.searched
    inside = parts[0].holds & parts[-1].holds & held
    p_value = min(float(ndtr(-clustered_z(residuals, inside, rows.borrower, fault))) * tests, 1.0)
    if p_value >= _CONFIRMED:
        return Measure(p_value=p_value)
    outcome, expected, share = (
        rows.outcome[inside],
        residuals.expected[inside],
        float(inside.sum() / held.sum()),
    )
    if fault:
        power, usual = (_power(residuals, chosen) for chosen in (inside, held & ~inside))
        gap = 1 - power / usual if usual > 0 else 0.0
        name = "Gini" if subject.plan.predicts_default else "rank correlation"
        finding = f"the model's {name} is {power:z.2f}, against {usual:z.2f} elsewhere"
    else:
        unit: Unit = "percent" if residuals.is_flag else "number"
        observed, implied = float(outcome.mean()), float(expected.mean())
        gap = (observed - implied) / max(abs(observed), abs(implied))
        finding = (
            f"the {'default rate' if residuals.is_flag else 'mean outcome'} is {show(observed, unit)}, "
            f"against {show(implied, unit)} for rows with the same scores overall"
        )
    note = (
        f"Where {' and '.join(part.text for part in parts)} ({share:.0%} of rows), {finding}. This holds on "
        f"{inside.sum():,} rows of the {rows.place} that the search did not see ({show_p(p_value)})."
    )
    columns = list(dict.fromkeys(part.column for part in parts))
    details = {"fault": "ranking" if fault else "level", "gap": gap, "columns": columns}
    return Measure(share, None, p_value, int(inside.sum()), note, details, basis=rows.basis)


def _power(residuals: Residuals, chosen: Flags) -> float:
    outcome: Floats = residuals.outcome[chosen]
    if not residuals.is_flag or len(np.unique(outcome)) < 2:
        return rank_correlation(residuals.score[chosen], outcome)
    ranking = rank(outcome, residuals.score[chosen])
    return 2 * float(ranking.defaults @ ranking.placements()[0] / ranking.defaults.sum()) - 1
