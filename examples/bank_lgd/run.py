"""An LGD model on the 2,545 defaulted loans of Baesens, Rösch and Scheule, Credit Risk Analytics.

Usage: python examples/bank_lgd/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import mrm

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    audit = mrm.audit(Path(__file__).with_name("plan.yaml"), data=data / "bank_lgd.csv", out=out / "linear")
    print(f"linear: {audit.verdict.verdict}, see {audit.folder}")
