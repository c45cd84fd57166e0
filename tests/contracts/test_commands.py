"""What `check`, `train` and `audit` do with a breach, in memory and in batches."""

import pytest

import mrm
from mrm.data.simulated.loans import FEATURES, simulate_loans


@pytest.fixture(params=["memory", "batches"])
def plan(request, write_yaml):
    loans = simulate_loans(2000).sort_values("granted", ignore_index=True)
    loans.loc[[4, 1990], "utilisation"] = 70.0
    loans.loc[1995, "product"] = "yacht loan"
    loans.to_parquet("loans.parquet")
    write_yaml("strict.yaml", {"columns": {"utilisation": {"max": 1}, "income": {"min": 0}}})
    write_yaml("lax.yaml", {"columns": {"utilisation": {"min": 0}}})
    keys = {"name": "loans", "kind": "pd", "data": "loans.parquet", "target": "default", "features": FEATURES}
    keys |= {"model": {"score": "true_pd"}, "date": "granted", "out_of_time_from": 2023}
    return lambda **more: write_yaml("plan.yaml", keys | {"engine": request.param} | more)


def test_check_names_the_rule_and_rows_and_says_no(run, plan):
    ran = run("check", plan(contract="strict.yaml"))
    assert ran.code == 1 and "utilisation must be at most 1: 2 rows (5, 1991)" in ran.out
    assert run("check", plan(contract="lax.yaml")).code == 0


def test_an_inferred_contract_only_warns(run, plan):
    ran = run("check", plan())
    assert ran.code == 0 and "product must be one of the 3 allowed values: 1 row (1996)" in ran.out


def test_train_refuses_breached_data(run, plan, tmp_path):
    ran = run("train", plan(contract="strict.yaml", model={"train": "logistic"}))
    assert ran.code == 2 and "(5, 1991)" in ran.err and "nothing was trained" in ran.err
    assert not (tmp_path / "mlruns").exists()


def test_audit_records_a_finding_and_goes_on(plan, tmp_path):
    only = ["data", "discrimination"]
    done = mrm.audit(plan(contract="strict.yaml"), out="out", only=only, report=False, tracking=False)
    (finding,) = [finding for finding in done.verdict.findings if finding.check == "data.contract"]
    assert finding.columns == ["utilisation"]
    assert {r.status for r in done.evidence.results if r.check == "discrimination.auc"} == {"measured"}
    kept = {file.name for file in (tmp_path / "out" / "contract").rglob("*.*")}
    assert kept == {"contract.yaml", "suite.json", "validation.json", "data_docs.html"}


@pytest.mark.parametrize("rule", [{"nullable": False}, {"max_null_share": 0.01}])
def test_special_codes_count_as_empty_unless_the_contract_says_not(plan, write_yaml, rule):
    loans = simulate_loans(2000)
    loans.assign(utilisation=loans.utilisation.mask(loans.index < 100, -9)).to_parquet("loans.parquet")
    columns = {"columns": {"utilisation": rule | {"special_codes": [-9]}}}
    write_yaml("first.yaml", columns)
    write_yaml("second.yaml", columns | {"format": 2, "codes_count_as_empty": False})
    assert [breach.count for breach in mrm.check(plan(contract="first.yaml")).tables[0].breaches] == [100]
    assert mrm.check(plan(contract="second.yaml")).passed


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_a_bound_such_as_2020_is_a_year_on_dates_and_a_number_on_numbers(write_yaml, suffix):
    loans = simulate_loans(500)
    loans = loans.assign(
        signed=loans.granted.dt.strftime("%d.%m.%Y") if suffix == "csv" else loans.granted,
        vintage=loans.granted.dt.year,
    )
    getattr(loans, f"to_{suffix}")(f"loans.{suffix}", index=False)
    columns = {name: {"min": 2020, "max": 2023} for name in ["granted", "signed", "vintage"]}
    plan = {"name": "x", "kind": "pd", "data": f"loans.{suffix}", "target": "default", "date": "granted"}
    plan |= {"model": {"score": "true_pd"}, "contract": str(write_yaml("years.yaml", {"columns": columns}))}
    found = {(it.columns[0], it.rule): it.count for it in mrm.check(plan).tables[0].breaches}
    outside = {"min": (loans.vintage < 2020).sum(), "max": (loans.vintage > 2023).sum()}
    assert found == {(name, rule): count for name in columns for rule, count in outside.items()}
