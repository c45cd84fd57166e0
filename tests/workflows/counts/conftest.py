import numpy as np
import pandas as pd
import pytest

import mrm

PDS = {"A": 0.003, "B": 0.01, "C": 0.03, "E": 0.08, "F": 0.2}


@pytest.fixture
def lines():
    """Simulated counts by year, segment and grade, whose PDs are right."""
    random = np.random.default_rng(1)
    grid = pd.MultiIndex.from_product([range(2017, 2023), ["north", "south"], PDS])
    table = grid.to_frame(index=False, name=["year", "region", "grade"])
    table["obligors"] = random.poisson(table.grade.map(dict(zip(PDS, [400, 600, 500, 250, 80], strict=True))))
    table["defaults"] = random.binomial(table.obligors, table.grade.map(PDS))
    return table


@pytest.fixture
def plan():
    return {
        "name": "grades",
        "kind": "rating",
        "counts": {"rows": "obligors", "defaults": "defaults"},
        "grade": "grade",
        "master_scale": dict(PDS),
        "date": "year",
        "horizon_months": 12,
    }


@pytest.fixture
def totals():
    """The obligors and defaults that an audit counts."""

    def counted(plan, data):
        samples = mrm.audit(plan, data=data, only="data").evidence.samples
        return sum(it.rows for it in samples), sum(it.events for it in samples)

    return counted
