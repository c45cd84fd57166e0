"""The trials of an AutoML search, and the ensemble that it chose."""

from typing import TYPE_CHECKING, Annotated, Literal

from mrm.checks.figures import Figure, Figures
from mrm.checks.model.base import Structure

if TYPE_CHECKING:
    from mrm.models.anatomy import Anatomy

MOST_TRIALS_DRAWN = 300


class Trial(Figures):
    number: Annotated[int, Figure("trial", "count")]
    learner: Annotated[str, Figure("learner")]
    gain: Annotated[float, Figure("share of a constant's loss removed", "percent")]


class Member(Trial):
    weight: Annotated[float, Figure("weight", "percent")]
    settings: Annotated[dict[str, float], Figure("settings", "measurement")]


class AutoMLEnsemble(Structure):
    trials: Annotated[int, Figure("trials", "count")]
    members: Annotated[int, Figure("members of the ensemble", "count")]
    learners: Annotated[int, Figure("learners tried", "count")]
    loss: Annotated[Literal["log_loss", "squared_error"], Figure("loss that guided the search")]
    gain: Annotated[float, Figure("share of a constant's loss removed", "percent")]
    is_timed: Annotated[bool, Figure("the budget was in seconds")]
    chosen: Annotated[list[Member], Figure("members, heaviest first")]
    best_trials: Annotated[list[Trial], Figure("best trials")]


def automl_ensemble(parts: "Anatomy", in_detail: bool) -> AutoMLEnsemble:
    core, trials = parts.core, list(enumerate(parts.core.trials_, start=1))

    def gain(loss: float) -> float:
        return float(1 - loss / core.baseline_loss_) if core.baseline_loss_ else 0.0

    best = sorted(trials, key=lambda each: each[1]["loss"])[:MOST_TRIALS_DRAWN] if in_detail else []
    return AutoMLEnsemble(
        trials=len(trials),
        members=len(core.members_),
        learners=len({trial["learner"] for trial in core.trials_}),
        loss="log_loss" if hasattr(core, "classes_") else "squared_error",
        gain=gain(core.validation_loss_),
        is_timed=bool(core.seconds),
        chosen=[
            Member(number, trial["learner"], gain(trial["loss"]), trial["weight"], trial["settings"])
            for number, trial in sorted(trials, key=lambda each: -each[1]["weight"])
            if trial["weight"]
        ],
        best_trials=[Trial(number, trial["learner"], gain(trial["loss"])) for number, trial in best],
    )
