"""Looking inside a fitted model, whoever made it, for the estimator at its core."""

from dataclasses import dataclass, replace
from typing import Any, Literal

from sklearn.pipeline import Pipeline
from sklearn.tree import BaseDecisionTree

from mrm.models.linear import LinearProbability
from mrm.models.per_segment import PerSegment
from mrm.models.preprocessing import Encoder
from mrm.models.resampling import Resampled

Complexity = Literal["linear", "additive", "complex"]
COMPLEXITIES: tuple[Complexity, ...] = ("linear", "additive", "complex")
MOST_READABLE_LEAVES = 64


@dataclass(frozen=True, eq=False)
class Anatomy:
    """`core` is the estimator that learns. The others are the parts around it, where it has them.
    `preparation` holds the steps of a pipeline that come before the core.
    """

    core: Any
    preparation: tuple[Any, ...] = ()
    resampled: Resampled | None = None
    probability: LinearProbability | None = None
    segmented: PerSegment | None = None

    @property
    def encoder(self) -> Encoder | None:
        is_own = len(self.preparation) == 1 and isinstance(self.preparation[0], Encoder)
        return self.preparation[0] if is_own else None

    @property
    def complexity(self) -> Complexity | None:
        """None for a model that is only a function. A small tree reads as easily as a linear model."""
        core = self.core
        if isinstance(core, BaseDecisionTree):
            return "linear" if core.get_n_leaves() <= MOST_READABLE_LEAVES else "complex"
        if hasattr(core, "shapes_"):
            return "additive"
        if hasattr(core, "coef_") or hasattr(core, "amount_") or hasattr(core, "card_"):
            return "linear"
        learns_freely = (
            "feature_importances_",
            "estimators_",
            "n_trees_per_iteration_",
            "coefs_",
            "weights_",
        )
        is_kernel = hasattr(core, "support_vectors_") or hasattr(core, "kneighbors")
        return "complex" if is_kernel or any(hasattr(core, name) for name in learns_freely) else None


def anatomy(estimator: Any) -> Anatomy:
    """Of per-segment models, that of the pooled one."""
    if isinstance(estimator, Pipeline):
        inner = anatomy(estimator[-1])
        steps = [step for _, step in estimator.steps[:-1] if step not in (None, "passthrough")]
        return replace(inner, preparation=(*steps, *inner.preparation))
    if isinstance(estimator, PerSegment):
        return replace(anatomy(estimator.pooled_), segmented=estimator)
    if isinstance(estimator, Resampled):
        return replace(anatomy(estimator.estimator_), resampled=estimator)
    if isinstance(estimator, LinearProbability):
        return replace(anatomy(estimator.estimator_), probability=estimator)
    if hasattr(estimator, "best_estimator_"):
        return anatomy(estimator.best_estimator_)
    return Anatomy(estimator)


def training_files(estimator: Any) -> dict[str, bytes]:
    """What a model wants logged with its run, by file name."""
    parts = anatomy(estimator)
    files: dict[str, bytes] = getattr(parts.core, "training_files", dict)()
    for number, model in enumerate(parts.segmented.models_.values() if parts.segmented else (), start=1):
        files |= {f"segment_{number}/{name}": content for name, content in training_files(model).items()}
    return files
