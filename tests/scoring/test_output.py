"""Which part of a model's answer is audited, and for which row."""

import numpy as np
import pandas as pd
import pytest
import xgboost
from scipy.special import expit
from sklearn.linear_model import LogisticRegression

import mrm

ANSWERS = {
    "sorted": lambda p: p.sort_values(),
    "a list": lambda p: p.tolist(),
    "one column": lambda p: p.to_numpy()[:, None],
    "two columns": lambda p: np.column_stack([1 - p, p]),
    "a dict": lambda p: {"pd": p.to_numpy(), "label": (p > 0.5).to_numpy() * 1, "version": "3"},
    "a dict of a matrix": lambda p: {"probabilities": np.column_stack([1 - p, p]), "label": p > 0.5},
    "records": lambda p: [{"score": 600 - 100 * each, "pd": each} for each in p],
    "records by class": lambda p: [{0: 1 - each, 1: each} for each in p],
    "a sorted frame": lambda p: pd.DataFrame({"grade": "A", "bad": (p > 0.5) * 1.0, "risk": p}).sort_values(
        "risk"
    ),
    "named by class": lambda p: pd.DataFrame({"probability(1)": p, "probability(0)": 1 - p}),
    "only the other class": lambda p: pd.DataFrame({"prob_0": 1 - p}),
    "an index from 1": lambda p: p.set_axis(p.index + 1),
}


def pds(x):
    return expit(x.amount)


@pytest.mark.parametrize("answer", ANSWERS)
def test_one_probability_is_found_in_any_shape(audited, loans, answer):
    found = audited(loans, lambda x: ANSWERS[answer](pds(x)), features=["amount"])
    assert found.predictions == pytest.approx(pds(loans).to_numpy())


def test_an_answer_indexed_by_an_input(audited, loans):
    loans["loan"] = np.random.default_rng(0).permutation(len(loans))
    found = audited(loans, lambda x: pds(x.set_index("loan")).sort_index(), features=["loan", "amount"])
    assert found.predictions == pytest.approx(pds(loans).to_numpy())


def test_rows_that_the_model_drops_have_no_prediction(audited, loans):
    names = ["amount", "whole_with_gaps"]
    found = audited(loans, lambda x: pds(x.dropna()), features=names)
    assert found.predictions == pytest.approx(pds(loans[names].dropna()).to_numpy())
    with pytest.raises(mrm.InputError, match=r"predictions for .* rows"):
        audited(loans, lambda x: pds(x.dropna()).reset_index(drop=True), features=names)


def test_event_class_turns_a_single_column(audited, loans):
    found = audited(loans, lambda x: 1 - pds(x), features=["amount"], model={"event_class": 0})
    assert found.predictions == pytest.approx(pds(loans).to_numpy())
    assert "no default" in found.record.output


def test_two_probabilities_need_a_name(audited, loans):
    def both(x):
        return pd.DataFrame({"pd_12m": pds(x) / 2, "pd_lifetime": pds(x)})

    with pytest.raises(mrm.InputError, match="with 'output'"):
        audited(loans, both, features=["amount"])
    found = audited(loans, both, features=["amount"], model={"output": "pd_12m"})
    assert found.predictions == pytest.approx(pds(loans).to_numpy() / 2)


def test_points_are_a_ranking_once_the_plan_says_so(audited, loans):
    def points(x):
        return (600 - 50 * x.amount).round().astype(int)

    with pytest.raises(mrm.InputError, match="higher_is"):
        audited(loans, points, features=["amount"])
    found = audited(loans, points, features=["amount"], model={"higher_is": "safer"})
    assert found.predictions.tolist() == (-points(loans)).tolist()


def test_an_early_stopped_booster_says_which_trees_were_used(audited, loans):
    fitted, held = (
        xgboost.DMatrix(part[["amount", "share"]], part.default) for part in (loans[:400], loans[400:])
    )
    options = {"evals": [(held, "held")], "early_stopping_rounds": 5, "verbose_eval": False}
    booster = xgboost.train({"objective": "binary:logistic"}, fitted, 50, **options)
    best, grown = booster.best_iteration + 1, booster.num_boosted_rounds()
    found = audited(loans[400:], booster)
    assert found.predictions == pytest.approx(booster.predict(held))
    assert f"All {grown} rounds were used" in found.record.remarks[0]
    found = audited(loans[400:], booster, model={"trees": "best"})
    assert found.predictions == pytest.approx(booster.predict(held, iteration_range=(0, best)))
    assert f"first {best} of its {grown}" in found.record.remarks[0]


def test_a_classifier_beside_points_on_file_keeps_the_sign_of_its_chances(loans):
    model = LogisticRegression().fit(loans[["amount"]], loans.default)
    data = loans[["amount", "default"]].assign(points=600 - 50 * model.decision_function(loans[["amount"]]))
    plan = {"name": "points", "kind": "pd", "target": "default", "test_share": 0.3}
    plan |= {"model": {"score": "points", "higher_is": "safer"}}
    audit = mrm.audit(plan, data=data, model=model, only="stability")
    score = next(result for result in audit.evidence.results if not result.column)
    assert [label for label, *_ in score.details["bins"] if "-" in label] == []
