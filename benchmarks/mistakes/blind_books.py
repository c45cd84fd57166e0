"""Simulated books, readers of public data and plain model fits, for the blind set-ups."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from mistakes.set_up import Desk, Plan

Floats = NDArray[np.float64]

FIRST_DAY = pd.Timestamp("2015-01-01")
LAST_DAY = pd.Timestamp("2020-12-31")
OUT_OF_TIME_FROM = "2019-01-01"
MARGIN = 1.08
"""The margin of conservatism that a modeller puts on an estimate, as a factor."""

LOAN_INPUTS = ["bureau_score", "debt_ratio", "utilisation"]
WORKOUT_INPUTS = ["loan_to_value", "is_second_lien"]
LINE_INPUTS = ["behaviour_score", "is_card"]


def probability(log_odds: Floats) -> Floats:
    return np.asarray(1 / (1 + np.exp(-log_odds)))


def as_days(counts: NDArray[Any]) -> NDArray[np.timedelta64]:
    return counts.astype(int).astype("timedelta64[D]")


def random_dates(random: np.random.Generator, rows: int) -> NDArray[np.datetime64]:
    offsets = random.integers(0, (LAST_DAY - FIRST_DAY).days + 1, rows)
    return np.asarray(FIRST_DAY.to_datetime64() + as_days(np.sort(offsets)))


def fractions_around(random: np.random.Generator, mean: Floats) -> Floats:
    """Draws between 0 and 1 that pile up at the ends, as realised LGDs and CCFs do."""
    return random.beta(2 * mean, 2 * (1 - mean))


def development_rows(book: pd.DataFrame, start_of_out_of_time: str = OUT_OF_TIME_FROM) -> pd.DataFrame:
    return book[book["date"] < start_of_out_of_time]


def fitted_pd(
    training: pd.DataFrame, scored: pd.DataFrame, inputs: list[str], weight: str | None = None
) -> Floats:
    """A logistic regression on the rows whose `default` is known, with the margin on its odds."""
    known = training.dropna(subset="default")
    weights = None if weight is None else known[weight] / known[weight].mean()
    model = make_pipeline(StandardScaler(), LogisticRegression())
    model.fit(known[inputs], known["default"], logisticregression__sample_weight=weights)
    return probability(model.decision_function(scored[inputs]) + np.log(MARGIN))


def fitted_mean(training: pd.DataFrame, scored: pd.DataFrame, inputs: list[str], target: str) -> Floats:
    """Least squares on the rows whose target is known, with a floor of 2% and the margin."""
    known = training.dropna(subset=target)
    estimates = LinearRegression().fit(known[inputs], known[target]).predict(scored[inputs])
    return np.asarray(MARGIN * np.maximum(estimates, 0.02), dtype=float)


def dated_plan(kind: str, data: str | dict[str, str], **keys: Any) -> Plan:
    """The plan of a simulated book, whose last two years are out of time. A key set to None is left out."""
    plan = {
        "name": f"simulated-{kind}",
        "kind": kind,
        "simulated": True,
        "data": data,
        "id": "id",
        "date": "date",
        "out_of_time_from": OUT_OF_TIME_FROM,
    } | keys
    return {key: value for key, value in plan.items() if value is not None}


def held_out(desk: Desk, rows: pd.DataFrame, share: float) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A random split into development and test rows."""
    is_test = desk.random(9).random(len(rows)) < share
    return rows[~is_test].copy(), rows[is_test].copy()


def saved_samples(desk: Desk, **samples: pd.DataFrame) -> dict[str, str]:
    return {name: desk.saved(rows, f"{name}.csv") for name, rows in samples.items()}


def consumer_loans(
    random: np.random.Generator, rows: int = 18_000, size_effect: float = 0.0, late_shift: float = 0.0
) -> pd.DataFrame:
    """Simulated loans, of which about 5% default within a year.

    The log-odds of default gain `size_effect` per unit of log exposure, and `late_shift` in the last year.
    """
    dates = random_dates(random, rows)
    bureau, debt, size = random.normal(size=(3, rows))
    utilisation = random.beta(2, 2, rows)
    log_odds = -4.0 - 0.8 * bureau + 0.5 * debt + 1.2 * utilisation + size_effect * size
    log_odds += late_shift * (pd.DatetimeIndex(dates).year == LAST_DAY.year)
    return pd.DataFrame(
        {
            "id": np.arange(1, rows + 1),
            "date": dates,
            "bureau_score": (680 + 50 * bureau).round(),
            "debt_ratio": (36 + 10 * debt).clip(1).round(1),
            "utilisation": utilisation.round(3),
            "exposure": (8_000 * np.exp(size)).round(),
            "default": (random.random(rows) < probability(log_odds)).astype(int),
        }
    )


def rated_firms(
    random: np.random.Generator,
    scale: dict[str, float],
    construction_risk: float = 1.0,
    other_risk: float = 1.0,
) -> pd.DataFrame:
    """Simulated yearly ratings of 3,000 firms. A new firm takes the place of each that defaults.

    Firms default at their grade's PD less the margin, times their sector's risk. A fifth are in construction.
    """
    firms = 3_000
    names, pds = np.array(list(scale)), np.array(list(scale.values())) / MARGIN
    is_construction = random.random(firms) < 0.2
    sector_risk = np.where(is_construction, construction_risk, other_risk)
    ids, weakness = np.arange(1, firms + 1), random.normal(size=firms)
    years = []
    for year in range(FIRST_DAY.year, LAST_DAY.year + 1):
        notch = (2.9 + 1.6 * weakness).round().clip(0, len(names) - 1).astype(int)
        defaults = random.random(firms) < pds[notch] * sector_risk
        cohort = {
            "id": ids,
            "date": pd.Timestamp(year, 1, 1),
            "sector": np.where(is_construction, "construction", "other"),
            "grade": names[notch],
            "exposure": random.lognormal(13, 0.7, firms).round(),
            "default": defaults.astype(int),
        }
        years.append(pd.DataFrame(cohort))
        ids = ids + firms * defaults
        persistence = np.where(defaults, 0.0, 0.93)
        weakness = persistence * weakness + np.sqrt(1 - persistence**2) * random.normal(size=firms)
    return pd.concat(years, ignore_index=True)


def secured_workouts(random: np.random.Generator, mean_log_odds: float, rows: int = 4_000) -> pd.DataFrame:
    """Simulated defaults on secured loans. A workout takes up to five years, and longer the more it loses."""
    dates = random_dates(random, rows)
    loan_to_value = random.uniform(0.3, 1.3, rows)
    is_second_lien = (random.random(rows) < 0.25).astype(int)
    lgd = fractions_around(random, probability(mean_log_odds + 2.4 * (loan_to_value - 0.9) + is_second_lien))
    return pd.DataFrame(
        {
            "id": np.arange(1, rows + 1),
            "date": dates,
            "closed_on": dates + as_days((90 + 1_700 * lgd**0.7) * random.uniform(0.7, 1, rows)),
            "loan_to_value": loan_to_value.round(3),
            "is_second_lien": is_second_lien,
            "exposure": random.lognormal(11.5, 0.6, rows).round(),
            "lgd": lgd.round(4),
        }
    )


def defaulted_lines(random: np.random.Generator, mean_log_odds: float, rows: int = 4_000) -> pd.DataFrame:
    """Simulated defaults on credit lines, with `drawn` and `limit` as they stood a year before."""
    limit = random.lognormal(9, 0.7, rows).round(-2)
    behaviour = random.normal(size=rows).clip(-2.5, 2.5)
    is_card = (random.random(rows) < 0.5).astype(int)
    ccf = fractions_around(random, probability(mean_log_odds - 0.6 * behaviour + 0.6 * (is_card - 0.5)))
    return pd.DataFrame(
        {
            "id": np.arange(1, rows + 1),
            "date": random_dates(random, rows),
            "behaviour_score": (600 + 40 * behaviour).round(),
            "is_card": is_card,
            "limit": limit,
            "drawn": (limit * random.uniform(0, 0.9, rows)).round(),
            "ccf": ccf.round(4),
        }
    )


def lending_club(desk: Desk, columns: list[str]) -> pd.DataFrame:
    """LendingClub's loans of 36 months, with `default` for both spellings of a charge-off."""
    wanted = ["issue_d", "term", "loan_status", *columns]
    loans = pd.read_csv(desk.public("lending_club.csv.gz"), usecols=wanted, parse_dates=["issue_d"])
    loans = loans[loans["term"] == 36].dropna().drop(columns="term").rename(columns={"issue_d": "date"})
    return loans.assign(id=loans.index + 1, default=loans["loan_status"].str.contains("Charged").astype(int))
