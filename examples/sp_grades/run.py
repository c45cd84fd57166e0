"""A rating system that is known only by its obligors and defaults in each year and grade.

Usage: python examples/sp_grades/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import mrm

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    plan = Path(__file__).with_name("plan.yaml")
    audit = mrm.audit(plan, data=data / "sp_defaults_1981_2000.csv", out=out / "grades")
    print(f"grades: {audit.verdict.verdict}, see {audit.folder}")
