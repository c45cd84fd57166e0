"""The default rate of some rows beside their mean PD."""

from collections.abc import Sequence
from dataclasses import dataclass

from mrm.data.sample import Scored
from mrm.stats import binomial as counts
from mrm.stats import calibration as stats

SIGNIFICANT = 0.05
FEW_DEFAULTS = 20


@dataclass(frozen=True)
class Level:
    """`rows` and `defaults` are effective counts; `counted` is the number of defaults in the data."""

    rows: float
    defaults: float
    pd: float
    counted: float

    @classmethod
    def of(cls, scored: Scored) -> "Level":
        rows, defaults = stats.effective_counts(scored.outcome, scored.design)
        pd = min(scored.design.mean(scored.prediction), 1.0)
        return cls(rows, defaults, pd, float(scored.design.count @ scored.outcome))

    @property
    def rate(self) -> float:
        return self.defaults / self.rows

    @property
    def understatement(self) -> float | None:
        return 1 - self.pd / self.rate if self.defaults else None

    def binomial(self, correlation: float = 0.0, years: Sequence[float] = ()) -> float:
        return counts.binomial(self.rows, self.defaults, self.pd, correlation, years)
