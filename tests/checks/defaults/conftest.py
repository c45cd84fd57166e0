"""Audits of a column of PDs, in memory."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

import mrm
from mrm.data.simulated.loans import simulate_loans

PLAN = {"name": "book", "kind": "pd", "target": "default", "model": {"score": "pd"}}


@dataclass
class Audited:
    done: object

    def all(self, check):
        return [result for result in self.done.evidence.results if result.check == check]

    def __call__(self, check, sample=None, segment=None, column=None):
        """The champion's result at this place, by default on the latest sample."""
        here = [r for r in self.all(check) if (r.segment, r.column) == (segment, column)]
        return [r for r in here if sample in (None, r.sample) and r.model in (None, "champion")][-1]

    @property
    def findings(self):
        """Severities by id, without the gaps that a partial audit leaves."""
        return {f.id: f.severity for f in self.done.verdict.findings if ".absent" not in f.id}


@pytest.fixture
def audit():
    def audited(data, only, **keys):
        done = mrm.audit(PLAN | keys, data=data, only=only)
        assert [r for r in done.evidence.results if r.status == "error"] == []
        return Audited(done)

    return audited


@pytest.fixture
def loans():
    return simulate_loans(12_000, seed=5).rename(columns={"true_pd": "pd"})


@pytest.fixture
def book():
    """Rows from counts: `rows` and `defaults` for each entry of the other columns."""

    def expanded(rows, defaults, **columns):
        frame = pd.DataFrame(columns, index=range(len(rows))).loc[np.repeat(range(len(rows)), rows)]
        flags = np.concatenate([np.arange(n) < d for n, d in zip(rows, defaults, strict=True)])
        return frame.assign(default=flags.astype(int)).reset_index(drop=True)

    return expanded
