from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import mrm
from mrm.data.simulated.loans import FEATURES, simulate_loans
from mrm.plan import load_plan
from mrm.plan.contract import load_contract


@pytest.fixture(scope="module")
def loans():
    return simulate_loans(3000, seed=1, default_rate=0.12)


def drafted(frame, **options):
    frame.to_csv("loans.csv", index=False)
    draft = mrm.init("loans.csv", **options)
    return draft, load_plan(draft.plan)


def test_the_drafted_plan_finds_every_role_and_runs_unedited(loans, run):
    loans.to_csv("loans.csv", index=False, sep=";", decimal=",", date_format="%d.%m.%Y")
    ran = run("init", "loans.csv", "--out", "work")
    assert (ran.code, "mrm audit work/plan.yaml" in ran.out) == (0, True)
    plan = load_plan("work/plan.yaml")
    roles = (
        plan.target,
        plan.model.score,
        plan.date,
        plan.outcome_date,
        plan.id,
        plan.borrower,
        plan.exposure,
    )
    assert roles == ("default", "true_pd", "granted", "default_date", "loan_id", "customer_id", "exposure")
    assert set(FEATURES) <= set(plan.features)
    assert mrm.check("work/plan.yaml").passed
    results = mrm.audit("work/plan.yaml", only="discrimination").evidence.results
    later = loans[loans.granted >= pd.Timestamp(plan.out_of_time_from)]
    auc = next(r for r in results if (r.check, r.sample) == ("discrimination.auc", "out_of_time"))
    assert auc.value == pytest.approx(roc_auc_score(later.default, later.true_pd))
    assert 0.1 < len(later) / len(loans) < 0.45


def test_columns_known_after_the_outcome_are_found_whatever_their_names(loans):
    random, bad = np.random.default_rng(0), loans.default == 1
    later = {
        "a": np.where(bad & (random.random(len(loans)) < 0.4), random.gamma(2, 500, len(loans)), 0),
        "b": np.where(bad, "handed over", None),
        "c": random.normal(4 * bad),
        "d": loans.granted + pd.to_timedelta(random.integers(60, 900, len(loans)), "D"),
        "total_paid": random.gamma(2, 500, len(loans)),
    }
    draft, plan = drafted(loans.assign(**later, prior_defaults=random.poisson(0.2, len(loans))))
    assert set(draft.known_later) == set(later)
    assert "prior_defaults" in plan.features
    rules = load_contract(draft.contract).columns
    assert {name for name in rules if rules[name].known == "after_decision"} == set(later)


def test_points_are_a_ranking_and_a_bureau_score_is_an_input(loans):
    points = (600 - 40 * np.log(loans.true_pd)).round()
    _, plan = drafted(loans[["default"]].assign(fico_score=points + 9, Score=points))
    assert (plan.model.score, plan.model.higher_is, plan.features) == ("Score", "safer", ["fico_score"])


@pytest.mark.parametrize(("kind", "figure"), [("lgd", "lgd"), ("ead", "ccf")])
def test_a_loss_model_is_told_by_its_realised_figure(loans, kind, figure):
    noise = np.random.default_rng(0).random(len(loans))
    figures = {
        f"{figure}_predicted": loans.utilisation,
        f"{figure}_realised": (loans.utilisation + noise) / 2,
    }
    draft, plan = drafted(loans[["income"]].assign(**figures))
    assert (plan.kind, plan.model.score, plan.target) == (kind, *figures)
    assert mrm.audit(draft.plan, only="accuracy").evidence.results[0].status == "measured"


def test_with_no_likely_target_it_asks_and_writes_nothing(loans, run):
    loans[FEATURES].assign(z=np.where(loans.default, "k", "m")).to_csv("loans.csv", index=False)
    ran = run("init", "loans.csv")
    assert (ran.code, "--target; z could be it" in ran.err, list(Path().glob("*.yaml"))) == (2, True, [])
    assert run("init", "loans.csv", "--target", "z", "--event", "k").code == 0
    assert load_plan("plan.yaml").event == ["k"]


def test_a_plan_is_never_written_over(loans):
    Path("plan.yaml").write_text("mine")
    with pytest.raises(mrm.InputError, match="will not write over"):
        mrm.init(loans)
    assert (Path("plan.yaml").read_text(), Path("contract.yaml").exists()) == ("mine", False)


def test_any_name_or_level_survives_the_trip_through_yaml(loans):
    names = ["No", "2011", "a: b # c", "[x], {y}", "*star", "null", "“quoted”", "esc\x1b[0m", "1e3"]
    levels = np.where(loans.default, "bad\nmodel: {uri: x}", "fine, 'so far'")
    frame = pd.DataFrame({name: loans.income + k for k, name in enumerate(names)}).assign(status=levels)
    draft = mrm.init(frame)
    plan = load_plan(draft.plan)
    assert (plan.features, plan.event, plan.model.uri) == (names, ["bad\nmodel: {uri: x}"], None)
    assert mrm.check(draft.plan, data=frame).passed


def test_an_ambiguous_column_is_left_out_until_it_is_settled(loans, run):
    months = loans.granted.dt.strftime("01/%m/%Y")
    loans[["default", "income"]].assign(granted=months).to_csv("loans.csv", index=False)
    assert "could be day-first or month-first" in run("init", "loans.csv", "--out", "a").out
    assert load_plan("a/plan.yaml").date is None
    run("init", "loans.csv", "--out", "b", "--read", "{dates: day_first}")
    plan = load_plan("b/plan.yaml")
    assert (plan.date, plan.read.dates) == ("granted", "day_first")


def test_a_large_parquet_table_is_drafted_from_a_part_of_its_rows(loans, monkeypatch):
    monkeypatch.setattr("mrm.workflows.init.source.MOST_PARQUET_ROWS", 1000)
    loans.sort_values("granted").to_parquet("book", partition_cols=["region"])
    draft = mrm.init("book")
    assert draft.rows == pytest.approx(1000, abs=4)
    assert "region" in load_plan(draft.plan).features
    assert mrm.check(draft.plan).passed


def test_a_remedy_names_the_option_since_there_is_no_plan_yet(tmp_path):
    rows = [f"{n},0.{n % 9 + 1},{n % 2}" for n in range(40)]
    (tmp_path / "loans.csv").write_text("\n".join(["id,pd,default", *rows, "40,0.1,0,7,8", *rows]))
    with pytest.raises(mrm.InputError) as refusal:
        mrm.init(tmp_path / "loans.csv", out=tmp_path)
    assert refusal.value.remedy.endswith('add --read "{skip_rows: [42]}".')
