"""The main job as a whole, from Python."""

import json
from pathlib import Path

import numpy as np
import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

import mrm
from mrm.data.simulated.loans import simulate_loans

PLAN = {"name": "loans", "kind": "pd", "target": "default"}
BY_TIME = PLAN | {"model": {"score": "true_pd"}, "date": "granted", "out_of_time_from": "2023-01-01"}


def results(done, check, **where):
    found = [result for result in done.evidence.results if result.check == check]
    return [result for result in found if all(getattr(result, key) == it for key, it in where.items())]


def test_a_notebook_audits_a_frame_and_an_estimator_and_leaves_no_file():
    loans = simulate_loans(3000, default_rate=0.2)
    inputs = loans[["utilisation", "late_payments"]]
    model = LogisticRegression().fit(inputs, loans.default)
    done = mrm.audit(PLAN, data=loans, model=model)
    (auc,) = results(done, "discrimination.auc", segment=None)
    assert (auc.sample, auc.value) == (
        "test",
        pytest.approx(roc_auc_score(loans.default, model.predict_proba(inputs)[:, 1])),
    )
    assert [(r.check, r.reason) for r in done.evidence.results if r.status == "error"] == []
    assert list(Path().iterdir()) == []


def test_out_of_time_is_also_measured_year_by_year():
    loans = simulate_loans(6000, default_rate=0.2)
    done = mrm.audit(BY_TIME, data=loans, only="discrimination")
    for year in (2023, 2024):
        (auc,) = results(done, "discrimination.auc", segment={"year": year})
        rows = loans[loans.granted.dt.year == year]
        assert (auc.n, auc.value) == (len(rows), pytest.approx(roc_auc_score(rows.default, rows.true_pd)))


def test_no_defaults_and_an_empty_column_are_not_computable_and_stop_nothing():
    loans = simulate_loans(3000).assign(nothing=np.nan)
    loans.loc[loans.granted >= "2023", "default"] = 0
    done = mrm.audit(BY_TIME | {"features": ["income", "nothing"]}, data=loans, out="audit", tracking=False)
    (auc,) = results(done, "discrimination.auc", sample="out_of_time", segment=None)
    assert (auc.status, "default" in auc.reason) == ("not_computable", True)
    assert [(r.check, r.reason) for r in done.evidence.results if r.status == "error"] == []
    assert results(done, "stability.psi", column="income", segment=None)[0].status == "measured"
    assert results(done, "stability.psi", column="nothing")[0].status == "not_computable"
    assert (done.verdict.verdict, Path("audit/report.pdf").is_file()) == ("rejected", True)
    json.loads(Path("audit/evidence.json").read_text(), parse_constant=pytest.fail)


def test_psi_has_bins_for_missing_and_unseen_values_and_ignores_one_outlier():
    loans = simulate_loans(4000)
    later = loans.assign(product=loans["product"].mask(loans.index < 400, "lease").mask(loans.index >= 3800))
    later.loc[0, "income"] = 1e15
    plan = PLAN | {"model": {"score": "true_pd"}, "features": ["income", "product"]}
    done = mrm.audit(plan, data={"development": loans, "test": later}, only="stability")
    (income,), (product,) = (results(done, "stability.psi", column=name) for name in ("income", "product"))
    assert income.value < 1e-4
    assert sorted(now for _, before, now, _ in product.details["bins"] if not before) == [200, 400]
    assert 0.25 < product.value < np.inf


def test_the_same_inputs_and_seed_give_the_same_results():
    plan = BY_TIME | {"model": {"train": "xgboost"}, "features": ["income", "utilisation", "product"]}
    first, second = (mrm.audit(plan, data=simulate_loans(3000, default_rate=0.2)) for _ in range(2))
    assert first.evidence.results == second.evidence.results


def test_the_public_names_exist():
    assert all(getattr(mrm, name) for name in mrm.__all__)
