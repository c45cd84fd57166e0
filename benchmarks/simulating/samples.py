"""Simulated defaults and losses with a known truth, in the four settings that every test is tried in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import expit, ndtr

from mrm.stats.design import Design, Floats

Random = np.random.Generator
ROWS_PER_BORROWER = 8
KEPT_SHARE = 0.25


@dataclass(frozen=True)
class Setting:
    name: str
    loans: int
    losses: int
    is_weighted: bool = False
    recurs: bool = False

    def normal(self, random: Random, rows: int, within_borrower: float) -> Floats:
        """Standard normal values, with this correlation among the rows of one borrower."""
        own = random.standard_normal(rows)
        if not self.recurs:
            return own
        shared = np.repeat(random.standard_normal(rows // ROWS_PER_BORROWER), ROWS_PER_BORROWER)
        return within_borrower**0.5 * shared + (1 - within_borrower) ** 0.5 * own


LARGE = Setting("Large", 4000, 400)
SETTINGS = (
    Setting("Small", 400, 40),
    LARGE,
    Setting("Weighted", 4000, 400, is_weighted=True),
    Setting("Recurring", 4000, 400, recurs=True),
)


@dataclass(frozen=True, eq=False)
class Rows:
    """`other` is a second model's prediction, or an exposure."""

    outcome: Floats
    prediction: Floats
    other: Floats
    design: Design

    @classmethod
    def sampled(cls, random: Random, setting: Setting, outcome: Floats, *columns: Floats) -> Self:
        """A weighted sample keeps every default or high loss, and a quarter of the other rows."""
        rows = len(outcome)
        if setting.is_weighted:
            chance = np.where(outcome > 0.5, 1.0, KEPT_SHARE)
            kept = random.random(rows) < chance
            design = Design(np.ones(kept.sum()), 1 / chance[kept])
            return cls(outcome[kept], columns[0][kept], columns[1][kept], design)
        borrower = np.arange(rows) // ROWS_PER_BORROWER if setting.recurs else None
        return cls(outcome, columns[0], columns[1], Design(np.ones(rows), cluster=borrower))

    @property
    def scored(self) -> tuple[Floats, Floats, Design]:
        return self.outcome, self.prediction, self.design

    @property
    def paired(self) -> tuple[Floats, Floats, Floats, Design]:
        return self.outcome, self.prediction, self.other, self.design


@dataclass(frozen=True)
class Family:
    """Tests that share a hypothesis. `simulate(random, setting, is_faulty)` makes what each test reads."""

    hypothesis: str
    fault: str
    simulate: Callable[[Random, Setting, bool], Any]
    tests: dict[str, Callable[[Any], float | None]]
    settings: tuple[Setting, ...] = SETTINGS


def pd_of(risk: Floats) -> Floats:
    """For a standard normal risk, the mean PD is 5% and the AUC 0.75."""
    return expit(risk - 3.37)


def defaults_of(random: Random, setting: Setting, pd: Floats) -> Floats:
    return (ndtr(setting.normal(random, len(pd), 0.5)) < pd).astype(float)


def lgd_of(risk: Floats) -> Floats:
    return expit(0.8 * risk - 0.7)


def losses_of(random: Random, setting: Setting, lgd: Floats) -> Floats:
    """Two humps, one near full recovery and one near total loss, whose mean is `lgd` above 0.05."""
    is_lost = ndtr(setting.normal(random, len(lgd), 0.5)) < (lgd - 0.05) / 0.9
    return 0.9 * is_lost + random.uniform(0, 0.1, len(lgd))


def exposures(random: Random, setting: Setting, rows: int) -> Floats:
    return np.exp(setting.normal(random, rows, 0.8))
