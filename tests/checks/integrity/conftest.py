"""A book of loans that shares nothing with the benchmark's, and one check run on it under the irb policy."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from planting.auditing import one_check
from scipy.special import expit

from mrm.workflows.job import new_job


@dataclass
class Examined:
    results: list
    findings: list

    @property
    def raised(self):
        """Each finding as its rule, its severity and its columns."""
        return [(f.rule, f.severity, *sorted(f.columns)) for f in self.findings]


@pytest.fixture
def book():
    """Normal inputs a to f, of which a, b and c drive the true `pd`, and a text input. 5% default."""

    def make(rows=6000, seed=0):
        random = np.random.default_rng(seed)
        loans = pd.DataFrame(random.standard_normal((rows, 6)), columns=list("abcdef"))
        true_pd = expit(-3.45 + 0.8 * loans.a + 0.6 * loans.b - 0.4 * loans.c)
        return loans.assign(
            region=random.choice(["north", "south", "west"], rows),
            y=(random.random(rows) < true_pd) * 1,
            pd=true_pd,
        )

    return make


@pytest.fixture
def examine():
    """`data` is a frame or one for each sample. Every column is an input unless the plan gives it a role."""

    def run(check, data, predict=None, **keys):
        frame = data if isinstance(data, pd.DataFrame) else next(iter(data.values()))
        roles = {"y", "pd", *(keys.get(key) for key in ("id", "borrower", "date", "weight"))}
        plan = {"name": "loans", "kind": "pd", "target": "y"}
        plan |= {"features": [name for name in frame if name not in roles]}
        plan |= {} if predict else {"model": {"score": "pd"}}
        evidence, verdict = one_check(new_job(plan | keys, data, predict), check)
        assert [result.reason for result in evidence.results if result.status == "error"] == []
        return Examined(evidence.results, verdict.findings)

    return run
