"""Every model family, as the first release saved it, still loads and predicts what it did then."""

import os
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import mrm

STORED = Path(__file__).with_name("stored") / "format-1" / "families"
PREDICTED = pd.read_csv(STORED / "predictions.csv", float_precision="round_trip")
PROJECTED = pd.read_csv(STORED / "book_predictions.csv", float_precision="round_trip")
LIFETIME_MODELS = [name.removesuffix(" lifetime") for name in PROJECTED if name.endswith(" lifetime")]
TARGETS = {"pd": "default", "lgd": "lgd", "ead": "ead"}


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    with zipfile.ZipFile(STORED / "models.zip") as archive:
        archive.extractall(folder)
    assert {path.name for path in folder.iterdir()} == {*PREDICTED, *LIFETIME_MODELS}
    return folder


def served(folder, rows):
    os.environ.setdefault("MLFLOW_DISABLE_TELEMETRY", "true")
    os.environ.setdefault("MLFLOW_MODEL_CATALOG_URI", "")
    import mlflow.pyfunc

    model = mlflow.pyfunc.load_model(str(folder), suppress_warnings=True)
    return np.asarray(model.predict(rows[model.metadata.get_input_schema().input_names()]))


def same(stored):
    """XGBoost works in single precision, so another processor may differ in the seventh digit."""
    return pytest.approx(np.asarray(stored), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("name", PREDICTED)
def test_plain_mlflow_gives_the_stored_predictions(models, name):
    found = served(models / name, pd.read_parquet(STORED / "loans.parquet"))
    assert (found[:, 1] if name.endswith("-pd") else found) == same(PREDICTED[name])


@pytest.mark.parametrize("name", PREDICTED)
def test_an_audit_sees_the_stored_predictions(models, name):
    kind, seen = name.rpartition("-")[2], []
    keep = mrm.own_check("own.predictions", title="Predictions")(
        lambda sample: seen.extend(sample.prediction)
    )
    plan = {"name": "stored", "kind": kind, "target": TARGETS[kind], "model": {"uri": str(models / name)}}
    mrm.audit(plan, data=STORED / "loans.parquet", checks=keep, only="own")
    assert np.array(seen) == same(PREDICTED[name])


@pytest.mark.parametrize("name", LIFETIME_MODELS)
def test_plain_mlflow_gives_the_stored_loss_rates(models, name):
    found = served(models / name, pd.read_parquet(STORED / "book.parquet"))
    assert found == same(PROJECTED[[f"{name} 12 months", f"{name} lifetime"]])


@pytest.mark.parametrize("name", LIFETIME_MODELS)
def test_an_audit_gives_the_stored_loss_rates(models, name):
    if name.endswith("lstm"):
        pytest.importorskip("torch")  # an audit works the macro path out again
    for file in ("mortgages.parquet", "economy.csv"):
        shutil.copy(STORED / file, file)
    plan = yaml.safe_load((STORED / "lifetime.yaml").read_text("utf-8")) | {
        "model": {"uri": str(models / name)}
    }
    done = mrm.audit(plan, only="lifetime")
    (found,) = [result for result in done.evidence.results if result.check == "lifetime.loss_rate"]
    balance = pd.read_parquet(STORED / "book.parquet").iloc[:, 0]
    stored = np.average(PROJECTED[[f"{name} 12 months", f"{name} lifetime"]], axis=0, weights=balance)
    # The LSTM is trained anew for its path, in single precision.
    close = pytest.approx(stored, rel=1e-3 if name.endswith("lstm") else 1e-6)
    assert [found.details["loss_rate_12"], found.value] == close
