"""Coefficients, standard errors and signs, against each library's own summary."""

import numpy as np
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from sklearn.calibration import CalibratedClassifierCV
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, OneHotEncoder, StandardScaler

import mrm
from tests.scoring import zoo

SIGNS = {"amount": "increasing", "count": "decreasing"}  # the truth is that both raise risk
WRONG = [("wrong_sign", "medium", "count")]


def table_of(found):
    (table,) = found.results("model.structure")[0].details["tables"]
    return {row[0]: row[1:] for row in table["rows"]}


def test_a_formula_shows_its_summary(audited, loans):
    model = smf.logit("default ~ amount + count + C(code) + np.log(share)", loans).fit(disp=0)
    found = audited(loans, model, ["model"], signs=SIGNS | {"share": "increasing"})
    rows = table_of(found)
    for ours, theirs in {"Intercept": "Intercept", "amount": "amount", "code = 02": "C(code)[T.02]"}.items():
        assert rows[ours] == pytest.approx([model.params[theirs], model.bse[theirs], model.pvalues[theirs]])
    assert found.raised("wrong_sign") == WRONG
    assert {result.column for result in found.results("model.signs")} == {None, "amount", "count", "share"}


def test_a_square_leaves_its_input_without_a_sign(audited, loans):
    model = smf.logit("default ~ amount + count + I(count ** 2)", loans).fit(disp=0)
    assert audited(loans, model, ["model"], signs=SIGNS).raised("wrong_sign") == []


@pytest.mark.parametrize("words", [("bad", "good"), ("written off", "repaid")])
def test_an_outcome_in_words_keeps_its_direction(audited, loans, words):
    loans["status"] = np.where(loans.default, *words)
    model = smf.glm("status ~ amount + count", loans, family=sm.families.Binomial()).fit()
    found = audited(loans, model, ["model"], target="status", event=words[0], signs=SIGNS)
    assert found.predictions == pytest.approx(
        smf.logit("default ~ amount + count", loans).fit(disp=0).predict()
    )
    assert found.raised("wrong_sign") == WRONG


def test_an_array_gets_the_plans_names(audited, loans):
    model = sm.Probit(loans.default.to_numpy(), sm.add_constant(loans[["count", "amount"]].to_numpy())).fit(
        disp=0
    )
    found = audited(loans, model, ["model"], features=["count", "amount"], signs=SIGNS)
    assert found.predictions == pytest.approx(model.predict())
    assert table_of(found)["amount"][:2] == pytest.approx([model.params[2], model.bse[2]])
    assert found.raised("wrong_sign") == WRONG


def test_signs_are_read_behind_one_calibration(audited, loans):
    model = CalibratedClassifierCV(make_pipeline(StandardScaler(), LogisticRegression()), ensemble=False)
    found = audited(loans, model.fit(loans[list(SIGNS)], loans.default), ["model"], signs=SIGNS)
    assert found.raised("wrong_sign") == [("wrong_sign", "low", "count")]


def test_a_regression_of_losses(audited, loans):
    loans["loss"] = 0.4 + 0.1 * loans.amount.clip(-3, 3) + 0.01 * loans.single
    model = smf.ols("loss ~ amount", loans).fit()
    found = audited(loans, model, ["model"], kind="lgd", target="loss")
    assert found.predictions == pytest.approx(model.predict())
    assert table_of(found)["amount"][1] == pytest.approx(model.bse["amount"])


def test_an_offset_is_refused_since_predict_would_drop_it(audited, loans):
    model = smf.glm("default ~ amount", loans, offset=loans.share, family=sm.families.Binomial()).fit()
    with pytest.raises(mrm.InputError, match="fitted with an offset"):
        audited(loans, model)


def test_signs_pass_through_scalers_but_not_through_an_authors_own_step(audited, loans):
    steps = make_column_transformer(
        (OneHotEncoder(), ["code"]),
        (StandardScaler(), ["count"]),
        (FunctionTransformer(np.negative, feature_names_out="one-to-one"), ["amount"]),
    )
    repaid = 1 - loans.default
    model = make_pipeline(steps, LogisticRegression()).fit(loans[["amount", "code", "count"]], repaid)
    found = audited(loans, model, ["model"], signs=SIGNS, model={"event_class": 0})
    assert found.raised("wrong_sign") == [("wrong_sign", "low", "count")]
    assert [result.column for result in found.results("model.signs")] == [None, "count"]


@pytest.mark.parametrize(
    "kind", ["xgboost_booster", "lightgbm_booster", "histogram_boosting", "catboost_classifier"]
)
def test_trees_show_the_input_that_they_split_on(audited, loans, kind):
    if library := zoo.lacks(kind):
        pytest.skip(f"{library} is not installed; run `make extras`")
    fitted = zoo.KINDS[kind](loans[["share", "amount"]], (loans.amount > 0.5) * 1)
    found = audited(loans, fitted.model, ["model", "explanation"])
    assert found.results("model.structure")[0].details["gain_shares"]["amount"] > 0.9
    assert found.results("explanation.additivity")[0].status == "measured"


def test_a_linear_onnx_graph_shows_its_coefficients(audited, loans):
    to_onnx = pytest.importorskip("skl2onnx").to_onnx
    rows = loans[["count", "amount"]].to_numpy(dtype="float32")
    model = LogisticRegression().fit(rows, loans.default)
    found = audited(loans, to_onnx(model, rows), ["model"], features=["count", "amount"], signs=SIGNS)
    assert table_of(found)["amount"] == pytest.approx([model.coef_[0, 1]], rel=1e-6)
    assert found.raised("wrong_sign") == [("wrong_sign", "low", "count")]
