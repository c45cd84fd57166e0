"""Small panels written by hand, and simulated mortgages whose curves are known."""

import copy

import pandas as pd
import pytest

from mrm.data.simulated.mortgages import simulate_mortgages, simulate_scenario
from mrm.lifetime.panel import BALANCE, DEFAULTED, EVENT, LIVE, PREPAID
from mrm.lifetime.periods import Calendar
from mrm.lifetime.repairs import LOAN, MATURES, MONTH, ORIGINATED, build_panel
from mrm.workflows.demo.mortgage_lifetime import PLAN

EVENTS = {"o": LIVE, "D": DEFAULTED, "P": PREPAID}


@pytest.fixture
def drawn_rows():
    """Each loan is a string with a letter a quarter: o live, D default, P prepaid, and a dot for no row."""

    def rows(*histories, balances=None):
        found = [
            (f"loan {loan:03}", 3 * quarter + 2, EVENTS[letter], float(balances[loan] if balances else 100))
            for loan, history in enumerate(histories)
            for quarter, letter in enumerate(history)
            if letter != "."
        ]
        frame = pd.DataFrame(found, columns=[LOAN, MONTH, EVENT, BALANCE])
        return frame.assign(**{ORIGINATED: 2.0, MATURES: 362.0})

    return rows


@pytest.fixture
def drawn_panel(drawn_rows):
    def panel(*histories, balances=None, columns=()):
        rows = drawn_rows(*histories, balances=balances).assign(**dict(columns))
        return build_panel(rows, Calendar(3), seed=0)[0]

    return panel


@pytest.fixture(scope="session")
def bank():
    return simulate_mortgages(2_000, seed=2)


@pytest.fixture
def plan(bank):
    """The demo's plan with three snapshots. Its macro files are written; the test passes in the panel."""
    bank.macro.to_csv("economy.csv", index=False)
    simulate_scenario(bank.macro, 0.2, 0.06).to_csv("economy-baseline.csv", index=False)
    simulate_scenario(bank.macro, 5.0, -0.25).to_csv("economy-severe.csv", index=False)
    plan = copy.deepcopy(PLAN)
    plan["lifetime"]["backtest"] = {"first": "2019-12", "every_months": 24}
    return plan


@pytest.fixture
def study_of():
    """What the checks would be given for a plan, with nothing worked out yet but the model."""
    from mrm.workflows.job import new_job
    from mrm.workflows.lifetime import route

    def study(plan, data=None, model=None):
        with route.subject(new_job(plan, data, model, tracking=False)) as subject:
            return subject.lifetime_study

    return study


@pytest.fixture
def audited():
    """Audits without a report or MLflow, and gives the results by check, or by check and macro method."""
    import mrm

    class Results(dict):
        findings: dict

    def audit(plan, data=None, out="audit", **more):
        done = mrm.audit(plan, data=data, out=out, report=False, tracking=False, **more)
        found = done.evidence.results
        assert [(r.check, r.reason) for r in found if r.status == "error"] == []
        results = Results({(r.check, *r.segment.values()) if r.segment else r.check: r for r in found})
        results.findings = {finding.id: finding.severity for finding in done.verdict.findings}
        return results

    return audit
