"""The one Newton solver, against statsmodels and against the condition that holds at an optimum."""

from itertools import islice

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import sparse
from scipy.special import expit

from mrm.stats.logistic import newton_steps


@pytest.fixture
def rows():
    rng = np.random.default_rng(0)
    design, offset = np.column_stack([np.ones(600), rng.normal(size=(600, 2))]), rng.normal(size=600)
    outcome = (rng.random(600) < expit(design @ [-1, 1, 0.5] + offset)).astype(float)
    return design, outcome, rng.integers(1, 4, 600).astype(float), offset


@pytest.mark.parametrize("held_as", [np.asarray, sparse.csr_matrix])
def test_weights_and_an_offset_give_the_fit_of_statsmodels(rows, held_as):
    design, outcome, weight, offset = rows
    theirs = sm.GLM(outcome, design, sm.families.Binomial(), offset, freq_weights=weight).fit(tol=1e-13)
    *_, last = islice(newton_steps(held_as(design), outcome, weight, np.zeros((3, 3)), offset=offset), 10)
    assert last.end.coefficients == pytest.approx(theirs.params, rel=1e-9)
    assert last.covariance() == pytest.approx(theirs.cov_params(), rel=1e-6)
    assert last.end.log_loss == pytest.approx(-theirs.llf)


def test_from_a_far_start_the_loss_never_rises_and_the_gradient_vanishes(rows):
    design, outcome, weight, _ = rows
    steps = list(islice(newton_steps(design, outcome, weight, np.eye(3), start=np.array([9.0, -9, 9])), 30))
    assert all(step.end.loss <= step.start.loss + 1e-9 for step in steps)
    found = steps[-1].end.coefficients
    assert (weight * (outcome - expit(design @ found))) @ design == pytest.approx(found, abs=1e-8)
