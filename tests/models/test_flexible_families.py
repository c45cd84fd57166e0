"""Splines and networks, on simulated rows whose true risk is known."""

import numpy as np
import pytest
from scipy.optimize import approx_fprime
from scipy.special import expit
from sklearn.metrics import roc_auc_score

from mrm.models.base import Rows
from mrm.models.bayesian_nn import BayesianNetwork
from mrm.models.deep import ARCHITECTURES, DeepNetwork
from mrm.models.gam import AdditiveClassifier, AdditiveRegressor
from mrm.models.mlp import SOLVERS, SmallNetwork
from mrm.models.network import ACTIVATIONS, Network


def bent(rows, seed=0):
    """Risk is U-shaped in the first input, linear in the second, and owes nothing to the third."""
    random = np.random.default_rng(seed)
    X = random.uniform(-1.7, 1.7, (rows, 3))
    risk = expit(-2.5 + X[:, 0] ** 2 + 0.6 * X[:, 1])
    return X, (random.random(rows) < risk).astype(int), risk


def shortfall(model):
    """In AUC on new rows, against the true risk. A straight line falls short by 0.13."""
    X, y, risk = bent(4000, seed=9)
    return roc_auc_score(y, risk) - roc_auc_score(y, model.predict_proba(X)[:, 1])


def test_gam_bends_only_where_the_truth_does():
    X, y, _ = bent(8000)
    model = AdditiveClassifier().fit(X, y)
    grid, effect, error = model.shapes_[0]
    assert np.mean(np.abs(effect - (grid**2 - np.mean(X[:, 0] ** 2))) < 1.96 * error) >= 0.85
    assert shortfall(model) < 0.005
    freedom = np.mean([AdditiveClassifier().fit(*bent(8000, seed)[:2]).freedom_ for seed in range(6)], axis=0)
    assert freedom[0] > 3
    assert freedom[1:].max() < 2  # a straight line has one, and chance adds a little


def test_gam_of_a_continuous_outcome():
    random = np.random.default_rng(1)
    X = random.uniform(-2, 2, (3000, 2))
    truth = 0.2 * np.sin(2 * X[:, 0]) + 0.05 * X[:, 1]
    model = AdditiveRegressor().fit(X, truth + 0.1 * random.standard_normal(3000))
    assert np.abs(model.predict(X) - truth).mean() < 0.01


@pytest.mark.parametrize("activation", ACTIVATIONS)
def test_derivatives_agree_with_finite_differences(activation):
    X, y, _ = bent(40)
    network, random = Network(3, 2, activation), np.random.RandomState(0)
    rows, weights = Rows(X, y, random.uniform(0.5, 1.5, 40)), network.start(0.3, random)
    prior = network.precisions(0.3, 2.0)
    slope = approx_fprime(weights, network.cost, 1e-7, rows, prior)
    assert network.gradient(weights, rows, prior) == pytest.approx(slope, abs=1e-4)
    assert network.jacobian(weights, X) == pytest.approx(
        approx_fprime(weights, network.log_odds, 1e-7, X), abs=1e-5
    )


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("activation", ACTIVATIONS)
def test_small_network_learns_the_bend(activation, solver):
    X, y, _ = bent(4000)
    model = SmallNetwork(activation=activation, solver=solver, random_state=0).fit(X, y)
    assert shortfall(model) < 0.015
    assert model.predict_proba(X)[:, 1].mean() == pytest.approx(y.mean())


def test_small_network_stops_when_the_rows_held_back_get_worse():
    random = np.random.default_rng(2)
    model = SmallNetwork(hidden=5, weight_decay=0, patience=4, random_state=0)
    held = model.fit(random.standard_normal((400, 15)), random.random(400) < 0.3).losses_[:, 1]
    assert len(held) - 1 - held.argmin() == 4


def test_bayesian_intervals_cover_the_true_pd_and_narrow_with_more_rows():
    new, _, risk = bent(2000, seed=9)
    covered, widths = [], []
    for seed, rows in enumerate([1500, 1500, 1500, 6000]):
        model = BayesianNetwork(random_state=0).fit(*bent(rows, seed)[:2])
        low, high = model.predict_interval(new).T
        covered.append(np.mean((low < risk) & (risk < high)))
        widths.append(np.median(high - low))
    assert np.mean(covered) > 0.85
    assert widths[-1] / np.mean(widths[:-1]) == pytest.approx(0.5, abs=0.15)
    assert shortfall(model) < 0.005


def test_the_evidence_shrinks_a_network_that_has_only_noise():
    X, y, _ = bent(1500)
    signal = BayesianNetwork(random_state=0).fit(X, y)
    noise = BayesianNetwork(random_state=0).fit(X, np.random.default_rng(3).permutation(y))
    assert noise.precisions_[0] > 10 * signal.precisions_[0]
    assert noise.predict_proba(X)[:, 1].std() < 0.02


@pytest.mark.parametrize("architecture", ARCHITECTURES)
def test_deep_network_learns_and_numpy_scores_as_pytorch_does(architecture):
    torch = pytest.importorskip("torch")
    X, y, _ = bent(2500)
    state = torch.random.get_rng_state()
    model = DeepNetwork(architecture, epochs=20, learning_rate=0.01, random_state=0).fit(X, y)
    assert torch.equal(state, torch.random.get_rng_state())
    assert shortfall(model) < 0.03

    module = model.torch_module().double().eval()
    for parameter, weights in zip(module.parameters(), model.weights_, strict=True):
        parameter.data = torch.tensor(weights)
    expected = torch.sigmoid(module(torch.tensor(X)[:, None]))[:, 0].detach().numpy()
    assert model.predict_proba(X)[:, 1] == pytest.approx(expected, abs=1e-12)
