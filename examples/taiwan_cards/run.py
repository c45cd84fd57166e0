"""Fairness and reason codes for a boosted model of Taiwanese credit cards (Yeh and Lien, UCI, CC BY 4.0).

Usage: python examples/taiwan_cards/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import mrm

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    plan = Path(__file__).with_name("plan.yaml")
    audit = mrm.audit(plan, data=data / "taiwan_cards.csv.gz", out=out / "xgboost")
    for result in audit.evidence.results:
        if result.check.startswith("fairness."):
            print(result.note or result.reason)
    print(f"xgboost: {audit.verdict.verdict}, see {audit.folder}")
