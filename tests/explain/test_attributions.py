"""Attributions against closed forms, brute force, and shap and lime called the plain way."""

from dataclasses import replace
from itertools import combinations
from math import factorial

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit, logit
from sklearn.compose import make_column_transformer
from sklearn.ensemble import HistGradientBoostingClassifier, RandomForestClassifier
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LogisticRegression, PoissonRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, PolynomialFeatures

from mrm.errors import NotComputable
from mrm.evidence import ModelRecord
from mrm.explain import surrogate
from mrm.explain.attribution import driver_count, leading, overlap, random_like
from mrm.explain.inputs import Scorer, encode
from mrm.explain.profile import Profile
from mrm.explain.shapley import Shap
from mrm.scoring.audited import AuditedModel
from mrm.scoring.door import door_to_trained
from mrm.scoring.output import Output

NUMBERS = ["a", "b", "c"]


@pytest.fixture(scope="module")
def loans():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.standard_normal((1500, 3)), columns=NUMBERS)
    frame["kind"] = random.choice(["car", "card", "home", "other"], len(frame))
    risk = frame.a - 0.5 * frame.b + frame.kind.map({"car": 0, "card": 1.5, "home": -1, "other": 1}) - 2
    frame["gappy"] = frame.b.where(random.random(len(frame)) > 0.2)
    return frame, (random.random(len(frame)) < expit(risk)).astype(int)


def scorer_of(estimator, frame, events=(1,), is_pd=True):
    inputs, values = encode(frame)
    names = list(frame)
    record = ModelRecord(name="champion", origin="in_memory", description="", features=names)
    predict = door_to_trained(estimator, names)
    if is_pd and hasattr(estimator, "classes_"):
        predict = replace(predict, output=Output((list(estimator.classes_).index(events[0]),), events))
    return Scorer(AuditedModel(record, None, predict, estimator), inputs), values


def explained(estimator, frame, choice="auto", unit="PD", **options):
    scorer, values = scorer_of(estimator, frame, **options)
    made = Shap(scorer, values[:100], unit, choice, seed=0).explain(values[-5:])
    return made, scorer, values[-5:], values[: made.reference_rows]


def by_definition(output, rows, background):
    """Shapley's formula, over every coalition."""
    count = rows.shape[1]
    worth = {}
    for size in range(count + 1):
        for kept in combinations(range(count), size):
            mixed = np.where(np.isin(range(count), kept), rows[:, None], background)
            worth[frozenset(kept)] = output(mixed).mean(axis=1)
    values = np.zeros(rows.shape)
    for kept, without in worth.items():
        for k in set(range(count)) - kept:
            weight = factorial(len(kept)) * factorial(count - len(kept) - 1) / factorial(count)
            values[:, k] += weight * (worth[kept | {k}] - without)
    return values


def test_every_dtype_and_gap_comes_back_as_it_was():
    frame = pd.DataFrame(
        {
            "int": np.array([3, 1, 2], dtype="int32"),
            "nullable": pd.array([1, None, 3], dtype="Int64"),
            "float": np.array([0.1, np.nan, np.inf], dtype="float32"),
            "text": pd.array(["b", None, "a"], dtype="str"),
            "object": pd.Series(["b", None, "a"], dtype=object),
            "category": pd.Categorical(["x", None, "z"], categories=["z", "y", "x"]),
            "flag": [True, False, True],
            "date": pd.to_datetime(["2020-03-01", None, "2019-01-01"]),
            "empty": pd.Series([None] * 3, dtype=object),
        }
    )
    scorer, values = scorer_of(len, frame)
    pd.testing.assert_frame_equal(scorer.frame(values[::-1]), frame[::-1].reset_index(drop=True))


@pytest.mark.parametrize("event", [1, 0])
def test_a_linear_pipeline_gives_a_text_column_one_value(loans, event):
    frame, default = loans[0][["a", "gappy", "kind"]], loans[1]
    prepare = make_column_transformer(
        (OneHotEncoder(), ["kind"]), remainder=SimpleImputer(add_indicator=True)
    )
    model = make_pipeline(prepare, LogisticRegression()).fit(frame, default)
    made, scorer, rows, background = explained(model, frame, events=[event])
    assert (made.explainer, made.scale) == ("Linear SHAP", "log-odds")
    assert made.values == pytest.approx(by_definition(lambda x: logit(scorer(x)), rows, background))


def test_a_log_link_is_recognised(loans):
    frame = loans[0][NUMBERS]
    model = PoissonRegressor().fit(frame, np.exp(frame.a))
    made, _, rows, background = explained(model, frame, unit="estimate", is_pd=False)
    assert made.scale == "log of the estimate"
    assert made.values == pytest.approx((rows - background.mean(axis=0)) * model.coef_)


def boosted(package):
    if package == "xgboost":
        from xgboost import XGBClassifier

        return XGBClassifier(n_estimators=15, max_depth=2, enable_categorical=True, max_cat_to_onehot=1)
    if package == "lightgbm":
        from lightgbm import LGBMClassifier

        return LGBMClassifier(n_estimators=15, max_depth=2, verbose=-1)
    return HistGradientBoostingClassifier(max_iter=15, max_depth=2)


@pytest.mark.parametrize("package", ["xgboost", "lightgbm", "scikit-learn"])
def test_boosted_trees_with_gaps(loans, package):
    frame = loans[0][["a", "gappy", "c"]]
    made, scorer, rows, background = explained(boosted(package).fit(frame, loans[1]), frame)
    assert (made.explainer, made.scale) == ("Tree SHAP", "log-odds")
    assert made.values == pytest.approx(by_definition(lambda x: logit(scorer(x)), rows, background), abs=1e-4)


def test_a_forest_is_explained_in_pd(loans):
    frame = loans[0][NUMBERS]
    model = RandomForestClassifier(5, max_depth=4, random_state=0).fit(frame, loans[1])
    made, scorer, rows, background = explained(model, frame)
    assert (made.explainer, made.scale) == ("Tree SHAP", "PD")
    assert made.values == pytest.approx(by_definition(scorer, rows, background), abs=1e-6)


@pytest.mark.parametrize("package", ["xgboost", "lightgbm", "scikit-learn"])
def test_native_categorical_trees_fall_back_and_are_right(loans, package):
    frame = loans[0][["a", "gappy", "kind"]].astype({"kind": "category"})
    made, scorer, rows, background = explained(boosted(package).fit(frame, loans[1]), frame)
    assert made.explainer == "Permutation SHAP" and made.refused == ("tree", "categories")
    # Trees of depth two hold interactions of two inputs at most, for which the explainer is exact.
    assert made.values == pytest.approx(by_definition(lambda x: logit(scorer(x)), rows, background), abs=1e-4)


def test_tree_values_that_do_not_sum_are_refused(loans):
    frame = loans[0][["a", "b"]].assign(kind=pd.factorize(loans[0].kind)[0])
    model = HistGradientBoostingClassifier(max_iter=15, max_depth=2, categorical_features=["kind"])
    made, scorer, rows, background = explained(model.fit(frame, loans[1]), frame)
    assert made.explainer == "Permutation SHAP" and made.refused[1] == "not_additive"
    assert made.values == pytest.approx(by_definition(lambda x: logit(scorer(x)), rows, background))


def test_a_pipeline_that_mixes_inputs_is_not_taken_for_additive(loans):
    frame = loans[0][NUMBERS]
    model = make_pipeline(PolynomialFeatures(2), LogisticRegression()).fit(frame, loans[1])
    made, scorer, rows, background = explained(model, frame)
    assert made.refused[1] == "combined_inputs"
    assert made.values == pytest.approx(by_definition(lambda x: logit(scorer(x)), rows, background))


def test_kernel_shap_keeps_more_than_ten_inputs_and_the_callers_generator():
    weights = np.linspace(0.1, 0.5, 14)
    frame = pd.DataFrame(np.random.default_rng(1).standard_normal((200, 14))).add_prefix("x")
    state = np.random.get_state()[1].copy()  # noqa: NPY002
    made, _, rows, background = explained(lambda x: expit(x @ weights), frame, choice="kernel")
    assert made.explainer == "Kernel SHAP"
    assert made.values == pytest.approx((rows - background.mean(axis=0)) * weights, abs=1e-6)
    assert np.array_equal(state, np.random.get_state()[1])  # noqa: NPY002


def test_a_model_that_draws_at_random_gets_no_values(loans):
    random = np.random.default_rng(0)
    with pytest.raises(NotComputable, match="do not sum"):
        explained(lambda x: expit(x.a + random.standard_normal(len(x))), loans[0][NUMBERS])


def test_lime_agrees_with_the_package_called_row_by_row(loans):
    from lime.lime_tabular import LimeTabularExplainer

    def model(x):
        return expit(np.asarray(x) @ [1.0, -0.5, 0.0] - 1)

    scorer, values = scorer_of(model, loans[0][NUMBERS])
    made = surrogate.lime_attribution(scorer, Profile(scorer.inputs, values), values, values[:4], "PD", 0)
    plain = LimeTabularExplainer(values, mode="regression", random_state=0, feature_selection="none")
    for row, own, fit in zip(values, made.values, made.held_out_fit, strict=False):
        theirs = plain.explain_instance(row, model)
        # lime fills a bin from a truncated normal, which lies a little further out than the real values.
        assert own == pytest.approx([weight for _, weight in sorted(theirs.local_exp[1])], abs=0.04)
        assert fit == pytest.approx(theirs.score, abs=0.07)


def test_the_light_ridge_is_scikit_learns():
    from sklearn.linear_model import Ridge

    random = np.random.default_rng(0)
    x, y, weight = random.random((50, 3)), random.random(50), random.random(50)
    own, theirs = (kind().fit(x, y, sample_weight=weight) for kind in (surrogate.Ridge, Ridge))
    assert own.coef_ == pytest.approx(theirs.coef_)
    assert own.score(x, y, weight) == pytest.approx(theirs.score(x, y, weight))


def test_the_background_is_nearer_the_sample_than_a_blind_draw():
    inputs, values = encode(pd.DataFrame(np.random.default_rng(0).standard_normal((1000, 20))))
    chosen = Profile(inputs, values).representatives(values, 16)
    assert np.sqrt(np.mean(chosen.mean(axis=0) ** 2)) < 0.6 / np.sqrt(16)
    assert chosen.std() == pytest.approx(1, abs=0.15)


def test_an_input_that_lowers_the_estimate_is_no_driver():
    assert leading(np.array([[3.0, -9.0, 0.001, 1.0]]), 3).tolist() == [[True, False, False, True]]
    assert [driver_count(5, inputs) for inputs in (1, 2, 3, 4, 5, 6, 50)] == [1, 1, 2, 2, 3, 5, 5]


def test_overlap_by_chance_and_between_correlated_inputs():
    five = (np.arange(20) < 5)[None]
    drawn = random_like(five, np.arange(20), 4000, np.random.default_rng(0))
    assert overlap(drawn, five[:, None]).mean() == pytest.approx(5 / 20, abs=0.01)
    first, second = np.array([[1, 0, 1, 0]], dtype=bool), np.array([[0, 1, 1, 0]], dtype=bool)
    assert (overlap(first, second), overlap(first, second, np.array([1, 1, 2, 3]))) == (0.5, 1.0)
