"""Models logged with plain MLflow. The expected figures come from each model's own library."""

from pathlib import Path

import lightgbm
import mlflow
import numpy as np
import pandas as pd
import pytest
import xgboost
from sklearn.compose import make_column_transformer
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import brier_score_loss
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, OneHotEncoder, StandardScaler
from sklearn.svm import LinearSVC

import mrm
from mrm.data.simulated.loans import simulate_loans

LOANS = simulate_loans(1500, seed=2, default_rate=0.2).rename(columns={"product": "loan type"})
LOANS = LOANS.assign(status=np.where(LOANS.default, "bad", "good"), repaid=1 - LOANS.default)
NUMBERS = ["utilisation", "late_payments", "debt_to_income"]
INPUTS = LOANS[[*NUMBERS, "loan type"]]
CATEGORIES = INPUTS.astype({"loan type": "category"})
PLAIN = {"pip_requirements": []}  # inferring them takes seconds

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # MLflow's advice to the authors of models


@pytest.fixture(autouse=True)
def their_store(store, monkeypatch):
    monkeypatch.setenv("MLFLOW_TRACKING_URI", store)


@pytest.fixture
def log():
    """Logs and registers a model as its author would, and gives its URI."""

    def log(flavour, *model, **options):
        experiment = mlflow.create_experiment("theirs", Path("artifacts").resolve().as_uri())
        with mlflow.start_run(experiment_id=experiment):
            flavour.log_model(*model, name="model", registered_model_name="theirs", **PLAIN, **options)
        return "models:/theirs/1"

    return log


def audited(uri, trust=True, **keys):
    # The file has the columns in another order, and levels in another case, than the model was fitted on.
    LOANS.assign(**{"loan type": LOANS["loan type"].str.upper()}).iloc[:, ::-1].to_csv(
        "loans.csv", index=False
    )
    plan = {"name": "n", "kind": "pd", "data": "loans.csv", "target": "status", "event": "bad"}
    return mrm.audit(plan | {"model": {"uri": uri}} | keys, only="calibration", trust_model=trust).evidence


def assert_pds(evidence, expected):
    (brier,) = [result.value for result in evidence.results if result.check == "calibration.brier"]
    assert brier == pytest.approx(brier_score_loss(LOANS.default, expected), rel=1e-6)


def pipeline(*steps):
    encode = make_column_transformer(
        (OneHotEncoder(handle_unknown="ignore"), ["loan type"]), (StandardScaler(), NUMBERS)
    )
    return make_pipeline(encode, *steps)


def test_a_skops_pipeline_needs_no_flag_and_its_first_class_may_be_the_event(log):
    model = pipeline(LogisticRegression()).fit(INPUTS, LOANS.status)
    evidence = audited(log(mlflow.sklearn, model, serialization_format="skops"), trust=False)
    assert_pds(evidence, model.predict_proba(INPUTS)[:, 0])
    assert (evidence.champion.version, len(evidence.champion.sha256)) == ("1", 64)


def test_an_xgboost_classifier_with_categories(log):
    model = xgboost.XGBClassifier(n_estimators=10, enable_categorical=True).fit(CATEGORIES, LOANS.default)
    uri = log(mlflow.xgboost, model)
    with pytest.raises(mrm.InputError, match="--trust-model"):
        audited(uri, trust=False)
    assert_pds(audited(uri), model.predict_proba(CATEGORIES)[:, 1])


def test_a_lightgbm_classifier_with_categories(log):
    model = lightgbm.LGBMClassifier(n_estimators=10, verbose=-1).fit(CATEGORIES, LOANS.status)
    evidence = audited(log(mlflow.lightgbm, model), features=list(INPUTS)[::-1])
    assert_pds(evidence, model.predict_proba(CATEGORIES)[:, 0])


def test_a_native_xgboost_booster_of_the_chance_of_repaying(log):
    matrix = xgboost.DMatrix(LOANS[NUMBERS], LOANS.repaid)
    booster = xgboost.train({"objective": "binary:logistic"}, matrix, 10)
    assert_pds(audited(log(mlflow.xgboost, booster), target="repaid", event=0), 1 - booster.predict(matrix))


def test_a_native_lightgbm_booster_gets_its_inputs_in_its_own_order(log):
    booster = lightgbm.train(
        {"objective": "binary", "verbose": -1}, lightgbm.Dataset(CATEGORIES, LOANS.default), 10
    )
    assert_pds(
        audited(log(mlflow.lightgbm, booster), features=list(INPUTS)[::-1]), booster.predict(CATEGORIES)
    )


def pyfunc(answer):
    class Model(mlflow.pyfunc.PythonModel):
        def predict(self, context, model_input, params=None):
            return answer(model_input.utilisation / 2)

    return {"python_model": Model(), "signature": mlflow.models.infer_signature(INPUTS)}


@pytest.mark.parametrize("answer", [lambda pds: pds, lambda pds: pd.DataFrame({"bad": pds, "good": 1 - pds})])
def test_a_pyfunc(log, answer):
    assert_pds(audited(log(mlflow.pyfunc, **pyfunc(answer))), LOANS.utilisation / 2)


@pytest.mark.parametrize(
    "answer",
    [lambda pds: pds > 0.3, lambda pds: (pds > 0.3) * 1.0, lambda pds: np.where(pds > 0.3, "bad", "good")],
)
def test_class_labels_are_refused(answer):
    mlflow.pyfunc.save_model("model", **pyfunc(answer), **PLAIN)
    with pytest.raises(mrm.InputError, match="class labels"):
        audited("model")


def test_a_classifier_with_no_probabilities_is_refused():
    mlflow.sklearn.save_model(pipeline(LinearSVC()).fit(INPUTS, LOANS.default), "model", **PLAIN)
    with pytest.raises(mrm.InputError, match="class labels"):
        audited("model")


class LeavesAMark:
    """Unpickling it makes a file, which shows that the model's code has run."""

    def __reduce__(self):
        return Path.touch, (Path("mark").resolve(),)


def test_a_pickle_runs_only_with_trust():
    model = pipeline(LogisticRegression()).fit(INPUTS, LOANS.default)
    model.note = LeavesAMark()
    mlflow.sklearn.save_model(model, "model", serialization_format="cloudpickle", **PLAIN)
    with pytest.raises(mrm.InputError, match=r"could run code from its files.*--trust-model"):
        audited("model", trust=False)
    assert not Path("mark").exists()
    assert_pds(audited("model"), model.predict_proba(INPUTS)[:, 1])
    assert Path("mark").exists()


def test_a_skops_file_cannot_vouch_for_its_own_types():
    model = pipeline(FunctionTransformer(np.nan_to_num), LogisticRegression()).fit(INPUTS, LOANS.default)
    vouched = ["numpy.nan_to_num", "numpy.dtype"]
    mlflow.sklearn.save_model(
        model, "model", serialization_format="skops", skops_trusted_types=vouched, **PLAIN
    )
    with pytest.raises(mrm.InputError, match=r"does not know \(numpy.nan_to_num\)"):
        audited("model", trust=False)
    assert_pds(audited("model"), model.predict_proba(INPUTS)[:, 1])


def test_a_skops_flavour_that_names_no_file_does_not_open_the_pyfunc():
    model = LogisticRegression().fit(LOANS[NUMBERS], LOANS.default)
    model.note = LeavesAMark()
    mlflow.sklearn.save_model(model, "model", serialization_format="cloudpickle", **PLAIN)
    described = Path("model/MLmodel").read_text().replace("format: cloudpickle", "format: skops")
    for file in ("model.pkl", "."):
        Path("model/MLmodel").write_text(
            described.replace("pickled_model: model.pkl", f"pickled_model: {file}")
        )
        with pytest.raises(mrm.InputError, match="--trust-model"):
            audited("model", trust=False)
    assert not Path("mark").exists()


def test_a_damaged_model_is_bad_input():
    mlflow.sklearn.save_model(LogisticRegression().fit(LOANS[NUMBERS], LOANS.default), "model", **PLAIN)
    next(Path("model").glob("model.*")).write_bytes(b"cut short")
    with pytest.raises(mrm.InputError, match="The model cannot be loaded"):
        audited("model")
