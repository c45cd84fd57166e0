"""Which column holds the model's output, and which way it points."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.vocabulary import (
    BUREAU,
    DEFAULT,
    ESTIMATE,
    QUANTITY,
    REALISED,
    RISKIER,
    made_of,
    says,
)
from mrm.units import show
from mrm.workflows.init.association import rank_correlation, ranking
from mrm.workflows.init.columns import Column
from mrm.workflows.init.events import Outcome

_PROBABILITY = "pd|prob|proba|probability"
_POINTS = "score|points|scorecard"
_QUALIFIER = (
    f"{DEFAULT}|of|p|y|m|yr|year|months?|risk|application|app|behaviou?ral|total|final|internal|calibrated"
    "|raw|pit|ttc|lifetime|value"
)
_NOT_THIS_MODEL = f"{BUREAU}|prev|previous|prior|lgd|ead|ccf|loss|income|return|yield"
_FEWEST_POINTS = 10


@dataclass(frozen=True, eq=False)
class Score:
    """`higher_is` is None for an estimate. Unless `is_sure`, the column may be something else."""

    column: Column
    higher_is: str | None
    is_sure: bool
    evidence: str

    @property
    def model(self) -> dict[str, Any]:
        return {"score": self.column.name} | ({"higher_is": self.higher_is} if self.higher_is else {})


def find_scores(columns: Sequence[Column], outcome: Outcome) -> list[Score]:
    """The candidates, the likeliest first. One alone that `is_sure` needs no question."""
    numbers = [c for c in columns if c.is_number and c.distinct > 2 and c is not outcome.column]
    if outcome.is_loss:
        return _loss_estimates(numbers, outcome)
    own = [column for column in numbers if not column.says(_NOT_THIS_MODEL) and len(column.known)]
    estimates = _without_complements([score for column in own if (score := _as_pd(column, outcome))], outcome)
    if not any(score.is_sure for score in estimates):
        rest = [column for column in own if all(column is not score.column for score in estimates)]
        estimates += [score for column in rest for score in _as_ranking(column, outcome)]
    elif any(score.column.says(_PROBABILITY) for score in estimates):
        estimates = [score for score in estimates if score.column.says(f"{ESTIMATE}|{_POINTS}")]
    return sorted(estimates, key=lambda score: not score.is_sure)


def names_a_score(name: str) -> bool:
    return says(name, made_of(ESTIMATE, _POINTS, _QUALIFIER, "lgd|ccf")) and says(
        name, f"{ESTIMATE}|{_POINTS}"
    )


def is_bureau_score(column: Column) -> bool:
    """A bare credit score counts as one if it keeps to the bureaus' scales."""
    is_on_scale = column.lies_within(300, 900) and not column.has_decimals
    return column.says(BUREAU) or (column.says("credit score") and is_on_scale)


def _as_pd(column: Column, outcome: Outcome) -> Score | None:
    if not (column.lies_within(0, 1) and column.has_decimals):
        return None
    is_named = column.says(_PROBABILITY)
    is_plain = column.says(made_of(ESTIMATE, _POINTS, _QUALIFIER)) and column.says(f"{ESTIMATE}|{_POINTS}|p")
    if not (is_named or is_plain) and column.says(f"{RISKIER}|{QUANTITY}|rate|pct|percent"):
        return None
    found, mean = ranking(column.values, outcome.values), float(column.known.mean())
    evidence = f"it averages {show(mean, 'percent')}, with an AUC of {show(found.auc)}"
    if is_named or is_plain:
        if found.direction < 0 and not is_named:
            return None  # a score from 0 to 1 on which higher is safer
        is_near = 0.1 < mean / max(outcome.mean, 1e-9) < 10
        is_quantity = column.says(f"{QUANTITY}|pct|percent") and not is_plain
        is_sure = found.direction >= 0 and not is_quantity and ((is_plain and is_named) or is_near)
        return Score(column, None, is_sure, evidence + ", so it runs the wrong way" * (found.direction < 0))
    is_hinted = column.says(f"{ESTIMATE}|{_POINTS}")
    if found.direction > 0 and (is_hinted or _is_calibrated(column, outcome)):
        return Score(column, None, False, evidence)
    return None


def _is_calibrated(column: Column, outcome: Outcome) -> bool:
    """Whether each fifth of the column averages about its default rate, as only a PD is likely to."""
    rows = pd.DataFrame({"pd": column.values, "flag": outcome.values}).dropna()
    means = rows.groupby(np.ceil(rows["pd"].rank(pct=True) * 5)).mean()
    slack = 0.25 * means["pd"] + 3 * np.sqrt(means["pd"] * 5 / len(rows))
    return column.distinct > _FEWEST_POINTS and bool(((means["pd"] - means["flag"]).abs() <= slack).all())


def _without_complements(scores: Sequence[Score], outcome: Outcome) -> list[Score]:
    """Of the probabilities of both classes, that of default."""

    def is_of_the_good(score: Score) -> bool:
        sums = (score.column.values + other.column.values for other in scores if other is not score)
        is_paired = any(np.nanmax(np.abs(total - 1), initial=0) < 1e-3 for total in sums)
        return is_paired and ranking(score.column.values, outcome.values).direction < 0

    return [score for score in scores if not is_of_the_good(score)]


def _as_ranking(column: Column, outcome: Outcome) -> list[Score]:
    """Whole numbers or large amounts under the name PD are days past due, or sums paid."""
    is_plain = column.says(made_of(ESTIMATE, _POINTS, _QUALIFIER, "pct|percent|bps?"))
    is_scaled = column.says(_PROBABILITY) and column.lies_within(0, 10_000 if is_plain else 100)
    is_scaled &= is_plain or (column.has_decimals and not column.says(QUANTITY))
    is_points = column.says(_POINTS) and not is_bureau_score(column)
    if not (is_scaled or (is_points and (is_plain or column.distinct >= _FEWEST_POINTS))):
        return []
    found = ranking(column.values, outcome.values)
    if is_scaled:
        evidence = f"no fraction: divide it by 100 if it is a PD in per cent; AUC {show(found.auc)}"
        return [Score(column, "riskier", False, evidence)] if found.direction >= 0 else []
    areas = {"riskier": found.auc, "safer": 1 - found.auc}
    ways = sorted(areas, key=lambda way: -areas[way])[: 1 if found.direction else 2 * is_plain]
    span = f"from {show(column.known.min(), 'measurement')} to {show(column.known.max(), 'measurement')}"
    is_sure = is_plain and found.direction != 0
    return [Score(column, way, is_sure, f"{span}, with an AUC of {show(areas[way])}") for way in ways]


def _loss_estimates(numbers: Sequence[Column], outcome: Outcome) -> list[Score]:
    figure = "lgd" if outcome.kind == "lgd" else "ccf" if outcome.column.says("ccf") else "ead"
    scores = []
    for column in numbers:
        is_named = column.says(figure) and (column.says(f"{ESTIMATE}|downturn") or column.says(f"^{figure}$"))
        if (is_named or column.says("^prediction$|^estimate$")) and not column.says(
            f"{REALISED}|prev|previous"
        ):
            mean, correlation = (
                float(np.nanmean(column.values)),
                rank_correlation(column.values, outcome.values),
            )
            # A column in another unit, or a copy of the outcome, is no estimate of it.
            is_sure = abs(outcome.mean) / 10 <= abs(mean) <= 10 * abs(outcome.mean) and correlation < 0.9999
            evidence = f"it averages {show(mean)}, with a rank correlation of {show(correlation)}"
            scores.append(Score(column, None, is_sure, evidence))
    return sorted(scores, key=lambda score: (not score.is_sure, score.column.says("downturn")))
