"""SHAP values on the plan's own columns, by the fastest explainer whose values sum to the model's output."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any
from unittest.mock import patch

import numpy as np
from scipy.special import logit

from mrm.errors import NotComputable
from mrm.explain.attribution import Attribution
from mrm.explain.inputs import Scorer, in_batches
from mrm.explain.pipelines import Family, Obstacle, Opened, Unsuitable, opened
from mrm.progress import LOGGER
from mrm.stats.design import Floats

BACKGROUND_ROWS = 100
TREE_BACKGROUND_ROWS = 50
ROWS_FOR_EACH_ORDER = 4
TOLERANCE = 1e-3
"""How far the values may miss the output, as a share of the output's spread. Trees keep 32 bits."""

Link = Callable[[Floats], Floats]


@dataclass(eq=False)
class Shap:
    """`background` stands for the average applicant. `unit` names the output, such as `PD`.

    `choice` is the plan's explainer. Once the exact explainer has been refused, it is not tried again.
    """

    scorer: Scorer
    background: Floats
    unit: str
    choice: str
    seed: int
    refused: tuple[Family, Obstacle] | None = None

    def explain(self, rows: Floats) -> Attribution:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            if self.choice == "auto" and not self.refused and (inside := opened(self.scorer)):
                try:
                    return self._exact(inside, rows)
                except Exception as error:  # the explainers that only call the model remain
                    LOGGER.debug("The exact explainer failed.", exc_info=error)
                    obstacle = error.obstacle if isinstance(error, Unsuitable) else "unreadable"
                    self.refused = inside.family, obstacle
            return replace(self._by_calls(rows), refused=self.refused)

    @cached_property
    def _links(self) -> dict[str, Link]:
        if self.unit == "PD":
            return {"log-odds": logit, "PD": np.asarray}
        return {self.unit: np.asarray, f"log of the {self.unit}": np.log}

    def _exact(self, inside: Opened, rows: Floats) -> Attribution:
        import shap

        background = self.background[: TREE_BACKGROUND_ROWS if inside.family == "tree" else None]
        both = np.vstack([background, rows])
        sources = inside.sources(both)
        reference, explained = np.split(inside.prepared(both), [len(background)])
        if inside.family == "linear":
            weights = np.asarray(inside.estimator.coef_, dtype=float).reshape(-1)
            values = shap.LinearExplainer((weights, 0.0), reference).shap_values(explained)
        else:
            explainer = shap.TreeExplainer(inside.estimator, reference, feature_perturbation="interventional")
            values = explainer.shap_values(explained, check_additivity=False)
        estimates = self.scorer(both)
        # Which class and scale an estimator's values have varies, so the model's own output decides.
        for of_class in np.moveaxis(np.reshape(values, (*explained.shape, -1)), -1, 0):
            summed = of_class @ sources
            for scale, link in self._links.items():
                for signed in (summed, -summed):
                    if (gap := _gap(signed, link(estimates), len(background))) is not None:
                        name = f"{inside.family.capitalize()} SHAP"
                        return Attribution(signed, name, scale, len(background), gap)
        raise Unsuitable("not_additive")

    def _by_calls(self, rows: Floats) -> Attribution:
        columns = self.scorer.columns
        size = int(np.clip(80 // len(columns), 4, 12)) * ROWS_FOR_EACH_ORDER
        background = self.background[:size]
        estimates = self.scorer(np.vstack([background, rows]))
        # A forest's PD of exactly 0 has no log-odds, and one near it would swamp all else.
        has_odds = self.unit == "PD" and bool(np.all((estimates > 0) & (estimates < 1)))
        scale, link = ("log-odds", _log_odds) if has_odds else (self.unit, np.asarray)
        solve = _by_kernel if self.choice == "kernel" else _by_permutation
        values = np.zeros(rows.shape)
        with _seeded(self.seed):
            values[:, columns] = solve(Game(self.scorer, link, rows, background), self.seed)
        gap = _gap(values, link(estimates), len(background))
        if gap is None:
            raise NotComputable(
                "SHAP values do not sum to the model's output, so the model gives one row different "
                "estimates from call to call."
            )
        name = "Kernel SHAP" if self.choice == "kernel" else "Permutation SHAP"
        return Attribution(values, name, scale, len(background), gap)


def _log_odds(estimates: Floats) -> Floats:
    return np.asarray(logit(np.clip(estimates, 1e-12, 1 - 1e-12)))


def _gap(values: Floats, outputs: Floats, background: int) -> float | None:
    """The largest miss, or None if it is too large. `outputs` begins with those of the background."""
    gap = float(np.abs(outputs[:background].mean() + values.sum(axis=1) - outputs[background:]).max())
    allowed = TOLERANCE * np.ptp(outputs) + 1e-6 * np.abs(outputs).max()
    return gap if np.isfinite(gap) and gap <= allowed else None


@dataclass(frozen=True, eq=False)
class Game:
    """All rows as one model with many outputs, so that shap calls the real model in large batches.

    A coalition holds a 1 for each input that a row keeps. The others come from the background.
    """

    scorer: Scorer
    link: Link
    rows: Floats
    background: Floats

    def __call__(self, coalitions: Floats) -> Floats:
        kept = np.zeros((len(coalitions), self.rows.shape[1]), dtype=bool)
        kept[:, self.scorer.columns] = coalitions > 0.5

        pairs = self.rows[:, None], self.background
        unlike = (pairs[0] != pairs[1]) & ~(np.isnan(pairs[0]) & np.isnan(pairs[1]))
        # A mixed row is scored only where it differs from that of the coalition before.
        is_new = np.ones((len(kept), *unlike.shape[:2]), dtype=bool)
        is_new[1:] = np.tensordot(1.0 * (kept[1:] ^ kept[:-1]), 1.0 * unlike, (1, 2)) > 0
        coalition, row, other = np.nonzero(is_new)

        def worth(some: slice) -> Floats:
            mixed = np.where(kept[coalition[some]], self.rows[row[some]], self.background[other[some]])
            return self.link(self.scorer(mixed))

        worths = np.zeros(is_new.shape)
        worths[is_new] = in_batches(len(row), kept.shape[1], worth)
        latest = np.maximum.accumulate(is_new * np.arange(len(kept))[:, None, None])
        return np.asarray(np.take_along_axis(worths, latest, axis=0).mean(axis=2))


def _by_permutation(game: Game, seed: int) -> Floats:
    """Each few background rows get one order of the inputs, forwards and back, which is exact for them
    up to interactions of two inputs."""
    import shap

    count = len(game.scorer.columns)
    total = np.zeros((len(game.rows), count))
    for at in range(0, len(game.background), ROWS_FOR_EACH_ORDER):
        part = replace(game, background=game.background[at : at + ROWS_FOR_EACH_ORDER])
        explainer = shap.PermutationExplainer(
            part, lambda kept, _: (kept[None] * 1.0,), link=np.asarray, linearize_link=False, seed=seed + at
        )
        with _uncompiled(sys.modules[shap.utils.MaskedModel.__module__]):
            found = explainer(
                np.ones((1, count)), max_evals=2 * count + 1, batch_size=2 * count + 1, silent=True
            )
        total += found.values.reshape(count, -1).T * len(part.background)
    return total / len(game.background)


def _by_kernel(game: Game, seed: int) -> Floats:
    import shap

    count = len(game.scorer.columns)
    explainer = shap.KernelExplainer(game, np.zeros((1, count)))
    # By default shap keeps ten inputs and sets the others to nil.
    found = explainer.shap_values(np.ones((1, count)), nsamples=4 * count + 256, l1_reg=False, silent=True)
    return np.asarray(found).reshape(count, -1).T


@contextmanager
def _uncompiled(module: Any) -> Iterator[None]:
    """Runs the module's numba functions as plain Python: compiling takes seconds, and here they do little."""
    with ExitStack() as stack:
        for name, function in list(vars(module).items()):
            if hasattr(function, "py_func"):
                stack.enter_context(patch.object(module, name, function.py_func))
        yield


@contextmanager
def _seeded(seed: int) -> Iterator[None]:
    """shap draws from NumPy's global generator, which belongs to the caller."""
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(seed)  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(state)  # noqa: NPY002
