"""The simulated bank's sound PD model."""

from pathlib import Path
from typing import Any

from mrm.data.simulated.loans import FEATURES, simulate_loans
from mrm.records.yaml_files import dump_yaml
from mrm.workflows.demo.scenario import Scenario

PLAN: dict[str, Any] = {
    "name": "consumer-pd",
    "purpose": "Estimates the 12-month PD of consumer loans when they are granted.",
    "owner": "Retail credit modelling",
    "kind": "pd",
    "data": "loans.csv",
    "contract": "loans-contract.yaml",
    "target": "default",
    "features": FEATURES,
    "model": {"train": "logistic"},
    "id": "loan_id",
    "borrower": "customer_id",
    "date": "granted",
    "horizon_months": 12,
    "outcome_date": "default_date",
    "out_of_time_from": "2023-01-01",
    "segments": ["product"],
    "exposure": "exposure",
}
_CONTRACT = {
    "format": 1,
    "rows": {"min": 1000},
    "columns": {
        "loan_id": {"nullable": False, "unique": True},
        "granted": {"type": "date", "nullable": False, "min": "2019-01-01"},
        "income": {"type": "number", "nullable": False, "min": 0},
        "debt_to_income": {"type": "number", "min": 0, "max": 1},
        "utilisation": {"type": "number", "min": 0, "max": 1},
        "late_payments": {"type": "integer", "min": 0},
        "months_employed": {"type": "integer", "min": 0, "max_null_share": 0.1},
        "product": {"allowed": ["car loan", "credit card", "personal loan"]},
        "default": {"nullable": False, "allowed": [0, 1]},
    },
    "compare": ["granted < default_date"],
}


def scenarios(inputs: Path) -> list[Scenario]:
    simulate_loans(24_000, seed=1).drop(columns="true_pd").to_csv(inputs / PLAN["data"], index=False)
    (inputs / PLAN["contract"]).write_text(dump_yaml(_CONTRACT))
    return [Scenario(10, PLAN | {"challengers": [{"train": "xgboost"}, {"train": "mlp"}]})]
