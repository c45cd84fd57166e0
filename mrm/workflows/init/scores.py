"""Which column holds the model's output, and which way it points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.vocabulary import (
    BUREAU,
    DEFAULT,
    ESTIMATE,
    GOOD,
    NOT,
    POINTS,
    PROBABILITY,
    QUANTITY,
    REALISED,
    RISKIER,
    made_of,
    says,
)
from mrm.io.yaml_files import flow
from mrm.stats.design import Floats
from mrm.units import counted, listed, show
from mrm.workflows.init.association import rank_correlation, ranking
from mrm.workflows.init.columns import Column
from mrm.workflows.init.events import Outcome, sense

OUTPUT = made_of(ESTIMATE, "lgd|ccf|el|ecl|loss|class|label|default|y|downturn|lifetime|m")
_REPAYMENT = rf"{GOOD}|repay\w*|surviv\w+"
_QUALIFIER = (
    f"{DEFAULT}|of|p|y|m|yr|year|months?|risk|application|app|behaviou?ral|total|final|internal|calibrated"
    "|raw|pit|ttc|lifetime|value|output|de|ocena"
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
    fractions = [score for column in own for score in _despite_strays(_as_pd, column, outcome)]
    estimates = _without_complements(fractions, outcome)
    if not any(score.is_sure for score in estimates):
        rest = [column for column in own if all(column is not score.column for score in estimates)]
        estimates += [score for column in rest for score in _despite_strays(_as_ranking, column, outcome)]
        estimates += _better_points(rest, estimates, outcome)
    elif any(score.column.says(PROBABILITY) for score in estimates):
        estimates = [score for score in estimates if score.column.says(f"{ESTIMATE}|{POINTS}")]
    return sorted(estimates or _by_name_alone(columns, outcome), key=lambda score: not score.is_sure)


def names_a_score(name: str) -> bool:
    return says(name, made_of(ESTIMATE, POINTS, _QUALIFIER, "lgd|ccf")) and says(name, f"{ESTIMATE}|{POINTS}")


def is_bureau_score(column: Column) -> bool:
    """A bare credit score counts as one if it keeps to the bureaus' scales."""
    is_on_scale = column.lies_within(300, 900) and not column.has_decimals
    return column.says(BUREAU) or (column.says("credit score") and is_on_scale)


def _despite_strays(
    read: Callable[[Column, Outcome], list[Score]], column: Column, outcome: Outcome
) -> list[Score]:
    """A code among PDs does not hide them, but the user must say what it means."""
    if not column.strays or (column.says(POINTS) and not column.says(PROBABILITY)):
        return read(column, outcome)
    is_stray = np.isin(column.values, column.strays)
    remedy = flow({"missing": {column.name: column.strays[:5]}})
    values, rows = listed(map(str, column.strays), 5, joined_by="or"), counted(int(is_stray.sum()), "row")
    said = f"but is {values} in {rows}: correct that, or add `read: {remedy}`"
    return [
        replace(score, column=column, is_sure=False, evidence=f"{score.evidence}, {said}")
        for score in read(Column(column.name, column.cells.mask(is_stray)), outcome)
    ]


def _by_name_alone(columns: Sequence[Column], outcome: Outcome) -> list[Score]:
    """Named as a model's output, though the values do not fit. No other model takes its place unasked."""
    plain = made_of(ESTIMATE, POINTS, _QUALIFIER, _REPAYMENT, NOT, "pct|percent|bps?|logit|odds")
    scores = []
    for column in columns:
        is_named = column.says(plain) and column.says(f"{PROBABILITY}|{POINTS}|pred\\w*|output|logit")
        is_named = is_named or (column.says(OUTPUT) and column.says(ESTIMATE))
        is_own = not (column is outcome.column or column.says(_NOT_THIS_MODEL) or is_bureau_score(column))
        if is_named and is_own and column.is_number and len(column.known):
            found = ranking(column.values, outcome.values)
            way = None if column.lies_within(0, 1) else "riskier"
            evidence = f"named as one, with {counted(column.distinct, 'value')} {_span(column)}"
            scores.append(Score(column, "safer" if found.direction < 0 else way, False, evidence))
    return scores


def _better_points(columns: Sequence[Column], offered: Sequence[Score], outcome: Outcome) -> list[Score]:
    """Where only values speak for the candidates, so they do for points that rank better under any name."""
    if not offered or any(score.column.says(f"{ESTIMATE}|{POINTS}|p") for score in offered):
        return []
    least = max(ranking(score.column.values, outcome.values).power for score in offered)
    scores = []
    for column in columns:
        is_scale = column.lies_within(1, 1000) and not column.has_decimals and column.distinct > 50
        if is_scale and not is_bureau_score(column) and not column.says(QUANTITY):
            found = ranking(column.values, outcome.values)
            if least < found.power < 0.95:
                evidence = f"{_span(column)}, with an AUC of {show(found.power)}"
                scores.append(Score(column, "riskier" if found.auc > 0.5 else "safer", False, evidence))
    return scores


def _span(column: Column) -> str:
    return f"from {show(column.known.min(), 'measurement')} to {show(column.known.max(), 'measurement')}"


def _as_pd(column: Column, outcome: Outcome) -> list[Score]:
    if not (column.lies_within(0, 1) and column.has_decimals):
        return []
    is_named = column.says(PROBABILITY)
    is_plain = column.says(made_of(ESTIMATE, POINTS, _QUALIFIER)) and column.says(f"{ESTIMATE}|{POINTS}|p")
    if not (is_named or is_plain) and column.says(f"{RISKIER}|{QUANTITY}|rate|tasa|taux|pct|percent"):
        return []
    found, mean = ranking(column.values, outcome.values), float(column.known.mean())
    evidence = f"it averages {show(mean, 'percent')}, with an AUC of {show(found.auc)}"
    is_hinted = column.says(f"{ESTIMATE}|{POINTS}|^p")
    says_repaid = (
        is_hinted and (column.says(_REPAYMENT) or sense(column.name) < 0) and sense(column.name) <= 0
    )
    if says_repaid or (found.direction < 0 and not names_default(column)):
        if column.says(POINTS) and not is_named:
            return []  # points from 0 to 1
        evidence = (
            f"it averages {show(mean, 'percent')}, as a chance of repayment would, with an AUC of "
            f"{show(1 - found.auc)}; to test calibration too, give one minus it as a column"
        )
        is_likely = is_hinted or _is_calibrated(1 - column.values, outcome)
        return [Score(column, "safer", False, evidence)] * is_likely
    if is_named or is_plain:
        if found.direction < 0 and not is_named:
            return []
        is_near = 0.1 < mean / max(outcome.mean, 1e-9) < 10
        is_quantity = column.says(f"{QUANTITY}|pct|percent") and not is_plain
        is_sure = found.direction >= 0 and not is_quantity and ((is_plain and is_named) or is_near)
        return [Score(column, None, is_sure, evidence + ", so it runs the wrong way" * (found.direction < 0))]
    if found.direction > 0 and (is_hinted or _is_calibrated(column.values, outcome)):
        return [Score(column, None, False, evidence)]
    return []


def names_default(column: Column) -> bool:
    """Whether the name says of what the column is a probability, as `pd` does and `prob` does not."""
    return column.says("pd|ausfall\\w+") or sense(column.name) > 0


def _is_calibrated(values: Floats, outcome: Outcome) -> bool:
    """Whether each fifth of the column averages about its default rate, as only a PD is likely to."""
    rows = pd.DataFrame({"pd": values, "flag": outcome.values}).dropna()
    means = rows.groupby(np.ceil(rows["pd"].rank(pct=True) * 5)).mean()
    slack = 0.25 * means["pd"] + 3 * np.sqrt(means["pd"] * 5 / len(rows))
    return rows["pd"].nunique() > _FEWEST_POINTS and bool(
        ((means["pd"] - means["flag"]).abs() <= slack).all()
    )


def _without_complements(scores: Sequence[Score], outcome: Outcome) -> list[Score]:
    """Of the probabilities of both classes, that of default."""

    def is_of_the_good(score: Score) -> bool:
        sums = (score.column.values + other.column.values for other in scores if other is not score)
        is_paired = any(np.nanmax(np.abs(total - 1), initial=0) < 1e-3 for total in sums)
        return is_paired and ranking(score.column.values, outcome.values).direction < 0

    return [score for score in scores if not is_of_the_good(score)]


def _as_ranking(column: Column, outcome: Outcome) -> list[Score]:
    """Whole numbers or large amounts under the name PD are days past due, or sums paid."""
    is_plain = column.says(made_of(ESTIMATE, POINTS, _QUALIFIER, "pct|percent|bps?"))
    is_scaled = column.says(PROBABILITY) and column.lies_within(0, 10_000 if is_plain else 100)
    is_scaled &= is_plain or (column.has_decimals and not column.says(QUANTITY))
    is_points = column.says(POINTS) and not is_bureau_score(column)
    if not (is_scaled or (is_points and (is_plain or column.distinct >= _FEWEST_POINTS))):
        return []
    found = ranking(column.values, outcome.values)
    if is_scaled:
        evidence = f"no fraction: divide it by 100 if it is a PD in per cent; AUC {show(found.auc)}"
        return [Score(column, "riskier" if found.direction >= 0 else "safer", False, evidence)]
    areas = {"riskier": found.auc, "safer": 1 - found.auc}
    ways = sorted(areas, key=lambda way: -areas[way])[: 1 if found.direction else 2 * is_plain]
    is_sure = is_plain and found.direction != 0
    return [
        Score(column, way, is_sure, f"{_span(column)}, with an AUC of {show(areas[way])}") for way in ways
    ]


def _loss_estimates(numbers: Sequence[Column], outcome: Outcome) -> list[Score]:
    figure = "lgd" if outcome.kind == "lgd" else "ccf" if outcome.column.says("ccf") else "ead"
    words = "loss|severity|verlustquote|recovery" if figure == "lgd" else "exposure"
    vague = made_of(ESTIMATE, words, "score|rate|value|output|y")
    scores = []
    for column in numbers:
        is_named = column.says(figure) and (column.says(f"{ESTIMATE}|downturn") or column.says(f"^{figure}$"))
        is_named = is_named or column.says("^prediction$|^estimate$")
        is_hinted = column.says(vague) and column.says(f"{ESTIMATE}|score")
        if (is_named or is_hinted) and not column.says(f"{REALISED}|prev|previous|{PROBABILITY}"):
            mean, correlation = (
                float(np.nanmean(column.values)),
                rank_correlation(column.values, outcome.values),
            )
            # A column in another unit, or a copy of the outcome, is no estimate of it.
            is_sure = abs(outcome.mean) / 10 <= abs(mean) <= 10 * abs(outcome.mean) and correlation < 0.9999
            evidence = f"it averages {show(mean)}, with a rank correlation of {show(correlation)}"
            scores.append(Score(column, None, is_sure and is_named, evidence))
    return sorted(scores, key=lambda score: (not score.is_sure, score.column.says("downturn")))
