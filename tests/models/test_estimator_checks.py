"""scikit-learn's own checks, on every estimator that mrm defines. docs/models.md lists the exceptions."""

import pytest
from sklearn.linear_model import LogisticRegression
from sklearn.utils.estimator_checks import check_estimator

from mrm.models.automl import AutoMLClassifier, AutoMLRegressor
from mrm.models.bayesian_nn import BayesianNetwork
from mrm.models.deep import ARCHITECTURES, DeepNetwork
from mrm.models.gam import AdditiveClassifier, AdditiveRegressor
from mrm.models.lasso import PluginLasso
from mrm.models.linear import BackwardOLS, LinearProbability
from mrm.models.logistic import Logistic
from mrm.models.mlp import SmallNetwork
from mrm.models.preprocessing import Encoder
from mrm.models.resampling import Resampled
from mrm.models.two_stage import TwoStage

ESTIMATORS = [
    Encoder(),
    Logistic(),
    BackwardOLS(),
    PluginLasso(),
    LinearProbability(BackwardOLS()),
    TwoStage(),
    AdditiveClassifier(knots=4, max_iter=3),
    AdditiveRegressor(knots=4, max_iter=3),
    SmallNetwork(starts=1, start_iter=2, max_iter=10),
    BayesianNetwork(starts=1, max_iter=1),
    Resampled(LogisticRegression()),
    AutoMLClassifier(trials=1, learners=["linear"]),
    AutoMLRegressor(trials=1, learners=["linear"]),
    *(DeepNetwork(name, epochs=3, learning_rate=0.05, batch_size=64) for name in ARCHITECTURES),
]

# These take a weight of two for a row that is there twice. To mrm it is a sampling weight: it changes what
# is estimated, and adds nothing to the number of rows behind a p-value, a penalty or a validation part.
WEIGHTS_AS_COPIES = {f"check_sample_weight_equivalence_on_{form}_data" for form in ("dense", "sparse")}


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda e: getattr(e, "architecture", type(e).__name__))
def test_scikit_learn_accepts(estimator):
    if isinstance(estimator, DeepNetwork):
        pytest.importorskip("torch")
    excused = set() if isinstance(estimator, Encoder | Logistic) else WEIGHTS_AS_COPIES
    results = check_estimator(estimator, on_fail=None)
    failed = {r["check_name"]: r["exception"] for r in results if r["status"] == "failed"}
    assert {name: error for name, error in failed.items() if name not in excused} == {}
    assert sum(r["status"] == "passed" for r in results) > 40
