"""Migration between agency ratings, from a file that has neither defaults nor PDs.

Usage: python examples/corporate_migration/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import pandas as pd

import mrm

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    ratings = pd.read_csv(data / "corporate_ratings.csv", parse_dates=["Date"], date_format="%m/%d/%Y")
    # Two agencies that disagree about a company are not a migration, so each is followed on its own.
    ratings["rated_by"] = ratings["Symbol"] + " by " + ratings["Rating Agency Name"]
    audit = mrm.audit(Path(__file__).with_name("plan.yaml"), data=ratings, out=out / "migration")
    print(f"migration: {audit.verdict.verdict}, see {audit.folder}")
