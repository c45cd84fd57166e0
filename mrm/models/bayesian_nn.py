"""`bayesian_nn`: a small network in MacKay's (1992) evidence framework."""

from typing import Any, Self

import numpy as np
from scipy.special import expit, ndtri
from sklearn.utils import check_random_state

from mrm.models.base import (
    BinaryClassifier,
    Rows,
    require_choice,
    require_number,
    scoring_rows,
    training_rows,
)
from mrm.models.network import ACTIVATIONS, Network, preliminary_rows
from mrm.stats.cross_products import blocks
from mrm.stats.design import CONFIDENCE, Floats

START_STEPS, ROUND_STEPS = 20, 8
# Weights of zero are a local optimum of the evidence; the upper bounds keep a weak signal out of it.
LEAST_PRECISION, MOST_PRECISIONS = 1e-2, (1e4, 10.0)


class BayesianNetwork(BinaryClassifier):
    """Each layer's weights have a Gaussian prior, whose precision is re-estimated from the evidence, so no
    rows are held back. The posterior is Laplace's Gaussian around the most probable weights, which give
    the PD. `freedom_` counts the weights that the data determine.
    """

    def __init__(
        self,
        hidden: int = 3,
        activation: str = "tanh",
        starts: int = 5,
        max_iter: int = 12,
        random_state: int | None = None,
    ) -> None:
        self.hidden = hidden
        self.activation = activation
        self.starts = starts
        self.max_iter = max_iter
        self.random_state = random_state

    @property
    def _network(self) -> Network:
        return Network(self.n_features_in_, self.hidden, self.activation)

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> Self:
        for name in ("hidden", "starts", "max_iter"):
            require_number(name, getattr(self, name), 1, whole=True)
        require_choice("activation", self.activation, ACTIVATIONS)
        rows, random = training_rows(self, X, y, sample_weight), check_random_state(self.random_state)
        network, few = self._network, preliminary_rows(rows, random)
        renewed = np.array([float(network.inputs), 1.0])
        prior = network.precisions(*renewed)
        starts = [
            network.levenberg_marquardt(network.start(rows.mean, random), few, prior, START_STEPS)
            for _ in range(self.starts)
        ]
        self.weights_: Floats = min(starts, key=lambda weights: network.cost(weights, rows, prior))
        for self.n_iter_ in range(1, self.max_iter + 1):  # noqa: B020
            self.precisions_ = renewed
            renewed = self._round(rows)
            if np.allclose(renewed, self.precisions_, rtol=0.05):
                break
        return self

    def _round(self, rows: Rows) -> Floats:
        """Fits the posterior under the present precisions, and returns the next ones."""
        network = self._network
        prior = network.precisions(*self.precisions_)
        self.weights_ = network.levenberg_marquardt(self.weights_, rows, prior, ROUND_STEPS)
        curvature = network.information(self.weights_, rows) + np.diag(prior)
        self.covariance_ = np.linalg.inv(curvature)
        determined = 1 - prior * np.diag(self.covariance_)
        self.freedom_ = float(determined.sum())
        occam = (np.log(prior).sum() - np.linalg.slogdet(curvature)[1]) / 2
        self.log_evidence_ = float(occam - network.cost(self.weights_, rows, prior))
        renewed = [
            determined[at].sum() / max(np.square(self.weights_[at]).sum(), 1e-12) for at in network.layers
        ]
        return np.asarray(np.clip(renewed, LEAST_PRECISION, MOST_PRECISIONS))

    def _risk(self, X: Any) -> Floats:
        return np.asarray(expit(self._network.log_odds(self.weights_, X)))

    def predict_interval(self, X: Any, confidence: float = CONFIDENCE) -> Floats:
        """The lower and upper end of each PD's credible interval."""
        X, network = scoring_rows(self, X), self._network
        variance = np.empty(len(X))
        for part in blocks(len(X), network.size):
            slopes = network.jacobian(self.weights_, X[part])
            variance[part] = ((slopes @ self.covariance_) * slopes).sum(axis=1)
        reach = ndtri(0.5 + confidence / 2) * np.sqrt(variance.clip(min=0))
        return np.asarray(expit(network.log_odds(self.weights_, X)[:, None] + np.outer(reach, [-1, 1])))
