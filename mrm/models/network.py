"""A network with one hidden layer and a logistic output: its derivatives, and two ways to train it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.optimize import minimize
from scipy.special import expit, logit

from mrm.models.base import Rows, log_loss
from mrm.stats.cross_products import blocks
from mrm.stats.design import Floats

ACTIVATIONS = ("logistic", "tanh")
BIAS_PRECISION = 0.01
Watcher = Callable[[Floats], bool]
"""Sees the weights after each step, and returns True to stop."""


@dataclass(frozen=True)
class Network:
    """The weights are one vector: inputs to hidden units, hidden biases, units to output, output bias."""

    inputs: int
    hidden: int
    activation: str

    @property
    def size(self) -> int:
        return (self.inputs + 2) * self.hidden + 1

    @property
    def layers(self) -> tuple[slice, slice]:
        """Where each layer's weights lie, without the biases."""
        first = self.inputs * self.hidden
        return slice(0, first), slice(first + self.hidden, self.size - 1)

    def precisions(self, first: float, second: float) -> Floats:
        """Of each weight's Gaussian prior. Biases are left almost free."""
        precisions = np.full(self.size, BIAS_PRECISION)
        precisions[self.layers[0]], precisions[self.layers[1]] = first, second
        return precisions

    def start(self, rate: float, random: np.random.RandomState) -> Floats:
        weights = 0.5 * random.standard_normal(self.size)
        weights[self.layers[0]] /= np.sqrt(self.inputs)
        weights[-1] = logit(rate) - (self.activation == "logistic") * weights[self.layers[1]].sum() / 2
        return weights

    def _units(self, weights: Floats, X: Floats) -> Floats:
        first, second = self.layers
        summed = X @ weights[first].reshape(self.hidden, -1).T + weights[first.stop : second.start]
        return np.asarray(np.tanh(summed) if self.activation == "tanh" else expit(summed))

    def log_odds(self, weights: Floats, X: Floats) -> Floats:
        return np.asarray(self._units(weights, X) @ weights[self.layers[1]] + weights[-1])

    def _backward(self, weights: Floats, X: Floats) -> tuple[Floats, Floats]:
        """The hidden units, and the slope of the log-odds in what each unit receives."""
        units = self._units(weights, X)
        slopes = 1 - units**2 if self.activation == "tanh" else units * (1 - units)
        return units, slopes * weights[self.layers[1]]

    def jacobian(self, weights: Floats, X: Floats) -> Floats:
        """Of each row's log-odds with respect to the weights."""
        units, slopes = self._backward(weights, X)
        jacobian = np.empty((self.size, len(X)))
        for unit in range(self.hidden):
            np.multiply(X.T, slopes[:, unit], out=jacobian[unit * self.inputs : (unit + 1) * self.inputs])
        jacobian[self.layers[0].stop :] = np.vstack([slopes.T, units.T, np.ones(len(X))])
        return jacobian.T

    def cost(self, weights: Floats, rows: Rows, precisions: Floats) -> float:
        return log_loss(self.log_odds(weights, rows.X), rows) + float(precisions @ weights**2) / 2

    def gradient(self, weights: Floats, rows: Rows, precisions: Floats) -> Floats:
        units, slopes = self._backward(weights, rows.X)
        error = rows.weight * (expit(units @ weights[self.layers[1]] + weights[-1]) - rows.y)
        sent = slopes * error[:, None]
        of_loss = np.r_[(sent.T @ rows.X).ravel(), sent.sum(axis=0), error @ units, error.sum()]
        return np.asarray(of_loss + precisions * weights)

    def information(self, weights: Floats, rows: Rows) -> Floats:
        """The Gauss-Newton form of the log loss's second derivatives."""
        risk = expit(self.log_odds(weights, rows.X))
        root, total = np.sqrt(rows.weight * risk * (1 - risk)), np.zeros((self.size, self.size))
        for part in blocks(len(rows), self.size):
            block = self.jacobian(weights, rows.X[part])
            block *= root[part, None]
            total += block.T @ block
        return total

    def levenberg_marquardt(
        self, weights: Floats, rows: Rows, precisions: Floats, steps: int, watch: Watcher | None = None
    ) -> Floats:
        cost, damping = self.cost(weights, rows, precisions), 0.01 * len(rows)
        for _ in range(steps):
            gradient, curvature = self.gradient(weights, rows, precisions), self.information(weights, rows)
            while damping < 1e12:
                damped = cho_factor(curvature + np.diag(precisions + damping), check_finite=False)
                moved = weights - cho_solve(damped, gradient, check_finite=False)
                if (reached := self.cost(moved, rows, precisions)) < cost:
                    break
                damping *= 4
            else:
                break
            gain, weights, cost, damping = cost - reached, moved, reached, max(damping / 4, 1e-6)
            if (watch and watch(weights)) or gain < 1e-6 * cost:
                break
        return weights

    def conjugate_gradient(
        self, weights: Floats, rows: Rows, precisions: Floats, steps: int, watch: Watcher | None = None
    ) -> Floats:
        def after_step(at: Floats) -> None:
            if watch and watch(at):
                raise StopIteration

        options = {"maxiter": steps}
        found = minimize(
            self.cost, weights, (rows, precisions), "CG", self.gradient, callback=after_step, options=options
        )
        return np.asarray(found.x)


def preliminary_rows(rows: Rows, random: np.random.RandomState) -> Rows:
    """A fifth of the rows for the short starts, but no fewer than about 2,000."""
    return rows if len(rows) < 4000 else rows.split(max(0.2, 2000 / len(rows)), random)[1]
