from dataclasses import dataclass

import pytest

import mrm


@dataclass
class Audited:
    done: object

    def all(self, check, **where):
        results = [result for result in self.done.evidence.results if result.check == check]
        return [r for r in results if all(getattr(r, key) == value for key, value in where.items())]

    def __call__(self, check, model="champion", **where):
        """The last result at this place."""
        return self.all(check, model=model, **{"segment": None, "column": None} | where)[-1]

    @property
    def findings(self):
        """The severity of each finding on soundness or a benchmark, by its rule."""
        own = [f for f in self.done.verdict.findings if f.check.startswith(("model.", "benchmark."))]
        return {f.id.split("/")[0]: f.severity for f in own}


@pytest.fixture
def audit():
    """Audits a frame in memory, for soundness and benchmarks."""

    def audited(data, fitted=None, **keys):
        plan = {"name": "book", "kind": "pd", "target": "default"} | keys
        done = mrm.audit(plan, data=data, model=fitted, only="model,benchmark")
        assert [r for r in done.evidence.results if r.status == "error"] == []
        return Audited(done)

    return audited
