"""`dense_nn`, `cnn` and `cnn_deep`: trained by PyTorch, kept as arrays, and scored by NumPy alone."""

from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any, Self

import numpy as np
from scipy.special import expit, logit
from sklearn.utils import check_random_state

from mrm.errors import InputError
from mrm.models.base import (
    BinaryClassifier,
    Rows,
    require_choice,
    require_number,
    shift_to_rate,
    training_rows,
)
from mrm.stats.design import Floats

# Each layer with its units or channels. A flattening and one output unit follow.
ARCHITECTURES = {
    "dense_nn": [("dense", 8), ("dense", 24)],
    "cnn": [("convolve", 8), ("convolve", 8), ("pool", 0)],
    "cnn_deep": [
        ("convolve", 8),
        ("convolve", 8),
        ("pool", 0),
        ("convolve", 16),
        ("convolve", 16),
        ("pool", 0),
    ],
}
KERNEL = 3
LEAK = 0.01  # a leaky rectifier cannot die, which is how a network comes to predict a constant
SCORED_CELLS = 20_000  # a batch that stays in the processor's cache


def require_torch(family: str) -> None:
    if find_spec("torch") is None:
        remedy = "Install it with `pip install 'mrm-audit[deep]'`."
        raise InputError(f"Training '{family}' needs PyTorch.", remedy)


class DeepNetwork(BinaryClassifier):
    """Trained by AdamW until the loss on rows held back has not fallen for `patience` epochs. The output's
    bias is then set to give the training default rate. Convolutions run along the encoded columns.

    `losses_` holds the mean log loss after each epoch, on the fitted rows and on those held back.
    """

    def __init__(
        self,
        architecture: str = "dense_nn",
        epochs: int = 60,
        patience: int = 6,
        batch_size: int = 128,
        learning_rate: float = 0.003,
        weight_decay: float = 0.01,
        dropout: float = 0.1,
        validation_share: float = 0.2,
        random_state: int | None = None,
    ) -> None:
        self.architecture = architecture
        self.epochs = epochs
        self.patience = patience
        self.batch_size = batch_size
        self.learning_rate = learning_rate
        self.weight_decay = weight_decay
        self.dropout = dropout
        self.validation_share = validation_share
        self.random_state = random_state

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        require_choice("architecture", self.architecture, ARCHITECTURES)
        for name in ("epochs", "patience", "batch_size"):
            require_number(name, getattr(self, name), 1, whole=True)
        require_number("learning_rate", self.learning_rate, 1e-8, 1)
        require_number("weight_decay", self.weight_decay, 0)
        require_number("dropout", self.dropout, 0, 0.9)
        require_number("validation_share", self.validation_share, 0.05, 0.5)
        require_torch(self.architecture)
        import torch

        rows, random = training_rows(self, X, y, sample_weight, groups), check_random_state(self.random_state)
        with torch.random.fork_rng(devices=[]):  # the caller's own random numbers go on undisturbed
            torch.manual_seed(random.randint(2**31 - 1))
            module = self.torch_module()
            torch.nn.init.constant_(module[-1].bias, float(logit(rows.mean)))
            self._train(module, *rows.split(self.validation_share, random))
        self.weights_[-1] += shift_to_rate(self._log_odds(rows.X), rows.weight, rows.mean)
        return self

    def torch_module(self) -> Any:
        """The untrained network, for input shaped (rows, 1, columns). `weights_` fits its parameters."""
        from torch import nn

        layers, channels, width = [], 1, self.n_features_in_
        for kind, size in ARCHITECTURES[self.architecture]:
            if kind == "dense":
                layers += [nn.Linear(width, size), nn.LeakyReLU(LEAK)]
                width = size
            elif kind == "convolve":
                layers += [nn.Conv1d(channels, size, KERNEL, padding="same"), nn.LeakyReLU(LEAK)]
                channels = size
            else:
                layers.append(nn.MaxPool1d(2, ceil_mode=True))
                width = (width + 1) // 2
        return nn.Sequential(*layers, nn.Flatten(), nn.Dropout(self.dropout), nn.Linear(channels * width, 1))

    def _train(self, module: Any, fitted: Rows, held: Rows) -> None:
        import torch

        def batches(rows: Rows, order: Any) -> Iterator[Any]:
            """The summed loss of each."""
            for chosen in order.split(self.batch_size):
                X, y, weight = (
                    torch.tensor(part[chosen.numpy()], dtype=torch.float32)
                    for part in (rows.X, rows.y, rows.weight)
                )
                log_odds = module(X[:, None])[:, 0]
                yield torch.nn.functional.binary_cross_entropy_with_logits(
                    log_odds, y, weight, reduction="sum"
                )

        optimiser = torch.optim.AdamW(module.parameters(), self.learning_rate, weight_decay=self.weight_decay)
        losses: list[list[float]] = []
        for epoch in range(self.epochs):
            module.train()
            total = 0.0
            for loss in batches(fitted, torch.randperm(len(fitted))):
                optimiser.zero_grad()
                (loss / self.batch_size).backward()
                optimiser.step()
                total += loss.item()
            module.eval()
            with torch.no_grad():
                losses.append(
                    [total / len(fitted), float(sum(batches(held, torch.arange(len(held))))) / len(held)]
                )
            if not np.isfinite(losses[-1]).all():
                raise ValueError("training diverged; lower 'learning_rate'")
            waited = epoch - int(np.argmin([held_loss for _, held_loss in losses]))
            if not waited:
                self.weights_ = [part.detach().numpy().astype(float) for part in module.parameters()]
            if waited >= self.patience:
                break
        self.losses_ = np.array(losses)

    def _log_odds(self, X: Floats) -> Floats:
        step = max(SCORED_CELLS // X.shape[1], 1)
        return np.concatenate([self._forward(X[start : start + step]) for start in range(0, len(X), step)])

    def _forward(self, X: Floats) -> Floats:
        """In double precision, so that a row's PD does not depend on the rows scored with it."""
        signal, weights = X[:, None, :], iter(self.weights_)
        for kind, _ in ARCHITECTURES[self.architecture]:
            width = signal.shape[2]
            if kind == "pool":
                even = np.pad(signal, ((0, 0), (0, 0), (0, 1)), "edge") if width % 2 else signal
                signal = np.maximum(even[:, :, ::2], even[:, :, 1::2])
                continue
            weight, bias = next(weights), next(weights)
            if kind == "dense":
                signal = (signal[:, 0] @ weight.T + bias)[:, None]
            else:
                padded = np.pad(signal, ((0, 0), (0, 0), (KERNEL // 2, KERNEL // 2)))
                shifted = np.concatenate([padded[:, :, k : k + width] for k in range(KERNEL)], axis=1)
                signal = weight.transpose(0, 2, 1).reshape(len(weight), -1) @ shifted + bias[:, None]
            signal = np.maximum(signal, LEAK * signal)
        return np.asarray(signal.reshape(len(X), -1) @ next(weights)[0] + next(weights)[0])

    def _risk(self, X: Any) -> Floats:
        return np.asarray(expit(self._log_odds(X)))
