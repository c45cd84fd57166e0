import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import skops.io
from sklearn.metrics import r2_score

from mrm.models.automl import AutoMLRegressor
from mrm.models.automl_space import SPACES, candidate
from mrm.models.base import Rows
from mrm.scoring.adapters.trust import is_allowed


def interacting(rows, seed=0):
    random = np.random.default_rng(seed)
    X = random.uniform(-1, 1, (rows, 4))
    truth = X[:, 0] * (X[:, 1] > 0)
    return X, truth + 0.1 * random.standard_normal(rows), truth


def test_the_search_tries_every_learner_and_finds_what_a_line_cannot():
    X, y, _ = interacting(3000)
    model = AutoMLRegressor(trials=13, random_state=0).fit(X, y)
    new, _, truth = interacting(2000, seed=1)
    assert r2_score(truth, model.predict(new)) > 0.95  # the best line reaches 0.5
    assert (len(model.trials_), {trial["learner"] for trial in model.trials_}) == (13, set(SPACES))
    assert len(model.members_) <= 5
    assert sum(model.weights_) == pytest.approx(1)
    assert model.validation_loss_ <= min(trial["loss"] for trial in model.trials_)


def test_a_budget_in_seconds_ends_the_search_after_one_trial_at_least():
    model = AutoMLRegressor(trials=500, seconds=0.001, random_state=0).fit(*interacting(300)[:2])
    assert 1 <= len(model.trials_) < 5


@pytest.mark.parametrize("classifies", [True, False])
def test_whatever_the_search_picks_loads_without_trust(classifies):
    X, y, _ = interacting(100)
    rows, picked = Rows(X, (y > 0) * 1.0, np.ones(100)), []
    for learner, spans in SPACES.items():
        config = {name: span.low for name, span in spans.items()} | {"columns_kept": 0.5}
        config |= {"ranks": 1} if learner == "linear" else {}
        pipeline = candidate(learner, config, rows, classifies, 0)
        picked.append(rows.fit(pipeline.set_params(**{k: 2 for k in pipeline.get_params() if "n_est" in k})))
    assert [
        name for name in skops.io.get_untrusted_types(data=skops.io.dumps(picked)) if not is_allowed(name)
    ] == []


# Stands in for PySpark, so that a failure here starts no JVM. It notes the calls that would reach a session.
STAND_IN = {
    "__init__.py": "__version__ = '4.0.0'\ncalls = []",
    "util.py": "class VersionUtils:\n    majorMinorVersion = lambda version: (4, 0)",
    "sql/functions.py": "",
    "sql/types.py": "",
    "sql/__init__.py": """
from pyspark import calls
class DataFrame: ...
class SparkSession:
    getActiveSession = lambda: calls.append("getActiveSession")
    class builder:
        getOrCreate = lambda: calls.append("getOrCreate")
""",
    "pandas.py": """
from pyspark.sql import DataFrame, SparkSession
Series = DataFrame
get_option = set_option = lambda *arguments: SparkSession.builder.getOrCreate()
""",
}
SEARCH = """
import importlib, sys
import numpy as np, pyspark.pandas
from mrm.models.automl import AutoMLClassifier

X = np.random.default_rng(0).random((200, 3))
AutoMLClassifier(trials=6, learners=["linear", "lightgbm"]).fit(X, X[:, 0] > 0.5).predict(X)
print(pyspark.calls, sys.modules["pyspark"] is pyspark, "mlflow" in sys.modules)
importlib.reload(sys.modules["flaml.automl.spark"])
print(pyspark.calls)
"""


def test_automl_starts_no_spark_session(checkout):
    for name, text in STAND_IN.items():
        Path("pyspark", name).parent.mkdir(exist_ok=True)
        Path("pyspark", name).write_text(text)
    paths = {"PYTHONPATH": os.pathsep.join([str(Path.cwd()), str(checkout)])}
    ran = subprocess.run(
        [sys.executable, "-c", SEARCH], env=os.environ | paths, capture_output=True, text=True
    )
    # The second line shows that FLAML, left to itself, does start one.
    assert ran.stdout.splitlines() == ["[] True False", "['getActiveSession', 'getOrCreate']"], ran.stderr
