"""An LGD model on the defaults in the US mortgage panel of Rösch and Scheule, Deep Credit Risk.

It is trained on defaults up to 2009 and audited on later ones. Unresolved defaults are shown apart.

Usage: python examples/mortgage_lgd/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import pandas as pd

import mrm


def quarter_start(time: pd.Series) -> pd.Series:
    """The panel counts quarters. Its unemployment rates show that 1 is the second quarter of 2000."""
    return pd.to_datetime({"year": 2000 + time // 4, "month": 1 + 3 * (time % 4), "day": 1})


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    defaults = pd.read_csv(data / "mortgage_panel.csv.gz").query("default_time == 1").copy()
    defaults["default_date"] = quarter_start(defaults["time"])
    defaults["resolution_date"] = quarter_start(defaults["res_time"].dropna())
    out.mkdir(parents=True, exist_ok=True)
    defaults.to_csv(out / "mortgage_defaults.csv", index=False)
    plan = Path(__file__).with_name("plan.yaml")
    audit = mrm.audit(plan, data=out / "mortgage_defaults.csv", out=out / "linear")
    print(f"linear: {audit.verdict.verdict}, see {audit.folder}")
