import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mrm
from mrm.data.simulated.loans import simulate_loans


def test_psi_is_the_symmetric_divergence_over_the_development_deciles(audit, loans):
    old, new = loans[:6000], loans[6000:].assign(pd=lambda rows: rows.pd**0.8)
    edges = [-np.inf, *np.quantile(old.pd, np.arange(1, 10) / 10, method="inverted_cdf"), np.inf]
    p, q = (pd.cut(rows.pd, edges).value_counts(sort=False) for rows in (old, new))
    found = audit({"development": old, "out_of_time": new}, "stability")
    assert found("stability.psi").value == pytest.approx(stats.entropy(p, q) + stats.entropy(q, p))
    assert found.findings == {"score_drift/out_of_time": "high"}


def test_monthly_copies_of_a_few_borrowers_are_no_drift(audit, loans):
    once = {"development": loans[600:750], "out_of_time": loans[750:900]}
    copied = {name: pd.concat([rows] * 12) for name, rows in once.items()}
    assert audit(copied, "stability").findings == {"score_drift/out_of_time": "medium"}
    found = audit(copied, "stability", borrower="loan_id")
    assert found.findings == {}
    assert found("stability.psi").p_value == pytest.approx(
        audit(once, "stability")("stability.psi").p_value, abs=0.02
    )


def test_drift_in_one_small_segment_is_found(audit, loans):
    loans = loans.assign(channel=np.where(loans.loan_id % 10, "branch", "broker"))
    new = loans[6000:].assign(pd=lambda rows: rows.pd.mask(rows.channel == "broker", rows.pd**0.6))
    found = audit({"development": loans[:6000], "out_of_time": new}, "stability", segments="channel")
    assert found.findings == {"score_drift_segments/out_of_time/channel=broker": "low"}


def test_a_segment_that_is_new_still_holds_the_whole_samples_psi():
    loans = simulate_loans(3000, seed=1)
    loans["channel"] = np.where(
        (pd.to_datetime(loans.granted) >= "2022") & (loans.index % 2 == 0), "web", "branch"
    )
    plan = {"name": "loans", "kind": "pd", "target": "default", "model": {"score": "true_pd"}}
    plan |= {"date": "granted", "out_of_time_from": "2022-01-01", "segments": ["channel"]}
    results = mrm.audit(plan, data=loans, only="stability").evidence.results
    whole = next(r for r in results if r.sample == "out_of_time" and not r.segment)
    (new,) = (r for r in results if r.segment == {"channel": "web"})
    assert (new.status, new.details) == ("not_computable", {"whole_sample": whole.value})
