"""The short cuts for plain rows give what NumPy and the weighted form give."""

import numpy as np
import pytest

from mrm.stats.binning import bin_of, quantile_edges
from mrm.stats.design import Design
from mrm.stats.discrimination import rank


@pytest.mark.parametrize("seed", range(60))
def test_plain_rows_equal_their_counts(seed):
    random = np.random.default_rng(seed)
    rows = int(random.choice([1, 7, 30, 100, 3000]))
    values = random.exponential(size=rows).round(seed % 3) * (random.random(rows) < random.choice([0.5, 1]))
    outcome = (random.random(rows) < 0.2).astype(float)
    (distinct, flags), counts = np.unique([values, outcome], axis=1, return_counts=True)
    edges = quantile_edges(values)
    assert edges.tolist() == quantile_edges(distinct, counts.astype(float)).tolist()
    assert bin_of(edges, values).tolist() == np.searchsorted(edges, values).tolist()
    plain, counted = rank(outcome, values), rank(flags, distinct, Design(counts.astype(float)))
    for field in ("scores", "defaults", "others"):
        assert getattr(plain, field).tolist() == getattr(counted, field).tolist()


def test_edges_are_numpys_quantiles():
    values = np.random.default_rng(0).standard_normal(5003)
    expected = np.quantile(values, np.arange(1, 10) / 10, method="inverted_cdf")
    assert quantile_edges(values).tolist() == expected.tolist()
