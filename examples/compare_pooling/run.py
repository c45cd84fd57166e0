"""Pooled against per-segment plug-in LASSO: on LendingClub's loans, and on six simulated banks.

Usage: python examples/compare_pooling/run.py DATA_FOLDER OUT_FOLDER
"""

import sys
from pathlib import Path

import pandas as pd

import mrm
from mrm.data.simulated.banks import simulate_banks

HERE = Path(__file__).parent
SIMULATED_ROWS = 60_000


def loans_by_use(data: Path) -> pd.DataFrame:
    """The five commonest purposes and the rest. Each area is described by its borrowers up to 2010."""
    loans = pd.read_csv(data / "lending_club.csv.gz", parse_dates=["issue_d"], low_memory=False)
    commonest = loans["purpose"][loans["purpose"] != "other"].value_counts().index[:5]
    earlier = loans[loans["issue_d"] < "2011-01-01"].assign(rents=loans["home_ownership"] == "RENT")
    areas = earlier.groupby("zip_code").agg(
        area_income=("annual_inc", "median"), area_dti=("dti", "mean"), area_renters=("rents", "mean")
    )
    use = loans["purpose"].where(loans["purpose"].isin(commonest), "other")
    return loans.assign(use=use).join(areas, on="zip_code")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    data, out = map(Path, sys.argv[1:])
    for name, plan, frame in (
        ("lending_club", "lending_club.yaml", loans_by_use(data)),
        ("banks_that_differ", "banks.yaml", simulate_banks(SIMULATED_ROWS)),
        ("banks_alike", "banks.yaml", simulate_banks(SIMULATED_ROWS, difference=0)),
    ):
        audit = mrm.audit(HERE / plan, data=frame, out=out / name)
        print(f"{name}: {audit.verdict.verdict}, see {audit.folder}")
        for result in audit.evidence.results:
            if result.check == "benchmark.pooling" and not result.segment:
                if result.note:
                    print(f"  {result.note}")
                elif result.value is not None:
                    champion, challenger = result.details["csmr_champion"], result.details["csmr_challenger"]
                    print(
                        f"    CSMR, {result.sample}: pooled {champion:.3f}, {result.model} {challenger:.3f}"
                    )
