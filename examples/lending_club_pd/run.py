"""PD models on LendingClub's 2007-2011 loans: trained up to 2010, audited on 2011.

Usage: python examples/lending_club_pd/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import mrm

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    for name in ("logistic", "interest_rate"):
        plan = Path(__file__).with_name(f"{name}.yaml")
        audit = mrm.audit(plan, data=data / "lending_club.csv.gz", out=out / name)
        for result in audit.evidence.results:
            is_headline = result.check in ("discrimination.auc", "model_risk.csmr") and not result.segment
            if is_headline and result.sample == "out_of_time":
                print(f"{name}: out-of-time {result.check} is {result.value:.6f} on {result.n:,} loans")
        print(f"{name}: {audit.verdict.verdict}, see {audit.folder}")
