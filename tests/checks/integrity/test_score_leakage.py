"""The search of a table's other columns for what a score was built on."""

import numpy as np
import pandas as pd
import pytest
import yaml
from planting.auditing import irb
from scipy.special import logit
from sklearn.linear_model import LinearRegression, LogisticRegression

from mrm.checks.registry import all_checks
from mrm.data import unread_columns
from mrm.governance.judging import judge
from mrm.workflows.audit import measure
from mrm.workflows.job import new_job

CHECK = "integrity.score_leakage"
INPUTS = ["a", "b", "c"]
BLOCKED = [("high", ["recovered"])]


@pytest.fixture
def search(tmp_path):
    """The check as an audit runs it, reading included. It gives the evidence and the check's findings."""

    def run(data, known=None, **keys):
        plan = {"name": "loans", "kind": "pd", "target": "y", "model": {"score": "pd"}} | keys
        if known:
            plan["contract"] = str(tmp_path / "contract.yaml")
            columns = {name: {"known": f"{when}_decision"} for name, when in known.items()}
            (tmp_path / "contract.yaml").write_text(yaml.safe_dump({"columns": columns}))
        checks = [check for check in all_checks() if check.info.id == CHECK]
        evidence, _ = measure(new_job(plan, data, tracking=False), checks, None)
        assert [result.reason for result in evidence.results if result.status == "error"] == []
        findings = [finding for finding in judge(evidence, irb()).findings if finding.check == CHECK]
        return evidence, [(finding.severity, finding.columns) for finding in findings]

    return run


@pytest.fixture
def loans(book):
    """A sound score beside columns that were filled in later, most of which go with it given the outcome."""
    loans, random = book(4_000), np.random.default_rng(7)
    risk, rows = logit(loans.pd) + 3.45, len(loans)
    return loans.assign(
        recovered=loans.y * (random.random(rows) < 0.6) * random.lognormal(6 - risk / 2, 1),
        status=np.where(loans.y, "charged off", "paid"),
        days_late=np.where(
            loans.y, 90 + random.lognormal(4 + risk / 2, 0.5), random.poisson(np.exp(risk / 2))
        ),
        price=0.1 + 0.02 * risk + random.normal(0, 0.004, rows),
        declined=(risk > 1.5) * 1,
        bureau=700 - 25 * risk - 110 * loans.y + random.normal(0, 50, rows),
    )


def fitted(loans, figure):
    inputs = np.c_[loans[INPUTS], (figure - figure.mean()) / figure.std()]
    return loans.assign(pd=LogisticRegression(C=100).fit(inputs, loans.y).predict_proba(inputs)[:, 1])


LATE = dict.fromkeys(["recovered", "status", "days_late", "price", "declined", "bureau"], "after")
SET_UPS = pytest.mark.parametrize(("features", "known"), [(f, k) for f in (INPUTS, []) for k in (LATE, None)])


@SET_UPS
def test_later_records_beside_a_sound_score_are_no_finding(search, loans, features, known):
    evidence, raised = search(loans, known, features=features)
    assert raised == []
    assert evidence.results[0].details["searched"] == len(loans.columns) - 2 - len(features)


@SET_UPS
def test_a_score_that_was_fitted_on_recoveries(search, loans, features, known):
    assert search(fitted(loans, loans.recovered > 0), known, features=features)[1] == BLOCKED


@pytest.mark.parametrize(
    ("features", "known", "severity"),
    [
        (INPUTS, "after", "high"),
        ([], "after", "high"),
        (INPUTS, None, "high"),
        ([], None, "medium"),
        ([], "before", None),
    ],
)
def test_a_smooth_leak_is_told_by_the_contract_or_the_list_of_inputs(
    search, loans, features, known, severity
):
    loans = loans.assign(bureau=loans.d - 2 * loans.y).drop(columns="d")
    leaky = fitted(loans, loans.bureau).drop(columns=["price", "declined"])
    raised = search(leaky, known and {"bureau": known}, features=features)[1]
    assert raised == [(severity, ["bureau"])] * bool(severity)


def test_a_score_that_is_a_late_column_and_little_else(search, loans):
    leaky = loans.assign(pd=1 / (1 + np.exp((loans.bureau - 560) / 25))).drop(columns=["price", "declined"])
    assert search(leaky, {"bureau": "after"}, features=INPUTS)[1] == [("high", ["bureau"])]
    assert search(leaky, {"bureau": "after"})[1] == [("medium", ["bureau"])]


def test_an_unlisted_input_that_was_overwritten_after_the_scores_were_made(search, loans):
    overwritten = loans.assign(a=loans.a.mask((loans.y == 1) & (loans.f > 0.5), 9.0))
    assert search(overwritten, features=["b", "c"])[1] == []


def test_an_lgd_that_was_fitted_on_the_length_of_the_workout(search, book):
    losses = book(2_000).assign(y=lambda it: 0.5 + 0.08 * it.a + 0.15 * it.d)
    losses = losses.assign(months=20 + 30 * losses.y + 4 * losses.e)[[*INPUTS, "months", "y"]]
    for inputs, raised in ((INPUTS, []), ([*INPUTS, "months"], [("high", ["months"])])):
        estimates = LinearRegression().fit(losses[inputs], losses.y).predict(losses[inputs])
        assert (
            search(losses.assign(pd=estimates), {"months": "after"}, kind="lgd", features=INPUTS)[1] == raised
        )


@pytest.mark.parametrize("features", [INPUTS, []])
def test_an_lgd_that_was_fitted_on_the_amount_recovered(search, book, features):
    losses = book(2_000).assign(y=lambda it: 0.5 + 0.04 * it.a + 0.15 * it.d, ead=lambda it: np.exp(it.e / 4))
    losses = losses.assign(recovery=(1 - losses.y) * losses.ead)[[*INPUTS, "recovery", "ead", "y"]]
    for further in ([], ["ead"], ["recovery"], ["recovery", "ead"]):
        inputs, raised = INPUTS + further, [("high", ["recovery"])] * ("recovery" in further)
        estimates = LinearRegression().fit(losses[inputs], losses.y).predict(losses[inputs])
        assert search(losses.assign(pd=estimates), kind="lgd", features=features, exposure="ead")[1] == raised


@pytest.mark.parametrize("features", [INPUTS, []])
@pytest.mark.parametrize(
    ("name", "known", "is_asked"),
    [("late_fees", None, True), ("late_fees", "before", False), ("prior_late_fees", None, False)],
)
def test_a_weak_input_that_is_named_as_a_later_payment(search, loans, features, name, known, is_asked):
    loans = loans[[*INPUTS, "y"]].assign(**{name: loans.f + 0.6 * loans.y})
    raised = search(fitted(loans, loans[name]), known and {name: known}, features=features)[1]
    assert raised == [("medium", [name])] * is_asked


@pytest.mark.parametrize("form", ["csv", "commas", "jsonl", "parquet", "batches", "two files"])
def test_every_route_fetches_the_same_rows(search, loans, tmp_path, form):
    leaky, keys = fitted(loans, loans.recovered > 0), {"features": INPUTS, "test_share": 0.5}
    data = tmp_path / "loans"
    if form == "two files":
        data, keys = {"development": tmp_path / "one", "test": data}, {"features": INPUTS}
        leaky[:2_000].to_csv(data["development"], index=False)
        leaky[2_000:].to_parquet(data["test"])
    elif form == "jsonl":
        leaky.to_json(data, orient="records", lines=True)
    elif form in ("csv", "commas"):
        leaky.to_csv(data, index=False, **({"sep": ";", "decimal": ","} if form == "commas" else {}))
    else:
        leaky.to_parquet(data, row_group_size=900)
    evidence, raised = search(data, **keys, **({"engine": "batches"} if form == "batches" else {}))
    assert raised == BLOCKED
    assert evidence.results[0].details["not_searched"] == 0


def test_messy_columns_stop_nothing_and_stay_out_of_the_evidence(search, loans):
    rows = len(loans)
    leaky = fitted(loans, loans.recovered > 0).assign(
        recovered=np.where(loans.recovered > 0, "secret stage", "none"),
        remark=[f"secret call {k}" for k in range(rows)],
        mixed=[[1.5, "secret", None, pd.Timestamp(0)][k % 4] for k in range(rows)],
        raw=[b"secret"] * rows,
        nested=[[k, "secret"] for k in range(rows)],
        empty=np.nan,
        endless=np.where(loans.a > 0, np.inf, 1e300),
        unclear=["01/02/03", "1,234"] * (rows // 2),
    )
    evidence, raised = search(pd.concat([leaky, leaky[["d"]] + 1], axis=1), features=INPUTS)
    assert raised == BLOCKED
    assert "secret" not in evidence.model_dump_json()
    assert "d" in evidence.results[0].details["first_not_searched"]


def test_the_report_says_what_was_not_searched(search, loans, monkeypatch):
    (result,) = search(loans[["y", "pd", "a"]], features=["a"])[0].results
    assert (result.status, "no other column" in result.reason) == ("not_applicable", True)
    monkeypatch.setattr(unread_columns, "_MOST_COLUMNS", 1)
    (result,) = search(loans[["y", "pd", "a", "recovered"]])[0].results
    assert "1 other column" in result.note
    assert "1 further column could not be searched: recovered." in result.note
