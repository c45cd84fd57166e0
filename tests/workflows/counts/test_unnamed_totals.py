"""Totals and subtotals that only their values show."""

import numpy as np
import pandas as pd
import pytest
import yaml

import mrm
from mrm.data.count_totals import CERTAIN, LIKELY, sums_of_others


def summed(lines, by, **labels):
    return lines.groupby(by, as_index=False)[["obligors", "defaults"]].sum().assign(**labels)


@pytest.mark.parametrize("keys", [{}, {"segments": "region"}])
def test_totals_under_any_label_and_in_any_order(plan, lines, totals, keys):
    better = summed(lines[lines.grade.isin(["A", "C"])], ["year", "region"], grade="Upper")
    table = pd.concat([lines, better, summed(lines, ["year", "region"], grade="Book")])
    table = pd.concat([table, summed(table, ["year", "grade"], region="Combined")])
    grand = summed(lines, ["year"], grade="Everything", region="Everywhere")
    for data in (table.sample(frac=1, random_state=0), pd.concat([lines, grand])):
        assert totals(plan | keys, data) == (lines.obligors.sum(), lines.defaults.sum())


def test_subtotals_of_one_year_stay_off_a_drafted_scale(totals):
    table = pd.DataFrame(
        {
            "grade": ["A", "BBB", "Investment grade", "BB", "B", "Speculative grade", "All rated"],
            "obligors": [1485, 1027, 2512, 722, 761, 1483, 3995],
            "defaults": [1, 3, 4, 7, 40, 47, 51],
        }
    )
    draft = mrm.init(table)
    assert yaml.safe_load(draft.plan.read_text())["master_scale"] == ["A", "BBB", "BB", "B"]
    assert totals(draft.plan, table) == (3995, 51)


@pytest.mark.parametrize(
    ("obligors", "is_warned"), [([1201, 811, 2012, 90], True), ([100, 200, 300, 90], False)]
)
def test_a_sum_that_may_be_luck_is_counted(plan, totals, caplog, obligors, is_warned):
    table = pd.DataFrame({"grade": list("ABCE"), "obligors": obligors, "defaults": [22, 61, 83, 30]})
    assert totals(plan | {"date": None}, table) == (sum(obligors), 196)
    assert ("may be the totals of others were counted too: rows 3" in caplog.text) == is_warned


def test_small_and_sparse_simulated_tables_hold_no_totals():
    random, least = np.random.default_rng(0), []
    for _ in range(200):
        grid = pd.MultiIndex.from_product([range(random.integers(1, 4)), range(random.integers(3, 12))])
        labels = grid.to_frame(index=False, name=["year", "grade"]).sample(frac=0.8, random_state=random)
        obligors = random.integers(0, random.choice([4, 20, 100]), len(labels)) * random.choice([1, 50])
        counts = np.column_stack([obligors, random.binomial(obligors, 0.02)])
        least.append(sums_of_others(labels, ["year", "grade"], counts).min())
    assert min(least) >= LIKELY > CERTAIN
