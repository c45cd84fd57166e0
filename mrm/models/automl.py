"""`automl`: FLAML's search over several learners, and a small ensemble of the best trials."""

import csv
import io
import json
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import count, cycle
from typing import Any, Self

import numpy as np
from scipy.special import logit
from sklearn.base import BaseEstimator, RegressorMixin, is_classifier
from sklearn.utils import check_random_state

from mrm.models.automl_space import SPACES, Config, candidate, searcher
from mrm.models.base import (
    BinaryClassifier,
    Rows,
    estimates,
    log_loss,
    require_choice,
    require_number,
    scoring_rows,
    training_rows,
)
from mrm.stats.design import Floats

DEFAULT_TRIALS = 30
MOST_MEMBERS = 5
CROSS_VALIDATED_BELOW = 3000
KEPT_FOR_ENSEMBLE = 50


class _AutoML(BaseEstimator):
    """Searches until `trials` or `seconds` run out. A budget in trials alone repeats exactly.

    Each trial is scored on rows that it was not fitted on, by log loss or squared error. The ensemble is
    picked greedily from the trials, with replacement (Caruana et al., 2004), and refitted on all the rows
    as plain pipelines, so no object of FLAML's is saved. `trials_` lists each trial and its final weight.
    """

    def __init__(
        self,
        trials: int | None = None,
        seconds: float | None = None,
        learners: Sequence[str] = tuple(SPACES),
        ensemble_size: int = MOST_MEMBERS,
        random_state: int | None = None,
    ) -> None:
        self.trials = trials
        self.seconds = seconds
        self.learners = learners
        self.ensemble_size = ensemble_size
        self.random_state = random_state

    def fit(self, X: Any, y: Any, sample_weight: Any = None, groups: Any = None) -> Self:
        learners = self._checked_learners()
        rows, random = training_rows(self, X, y, sample_weight, groups), check_random_state(self.random_state)
        seed = int(random.randint(2**31 - 1))
        parts = _validation_parts(rows, random, is_classifier(self))
        held = rows[np.concatenate([np.flatnonzero(part) for part in parts])]
        self.trials_: list[dict[str, Any]] = []
        predictions: dict[int, Floats] = {}
        for learner, search, config in self._suggestions(learners, rows, seed):
            found = np.concatenate(
                [estimates(self._fitted(learner, config, rows[~part], seed), rows.X[part]) for part in parts]
            )
            loss, number = self._loss(found, held), len(self.trials_)
            reported = {f"config/{name}": value for name, value in config.items()}
            search.on_trial_complete(str(number), {"loss": loss, "config": config, **reported})
            settings = {name: np.asarray(value).item() for name, value in sorted(config.items())}
            self.trials_.append({"learner": learner, "loss": loss, "weight": 0.0, "settings": settings})
            predictions[number] = found
            if len(predictions) > KEPT_FOR_ENSEMBLE:
                del predictions[max(predictions, key=lambda kept: self.trials_[kept]["loss"])]
        picks, self.validation_loss_ = self._ensemble(predictions, held)
        self.baseline_loss_ = self._loss(np.full(len(held), rows.mean), held)
        self.members_, self.weights_ = [], []
        for number, times in Counter(picks).most_common():
            trial = self.trials_[number]
            trial["weight"] = times / len(picks)
            self.members_.append(self._fitted(trial["learner"], trial["settings"], rows, seed))
            self.weights_.append(trial["weight"])
        return self

    def _checked_learners(self) -> list[str]:
        require_number("ensemble_size", self.ensemble_size, 1, MOST_MEMBERS, whole=True)
        if self.trials is not None:
            require_number("trials", self.trials, 1, whole=True)
        if self.seconds is not None:
            require_number("seconds", self.seconds, 0.001)
        learners = list(self.learners) if isinstance(self.learners, list | tuple) else [str(self.learners)]
        for learner in learners or [""]:
            require_choice("learners", learner, SPACES)
        return list(dict.fromkeys(learners))

    def _suggestions(self, learners: list[str], rows: Rows, seed: int) -> Iterator[tuple[str, Any, Config]]:
        """Each learner tries its two starts. Then every other trial goes to the learner that leads."""
        searches = {learner: searcher(learner, rows, is_classifier(self), seed) for learner in learners}
        most = self.trials or (np.inf if self.seconds else DEFAULT_TRIALS)
        deadline, in_turn, idle = time.monotonic() + (self.seconds or np.inf), cycle(learners), 0
        for turn in count():
            if len(self.trials_) >= most or (self.trials_ and time.monotonic() > deadline) or idle > 1000:
                return
            leads = turn >= 2 * len(learners) and turn % 2 == 0
            learner = (
                min(self.trials_, key=lambda trial: trial["loss"])["learner"] if leads else next(in_turn)
            )
            config = searches[learner].suggest(str(len(self.trials_)))  # None for a point already tried
            idle = 0 if config else idle + 1
            if config:
                yield learner, searches[learner], config

    def _fitted(self, learner: str, config: Config, rows: Rows, seed: int) -> Any:
        return rows.fit(candidate(learner, config, rows, is_classifier(self), seed))

    def _loss(self, found: Floats, rows: Rows) -> float:
        if is_classifier(self):
            return log_loss(logit(found.clip(1e-6, 1 - 1e-6)), rows) / len(rows)
        return float(rows.weight @ (rows.y - found) ** 2) / len(rows)

    def _ensemble(self, predictions: dict[int, Floats], held: Rows) -> tuple[list[int], float]:
        picks, losses, total = list[int](), list[float](), np.zeros(len(held))
        for size in range(1, self.ensemble_size + 1):
            loss, pick = min(
                (self._loss((total + found) / size, held), n) for n, found in predictions.items()
            )
            picks.append(pick)
            losses.append(loss)
            total += predictions[pick]
        return picks[: int(np.argmin(losses)) + 1], min(losses)

    def _blend(self, X: Floats) -> Floats:
        return np.asarray(sum(w * estimates(m, X) for w, m in zip(self.weights_, self.members_, strict=True)))

    def training_files(self) -> dict[str, bytes]:
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(["trial", "learner", "validation_loss", "ensemble_weight", "settings"])
        for number, trial in enumerate(self.trials_, start=1):
            writer.writerow(
                [number, trial["learner"], trial["loss"], trial["weight"], json.dumps(trial["settings"])]
            )
        return {"automl_trials.csv": text.getvalue().encode()}


def _validation_parts(rows: Rows, random: np.random.RandomState, classifies: bool) -> list[np.ndarray]:
    """Three folds of a small sample, or one quarter of a large one."""
    is_small = len(rows) < CROSS_VALIDATED_BELOW
    fold = rows.folds(3 if is_small else 4, random)
    parts = [fold == number for number in range(3 if is_small else 1)]
    for part in parts:
        if not part.any() or (~part).sum() < 2 or (classifies and not np.ptp(rows.y[~part])):
            raise ValueError(
                f"{len(rows)} sample rows are too few, or hold too few of one class, to validate"
            )
    return parts


class AutoMLClassifier(BinaryClassifier, _AutoML):
    """Averages its members' probabilities."""

    def _risk(self, X: Any) -> Floats:
        return self._blend(X).clip(0, 1)


class AutoMLRegressor(RegressorMixin, _AutoML):
    """Averages its members' estimates."""

    def predict(self, X: Any) -> Floats:
        return self._blend(scoring_rows(self, X))
