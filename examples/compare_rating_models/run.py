"""A GAM, a logistic regression and two small networks as ratings of Taiwanese card holders.

Usage: python examples/compare_rating_models/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import pandas as pd

import mrm

PLAN = Path(__file__).with_name("plan.yaml")
SHOWN = ("discrimination.auc", "discrimination.ks", "discrimination.accuracy", "rating.monotonicity")

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    audit = mrm.audit(PLAN, data=data / "taiwan_cards.csv.gz", out=out / "rating_models")
    results = pd.DataFrame([vars(r) for r in audit.evidence.results if r.sample == "test" and not r.segment])
    table = results[results["check"].isin(SHOWN)].pivot(index="model", columns="check", values="value")
    print(table.round(3).to_string())
    print(f"{audit.verdict.verdict}, see {audit.folder}")
