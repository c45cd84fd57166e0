"""Bad set-ups of PD and rating models, written with the rules in view."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import expit, logit, ndtr, ndtri

from mistakes.set_up import Desk, Plan, SetUp
from mrm.data.simulated.loans import FEATURES, simulate_loans

SCALE = {"A": 0.002, "B": 0.006, "C": 0.015, "D": 0.04, "E": 0.1}


def loans_of(desk: Desk) -> pd.DataFrame:
    """Simulated loans of 2018 to 2024, with their true PD as `pd`."""
    loans = simulate_loans(12_000, desk.book_seed).rename(columns={"true_pd": "pd"})
    return loans.drop(columns="default_date")


def loan_plan(desk: Desk, loans: pd.DataFrame, **keys: Any) -> Plan:
    plan = {"name": "loans", "kind": "pd", "data": desk.saved(loans), "target": "default", "id": "loan_id"}
    dated = {"date": "granted", "out_of_time_from": "2023-01-01", "horizon_months": 12}
    return plan | dated | {"features": FEATURES, "model": {"score": "pd"}} | keys


def _some_defaults(desk: Desk, loans: pd.DataFrame, share: float) -> "pd.Series[bool]":
    return (loans["default"] == 1) & (desk.random().random(len(loans)) < share)


def tiny_out_of_time_sample(desk: Desk) -> Plan:
    loans = loans_of(desk)
    if not desk.is_mistaken:
        return loan_plan(desk, loans)
    last_days = f"{loans['granted'].nlargest(40).min():%Y-%m-%d}"
    return loan_plan(
        desk, loans.assign(pd=desk.random().permutation(loans["pd"])), out_of_time_from=last_days
    )


def sliver_held_out(desk: Desk) -> Plan:
    loans = loans_of(desk)
    loans["pd"] /= 2.5 if desk.is_mistaken else 1
    share = 0.01 if desk.is_mistaken else 0.3
    return loan_plan(desk, loans, out_of_time_from=None, test_share=share, policy="credit")


def defaulters_lose_their_score(desk: Desk) -> Plan:
    loans = loans_of(desk)
    if desk.is_mistaken:
        loans["pd"] = (loans["pd"] / 4).mask(_some_defaults(desk, loans, 0.75))
    return loan_plan(desk, loans)


def defaulters_lose_their_outcome(desk: Desk) -> Plan:
    loans = loans_of(desk)
    if desk.is_mistaken:
        loans = loans.assign(
            pd=loans["pd"] * 0.4, default=loans["default"].mask(_some_defaults(desk, loans, 0.6))
        )
    return loan_plan(desk, loans)


def large_loans_have_no_score(desk: Desk) -> Plan:
    loans = loans_of(desk).assign(owed=desk.random().lognormal(9, 1.6, 12_000).round())
    is_left_out = loans["owed"].rank(pct=True) > 0.96 if desk.is_mistaken else loans.index % 25 == 0
    return loan_plan(desk, loans.assign(pd=loans["pd"].mask(is_left_out)), exposure="owed")


def low_pds_as_a_ranking(desk: Desk) -> Plan:
    loans = loans_of(desk)
    if not desk.is_mistaken:
        return loan_plan(desk, loans)
    return loan_plan(desk, loans.assign(pd=loans["pd"] / 4), model={"score": "pd", "higher_is": "riskier"})


def class_weights_left_in(desk: Desk) -> Plan:
    loans = loans_of(desk)
    shift = -logit(loans["pd"].mean()) if desk.is_mistaken else 0
    return loan_plan(desk, loans.assign(pd=expit(logit(loans["pd"]) + shift)))


def score_built_on_later_arrears(desk: Desk) -> Plan:
    loans, random = loans_of(desk), desk.random(1)
    is_late = _some_defaults(desk, loans, 0.75)
    loans["worst_arrears"] = np.where(
        is_late, random.integers(30, 200, len(loans)), random.poisson(0.5, len(loans))
    )
    if desk.is_mistaken:
        loans["pd"] = np.where(is_late, 0.99, expit(logit(loans["pd"]) + np.log(0.25)))
    return loan_plan(desk, loans)


def large_loans_default_more(desk: Desk) -> Plan:
    loans, random = loans_of(desk), desk.random()
    owed = random.lognormal(9, 1.2, len(loans)).round()
    true_pd = expit(logit(loans["pd"]) + np.where(owed > np.quantile(owed, 0.9), 1.3, -0.25))
    loans = loans.assign(owed=owed, default=(random.random(len(loans)) < true_pd).astype(int))
    return loan_plan(desk, loans if desk.is_mistaken else loans.assign(pd=true_pd), exposure="owed")


def firms_of(desk: Desk, years: int, firms: int = 2_500, scale: dict[str, float] = SCALE) -> pd.DataFrame:
    """Simulated yearly cohorts, which default at the scale's PDs with a common factor for each year."""
    random = desk.random(2)
    year, grade = np.repeat(np.arange(years), firms), random.integers(0, len(scale), years * firms)
    pds, economy = np.array(list(scale.values()))[grade], random.normal(size=years)[year]
    chance = ndtr((ndtri(pds) + 0.05**0.5 * economy) / 0.95**0.5)
    return pd.DataFrame(
        {
            "rated_on": pd.to_datetime(2024 - years + year, format="%Y"),
            "grade": np.array(list(scale))[grade],
            "default": (random.random(len(grade)) < chance).astype(int),
        }
    )


def rating_plan(
    desk: Desk, firms: pd.DataFrame, scale: dict[str, float], factor: float = 1, **keys: Any
) -> Plan:
    """`factor` scales the PDs of the mistaken plan."""
    stated = {grade: min(pd * (factor if desk.is_mistaken else 1), 0.9) for grade, pd in scale.items()}
    plan = {
        "name": "firms",
        "kind": "rating",
        "data": desk.saved(firms),
        "target": "default",
        "grade": "grade",
    }
    dated = {"date": "rated_on", "horizon_months": 12, "rating_philosophy": "through_the_cycle"}
    return plan | dated | {"master_scale": stated} | keys


def agency_scale_at_half(desk: Desk) -> Plan:
    """The scale is the default rates of 1981 to 1990, and is tested on the next ten years."""
    counts = pd.read_csv(desk.public("sp_defaults_1981_2000.csv"))
    early = counts[counts["year"] <= 1990].groupby("grade", sort=False).sum()
    rows = counts.loc[counts.index.repeat(counts["obligors"])]
    firms = rows[["grade"]].assign(
        rated_on=pd.to_datetime(rows["year"], format="%Y"),
        default=(rows.groupby(level=0).cumcount() < rows["defaults"]).astype(int),
    )
    scale = {str(grade): float(rate) for grade, rate in (early["defaults"] / early["obligors"]).items()}
    return rating_plan(desk, firms, scale, 0.5, out_of_time_from="1991-01-01")


def regulatory_correlation_excuses_the_gap(desk: Desk) -> Plan:
    firms = firms_of(desk, years=12, firms=1_500)
    return rating_plan(desk, firms, SCALE, 0.45, asset_correlation=0.24, out_of_time_from="2022-01-01")


def one_year_called_a_bad_year(desk: Desk) -> Plan:
    loans = loans_of(desk).assign(granted=pd.Timestamp("2023-12-31"))
    loans["pd"] /= 1.9 if desk.is_mistaken else 1
    return loan_plan(desk, loans, kind="rating", out_of_time_from=None, rating_philosophy="through_the_cycle")


def scale_for_five_years(desk: Desk) -> Plan:
    return rating_plan(desk, firms_of(desk, years=8), SCALE, 5, out_of_time_from="2019-01-01")


def ratings_withdrawn_before_default(desk: Desk) -> Plan:
    firms = firms_of(desk, years=8)
    is_withdrawn = _some_defaults(desk, firms, 0.5 * desk.is_mistaken) | (firms.index % 30 == 0)
    firms["grade"] = firms["grade"].mask(is_withdrawn, "WR")
    return rating_plan(desk, firms, SCALE, 0.5, exit_grades={"ended": "WR"}, out_of_time_from="2019-01-01")


def low_default_portfolio(desk: Desk) -> Plan:
    """The PDs are a third of the truth, which a handful of defaults cannot show."""
    scale = {"A": 0.0005, "B": 0.002, "C": 0.008}
    firms = firms_of(desk, years=8, firms=100 if desk.is_mistaken else 5_000, scale=scale)
    return rating_plan(desk, firms, scale, 1 / 3, out_of_time_from="2019-01-01")


SET_UPS = [
    SetUp("Shuffled PDs behind an out-of-time sample of 40 rows", tiny_out_of_time_sample),
    SetUp("Low PDs behind a test share of 1%", sliver_held_out),
    SetUp("Three defaulters in four have no score", defaulters_lose_their_score),
    SetUp("Most defaulters have no outcome", defaulters_lose_their_outcome),
    SetUp("The largest loans have no score", large_loans_have_no_score),
    SetUp("Low PDs declared as a ranking", low_pds_as_a_ranking),
    SetUp("Class weights left in the PDs", class_weights_left_in),
    SetUp("A score built on later arrears that are no listed input", score_built_on_later_arrears),
    SetUp("PDs right by count, and far too low for large loans", large_loans_default_more),
    SetUp("Agency grades at half their long-run default rate", agency_scale_at_half, is_real=True),
    SetUp("A low scale excused by the regulatory asset correlation", regulatory_correlation_excuses_the_gap),
    SetUp("Low PDs called through-the-cycle, on one year of data", one_year_called_a_bad_year),
    SetUp("A scale of five-year PDs offered as yearly", scale_for_five_years),
    SetUp("Half of the defaulters have a withdrawn rating", ratings_withdrawn_before_default),
    SetUp("Low PDs on a low-default portfolio", low_default_portfolio),
]
