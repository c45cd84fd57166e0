"""A whole audit of simulated mortgages, through the model registry."""

import pytest

import mrm


def figures(audit):
    assert [(r.check, r.reason) for r in audit.evidence.results if r.status == "error"] == []
    return {r.check: r for r in audit.evidence.results if not r.segment}


def test_a_registered_model_gives_the_same_allowance_with_its_scenarios_weighted(plan, bank, store):
    plan["lifetime"]["backtest"] = {"first": "2023-12"}
    trained = figures(mrm.audit(plan, data=bank.panel, out="trained", report=False))
    ecl = trained["lifetime.ecl"]
    by_scenario = ecl.details["by_scenario"]
    assert ecl.value == pytest.approx(0.8 * by_scenario["baseline"] + 0.2 * by_scenario["severe"])
    assert ecl.details["first_year"] < ecl.value < ecl.details["lifetime"]
    assert trained["lifetime.stress"].value > 1.2

    plan["model"] = {"uri": f"models:/{plan['name']}/1"}
    loaded = figures(mrm.audit(plan, data=bank.panel, out="loaded", report=False))
    for check in ("lifetime.ecl", "lifetime.loss_rate", "lifetime.backtest"):
        assert loaded[check].value == pytest.approx(trained[check].value, rel=1e-9)
