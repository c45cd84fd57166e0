"""OLS, a tree and AutoML for the LGD of LendingClub's charge-offs, on all, 10% and a few hundred rows.

Usage: python examples/compare_lgd_models/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import pandas as pd

import mrm

PLAN = Path(__file__).with_name("plan.yaml")


def charge_offs(data: Path) -> pd.DataFrame:
    """The exposure is the principal still owed. The file does not date recoveries, so none is discounted."""
    loans = pd.read_csv(data / "lending_club.csv.gz", parse_dates=["issue_d"], low_memory=False)
    loans = loans.assign(ead=loans["funded_amnt"] - loans["total_rec_prncp"])
    loans = loans[loans["loan_status"].str.endswith("Charged Off") & (loans["ead"] > 1)]
    recovered = loans["recoveries"] - loans["collection_recovery_fee"]
    return loans.assign(
        lgd=(1 - recovered / loans["ead"]).clip(0, 1),
        ead_to_income=loans["ead"] / loans["annual_inc"],
        ead_to_loan=loans["ead"] / loans["funded_amnt"],
    ).reset_index(drop=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    audit = mrm.audit(PLAN, data=charge_offs(data), out=out / "lgd_models")
    curve = next(r for r in audit.evidence.results if r.check == "benchmark.learning_curve")
    table = curve.details["tables"][0]
    print(table["title"])
    print(pd.DataFrame(table["rows"], columns=list(table["columns"])).round(3).to_string(index=False))
    print(f"{audit.verdict.verdict}, see {audit.folder}")
