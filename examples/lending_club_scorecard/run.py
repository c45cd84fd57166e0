"""Scorecards on LendingClub's 2007-2011 loans: a points table, and a trained one that challenges XGBoost.

The second needs the extra `scorecard`.

Usage: python examples/lending_club_scorecard/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import mrm

SHOWN = ("scorecard.score_shift", "scorecard.odds", "scorecard.cut_offs", "scorecard.swap_set")

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    for name in ("table", "challenger"):
        plan = Path(__file__).with_name(f"{name}.yaml")
        audit = mrm.audit(plan, data=data / "lending_club.csv.gz", out=out / name)
        for result in audit.evidence.results:
            if result.check in SHOWN and result.sample == "out_of_time":
                print(f"{name}: {result.headline}")
        print(f"{name}: {audit.verdict.verdict}, see {audit.folder}")
