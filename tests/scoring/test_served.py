"""A trained model, loaded by plain MLflow and given its file as pandas reads it, matches the audit."""

import numpy as np
import pandas as pd
import pytest

import mrm
from mrm.tracking.store import open_store
from tests.scoring import crossing, zoo

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # MLflow's advice on whole numbers
CONTRACT = {
    "columns": {
        "days": {"special_codes": [365243, "XNA"]},
        "code": {"type": "text"},
        "product": {"special_codes": ["unknown"]},
    }
}
READERS = {
    "parquet": [pd.read_parquet],
    "csv": [pd.read_csv, lambda path: pd.read_csv(path, parse_dates=["day"], dtype={"code": str})],
    "office csv": [
        lambda path: pd.read_csv(path, sep=";"),
        lambda path: pd.read_csv(path, sep=";", decimal=","),
    ],
    "xlsx": [pd.read_excel],
}


def untidy():
    loans, random = zoo.loans(900), np.random.default_rng(1)
    days = np.where(loans.default & loans.flag, 365243, random.integers(0, 4000, len(loans)))
    return loans.assign(
        days=days,
        income=np.where(loans.index % 9, random.integers(10, 90, len(loans)), -999),
        product=np.where(
            loans.default,
            random.choice(["Card", "CARD ", "card", "car"], len(loans)),
            random.choice(["Card", "car", "unknown", "n/a"], len(loans)),
        ),
        region=random.choice(["EU", "NA", "APAC", None], len(loans)),
    )


def trained(data, spec, write_yaml, features, **read):
    seen = []

    @mrm.own_check("own.predictions", title="Predictions")
    def keep(sample):
        seen.append(sample.prediction)
        return 0.0

    plan = {"name": "served", "kind": "pd", "target": "default", "features": features, "test_share": 0}
    plan |= {
        "model": spec,
        "contract": str(write_yaml("contract.yaml", CONTRACT)),
        "read": {"missing": {"income": -999}, **read},
    }
    audit = mrm.audit(plan, data=data, only="own", checks=[keep], tracking=True)
    first = seen[-1]
    with open_store():
        import mlflow

        model = mlflow.pyfunc.load_model(audit.evidence.champion.uri)
    mrm.audit(plan | {"model": {"uri": audit.evidence.champion.uri}}, data=data, only="own", checks=[keep])
    assert seen[-1] == pytest.approx(first, rel=1e-9), (
        "The registered model is audited as the trained one was."
    )
    return model, seen[-1]


@pytest.mark.parametrize("form", READERS)
def test_every_cleaning_step_is_inside_the_model(store, write_yaml, form):
    loans, path = untidy(), f"loans.{form.split()[-1]}"
    crossing.FORMATS[form](loans, path)
    model, audited = trained(path, {"train": "logistic"}, write_yaml, list(loans.columns.drop("default")))
    for read in READERS[form]:
        assert model.predict(read(path))[:, 1] == pytest.approx(audited, rel=1e-9)


def test_segments_are_cleaned_too(store, write_yaml):
    untidy().to_csv("loans.csv", index=False)
    spec = {"train": "tree", "per_segment": "product", "fixed_effects": "code"}
    model, audited = trained("loans.csv", spec, write_yaml, ["amount", "days"])
    assert model.predict(pd.read_csv("loans.csv"))[:, 1] == pytest.approx(audited, rel=1e-9)


def test_whole_numbers_are_accepted_with_and_without_their_gaps(store, write_yaml):
    loans = untidy().assign(months=lambda rows: rows["count"].astype("Int64").mask(rows.index == 850))
    loans[:800].to_csv("earlier.csv", index=False)
    loans[800:].to_csv("later.csv", index=False)
    data = {"development": "earlier.csv", "out_of_time": "later.csv"}
    model, audited = trained(data, {"train": "logistic"}, write_yaml, ["months", "amount"])
    assert model.predict(pd.read_csv("later.csv"))[:, 1] == pytest.approx(audited, rel=1e-9)
    assert model.predict(pd.read_csv("later.csv", nrows=20))[:, 1] == pytest.approx(audited[:20], rel=1e-9)


@pytest.mark.parametrize("first", [bool, int])
def test_a_flag_may_come_as_words_or_as_numbers(store, write_yaml, first):
    loans = untidy()
    loans.astype({"flag": first}).to_csv("earlier.csv", index=False)
    loans.astype({"flag": int if first is bool else bool}).to_csv("later.csv", index=False)
    data = {"development": "earlier.csv", "out_of_time": "later.csv"}
    model, audited = trained(data, {"train": "logistic"}, write_yaml, ["flag", "amount"])
    for path in data.values():
        assert model.predict(pd.read_csv(path))[:, 1] == pytest.approx(audited, rel=1e-9)


def test_points_for_thousands_are_served_only_as_text(store, write_yaml):
    from mlflow.exceptions import MlflowException

    loans = untidy().assign(
        owed=lambda rows: [f"{1000 + 7 * days % 9000:,}".replace(",", ".") for days in rows.days]
    )
    loans.to_csv("loans.csv", sep=";", decimal=",", index=False)
    model, audited = trained(
        "loans.csv", {"train": "logistic"}, write_yaml, ["owed", "amount"], decimal="comma"
    )
    assert model.predict(pd.read_csv("loans.csv", sep=";", dtype={"owed": str}))[:, 1] == pytest.approx(
        audited
    )
    with pytest.raises(MlflowException, match="owed"):
        model.predict(pd.read_csv("loans.csv", sep=";"))
