"""Published PMML files. Their expected results come from R, or are worked out here from their text."""

import itertools
import re
from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

pytestmark = pytest.mark.skipif(not find_spec("pypmml"), reason="pypmml is not installed; run `make extras`")


@pytest.fixture
def file(real_data):
    return lambda name, **keys: {"file": str(real_data / "models" / f"{name}.pmml"), **keys}


def with_outcomes(rows):
    return rows.assign(default=np.arange(len(rows)) % 2)


def test_a_tree_from_r(audited, file, real_data):
    expected = real_data / "models/r_audit_tree_expected.csv"
    found = audited(expected, trust=False, model=file("r_audit_tree"), target="TARGET_Adjusted")
    assert found.predictions == pytest.approx(pd.read_csv(expected).Probability_1.to_numpy(), abs=1e-12)
    assert found.record.saved_with == {"PMML": "3.2", "Rattle/PMML": "1.2.29"}


def test_the_standards_logistic_regression(audited, file):
    rows = with_outcomes(
        pd.DataFrame(np.random.default_rng(0).normal(2.56, 0.05, (300, 2)), columns=["x2", "x1"])
    )
    found = audited(
        rows,
        only=["model", "explanation"],
        model=file("dmg_logistic", event_class="yes"),
        signs={"x1": "increasing"},
    )
    of_no = 125.56601826 - 28.6617384 * rows.x1 - 20.42027426 * rows.x2
    assert found.predictions == pytest.approx(expit(-of_no).to_numpy(), rel=1e-11)
    assert found.results("model.structure")[0].details["coefficients"]["x1"] == -28.6617384
    assert found.results("model.signs")[-1].details["contradicts"] is False
    assert found.results("explanation.additivity")[0].status == "measured"


def test_the_standards_scorecard(audited, file):
    points = {
        "department": {None: -9, "marketing": 19, "engineering": 3, "business": 6, "legal": 0},
        "age": {None: -1, 18: -3, 19: 0, 29: 0, 30: 12, 40: 18},
        "income": {None: 3, 1000: 26, 2500: 5, 4000: 0.01 * 4000 - 18},
    }
    cases = list(itertools.product(*points.values()))
    with_outcomes(pd.DataFrame(cases, columns=list(points))).to_csv("rows.csv", index=False)
    found = audited("rows.csv", only=["model"], model=file("dmg_scorecard", higher_is="safer"))
    assert found.results("model.structure")[0].status == "measured"
    totals = [sum(table[cell] for table, cell in zip(points.values(), case, strict=True)) for case in cases]
    assert -found.predictions == pytest.approx(totals)


def test_a_scorecard_whose_bins_are_transformations(audited, file):
    model = file("sklearn2pmml_scorecard", higher_is="safer")
    text = open(model["file"], encoding="utf-8").read()  # noqa: PTH123, SIM115
    bins = re.findall(
        r'name="eval\((\S+) if X\[0\] &lt; (\S+) else (\S+)\)" optype.*?field="(\w+)"', text, re.S
    )
    random = np.random.default_rng(0)
    rows = pd.DataFrame({name: float(edge) + random.choice([-0.1, 0, 0.1], 60) for _, edge, _, name in bins})
    totals = sum(
        np.where(rows[name] < float(edge), float(low), float(high)) for low, edge, high, name in bins
    )
    assert len(bins) == 9
    assert -audited(with_outcomes(rows), model=model).predictions == pytest.approx(totals, rel=1e-12)
