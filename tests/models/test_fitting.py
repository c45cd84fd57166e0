"""From a plan to a fitted model: raw columns, seeds, resampling, segments and bad options."""

import sys

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from mrm import InputError
from mrm.data.simulated.loans import FEATURES, simulate_loans
from mrm.models.base import Rows, estimates
from mrm.models.families import FAMILIES

QUICK = {
    "automl": {"trials": 3, "learners": ["linear", "lightgbm"]},
    "random_forest": {"n_estimators": 10},
    "xgboost": {"n_estimators": 20},
    **{name: {"epochs": 2} for name, family in FAMILIES.items() if family.needs_torch},
}
RANDOM = {"mlp", "bayesian_nn", *QUICK} - {"automl"}


def loans(rows, seed=0):
    frame = simulate_loans(rows, seed, default_rate=0.1)
    return frame[FEATURES].assign(y=frame["default"]), frame["true_pd"]


@pytest.mark.parametrize(
    ("family", "kind"),
    [(name, kind) for name in FAMILIES for kind in ("pd", "lgd") if FAMILIES[name].learner(kind)],
)
def test_every_family_takes_raw_columns_and_follows_its_seed(fitted, family, kind):
    if FAMILIES[family].needs_torch:
        pytest.importorskip("torch")
    if family == "scorecard":
        pytest.importorskip("optbinning")
    frame, risk = loans(900)
    frame = frame.assign(y=risk if kind == "lgd" else frame["y"], empty=np.nan, same="a")
    new = frame.drop(columns="y").head(50).assign(product="lease", income=np.nan, housing=None)

    def predictions(seed):
        return estimates(fitted(frame, family, kind, {"seed": seed}, **QUICK.get(family, {})), new)

    first = predictions(1)
    assert np.isfinite(first).all()
    assert np.ptp(first) > 0
    assert predictions(1).tolist() == first.tolist()
    if family in RANDOM:
        assert predictions(2).tolist() != first.tolist()


def test_winsorising_and_gaps_are_learnt_from_the_training_rows(fitted):
    x = np.arange(1001.0)
    model = fitted(pd.DataFrame({"x": x, "y": x.clip(100, 900) / 1000}), "linear", "lgd", winsorise=0.1)
    new = pd.DataFrame({"x": [-1e9, 300, 1e9, 1e9, np.nan]})
    assert model.predict(new) == pytest.approx([0.1, 0.3, 0.9, 0.9, 0.5])


@pytest.mark.parametrize("method", ["smote", "undersample"])
@pytest.mark.parametrize("family", ["logistic", "xgboost"])
def test_resampled_pds_return_to_the_true_rate(fitted, family, method):
    (frame, _), (new, risk) = loans(8000), loans(8000, seed=1)
    model = fitted(frame, family, resample=method, **QUICK.get(family, {}))
    found, resampled = estimates(model, new[FEATURES]), model[-1]
    assert resampled.resampled_rate_ == pytest.approx(0.5)
    assert estimates(resampled.estimator_, model[0].transform(new)).mean() > 0.3
    assert found.mean() == pytest.approx(risk.mean(), rel=0.1)
    assert roc_auc_score(new["y"], found) > roc_auc_score(new["y"], risk) - 0.06
    if family == "logistic":  # the true model, for which King and Zeng (2001) give the shift
        assert resampled.shift_ == pytest.approx(
            np.log(frame["y"].mean() / (1 - frame["y"].mean())), abs=0.12
        )


def test_weights_undo_a_balanced_sample(fitted):
    (frame, _), (new, risk) = loans(20_000), loans(20_000, seed=1)
    thinned = frame[(frame["y"] == 1) | (frame.index % 9 == 0)]
    thinned = thinned.assign(w=np.where(thinned["y"], 1, 9))
    for family in ("logistic", "gam", "mlp", "bayesian_nn", "tree", "xgboost"):
        model = fitted(thinned, family, keys={"weight": "w"})
        # Unweighted, the mean is five times too high. Trees seek out leaves that thinning left too empty.
        slack = 0.15 if family in ("tree", "xgboost") else 0.06
        assert estimates(model, new[FEATURES]).mean() == pytest.approx(risk.mean(), rel=slack), family


def test_rows_held_back_share_no_borrower_with_the_rest():
    borrower = np.random.default_rng(0).integers(0, 200, 1000)
    rows = Rows(np.zeros((1000, 1)), (borrower % 10 == 0) * 1.0, np.ones(1000), borrower)
    kept, held = rows.split(0.25, np.random.RandomState(0))
    assert not set(kept.groups) & set(held.groups)
    assert (len(held), held.mean) == pytest.approx((250, rows.mean), rel=0.25)


def test_small_and_new_segments_fall_to_the_pooled_model(fitted):
    bank, x = np.repeat(["a", "b", "tiny"], [300, 300, 20]), np.random.default_rng(0).random(620)
    frame = pd.DataFrame({"x": x, "bank": bank, "y": np.where(bank == "a", x, 1 - x)})
    model = fitted(frame, "linear", "lgd", spec={"per_segment": "bank"})
    new = pd.DataFrame({"x": 0.9, "bank": ["a", "b", "tiny", "new", None]})
    assert model.predict(new) == pytest.approx([0.9, 0.1, *model.pooled_.predict(new[2:])])


@pytest.mark.parametrize(
    ("family", "params", "words"),
    [
        ("logistc", {}, "logistic"),
        ("two_stage", {}, "no model of kind 'pd'"),
        ("mlp", {"hiden": 2}, "hidden"),
        ("mlp", {"hidden": 0}, "'hidden' must be a whole number of at least 1"),
        ("mlp", {"activation": "relu"}, "'logistic' or 'tanh'"),
        ("automl", {"ensemble_size": 6}, "from 1 to 5"),
        ("automl", {"learners": ["svm"]}, "'learners' must be"),
        ("logistic", {"resample_ratio": 0.5}, "needs 'resample'"),
        ("logistic", {"resample": "oversample"}, "'smote' or 'undersample'"),
        ("logistic", {"winsorise": 5}, "from 0 to 0.25"),
        ("tree", {"max_depth": "deep"}, "max_depth"),
    ],
)
def test_a_bad_option_is_named(fitted, family, params, words):
    with pytest.raises(InputError, match=words):
        fitted(loans(200)[0], family, **params)


def test_rows_that_cannot_be_learnt_from_are_refused(fitted):
    frame = loans(200)[0]
    with pytest.raises(InputError, match="both defaults and non-defaults"):
        fitted(frame.assign(y=0), "logistic")
    with pytest.raises(InputError, match="too few to train on"):
        fitted(frame.head(5), "linear", "lgd")
    with pytest.raises(InputError, match="empty or negative in 200 development rows"):
        fitted(frame.assign(w=-1), "logistic", keys={"weight": "w"})


def test_without_pytorch_the_install_command_is_given(fitted, monkeypatch):
    frame = loans(200)[0]
    monkeypatch.setitem(sys.modules, "torch", None)
    with pytest.raises(InputError, match=r"pip install 'mrm-audit\[deep\]'"):
        fitted(frame, "cnn")
