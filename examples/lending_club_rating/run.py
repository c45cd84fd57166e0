"""LendingClub's grades A to G as a rating system: calibrated on loans up to 2010, audited on 2011.

LendingClub published no PDs with this file, so the master scale gives each grade the share of its earlier
loans that were charged off.

Usage: python examples/lending_club_rating/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import mrm

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    plan = Path(__file__).with_name("plan.yaml")
    audit = mrm.audit(plan, data=data / "lending_club.csv.gz", out=out / "grades")
    print(f"grades: {audit.verdict.verdict}, see {audit.folder}")
