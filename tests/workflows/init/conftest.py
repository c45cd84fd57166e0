"""Simulated books, to which each test adds columns named and coded as in well-known public files."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml

import mrm
from mrm.plan.contract import load_contract


@pytest.fixture(autouse=True)
def nobody_to_ask(monkeypatch):
    """Or `pytest -s` would wait for an answer."""
    monkeypatch.setenv("CI", "true")


@pytest.fixture
def book():
    """4,000 loans, a fifth of which default. `inputs` are honest, and nothing in their names shows risk."""
    random, rows = np.random.default_rng(7), 4000
    a, b = random.normal(size=(2, rows))
    risk = 1 / (1 + np.exp(1.7 - 0.9 * a - 0.6 * b))
    return SimpleNamespace(
        random=random,
        rows=rows,
        a=a,
        pd=risk,
        bad=random.random(rows) < risk,
        days=pd.Timestamp("2015-01-01") + pd.to_timedelta(random.integers(0, 2500, rows), "D"),
        inputs=pd.DataFrame({"x1": a.round(3), "x2": b.round(3)}),
        pick=lambda *levels, p=None: random.choice(levels, rows, p=p),
    )


@pytest.fixture
def draft(book, tmp_path_factory):
    """Drafts from a CSV of the book's inputs and these columns. The plan's keys are read without mrm."""

    def drafted(options=(), frame=None, **columns):
        folder = tmp_path_factory.mktemp("draft")
        (book.inputs if frame is None else frame).assign(**columns).to_csv(folder / "loans.csv", index=False)
        done = mrm.init(folder / "loans.csv", out=folder, **dict(options))
        keys = dict.fromkeys(["target", "event", "model", "date", "grade", "exposure", "id", "weight"])
        keys |= {"undecided": {}, "features": []} | yaml.safe_load(done.plan.read_text("utf-8"))
        rules = load_contract(done.contract).columns
        later = {name for name in rules if rules[name].known == "after_decision"}
        assert later == set(done.known_later)
        return SimpleNamespace(**keys, later=later, rules=rules, path=done.plan, doubts=" ".join(done.doubts))

    return drafted
