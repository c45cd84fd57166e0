"""Bad set-ups of lifetime loss forecasts, designed without sight of the rules."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from mistakes.blind_books import Floats, probability
from mistakes.set_up import Desk, Plan, SetUp

TERM = 24
"""In quarters, as is every period here."""
FIRST_REPORTED, PERIODS = TERM, TERM + 36
QUARTER_ENDS = pd.date_range("2006-03-31", periods=PERIODS + 12, freq="QE")
YEARLY_RATE, LGD = 0.14, 0.55
PREPAYMENT_RATE, ROLL_TO_DEFAULT = 0.03, 0.6
USUAL_UNEMPLOYMENT = 5.5


def unemployment(recession: float = 0.0) -> Floats:
    """A simulated mild cycle, and a recession of so many points in the panel's third year."""
    period = np.arange(PERIODS)
    slump = recession * np.exp(-(((period - FIRST_REPORTED - 9) / 3.5) ** 2))
    return np.asarray(USUAL_UNEMPLOYMENT + 0.7 * np.sin(period * np.pi / 8) + slump).round(2)


@dataclass(frozen=True)
class CarLoans:
    """Simulated subprime loans. One may prepay or fall behind, and a quarter later default or cure."""

    granted: Floats
    amount: Floats
    credit_score: Floats

    @classmethod
    def drawn(cls, random: np.random.Generator) -> "CarLoans":
        granted = np.repeat(np.arange(PERIODS, dtype=float), 42)
        amount = random.uniform(10_000, 18_000, len(granted)).round()
        return cls(granted, amount, random.normal(600, 40, len(granted)).round())

    def balance(self, period: int) -> Floats:
        growth, age = 1 + YEARLY_RATE / 4, (period - self.granted).clip(0, TERM)
        return np.asarray(self.amount * (growth**TERM - growth**age) / (growth**TERM - 1)).round(2)

    def chance_of_arrears(self, period: int, economy: Floats) -> Floats:
        """Defaults follow unemployment by a year, so a sound forecast needs no foresight."""
        stress = economy[max(period - 3, 0)] - USUAL_UNEMPLOYMENT
        chance = probability(-3.0 - 0.02 * (self.credit_score - 600) + 0.28 * stress)
        return np.asarray(chance * (period - self.granted < TERM - 1))

    def panel(self, random: np.random.Generator, economy: Floats) -> pd.DataFrame:
        loans = len(self.granted)
        has_left, is_behind = np.zeros(loans, bool), np.zeros(loans, bool)
        quarters = []
        for period in range(PERIODS):
            age = period - self.granted
            rolls, repays, slips = random.random((3, loans))
            defaults = is_behind & (rolls < ROLL_TO_DEFAULT)
            is_paying = ~is_behind & (age > 0)
            prepays = is_paying & (repays < PREPAYMENT_RATE)
            is_behind = is_paying & ~prepays & (slips < self.chance_of_arrears(period, economy))
            rows = {
                "id": np.arange(1, loans + 1),
                "date": QUARTER_ENDS[period],
                "age_months": (3 * age).astype(int),
                "term": 3 * TERM,
                "interest_rate": YEARLY_RATE,
                "credit_score": self.credit_score,
                "balance": np.select(
                    [defaults, prepays], [self.balance(period - 1), 0], self.balance(period)
                ),
                "days_past_due": np.select([defaults, is_behind], [150, 60], 0),
                "status": np.select([defaults, prepays], ["default", "repaid"], "open"),
            }
            if period >= FIRST_REPORTED:
                quarters.append(pd.DataFrame(rows)[~has_left & (age >= 0) & (age < TERM)])
            has_left |= defaults | prepays
        return pd.concat(quarters, ignore_index=True)

    def expected_loss_rate(self, panel: pd.DataFrame, period: int, economy: Floats) -> float:
        """The share of the open balance at `period` that is expected to default within a year."""
        book = panel[(panel["date"] == QUARTER_ENDS[period]) & (panel["status"] == "open")]
        rows = book["id"].to_numpy() - 1
        behind = (book["days_past_due"] > 0).to_numpy(dtype=float)
        paying, loss = 1 - behind, 0.0
        for later in range(period + 1, period + 5):
            loss += float(ROLL_TO_DEFAULT * behind @ self.balance(later - 1)[rows])
            staying = paying * (1 - PREPAYMENT_RATE)
            slipping = staying * self.chance_of_arrears(later, economy)[rows]
            paying, behind = staying - slipping + behind * (1 - ROLL_TO_DEFAULT), slipping
        return loss / float(book["balance"].sum())


def calm_panel(desk: Desk) -> pd.DataFrame:
    return CarLoans.drawn(desk.random()).panel(desk.random(1), unemployment())


def panel_plan(desk: Desk, panel: pd.DataFrame, policy: str, **lifetime_keys: Any) -> Plan:
    usual = {
        "balance": "balance",
        "age_months": "age_months",
        "term_months": "term",
        "interest_rate": "interest_rate",
        "prepayment": "status",
        "prepayment_event": ["repaid"],
        "days_past_due": "days_past_due",
        "lgd": LGD,
    }
    return {
        "name": "simulated-car-loans",
        "kind": "lifetime",
        "simulated": True,
        "policy": policy,
        "data": desk.saved(panel),
        "id": "id",
        "date": "date",
        "target": "status",
        "event": ["default"],
        "lifetime": usual | lifetime_keys,
    }


def trained_plan(desk: Desk, panel: pd.DataFrame, policy: str, **lifetime_keys: Any) -> Plan:
    """A plan that trains the forecast on a calm panel, and weights two scenarios."""
    history = pd.DataFrame({"date": QUARTER_ENDS[:PERIODS], "unemployment": unemployment()})
    factor = {"higher_is": "riskier", "trending": False, "transforms": ["level"], "lags_months": [12]}
    macro = {"data": [desk.saved(history, "economy.csv")], "factors": {"unemployment": factor}}
    scenarios = {}
    for name, peak, weight in [("baseline", USUAL_UNEMPLOYMENT, 0.75), ("severe", 9.5, 0.25)]:
        path = np.interp(range(1, 13), [0, 4, 12], [unemployment()[-1], peak, USUAL_UNEMPLOYMENT])
        future = pd.DataFrame({"date": QUARTER_ENDS[PERIODS:], "unemployment": path.round(2)})
        scenarios[name] = {"data": desk.saved(future, f"{name}.csv"), "weight": weight}
    plan = panel_plan(desk, panel, policy, macro=macro, scenarios=scenarios, **lifetime_keys)
    return plan | {"features": ["credit_score"], "model": {"train": "survival"}}


def term_in_quarters(desk: Desk) -> Plan:
    """The term is held in quarters and read as months, so six-year loans run off after two.

    Half of the open loans seem past maturity, and the lifetime loss is cut by about two thirds.
    """
    panel = calm_panel(desk)
    return trained_plan(desk, panel.assign(term=TERM) if desk.is_mistaken else panel, "us")


def empty_lgd_filled_with_zero(desk: Desk) -> Plan:
    """The extract fills empty cells with 0, so every open loan has an LGD of nil where defaults lost 55%.

    The back-test is before LGD and is untouched, but the allowance vanishes.
    """
    panel = calm_panel(desk)
    losses = desk.random(2).beta(6 * LGD, 6 * (1 - LGD), len(panel)).round(3)
    panel["lgd"] = np.where(panel["status"] == "default", losses, 0.0 if desk.is_mistaken else np.nan)
    return trained_plan(desk, panel, "us", lgd="lgd")


def loans_in_collections_drop_out(desk: Desk) -> Plan:
    """Half of the loans that are about to default move to a collections system, which the extract omits.

    Their histories break off at 60 days past due, so the forecast and the actual loss are both halved.
    """
    panel = calm_panel(desk)
    if desk.is_mistaken:
        panel = panel[(panel["status"] != "default") | (desk.random(2).random(len(panel)) < 0.5)]
    return trained_plan(desk, panel, "ifrs9")


def back_test_starts_after_the_recession(desk: Desk) -> Plan:
    """The bank's forecast ignores the economy, and the back-test starts once the recession is over.

    In the recession, which the panel and the forecasts both cover, losses were about twice the forecast.
    """
    economy, loans = unemployment(recession=6.0), CarLoans.drawn(desk.random())
    panel = loans.panel(desk.random(1), economy)
    assumed = np.full(PERIODS, USUAL_UNEMPLOYMENT) if desk.is_mistaken else economy
    snapshots = range(FIRST_REPORTED, PERIODS - 4)
    forecasts = pd.DataFrame(
        {
            "date": [QUARTER_ENDS[period] for period in snapshots],
            "forecast": [loans.expected_loss_rate(panel, period, assumed) for period in snapshots],
        }
    )
    first = QUARTER_ENDS[FIRST_REPORTED + (18 if desk.is_mistaken else 1)]
    backtest = {"forecasts": desk.saved(forecasts, "forecasts.csv"), "first": f"{first:%Y-%m-%d}"}
    return panel_plan(desk, panel, "ifrs9", backtest=backtest)


SET_UPS: list[SetUp] = [
    SetUp("Term in quarters read as months", term_in_quarters),
    SetUp("Empty LGD of open loans filled with zero", empty_lgd_filled_with_zero),
    SetUp("Loans passed to collections drop out of the panel", loans_in_collections_drop_out),
    SetUp(
        "Back-test starts after the recession that the forecast missed", back_test_starts_after_the_recession
    ),
]
