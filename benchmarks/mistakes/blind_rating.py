"""Bad set-ups of rating systems, designed without sight of the rules."""

from typing import Any

import numpy as np
import pandas as pd

from mistakes.blind_books import (
    MARGIN,
    as_days,
    dated_plan,
    development_rows,
    fitted_pd,
    rated_firms,
)
from mistakes.set_up import Desk, Plan, SetUp

GRADES = [f"R{number}" for number in range(1, 9)]
STEEP_SCALE = {grade: 0.002 * 2**notch for notch, grade in enumerate(GRADES)}
FLAT_SCALE = {grade: round(0.02 * 1.1**notch, 4) for notch, grade in enumerate(GRADES)}
"""The true PDs of grades that hardly rank."""


def rating_plan(data: str, scale: dict[str, float], **keys: Any) -> Plan:
    usual = {"target": "default", "grade": "grade", "horizon_months": 12, "exposure": "exposure"}
    return dated_plan("rating", data, master_scale=scale, **(usual | keys))


def long_run_from_calm_years(desk: Desk) -> Plan:
    """A through-the-cycle scale and its long-run rate are taken from 1993-1997, the years of the back-test.

    The PDs are a third below the default rates of the seventeen years in the file.
    """
    grades, calm_from = ["BBB", "BB", "B", "CCC"], "1993-01-01"
    counts = pd.read_csv(desk.public("sp_defaults_1981_2000.csv"))
    counts = counts[counts["grade"].isin(grades) & (counts["year"] <= 1997)]
    rows = counts.loc[counts.index.repeat(counts["obligors"])]
    firms = pd.DataFrame(
        {
            "date": pd.to_datetime(rows["year"], format="%Y").to_numpy(),
            "grade": rows["grade"].to_numpy(),
            "default": (rows.groupby(level=0).cumcount() < rows["defaults"]).to_numpy(dtype=int),
        }
    )
    earlier = development_rows(firms, calm_from)
    basis = firms.drop(earlier.index) if desk.is_mistaken else earlier
    rates = basis.groupby("grade")["default"].mean()
    return rating_plan(
        desk.saved(firms),
        {grade: round(MARGIN * float(rates[grade]), 5) for grade in grades},
        name="agency-grades",
        simulated=None,
        id=None,
        exposure=None,
        out_of_time_from=calm_from,
        rating_philosophy="through_the_cycle",
        long_run_default_rate=round(float(basis["default"].mean()), 5) if desk.is_mistaken else None,
    )


def grades_from_after_the_default(desk: Desk) -> Plan:
    """The extract takes each year's last grade instead of its first, and the scale is fitted to that.

    Defaulters had been downgraded by then, so grades with an AUC of 0.55 show about 0.82.
    """
    scale = FLAT_SCALE if desk.is_mistaken else STEEP_SCALE
    firms, random = rated_firms(desk.random(), scale), desk.random(1)
    is_default = firms["default"] == 1
    firms["defaulted_on"] = (firms["date"] + as_days(random.integers(1, 330, len(firms)))).where(is_default)
    firms["graded_on"] = firms["date"] - as_days(random.integers(1, 365, len(firms)))
    if desk.is_mistaken:
        review_on = firms["date"] + as_days(random.integers(1, 365, len(firms)))
        firms["graded_on"] = (firms["defaulted_on"] + pd.Timedelta(days=20)).fillna(review_on)
        notches = firms["grade"].map(GRADES.index) + is_default * random.integers(1, 4, len(firms))
        notched = firms.assign(notch=notches.clip(upper=len(GRADES) - 1))
        firms["grade"] = np.array(GRADES)[notched["notch"]]
        pds = fitted_pd(development_rows(notched), pd.DataFrame({"notch": range(len(GRADES))}), ["notch"])
        scale = dict(zip(GRADES, pds.round(5).tolist(), strict=True))
    return rating_plan(desk.saved(firms), scale)


def defaulted_firms_left_in(desk: Desk) -> Plan:
    """Firms that are in default already stay in the next two cohorts, in grade D and flagged as defaults.

    They lift the AUC from about 0.55, for the performing firms, to over 0.8.
    """
    scale = FLAT_SCALE if desk.is_mistaken else STEEP_SCALE
    firms = rated_firms(desk.random(), scale)
    if desk.is_mistaken:
        defaults = firms[firms["default"] == 1].assign(grade="D")
        later = pd.concat(defaults.assign(date=defaults["date"] + pd.DateOffset(years=n)) for n in (1, 2))
        firms = pd.concat([firms, later[later["date"] <= firms["date"].max()]]).sort_values(["date", "id"])
    return rating_plan(desk.saved(firms), scale | {"D": 1.0})


def snapshots_counted_as_firms(desk: Desk) -> Plan:
    """A pilot of 200 firms is extracted month by month, and the plan names no borrower.

    Five defaults, two of them out of time, look like sixty.
    """
    firms = rated_firms(desk.random(), STEEP_SCALE)
    if not desk.is_mistaken:
        return rating_plan(desk.saved(firms), STEEP_SCALE)
    shuffled = firms.sample(frac=1, random_state=desk.random(1)).drop_duplicates("id")
    defaults = shuffled[shuffled["default"] == 1]
    early = development_rows(defaults)
    pilot = pd.concat([shuffled[shuffled["default"] == 0][:195], early[:3], defaults.drop(early.index)[:2]])
    months = pd.concat(pilot.assign(date=pilot["date"] + pd.DateOffset(months=n)) for n in range(12))
    snapshots = months.sort_values(["date", "id"]).rename(columns={"id": "firm_id"})
    return rating_plan(desk.saved(snapshots), STEEP_SCALE, id=None)


def sector_errors_cancel(desk: Desk) -> Plan:
    """Construction firms are rated on the general scorecard, and the scale is calibrated to the whole book.

    They default at about 2.5 times their PDs and the rest at half, so the total looks right.
    """
    risks = (3.0, 0.5) if desk.is_mistaken else (1.0, 1.0)
    firms = rated_firms(desk.random(), STEEP_SCALE, *risks)
    return rating_plan(desk.saved(firms), STEEP_SCALE, segments=["sector"], policy="ifrs9")


SET_UPS: list[SetUp] = [
    SetUp("Through-the-cycle scale calibrated on five calm years", long_run_from_calm_years, is_real=True),
    SetUp("Year-end grades used, set after the defaults", grades_from_after_the_default),
    SetUp("Firms already in default prop up grades that hardly rank", defaulted_firms_left_in),
    SetUp("Monthly snapshots make five defaults look like sixty", snapshots_counted_as_firms),
    SetUp("One sector's PDs far too low, offset by the rest", sector_errors_cancel),
]
