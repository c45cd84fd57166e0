"""Benchmarks on simulated rows, where it is known which model should win."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from sklearn.metrics import brier_score_loss, r2_score, roc_auc_score

from mrm.checks.benchmark.pairs import Pair
from mrm.data.simulated.banks import BANK_FEATURES, BANKS, simulate_banks
from mrm.stats.design import Design

POOLED = {"train": "plugin_lasso", "fixed_effects": "bank"}
SEPARATE = {"train": "plugin_lasso", "per_segment": "bank"}
BANKS_PLAN = {"features": BANK_FEATURES, "date": "month", "out_of_time_from": "2022-01-01"}


def book(rows, bend=0.0):
    random = np.random.default_rng(0)
    a, b = random.uniform(-1.7, 1.7, (2, rows))
    risk = expit(-2 + a + 0.8 * b + bend * (a**2 - 1))
    return pd.DataFrame({"a": a, "b": b, "true": risk, "default": (random.random(rows) < risk).astype(int)})


def test_a_better_challenger_is_found_and_an_equal_one_is_not(audit):
    frame = book(6000)
    frame = frame.assign(pd=expit(frame["a"] - 2), twin=expit(frame["a"] - 2 + 0.01 * np.sin(frame.index)))
    found = audit(frame, model={"score": "pd"}, challengers=[{"score": "true"}, {"score": "twin"}])
    better, y = found("benchmark.challengers", "true"), frame["default"]
    assert better.value == pytest.approx(roc_auc_score(y, frame["true"]) - roc_auc_score(y, frame["pd"]))
    saved = brier_score_loss(y, frame["pd"]) - brier_score_loss(y, frame["true"])
    assert better.details["error_saved"] == pytest.approx(saved)
    assert found("benchmark.challengers").details["better"] == ["true"]
    assert found.findings == {"challenger_better": "medium"}
    assert audit(frame, model={"score": "true"}, challengers=[{"score": "pd"}]).findings == {}


def test_models_are_compared_on_the_rows_that_both_score(audit):
    frame = book(2000)
    frame = frame.assign(pd=expit(frame["a"] - 2), true=frame["true"].mask(frame["b"] > 1))
    found, both = audit(frame, model={"score": "pd"}, challengers=[{"score": "true"}]), frame.dropna()
    result = found("benchmark.challengers", "true")
    assert result.n == len(both)
    assert result.details["champion"] == pytest.approx(roc_auc_score(both["default"], both["pd"]))


def test_the_interval_of_a_gain_in_r2_covers_the_truth():
    """Of a variance of 2.25, the first model leaves 1 and the second 1.25."""
    random, covered = np.random.default_rng(1), []
    for _ in range(600):
        a, b, noise = random.standard_normal((3, 400))
        y = a + 0.5 * b + noise
        gain = Pair(y, a + 0.5 * b, a, Design(np.ones(400))).gain("R²")
        covered.append(gain.interval[0] < 0.25 / 2.25 < gain.interval[1])
    assert gain.value == pytest.approx(r2_score(y, a + 0.5 * b) - r2_score(y, a))
    assert np.mean(covered) == pytest.approx(0.95, abs=0.025)


@pytest.mark.parametrize(("bend", "findings"), [(0.0, {"needless_complexity": "low"}), (1.5, {})])
def test_complexity_pays_only_where_the_truth_bends(audit, bend, findings):
    stump = {"train": "tree", "params": {"max_depth": 1}}
    found = audit(book(6000, bend), features=["a", "b"], model={"train": "mlp"}, challengers=[stump])
    assert found.findings == findings
    assert "logistic regression" in found("benchmark.complexity").details["simpler_model"]


def test_separate_models_win_where_the_banks_differ(audit):
    banks = simulate_banks(30_000)
    found = audit(banks, model=POOLED, challengers=[SEPARATE | {"name": "separate"}], **BANKS_PLAN)
    cells = [found("benchmark.pooling", "separate", sample="out_of_time", segment={"bank": b}) for b in BANKS]
    assert all(cell.value > 0 for cell in cells)
    assert sum(cell.details["p_adjusted"] < 0.01 for cell in cells) >= 4
    assert "other_pooling_better" in found.findings


def test_separate_models_do_not_win_out_of_sample_where_the_banks_are_alike(audit):
    found = audit(simulate_banks(30_000, difference=0), model=SEPARATE, challengers=[POOLED], **BANKS_PLAN)
    assert found("benchmark.pooling", "plugin_lasso", sample="out_of_time").value > 0
    assert "needless_segmentation" in found.findings


def test_conditional_csmr_is_that_of_the_rows_in_the_cell(audit):
    banks = simulate_banks(8000).assign(rough=lambda rows: expit(rows["leverage"] - 2))
    found = audit(
        banks, model={"score": "rough"}, challengers=[{"score": "true_pd"}], segments=["bank"], date="month"
    )
    cell = found("benchmark.pooling", "true_pd", segment={"bank": "B", "year": 2021})
    rows = banks[(banks["bank"] == "B") & (banks["month"].dt.year == 2021)]
    rough, true = rows[["rough", "true_pd"]].corrwith(rows["default"])
    assert (cell.n, cell.value) == (len(rows), pytest.approx(true - rough))
    assert cell.details["csmr_champion"] == pytest.approx(1 - abs(rough))
    assert cell.interval[0] < cell.value < cell.interval[1]


def test_fixed_effects_beat_variables_that_describe_half_of_them(audit):
    random = np.random.default_rng(2)
    (seen, unseen), area = random.standard_normal((2, 20)), random.integers(0, 20, 6000)
    lgd = 0.5 + 0.05 * (seen + unseen)[area] + 0.05 * random.standard_normal(6000)
    frame = pd.DataFrame({"x": random.random(6000), "area": area, "income": seen[area], "lgd": lgd})
    described = {"name": "described", "train": "linear", "features": ["x", "income"]}
    effects = {"train": "linear", "fixed_effects": "area"}
    found = audit(frame, kind="lgd", target="lgd", features=["x"], model=described, challengers=[effects])
    assert found("benchmark.pooling", "linear", sample="test").interval[0] > 0.05
    assert "other_pooling_better" in found.findings


def test_the_learning_curve_shows_overfitting_and_each_automl_budget(audit):
    frame = book(3000)
    noise = pd.DataFrame(np.random.default_rng(3).standard_normal((3000, 20))).add_prefix("noise")
    found = audit(
        frame.join(noise),
        features=["a", "b", *noise],
        model={"train": "logistic"},
        challengers=[{"train": "automl", "params": {"trials": 1, "learners": "linear"}}],
        learning_curve={"shares": [0.001, 0.04, 1], "repeats": 2, "trials": [2]},
    )
    none, few, every = found("benchmark.learning_curve").details["points"]
    assert [point["rows"] for point in (none, few, every)] == [2, 96, 2400]
    assert none["scores"]["test"] == []
    assert len(set(few["scores"]["test"])) == 2
    assert min(few["scores"]["development"]) > every["scores"]["test"][0] > max(few["scores"]["test"])
    assert every["scores"]["test"][0] == pytest.approx(
        found("benchmark.challengers", "automl").details["champion"]
    )
    budgets = {point["label"] for point in found("benchmark.learning_curve", "automl").details["points"]}
    assert budgets == {"automl", "automl, 2 trials"}
    assert "depends_on_seed" not in found.findings


def test_a_model_that_depends_on_its_seed_is_found(audit):
    lone_tree = {"train": "random_forest", "params": {"n_estimators": 1, "max_depth": 1}}
    found = audit(
        book(1500), features=["a", "b"], model=lone_tree, learning_curve={"shares": 1, "repeats": 6}
    )
    assert found.findings["depends_on_seed"] == "low"
