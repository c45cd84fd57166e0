"""Audits that hand back each row's audited prediction."""

from dataclasses import dataclass

import numpy as np
import pytest

import mrm
from tests.scoring import zoo

PLAN = {"name": "scored", "kind": "pd", "target": "default"}


@dataclass
class Audited:
    audit: object
    predictions: np.ndarray

    @property
    def record(self):
        return self.audit.evidence.champion

    @property
    def ways(self):
        return {found.name: found.passed_as for found in self.record.inputs}

    def results(self, check):
        return [result for result in self.audit.evidence.results if result.check == check]

    def raised(self, *rules):
        return [(f.rule, f.severity, *f.columns) for f in self.audit.verdict.findings if f.rule in rules]


@pytest.fixture
def loans():
    return zoo.loans()


@pytest.fixture
def audited():
    """`predictions` are those of the last sample. Keys that are no arguments of `audit` go into the plan."""

    def run(data, given=None, only=(), trust=True, out=None, **keys):
        seen = []

        @mrm.own_check("own.predictions", title="Predictions")
        def keep(sample):
            seen.append(sample.prediction)
            return 0.0

        options = {"only": ["own", *only], "checks": [keep], "trust_model": trust, "tracking": False}
        audit = mrm.audit(PLAN | keys, data=data, model=given, out=out, report=False, **options)
        return Audited(audit, seen[-1])

    return run
