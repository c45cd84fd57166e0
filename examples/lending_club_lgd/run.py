"""LGD models on LendingClub's charged-off loans, with and without four payment totals that reveal the loss.

Usage: python examples/lending_club_lgd/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import pandas as pd

import mrm


def charged_off(data: Path) -> pd.DataFrame:
    """The file dates no recovery, so LGD is not discounted."""
    loans = pd.read_csv(data / "lending_club.csv.gz", low_memory=False)
    loans = loans.assign(ead=(loans["funded_amnt"] - loans["total_rec_prncp"]).round(2))
    loans = loans[loans["loan_status"].str.contains("Charged Off") & (loans["ead"] > 0)]
    return loans.assign(lgd=(1 - loans["recoveries"] / loans["ead"]).clip(0, 1))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    out.mkdir(parents=True, exist_ok=True)
    charged_off(data).to_csv(out / "charged_off.csv", index=False)
    for name in ("with_payments", "without_payments"):
        plan = Path(__file__).with_name(f"{name}.yaml")
        audit = mrm.audit(plan, data=out / "charged_off.csv", out=out / name)
        print(f"{name}: {audit.verdict.verdict}, see {audit.folder}")
        for finding in audit.verdict.findings:
            if finding.check == "integrity.leakage":
                print(f"  {finding.severity}: {finding.message}")
