"""Bad set-ups of PD models, designed without sight of the rules."""

from typing import Any

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier

from mistakes.blind_books import (
    LAST_DAY,
    LOAN_INPUTS,
    as_days,
    consumer_loans,
    dated_plan,
    development_rows,
    fitted_pd,
    held_out,
    lending_club,
    saved_samples,
)
from mistakes.set_up import Desk, Plan, SetUp

APPLICATION_INPUTS = ["int_rate", "annual_inc", "inq_last_6mths", "revol_util", "pub_rec", "purpose"]
CARD_INPUTS = ["LIMIT_BAL", "PAY_0", "PAY_2", "PAY_3", "BILL_AMT1", "PAY_AMT1", "PAY_AMT2"]
PD_KEYS: Plan = {"kind": "pd", "target": "default", "id": "id"}


def loan_plan(data: str | dict[str, str], **keys: Any) -> Plan:
    usual: Plan = {
        "features": LOAN_INPUTS,
        "model": {"score": "pd"},
        "horizon_months": 12,
        "exposure": "exposure",
    }
    return dated_plan(data=data, **(PD_KEYS | usual | keys))


def scored(loans: pd.DataFrame, inputs: list[str] = LOAN_INPUTS, weight: str | None = None) -> pd.DataFrame:
    return loans.assign(pd=fitted_pd(development_rows(loans), loans, inputs, weight))


def lending_club_plan(data: str, inputs: list[str], **keys: Any) -> Plan:
    usual = {"name": "lending-club", "policy": "us", "date": "date", "horizon_months": "lifetime"}
    return PD_KEYS | usual | {"data": data, "features": inputs, "model": {"train": "logistic"}} | keys


def one_spelling_of_default(desk: Desk) -> Plan:
    """`event` lists one of the two spellings of a charge-off.

    A third of the defaults of 2007-2009 count as good loans, in the fit and in the test alike.
    """
    loans = development_rows(lending_club(desk, APPLICATION_INPUTS), "2010-01-01")
    spellings = sorted(set(loans.loc[loans["default"] == 1, "loan_status"]))
    return lending_club_plan(
        desk.saved(loans.drop(columns="default")),
        APPLICATION_INPUTS,
        target="loan_status",
        event=["Charged Off"] if desk.is_mistaken else spellings,
        test_share=0.35,
        seed=desk.seed,
    )


def last_payment_as_input(desk: Desk) -> Plan:
    """An application scorecard takes the size of the loan's last payment, which is unknown at the outset.

    The AUC rises from about 0.67 to 0.81.
    """
    inputs = [*APPLICATION_INPUTS, "last_pymnt_amnt"] if desk.is_mistaken else APPLICATION_INPUTS
    loans = lending_club(desk, inputs).drop(columns="loan_status")
    loans = loans.sample(18_000, random_state=desk.random()).sort_index()
    return lending_club_plan(desk.saved(loans), inputs, out_of_time_from="2011-01-01")


def oversampled_before_the_split(desk: Desk) -> Plan:
    """Defaults are copied up to half the rows before the split, and a deep forest learns the copies.

    The test AUC is over 0.9 where new cards give about 0.74, and PDs average 35% where 22% default.
    """
    cards = pd.read_csv(desk.public("taiwan_cards.csv.gz"), usecols=[*CARD_INPUTS, "DEFAULT"])
    cards = cards.rename(columns={"DEFAULT": "default"}).sample(12_000, random_state=desk.random())
    if desk.is_mistaken:
        defaults = cards[cards["default"] == 1]
        copies = defaults.sample(len(cards) - 2 * len(defaults), replace=True, random_state=desk.random(1))
        cards = pd.concat([cards, copies]).sample(frac=1, random_state=desk.random(2))
    development, test = held_out(desk, cards.assign(id=np.arange(1, len(cards) + 1)), 0.35)
    forest = RandomForestClassifier(
        n_estimators=50,
        min_samples_leaf=2 if desk.is_mistaken else 60,
        random_state=int(desk.random(3).integers(2**31)),
    ).fit(development[CARD_INPUTS], development["default"])
    for sample in (development, test):
        sample["pd"] = forest.predict_proba(sample[CARD_INPUTS])[:, 1].clip(0.003, 0.997)
    return PD_KEYS | {
        "name": "taiwan-cards",
        "policy": "us",
        "data": saved_samples(desk, development=development, test=test),
        "features": CARD_INPUTS,
        "model": {"score": "pd"},
    }


def exposure_as_sampling_weight(desk: Desk) -> Plan:
    """Exposure serves as the weight in the fit and the plan, and not as an input. Large loans default least.

    The PDs match the weighted rate, and are little more than half the share of borrowers who default.
    """
    loans = consumer_loans(desk.random(), size_effect=-0.8)
    if desk.is_mistaken:
        return loan_plan(desk.saved(scored(loans, weight="exposure")), weight="exposure")
    inputs = [*LOAN_INPUTS, "log_exposure"]
    loans["log_exposure"] = np.log(loans["exposure"])
    return loan_plan(desk.saved(scored(loans, inputs)), features=inputs)


def last_year_not_run_its_course(desk: Desk) -> Plan:
    """The extract is taken at the end of the out-of-time year, whose loans have run six months on average.

    That year's default rate has doubled, but the defaults seen so far match the old PDs.
    """
    loans = consumer_loans(desk.random(), late_shift=0.85 if desk.is_mistaken else 0.0)
    extracted_on = LAST_DAY if desk.is_mistaken else LAST_DAY + pd.DateOffset(years=1)
    days_to_outcome = np.where(loans["default"] == 1, desk.random(1).integers(1, 366, len(loans)), 365)
    outcome_on = loans["date"] + as_days(days_to_outcome)
    loans["default"] = loans["default"].where(outcome_on <= extracted_on, 0)
    loans["followed_until"] = outcome_on.where(outcome_on <= extracted_on, extracted_on)
    return loan_plan(
        desk.saved(scored(loans)),
        policy="ifrs9",
        outcome_date="followed_until",
        out_of_time_from=f"{LAST_DAY.year}-01-01",
    )


def default_at_180_days(desk: Desk) -> Plan:
    """Unsecured loans count as defaults only at 180 days past due, the point of charge-off.

    Half of those that reach 90 days get no further, so the PDs are about half of what capital needs.
    """
    loans, random = consumer_loans(desk.random()), desk.random(1)
    limit = 180 if desk.is_mistaken else 90
    loans["worst_days_past_due"] = np.where(
        loans["default"] == 1,
        random.integers(90, 270, len(loans)),
        random.choice([0, 15, 30, 60], len(loans), p=[0.8, 0.1, 0.06, 0.04]),
    )
    loans["default"] = (loans["worst_days_past_due"] >= limit).astype(int)
    return loan_plan(
        desk.saved(scored(loans).drop(columns="default")),
        target=None,
        default_flag={"worst_days_past_due": ["worst_days_past_due"], "at_least": limit},
    )


def write_offs_without_outcome(desk: Desk) -> Plan:
    """Written-off accounts have left the table from which the default flag is joined, so theirs is empty.

    They are 2% of the rows and 45% of the defaults, and the PDs are fitted to the rest.
    """
    loans = consumer_loans(desk.random())
    is_written_off = (loans["default"] == 1) & (desk.random(1).random(len(loans)) < 0.45)
    loans["account_status"] = np.where(is_written_off, "written off", "on book")
    if desk.is_mistaken:
        loans["default"] = loans["default"].astype("Int64").mask(is_written_off)
    return loan_plan(desk.saved(scored(loans)))


def input_changes_unit(desk: Desk) -> Plan:
    """Today's feed gives the debt ratio as a fraction, and the model was fitted on per cent.

    The back-test is clean, but today's PDs are about a sixth of what they should be.
    """
    loans = scored(consumer_loans(desk.random(), 16_000))
    development = development_rows(loans)
    current = consumer_loans(desk.random(1), 4_000).drop(columns="default")
    current = current.assign(id=current["id"] + len(loans), date=LAST_DAY + pd.DateOffset(years=1))
    if desk.is_mistaken:
        current["debt_ratio"] /= 100
    current["pd"] = fitted_pd(development, current, LOAN_INPUTS)
    samples = saved_samples(
        desk, development=development, out_of_time=loans.drop(development.index), current=current
    )
    return loan_plan(samples, out_of_time_from=None)


SET_UPS: list[SetUp] = [
    SetUp("One of two spellings of charge-off counted as good", one_spelling_of_default, is_real=True),
    SetUp("Last payment amount among the application inputs", last_payment_as_input, is_real=True),
    SetUp("Defaults oversampled before the test split", oversampled_before_the_split, is_real=True),
    SetUp("Exposure given as the sampling weight", exposure_as_sampling_weight),
    SetUp("Unfinished outcome windows hide a doubled default rate", last_year_not_run_its_course),
    SetUp("Default defined at 180 days past due for unsecured loans", default_at_180_days),
    SetUp("Written-off accounts have an empty default flag", write_offs_without_outcome),
    SetUp("Debt ratio arrives as a fraction in today's portfolio", input_changes_unit),
]
