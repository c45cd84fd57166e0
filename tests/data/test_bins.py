import numpy as np
import pandas as pd
import pytest

from mrm.data.bins import fit_bins
from mrm.errors import NotComputable


def placed(reference, later):
    bins = fit_bins(pd.Series(reference))
    return [bins.labels[place] for place in bins.assign(pd.Series(later))]


def test_numbers_fall_in_the_deciles_that_pandas_finds():
    values = pd.Series(np.random.default_rng(0).lognormal(size=1000))
    assert fit_bins(values).assign(values).tolist() == pd.qcut(values, 10, labels=False).tolist()


def test_one_outlier_moves_no_edge():
    assert fit_bins(pd.Series([*range(99), 1e12])) == fit_bins(pd.Series(range(100)))


def test_ranges_include_their_upper_edge_and_other_cells_have_bins_of_their_own():
    later = [-np.inf, 10, 10.5, 1e9, None, "n/a"]
    assert placed(range(1, 101), later) == [
        "up to 10",
        "up to 10",
        "10 to 20",
        "above 90",
        "missing",
        "unseen",
    ]


def test_a_constant_shows_any_departure():
    assert placed([5, 5], [5, 4, 6]) == ["reference value", "unseen", "unseen"]


def test_close_edges_get_distinct_labels():
    labels = fit_bins(pd.Series(1 + np.arange(100) * 1e-7)).labels
    assert len(set(labels)) == len(labels) == 12


def test_dates_are_labelled_as_dates():
    days = pd.date_range("2020-01-01", periods=100)
    assert placed(days, days[:1]) == ["up to 2020-01-10"]


def test_a_rare_level_is_never_named():
    found = placed(["car"] * 5 + ["Jane's boat"], ["car", "Jane's boat", "yacht", None])
    assert found == ["car", "rare levels", "unseen", "missing"]


def test_an_empty_column_has_no_bins():
    with pytest.raises(NotComputable, match="empty"):
        fit_bins(pd.Series([np.nan]))


def test_a_floor_or_a_cap_that_moves_outwards_is_seen():
    reference = np.clip(np.random.default_rng(0).normal(size=1000), -0.5, 0.5)
    assert placed(reference, [-999, 999]) == ["unseen", "unseen"]
    assert "unseen" not in placed(reference, [-0.5, 0.5])


def test_a_turned_score_is_named_as_written():
    points = pd.Series([600, 650, 700] * 40)
    bins = fit_bins(-points)
    named = [bins.turned_labels[place] for place in bins.assign(-pd.Series([600, 650, 700, None]))]
    assert named == ["below 650", "650 to 700", "from 700", "missing"]
