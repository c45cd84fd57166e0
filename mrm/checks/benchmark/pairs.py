"""Two models' predictions for the same rows, and the paired tests between them."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from mrm.checks.subject import Subject
from mrm.data.sample import Draw
from mrm.errors import NotComputable
from mrm.scoring.audited import AuditedModel
from mrm.stats import accuracy, discrimination, model_risk, paired
from mrm.stats.design import Design, Estimate, Floats
from mrm.units import show_p

NO_CHALLENGER = "The plan names no challenger."
NOTHING_HELD_OUT = "There is no test or out-of-time sample to compare models on."


def yardstick(subject: Subject, *models: AuditedModel) -> str:
    """The figure by which these models can be compared. Higher is better."""
    if subject.plan.predicts_default:
        return "AUC"
    return "correlation" if any(model.is_ranking for model in models) else "R²"


def score(figure: str, outcome: Floats, prediction: Floats, design: Design) -> float:
    measure = {"AUC": discrimination.auc, "R²": accuracy.r2, "correlation": model_risk.pearson}[figure]
    return float(measure(outcome, prediction, design).value)  # type: ignore[operator]


@dataclass(frozen=True, eq=False)
class Pair:
    """Each gain is that of `first` over `second`."""

    outcome: Floats
    first: Floats
    second: Floats
    design: Design

    @classmethod
    def of(cls, draw: Draw, first: Floats, second: Floats, within: NDArray[Any] | bool = True) -> Self:
        """The rows that have an outcome and both predictions."""
        outcome = draw.outcome
        kept = within & ~np.isnan(outcome + first + second)
        if not kept.any():
            raise NotComputable("No row has an outcome and both predictions.")
        return cls(outcome[kept], first[kept], second[kept], draw.design[kept])

    def __getitem__(self, chosen: NDArray[Any]) -> "Pair":
        return Pair(self.outcome[chosen], self.first[chosen], self.second[chosen], self.design[chosen])

    @property
    def rows(self) -> int:
        return round(self.design.rows)

    def scores(self, figure: str) -> list[float]:
        return [score(figure, self.outcome, each, self.design) for each in (self.first, self.second)]

    def gain(self, figure: str) -> Estimate:
        if figure != "R²":
            test = paired.delong if figure == "AUC" else paired.correlation_gap
            return test(self.outcome, self.first, self.second, self.design)
        model_risk.require_variation(self.outcome, self.design, "outcome")
        spread = np.square(self.outcome - self.design.mean(self.outcome))
        saved, variance = self._saved(2), self.design.mean(spread)
        value = self.design.mean(saved) / variance
        return paired.difference((value, (saved - value * spread) / variance), (0.0, 0 * saved), self.design)

    def error_saved(self, power: int) -> Estimate:
        """The fall in mean absolute error, or with a `power` of two in the Brier score."""
        saved = self._saved(power)
        value = self.design.mean(saved)
        return paired.difference((value, saved - value), (0.0, 0 * saved), self.design)

    def _saved(self, power: int) -> Floats:
        first, second = (np.abs(self.outcome - each) ** power for each in (self.first, self.second))
        return np.asarray(second - first)


def in_words(gain: Estimate) -> str:
    assert gain.interval and gain.p_value is not None
    low, high = gain.interval
    return f"{gain.value:+z.3f} (95% interval {low:+z.3f} to {high:+z.3f}), {show_p(gain.p_value)}"
