"""IRB risk weights against Basel's own table, and the effect of realised PDs on them."""

import numpy as np
import pytest

from mrm.stats import impact, irb
from mrm.stats.design import Design

VECTORS = ["corporate", "sme", "mortgage", "other_retail", "qrre", "mortgage_four_decimals", "maturity"]


@pytest.mark.parametrize("name", VECTORS)
def test_risk_weights_match_published_figures(vectors, name):
    vector = vectors[f"irb_{name}"]
    given = vector["inputs"]
    maturity, sales = np.array(given.get("maturity", 2.5)), given.get("sales_eur_m")
    found = irb.risk_weight(np.array(given["pd"]), given["lgd"], given["asset_class"], maturity, sales, 0.0)
    assert 100 * found == pytest.approx(vector["expected"]["risk_weight_percent"], abs=vector["tolerance"])


def test_floors_and_limits():
    # Basel II, annex 5, gives 19.65% at a PD of 0.05%, 14.44% at 0.03%, and 2.71% for QRRE at 0.10%.
    assert irb.risk_weight(0.0, 0.45, "corporate") == pytest.approx(0.1965, abs=1e-4)
    assert irb.risk_weight(0.0003, 0.45, "sovereign") == pytest.approx(0.1444, abs=1e-4)
    assert irb.risk_weight(0.0003, 0.45, "qrre") == pytest.approx(0.0271, abs=1e-4)
    assert irb.risk_weight(0.0003, 0.45, "qrre_transactor") == pytest.approx(0.0151, abs=1e-4)
    assert irb.risk_weight(0.01, 0.45, "corporate", 30, np.nan, scaling=1.06) == pytest.approx(
        1.06 * 1.240475
    )
    rising = irb.risk_weight(np.array([0, 1e-7, 2.9e-6, 1e-5, 1e-4]), 0.45, "sovereign", 5)
    assert rising[0] == 0 and np.all(np.diff(rising) > 0)
    assert irb.risk_weight(1.0, 0.45, "bank") == 0
    assert irb.asset_correlation(1.0, "large_financial") == pytest.approx(0.15)
    assert irb.defaulted_risk_weight(np.array([0.5, 0.3]), 0.4) == pytest.approx([1.25, 0])


def mortgage(pd):
    return irb.risk_weight(pd, 0.45, "mortgage")


def test_realised_assets_use_the_default_rate_of_each_grade():
    pd, outcome = np.array([0.001, 0.001, 0.01, 0.01]), np.array([1.0, 0, 1, 0])
    effect = impact.capital_effect(outcome, pd, mortgage, Design(np.array([200.0, 19_800, 500, 9500])))
    assert effect.estimated == pytest.approx(20_000 * 0.106896 + 10_000 * 0.563989, rel=1e-5)
    assert effect.realised == pytest.approx(20_000 * 0.563989 + 10_000 * 1.482221, rel=1e-5)


def test_thin_grades_are_joined():
    pd = np.array([0.001, 0.01, 0.02, 0.1, 0.2])
    assert impact.pools(pd, Design(np.array([1000.0, 900, 1000, 100, 10]))).tolist() == [0, 0, 1, 2, 2]


@pytest.mark.parametrize("factor", [1.0, 1.5])
def test_the_interval_covers_the_true_effect(factor):
    random = np.random.default_rng(0)
    pd, exposure = random.beta(1.2, 40, 4000), random.lognormal(0, 0.6, 4000)
    truth = (exposure @ mortgage(factor * pd)) / (exposure @ mortgage(pd)) - 1
    changes = [
        impact.capital_effect(outcome.astype(float), pd, lambda p: exposure * mortgage(p)).change
        for outcome in random.random((200, 4000)) < factor * pd
    ]
    assert np.mean([change.value for change in changes]) == pytest.approx(truth, abs=0.02)
    assert np.mean([change.interval[0] <= truth <= change.interval[1] for change in changes]) >= 0.92
    assert factor > 1 or np.mean([change.p_value < 0.05 for change in changes]) <= 0.06


def test_no_defaults_in_a_small_book_show_nothing():
    effect = impact.linear_effect(np.zeros(100), np.full(100, 0.005), np.ones(100), of_pd=True)
    assert effect.realised == 0 and effect.change.interval[1] > 0
