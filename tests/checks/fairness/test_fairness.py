"""Group figures against Fairlearn, scikit-learn and statsmodels, and findings against known truth."""

import numpy as np
import pandas as pd
import pytest
from fairlearn.metrics import demographic_parity_ratio, equal_opportunity_difference
from scipy.special import expit
from scipy.stats import norm
from sklearn.metrics import roc_auc_score
from statsmodels.stats.proportion import confint_proportions_2indep

import mrm


def book(rows=8000, seed=0, bias=0.0):
    """Both groups are equally risky. `bias` raises the PD of group b through an input that reveals it."""
    random = np.random.default_rng(seed)
    group = random.choice(["a", "b"], rows, p=[0.6, 0.4])
    risk, postcode = random.standard_normal(rows), random.standard_normal(rows) + 2 * bias * (group == "b")
    default = (random.random(rows) < expit(risk - 2)).astype(int)
    columns = {"group": group, "age": random.integers(20, 80, rows), "risk": risk, "postcode": postcode}
    return pd.DataFrame(columns | {"pd": expit(risk - 2 + bias * (group == "b")), "default": default})


def audit(data, **keys):
    plan = {"name": "f", "kind": "pd", "target": "default", "model": {"score": "pd"}, "protected": "group"}
    done = mrm.audit(plan | {"features": ["risk", "postcode"]} | keys, data=data, only="fairness")
    results = {(r.check.removeprefix("fairness."), r.column): r for r in done.evidence.results}
    return results, {f.rule: f.severity for f in done.verdict.findings if f.check.startswith("fairness.")}


@pytest.fixture(scope="module")
def biased():
    data = book(bias=1.0)
    return data, *audit(data)


def test_figures_agree_with_other_libraries(biased):
    data, results, _ = biased
    repaid, approved, by = 1 - data.default, (data.pd <= 0.2) * 1, {"sensitive_features": data.group}
    ratio = results["approval_ratio", "group"]
    assert ratio.value == pytest.approx(demographic_parity_ratio(repaid, approved, **by))
    counts = [n for name in "ba" for n in (approved[data.group == name].sum(), sum(data.group == name))]
    assert ratio.interval == pytest.approx(confint_proportions_2indep(*counts, "log", "ratio"), abs=1e-3)
    assert results["error_rates", "group"].value == pytest.approx(
        equal_opportunity_difference(repaid, approved, **by)
    )
    for name, rows in data.groupby("group"):
        assert results["auc", "group"].details["auc"][name] == pytest.approx(
            roc_auc_score(rows.default, rows.pd)
        )
        found = results["calibration", "group"].details["defaults_over_pd"][name]
        assert found == pytest.approx(rows.default.mean() / rows.pd.mean())
        found = results["error_rates", "group"].details["defaulters_approved"][name]
        assert found == pytest.approx(np.mean(rows.pd[rows.default == 1] <= 0.2))


def test_a_biased_score_and_its_proxy_are_found(biased):
    _, results, findings = biased
    assert findings == dict.fromkeys(
        ["approval_ratio", "group_errors", "group_calibration", "proxy"], "medium"
    )
    proxy = results["proxies", "group"]
    assert proxy.details["proxy"] == "postcode"
    assert proxy.value == pytest.approx(norm.cdf(2 / np.sqrt(2)), abs=0.015)


@pytest.mark.parametrize("seed", range(4))
def test_a_fair_score_has_no_medium_finding(seed):
    assert "medium" not in audit(book(3000, seed), protected=["group", "age"])[1].values()


def test_a_proxy_made_of_many_weak_inputs():
    data = book()
    noise = np.random.default_rng(1).standard_normal((12, len(data)))
    weak = {f"w{k}": row + 0.6 * (data.group == "b") for k, row in enumerate(noise)}
    results, findings = audit(data.assign(**weak), features=list(weak))
    found = results["proxies", "group"]
    assert found.value < 0.7 and findings == {"proxy": "low"}
    assert found.details["together"] == pytest.approx(norm.cdf(0.6 * np.sqrt(12 / 2)), abs=0.02)


def test_a_text_input_with_many_levels_is_no_proxy_by_overfitting():
    data = book().assign(branch=lambda rows: (rows.index % 2000).astype(str))
    assert audit(data, features="branch")[0]["proxies", "group"].value == pytest.approx(0.5, abs=0.04)


@pytest.mark.parametrize("features", [["group"], ["group", "risk"]])
def test_the_attribute_as_an_input(features):
    assert audit(book(), features=features)[1] == {"protected_input": "medium"}


def test_a_group_that_is_ranked_at_random():
    data = book()
    data.loc[data.group == "b", "pd"] = data.pd[data.group == "b"].to_numpy()[::-1]
    assert audit(data)[1]["group_auc"] == "medium"


def test_bands_labels_and_a_reference():
    data = book().assign(sex=lambda rows: 1 + (rows.group == "b"))
    protected = {"age": {"bands": [25, 62]}, "sex": {"labels": {1: "male", 2: "female"}, "reference": 2}}
    results, _ = audit(data, protected=protected, reject_rate=0.3)
    approved = results["approval_ratio", "age"].details["approved"]
    assert list(approved) == ["under 25", "25 to under 62", "62 or more"]
    assert approved["62 or more"] == pytest.approx(np.mean(data.pd[data.age >= 62] <= data.pd.quantile(0.7)))
    assert results["approval_ratio", "sex"].details["reference"] == "female"
    refused = audit(data, protected={"group": {"reference": "c"}})[0]["approval_ratio", "group"]
    assert refused.status == "error" and "no group 'c'" in refused.reason


def test_small_groups_are_not_named_and_gaps_are_a_group():
    data = book()
    data.loc[:99, "group"], data.loc[100:109, "group"] = None, "rare"
    results, _ = audit(data)
    assert list(results["approval_ratio", "group"].details["approved"]) == ["a", "b", "not stated"]
    assert "rare" not in str(results)
    assert {r.status for r in audit(data.assign(group="a"))[0].values()} == {"not_computable"}


def test_a_group_that_nobody_approves():
    data = book()
    data.loc[data.group == "b", "pd"] = 0.5
    results, findings = audit(data)
    assert (results["approval_ratio", "group"].value, findings["approval_ratio"]) == (0, "medium")
    assert results["approval_ratio", "group"].interval[0] == 0


def test_weights_count_and_repeated_rows_add_nothing(biased):
    data, results, _ = biased
    weights = np.where(data.default == 1, 1.0, 4.0)
    weighted = audit(data.assign(w=weights), weight="w")[0]["approval_ratio", "group"]
    by = {"sensitive_features": data.group, "sample_weight": weights}
    assert weighted.value == pytest.approx(demographic_parity_ratio(data.default, data.pd <= 0.2, **by))
    tripled = audit(pd.concat([data.assign(who=data.index)] * 3, ignore_index=True), borrower="who")[0]
    once = results["approval_ratio", "group"].interval
    assert tripled["approval_ratio", "group"].interval == pytest.approx(once, abs=1e-3)


def test_a_ranking_has_all_but_calibration():
    data = book(bias=1.0).assign(points=lambda rows: 700 - 300 * rows.pd)
    results, _ = audit(data, model={"score": "points", "higher_is": "safer"})
    assert [check for (check, _), r in results.items() if r.status != "measured"] == ["calibration"]
    assert results["approval_ratio", "group"].details["group"] == "b"
