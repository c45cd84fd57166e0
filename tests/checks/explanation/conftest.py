"""A simulated model whose drivers are known: its log-odds are a weighted sum of ten inputs."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import mrm


@dataclass
class Audited:
    audit: object

    def __call__(self, check, tool=None, column=None, model="champion"):
        wanted = (f"explanation.{check}", tool and {"tool": tool}, column)
        (found,) = [
            r
            for r in self.audit.evidence.results
            if (r.check, r.segment, r.column) == wanted and r.model in (model, None)
        ]
        return found

    @property
    def findings(self):
        return {f.rule: f.severity for f in self.audit.verdict.findings if f.check.startswith("explanation.")}

    @property
    def statuses(self):
        return {result.status for result in self.audit.evidence.results}


class World:
    weights = np.array([1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.1, 0.0, 0.0, 0.0])
    names = tuple(f"x{k}" for k in range(10))

    def __init__(self, rows=3000, seed=0):
        random = np.random.default_rng(seed)
        self.frame = pd.DataFrame(random.standard_normal((rows, 10)), columns=self.names)
        self.frame["pd"] = self.model(self.frame)
        self.frame["default"] = (random.random(rows) < self.frame.pd).astype(int)

    def model(self, frame):
        return expit(frame[list(self.names)].to_numpy() @ self.weights - 3.2)

    def audit(self, data=None, function=None, out=None, **keys):
        plan = {"name": "known", "kind": "pd", "target": "default", "features": list(self.names)} | keys
        model = function or (None if "model" in plan else self.model)
        data = self.frame if data is None else data
        options = {"only": "explanation", "out": out, "report": False, "tracking": False}
        return Audited(mrm.audit(plan, data=data, model=model, **options))


@pytest.fixture(scope="session")
def world():
    return World()


@pytest.fixture(scope="session")
def sound(world):
    return world.audit(signs={"x0": "increasing", "x9": "decreasing"})
