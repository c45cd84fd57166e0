"""How close a series of 12-month forecasts came to the losses that followed."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr, stdtrit

from mrm.errors import NotComputable
from mrm.stats.design import Estimate, Floats, Integers

_COSINES_A_YEAR = 0.75


@dataclass(frozen=True)
class Peak:
    """`size` is the forecast's peak over the actual one, less 1. A positive `lag_months` means late."""

    size: float
    lag_months: int
    actual: float
    forecast: float
    month: int


@dataclass(frozen=True, eq=False)
class Forecasts:
    """One entry for each snapshot, in order of its month."""

    months: Integers
    forecast: Floats
    actual: Floats

    @classmethod
    def paired(cls, months: Integers, forecast: Floats, actual: Floats) -> "Forecasts":
        both = np.isfinite(forecast) & np.isfinite(actual)
        if not (actual[both] > 0).any():
            raise NotComputable("No snapshot has both a forecast and a loss in the 12 months that followed.")
        return cls(months[both], forecast[both], actual[both])

    @property
    def years(self) -> float:
        """The time that the 12-month windows cover between them."""
        return float(np.minimum(np.diff(self.months), 12).sum() + 12) / 12

    @property
    def errors(self) -> Floats:
        """In per cent. A snapshot that no loss followed has none."""
        lost = self.actual > 0
        return np.asarray(100 * np.abs(self.forecast[lost] / self.actual[lost] - 1))

    def mape(self) -> Estimate:
        mean = overlapping_mean(self.errors, self.years)
        return Estimate(mean.value, mean.interval and (max(mean.interval[0], 0.0), mean.interval[1]))

    def bias(self) -> Estimate:
        """Total forecast over total actual, less 1. The mean of the ratios would rise with mere noise."""
        ratio = self.forecast.sum() / self.actual.sum()
        linearised = ratio - 1 + (self.forecast - ratio * self.actual) / self.actual.mean()
        mean = overlapping_mean(linearised, self.years)
        return Estimate(
            mean.value, mean.interval and (max(mean.interval[0], -1.0), mean.interval[1]), mean.p_value
        )

    def peak(self) -> Peak:
        actual, forecast = int(self.actual.argmax()), int(self.forecast.argmax())
        highest, foreseen = float(self.actual[actual]), float(self.forecast[forecast])
        lag = int(self.months[forecast] - self.months[actual])
        return Peak(foreseen / highest - 1, lag, highest, foreseen, int(self.months[actual]))


def overlapping_mean(values: Floats, years: float) -> Estimate:
    """A mean of serially dependent values, with a 95% interval and a two-sided test of zero.

    The variance comes from the slowest cosine waves alone (Lazarus, Lewis, Stock and Watson, 2018), each
    scaled up by as much as a 12-month window damps it. A wave gives one degree of freedom.
    """
    count, mean = len(values), float(values.mean())
    waves = min(int(_COSINES_A_YEAR * (years - 0.5)), count - 1)
    if waves < 1:
        return Estimate(mean)
    cycles, in_a_window = np.arange(1, waves + 1) / (2 * count), max((count - 1) / (years - 1), 1)
    cosines = np.cos(2 * np.pi * np.outer(cycles, np.arange(count) + 0.5))
    damping = np.sinc(cycles * in_a_window) / np.sinc(cycles)
    error = float(np.sqrt(2 * np.mean((cosines @ (values - mean) / damping) ** 2)) / count)
    margin = error * float(stdtrit(waves, 0.975))
    p_value = 2 * float(stdtr(waves, -abs(mean) / error)) if error else float(mean == 0)
    return Estimate(mean, (mean - margin, mean + margin), p_value, error)


def chance_error(relative_errors: Floats) -> float | None:
    """The mean absolute percentage error of a forecast that knew every loan's true chance of default."""
    known = relative_errors[np.isfinite(relative_errors)]
    return float(100 * np.sqrt(2 / np.pi) * known.mean()) if len(known) else None
