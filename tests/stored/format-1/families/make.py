"""Wrote the files beside it, with the first release of mrm on the path and an empty working folder.

    python make.py RELEASE_FOLDER OUT_FOLDER

All data is simulated. `models.zip` holds one MLflow folder for each model, as the store held it.
"""

import sys
import zipfile
from pathlib import Path
from typing import Any

import mlflow
import numpy as np
import pandas as pd
import yaml
from scipy.special import expit

import mrm
from mrm.checks.lifetime import STUDY
from mrm.data.simulated.mortgages import simulate_mortgages
from mrm.models.families import FAMILIES
from mrm.workflows.job import new_job
from mrm.workflows.lifetime import ROUTE

FEATURES = ["income", "utilisation", "months_employed", "product", "has_guarantor", "opened"]
TARGETS = {"pd": "default", "lgd": "lgd", "ead": "ead"}
TINY: dict[str, dict[str, Any]] = {
    "tree": {"max_depth": 4},
    "gam": {"knots": 5},
    "random_forest": {"n_estimators": 4, "max_depth": 4},
    "xgboost": {"n_estimators": 8, "learning_rate": 0.3},
    "automl": {"trials": 4, "learners": ["linear"]},
    **{name: {"epochs": 8} for name in ("dense_nn", "cnn", "cnn_deep")},
}
LIFETIME: dict[str, Any] = {
    "name": "stored",
    "kind": "lifetime",
    "id": "loan_id",
    "date": "date",
    "target": "status",
    "event": ["default"],
    "features": ["credit_score", "region", "has_guarantor", "ltv"],
    "lifetime": {
        "balance": "balance",
        "origination": "granted",
        "term_months": "term_months",
        "interest_rate": "interest_rate",
        "prepayment": "status",
        "prepayment_event": ["repaid"],
        "months_past_due": "months_past_due",
        "indexed": {"ltv": "House prices"},
        "macro": {"data": "economy.csv", "factors": ["Unemployment rate", "House prices"], "compare": []},
        "backtest": {"first": "2021-12", "every_months": 48},
    },
}


def simulate(rows: int, seed: int) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    loans = pd.DataFrame(
        {
            "income": rng.lognormal(10.5, 0.5, rows).round(),
            "utilisation": rng.random(rows).round(3),
            "months_employed": np.where(rng.random(rows) < 0.1, np.nan, rng.integers(0, 240, rows)),
            "product": rng.choice(
                np.array(["card", "car loan", "overdraft", None]), rows, p=[0.4, 0.3, 0.2, 0.1]
            ),
            "has_guarantor": rng.random(rows) < 0.3,
            "opened": pd.Timestamp("2018-01-01") + pd.to_timedelta(rng.integers(0, 1500, rows), unit="D"),
            "bank": rng.choice(["north", "south"], rows),
            "branch": rng.integers(1, 9, rows),
        }
    )
    risk = (
        3 * (loans.utilisation - 0.5) * np.where(loans["product"] == "card", 1.6, 0.6)
        - np.log(loans.income / 36_000)
        + 0.8 * loans.months_employed.isna()
        - 0.9 * loans.has_guarantor
        + 0.5 * (loans.opened.dt.year - 2020)
        + 0.1 * loans.branch
    )
    return loans.assign(
        default=(rng.random(rows) < expit(risk - 1.5)).astype(int),
        lgd=(0.55 + 0.15 * risk + rng.normal(0, 0.2, rows)).clip(0, 1).round(4),
        ead=(2000 + 900 * risk + rng.normal(0, 1200, rows)).clip(lower=0).round(2),
    )


def specs() -> dict[str, tuple[str, dict[str, Any]]]:
    found = {
        f"{name}-{kind}": (kind, {"train": name, "params": TINY.get(name, {})})
        for name, family in FAMILIES.items()
        for kind in ("pd", "lgd")
        if family.learner(kind)
    }
    found["two_stage-ead"] = "ead", {"train": "two_stage"}
    for kind, family in (("pd", "logistic"), ("lgd", "linear")):
        for name, learners in (
            ("boosters", ["lightgbm", "xgboost"]),
            ("extra_trees", ["extra_trees"]),
        ):
            params = {"trials": 4 if name == "boosters" else 2, "learners": learners}
            found[f"automl_{name}-{kind}"] = kind, {"train": "automl", "params": params}
        found[f"per_segment-{kind}"] = kind, {"train": family, "per_segment": "bank"}
        found[f"fixed_effects-{kind}"] = kind, {"train": "plugin_lasso", "fixed_effects": ["bank", "branch"]}
    for method in ("smote", "undersample"):
        found[f"{method}-pd"] = "pd", {"train": "logistic", "params": {"resample": method}}
    return found


def folder_of(uri: str) -> Path:
    return Path(
        mlflow.artifacts.download_artifacts(
            mlflow.MlflowClient().get_model_version_download_uri(*uri.split("/")[1:])
        )
    )


def train_scored(name: str, kind: str, spec: dict[str, Any], rows: pd.DataFrame) -> tuple[Path, np.ndarray]:
    """The logged folder, and the predictions of the model that was fitted, before it was saved."""
    seen = {}

    @mrm.own_check("stored.predictions", title="Predictions")
    def keep(sample: Any) -> int:
        seen[sample.name] = sample.prediction
        return 0

    plan = {"name": name, "kind": kind, "target": TARGETS[kind], "features": FEATURES, "model": spec}
    for seed in range(20):  # until the ensemble holds both boosters
        data = {"development": simulate(1200, seed + 1), "test": rows}
        done = mrm.audit(plan, data=data, checks=keep, only="stored", out=f"{name}-{seed}", report=False)
        folder = folder_of(done.evidence.champion.uri)
        types = (folder / "MLmodel").read_text()
        if "boosters" not in name or ("lightgbm" in types and "xgboost" in types):
            return folder, seen["test"]
    raise RuntimeError("No ensemble held both boosters.")


def train_lifetime(out: Path) -> dict[str, Path]:
    bank, folders = simulate_mortgages(1_200, seed=2), {}
    loan = bank.panel.loan_id
    panel = bank.panel.assign(
        credit_score=bank.panel.credit_score.mask(loan % 17 == 0),
        has_guarantor=loan % 3 == 0,
        ltv=(0.5 + loan % 40 / 100).round(2),
    ).drop(columns="stage")
    panel.to_parquet(out / "mortgages.parquet", compression="zstd")
    for folder in (out, Path()):
        bank.macro.to_csv(folder / "economy.csv", index=False)
    (out / "lifetime.yaml").write_text(
        yaml.safe_dump(LIFETIME | {"data": "mortgages.parquet"}, sort_keys=False)
    )
    expected = {}
    for path in ("ou1", "ou2", "flat", "lstm"):
        keys = LIFETIME["lifetime"] | {"macro": LIFETIME["lifetime"]["macro"] | {"path": path}}
        plan = LIFETIME | {"name": f"survival-{path}", "lifetime": keys, "model": {"train": "survival"}}
        with ROUTE.subject(new_job(plan, panel, None, tracking=True)) as subject:
            model = subject.champion.estimator
            book = subject.facts[STUDY].forecaster.portfolio.book[model.columns].reset_index(drop=True)
            book = book.astype(
                {name: object if kind == "category" else float for name, kind in book.dtypes.items()}
            )
            folders[plan["name"]] = folder_of(subject.champion.record.uri)
            expected[f"{plan['name']} 12 months"], expected[f"{plan['name']} lifetime"] = model.predict(
                book
            ).T
    book.to_parquet(out / "book.parquet")
    pd.DataFrame(expected).to_csv(out / "book_predictions.csv", index=False)
    return folders


def main(release: Path, out: Path) -> None:
    assert Path(mrm.__file__).is_relative_to(release)
    mlflow.set_tracking_uri(f"sqlite:///{Path.cwd()}/mlruns/mlflow.db")
    rows = simulate(150, seed=0)
    rows.loc[:2, "product"], rows.loc[3:5, "bank"], rows.loc[6, "income"] = "lease", "east", 1e7  # all new
    rows.to_parquet(out / "loans.parquet")
    folders, expected = train_lifetime(out), {}
    for name, (kind, spec) in specs().items():
        folders[name], expected[name] = train_scored(name, kind, spec, rows)
    pd.DataFrame(expected).to_csv(out / "predictions.csv", index=False)
    with zipfile.ZipFile(out / "models.zip", "w", zipfile.ZIP_LZMA) as archive:
        for name, folder in folders.items():
            for file in sorted(folder.iterdir()):
                archive.writestr(f"{name}/{file.name}", file.read_bytes())


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
