"""`mlp`: the small rating network of Arraes, Semolini and Picinini."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from scipy.special import expit
from sklearn.utils import check_random_state

from mrm.models.base import (
    BinaryClassifier,
    Rows,
    log_loss,
    require_choice,
    require_number,
    shift_to_rate,
    training_rows,
)
from mrm.models.network import ACTIVATIONS, Network, preliminary_rows
from mrm.stats.design import Floats

SOLVERS = ("levenberg_marquardt", "conjugate_gradient")


class SmallNetwork(BinaryClassifier):
    """One hidden layer. The best of several short starts is trained on until the loss on rows held back
    has not fallen for `patience` steps. The output's bias is then set to give the training default rate.

    `losses_` holds the mean log loss after each step, on the fitted rows and on those held back.
    """

    def __init__(
        self,
        hidden: int = 3,
        activation: str = "logistic",
        solver: str = "levenberg_marquardt",
        starts: int = 5,
        start_iter: int = 20,
        max_iter: int = 200,
        patience: int = 15,
        validation_share: float = 0.25,
        weight_decay: float = 0.1,
        random_state: int | None = None,
    ) -> None:
        self.hidden = hidden
        self.activation = activation
        self.solver = solver
        self.starts = starts
        self.start_iter = start_iter
        self.max_iter = max_iter
        self.patience = patience
        self.validation_share = validation_share
        self.weight_decay = weight_decay
        self.random_state = random_state

    @property
    def _network(self) -> Network:
        return Network(self.n_features_in_, self.hidden, self.activation)

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        for name in ("hidden", "starts", "start_iter", "max_iter", "patience"):
            require_number(name, getattr(self, name), 1, whole=True)
        require_number("validation_share", self.validation_share, 0.05, 0.5)
        require_number("weight_decay", self.weight_decay, 0)
        require_choice("activation", self.activation, ACTIVATIONS)
        require_choice("solver", self.solver, SOLVERS)
        rows, random = training_rows(self, X, y, sample_weight, groups), check_random_state(self.random_state)
        fitted, held = rows.split(self.validation_share, random)
        few = preliminary_rows(fitted, random)
        starts = [
            self._train(self._network.start(rows.mean, random), few, held, self.start_iter)
            for _ in range(self.starts)
        ]
        path = self._train(min(starts, key=lambda start: start.lowest).best, fitted, held, self.max_iter)
        self.weights_, self.losses_, self.n_iter_ = path.best.copy(), np.array(path.losses), len(path.losses)
        self.weights_[-1] += shift_to_rate(self._network.log_odds(path.best, rows.X), rows.weight, rows.mean)
        return self

    def _train(self, weights: Floats, fitted: Rows, held: Rows, steps: int) -> "_Path":
        network = self._network
        path = _Path(network, fitted, held, self.patience, weights, [])
        path.watch(weights)
        precisions = network.precisions(self.weight_decay, self.weight_decay)
        getattr(network, self.solver)(weights, fitted, precisions, steps, path.watch)
        return path

    def _risk(self, X: Any) -> Floats:
        return np.asarray(expit(self._network.log_odds(self.weights_, X)))


@dataclass(eq=False)
class _Path:
    """Follows a training run, and keeps the weights that did best on the rows held back."""

    network: Network
    fitted: Rows
    held: Rows
    patience: int
    best: Floats
    losses: list[list[float]]
    lowest: float = np.inf
    waited: int = 0

    def watch(self, weights: Floats) -> bool:
        losses = [log_loss(self.network.log_odds(weights, r.X), r) / len(r) for r in (self.fitted, self.held)]
        self.losses.append(losses)
        self.waited += 1
        if losses[1] < self.lowest:
            self.best, self.lowest, self.waited = weights.copy(), losses[1], 0
        return self.waited >= self.patience
