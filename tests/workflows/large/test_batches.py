"""Whole audits in batches, against the same audits in memory."""

import decimal
import logging
import re
from pathlib import Path

import pytest

import mrm
from mrm.data.large import progress_meter
from mrm.data.simulated.defaults import EAD_FEATURES, LGD_FEATURES, simulate_credit_lines, simulate_workouts
from mrm.data.simulated.loans import FEATURES, simulate_loans
from mrm.workflows.job import new_job
from mrm.workflows.large import engine_choice

pytestmark = pytest.mark.usefixtures("small_bounds")
BASE = {"name": "large", "data": "data.parquet", "engine": "batches"}
PD = BASE | {"kind": "pd", "target": "default", "features": FEATURES, "model": {"score": "true_pd"}}
DATED = PD | {"id": "loan_id", "date": "granted", "out_of_time_from": 2023, "horizon_months": 12}
LOSS = BASE | {"id": "facility_id", "date": "default_date", "out_of_time_from": 2022}


def both(plan, **options):
    return [mrm.audit(plan | {"engine": engine}, **options) for engine in ("batches", "memory")]


def test_pd_with_breaches_and_an_understated_pd(assert_agree, write_yaml):
    loans = simulate_loans(30_000)
    loans.loc[29_000, "loan_id"], loans.loc[15_000, "income"] = loans.loan_id[2], -1
    loans.assign(true_pd=loans.true_pd / 2).to_parquet("data.parquet", row_group_size=4000)
    write_yaml("contract.yaml", {"columns": {"loan_id": {"unique": True}, "income": {"min": 0}}})
    keys = {"borrower": "customer_id", "test_share": 0.25, "segments": ["product"], "exposure": "exposure"}
    large, exact = both(DATED | keys | {"contract": "contract.yaml"})
    assert_agree(large, exact)
    assert large.verdict.verdict == "rejected" and large.evidence.data == exact.evidence.data
    (contract,) = [result for result in large.evidence.results if result.check == "data.contract"]
    assert [breach["rows"] for breach in contract.details["breaches"]] == [[3, 29_001], [15_001]]


def test_rating_from_a_table_for_each_sample(assert_agree):
    data = {name: f"{name}.parquet" for name in ("development", "out_of_time", "current")}
    simulate_loans(20_000, 1, years=(2019, 2021)).to_parquet(data["development"])
    simulate_loans(3000, 2, years=(2022, 2022)).to_parquet(data["out_of_time"])
    simulate_loans(9000, 3, years=(2023, 2023)).drop(columns="default").to_parquet(data["current"])
    assert_agree(*both(PD | {"kind": "rating", "data": data, "id": "loan_id", "date": "granted"}))


def test_lgd(assert_agree):
    simulate_workouts(20_000).to_parquet("data.parquet")
    keys = {"kind": "lgd", "target": "lgd", "features": LGD_FEATURES, "model": {"score": "true_lgd"}}
    assert_agree(*both(LOSS | keys | {"exposure": "exposure", "segments": ["collateral"]}))


def test_ead(assert_agree):
    simulate_credit_lines(20_000).to_parquet("data.parquet")
    keys = {"kind": "ead", "target": "ead", "features": EAD_FEATURES, "model": {"score": "true_ead"}}
    assert_agree(*both(LOSS | keys | {"drawn": "drawn", "limit": "limit"}))


def test_a_model_is_trained_on_a_draw_says_so_and_scores_every_row(caplog, monkeypatch):
    simulate_loans(30_000).to_parquet("data.parquet")
    monkeypatch.setattr(progress_meter, "SECONDS_BETWEEN_MESSAGES", 0)
    with caplog.at_level(logging.INFO, "mrm"):
        done = mrm.audit(PD | {"model": {"train": "logistic"}, "training_rows": 3000}, only="discrimination")
    assert done.evidence.models[0].description.endswith("on a seeded draw of 3,000 of 24,000 rows")
    areas = {r.n: r.value for r in done.evidence.results if r.check == "discrimination.auc"}
    assert list(areas) == [24_000, 6000] and min(areas.values()) > 0.7
    assert "Training logistic on 3,000 rows" in caplog.text and "9,000 of 30,000 rows" in caplog.text


def test_a_partitioned_folder_with_decimals_and_plain_dates():
    loans = simulate_loans(9000)
    stored = loans.assign(
        granted=loans.granted.dt.date, true_pd=[decimal.Decimal(f"{pd:.6f}") for pd in loans.true_pd]
    )
    stored.to_parquet("folder", partition_cols=["region"])
    Path("folder/_SUCCESS").touch()
    done = mrm.audit(DATED | {"data": "folder", "segments": ["region"]}, only="calibration")
    found = {
        r.segment["region"]: r.details["mean_pd"]
        for r in done.evidence.results
        if r.check == "calibration.jeffreys" and r.sample == "development" and "region" in (r.segment or {})
    }
    early = loans[loans.granted < "2023"]
    assert found == pytest.approx(early.true_pd.round(6).groupby(early.region).mean().to_dict())


def test_text_is_read_as_it_is_in_memory(assert_agree):
    loans = simulate_loans(20_000)
    loans.loc[12_000:, "product"] = loans["product"].str.upper()
    loans.loc[19_000:, "customer_id"] += 2**60
    loans["customer_id"] = loans.customer_id.astype("Int64").mask(loans.index % 997 == 5)
    text = {"granted": loans.granted.dt.strftime("%d.%m.%Y"), "income": loans.income.map("{:,.2f}".format)}
    loans.assign(**text).rename(columns={"default": "Default "}).to_parquet("data.parquet")
    keys = {"borrower": "customer_id", "test_share": 0.2, "segments": ["product"]}
    assert_agree(*both(DATED | keys, only="data,discrimination,stability"))


def test_large_parquet_goes_in_batches_unasked(monkeypatch):
    loans = simulate_loans(100)
    loans.to_parquet("data.parquet")
    loans.to_csv("data.csv")

    def engine(**keys):
        return engine_choice.engine_for(new_job(PD | {"engine": "local"} | keys))

    assert engine() == "memory"
    monkeypatch.setattr(engine_choice, "MOST_ROWS_IN_MEMORY", 99)
    assert (engine(), engine(data="data.csv"), engine(engine="memory")) == ("batches", "memory", "memory")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"data": "data.csv"}, "Only Parquet can be read in batches"),
        ({"data": "cut.parquet"}, "cut.parquet: Cannot read this Parquet file"),
        ({"data": "empty.parquet"}, "no rows"),
        ({"data": "uneven"}, "b.parquet: This file lacks the column 'income'"),
        ({"target": "defualt"}, "Did you mean 'default'"),
        ({"event": "Charged Off"}, "does not occur"),
        ({"out_of_time_from": 2030}, "No row is dated from 2030"),
        ({"model": {"score": "odd"}}, r"outside \[0, 1\] in 1 row \(first: 9500\)"),
        ({"model": {"score": "flag"}}, "class labels"),
        ({"features": ["code"]}, "'code' reads differently in different parts of the table"),
        ({"segments": ["customer_id"]}, "segments"),
        ({"target": None, "default_flag": {"days_past_due": "age"}}, "cannot be done in batches"),
    ],
)
def test_bad_input_is_refused_in_one_message(run, write_yaml, keys, message):
    loans = simulate_loans(10_000)
    loans = loans.assign(
        odd=loans.true_pd.mask(loans.index == 9499, 1.5),
        flag=loans.default,
        code=["1"] * 9000 + ["one"] * 1000,
    )
    loans.to_parquet("data.parquet")
    loans[:5].to_csv("data.csv")
    loans[:0].to_parquet("empty.parquet")
    Path("cut.parquet").write_bytes(Path("data.parquet").read_bytes()[:999])
    Path("uneven").mkdir()
    loans[:5].to_parquet("uneven/a.parquet")
    loans[:5].drop(columns="income").to_parquet("uneven/b.parquet")
    ran = run("audit", write_yaml("plan.yaml", DATED | keys), "--out", "out", "--no-tracking")
    assert ran.code == 2 and re.search(message, ran.err) and not Path("out").exists()
