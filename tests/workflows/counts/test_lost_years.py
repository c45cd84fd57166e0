"""Years that have no defaults, or no lines."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, ndtri

import mrm
from mrm.stats.barren_periods import barren_runs

AGENCY = {"A": 0.00059, "BBB": 0.0029, "BB": 0.014, "B": 0.048, "CCC": 0.19}


def diagnoses(plan, table):
    findings = mrm.audit(plan, data=table, only="diagnosis").verdict.findings
    return {it.rule: it.severity for it in findings if it.severity != "critical"}


@pytest.mark.parametrize(
    ("emptied", "deleted", "expected"),
    [
        ([], [], {}),  # none of the 1,060 obligors of 1981 defaulted, which is true
        ([1999, 2000], [], {"outcome_freak": "high"}),
        ([1991], [], {"outcome_freak": "medium"}),
        *(([], [year], {"absent_periods": "medium"}) for year in (1982, 1990, 1991, 1992)),
    ],
)
def test_years_of_the_agency_table(real_data, plan, emptied, deleted, expected):
    table = pd.read_csv(real_data / "sp_defaults_1981_2000.csv")
    table.loc[table.year.isin(emptied), "defaults"] = 0
    plan |= {"master_scale": AGENCY, "out_of_time_from": 1991}
    assert diagnoses(plan, table[~table.year.isin(deleted)]) == expected


def test_the_last_of_three_years_has_no_defaults(plan, lines):
    lines = lines[lines.year > 2019]
    assert diagnoses(plan, lines) == {}
    assert diagnoses(plan, lines.assign(defaults=lines.defaults * (lines.year < 2022))) == {
        "outcome_freak": "high"
    }


@pytest.mark.parametrize("correlation", [0.05, 0.12, 0.24])
def test_good_years_of_a_one_factor_economy_are_seldom_named(correlation):
    random, named = np.random.default_rng(0), []
    for _ in range(500):
        years, due = random.choice([3, 10, 20]), random.choice([5, 30, 200])
        rates = ndtr((ndtri(0.01) + correlation**0.5 * random.normal(size=years)) / (1 - correlation) ** 0.5)
        observed = random.binomial(100 * due, rates).astype(float)
        named.append(
            observed.any() and any(run[0] < 0.01 for run in barren_runs(observed, np.full(years, due)))
        )
    assert np.mean(named) <= 0.02
