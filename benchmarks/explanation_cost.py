"""The whole chapter on explanations, beside plain shap and lime calls for the same 100 applicants."""

import time

import numpy as np
import pandas as pd
import shap
from lime.lime_tabular import LimeTabularExplainer
from measuring import print_table
from scipy.special import expit
from sklearn.linear_model import LogisticRegression
from xgboost import XGBClassifier

from mrm.checks.common.study import study_of
from mrm.checks.registry import all_checks
from mrm.checks.runner import run_checks, select
from mrm.workflows.job import new_job
from mrm.workflows.preparing import prepare

ROWS, INPUTS = 20_000, 30
NAMES = [f"x{k}" for k in range(INPUTS)]
PLAN = {
    "name": "cost",
    "kind": "pd",
    "target": "default",
    "features": NAMES,
    "signs": dict.fromkeys(NAMES[:5], "increasing"),
    "changeable": {name: {"down": 1} for name in NAMES[:5]},
}


def chapter(model, data: pd.DataFrame) -> tuple[float, np.ndarray]:
    """The CPU seconds of every explanation check, and the applicants that they drew."""
    subject = prepare(new_job(PLAN, data, model, tracking=False, trust_model=False))
    checks = select(all_checks(), "pd", ["explanation"])
    started = time.process_time()
    results = run_checks(checks, subject)
    seconds = time.process_time() - started
    if failed := [result for result in results if result.status in ("error", "not_computable")]:
        raise RuntimeError(f"{failed[0].check}: {failed[0].reason}")
    return seconds, study_of(subject).applicants.values


def plain(model, inputs: np.ndarray, applicants: np.ndarray) -> tuple[float, float]:
    """Each package with its defaults. Both get bare arrays, which is their fastest case."""
    started = time.process_time()
    shap.Explainer(model, inputs[:100])(applicants)
    between = time.process_time()
    explainer = LimeTabularExplainer(inputs, random_state=0)
    for row in applicants:
        explainer.explain_instance(row, model.predict_proba, num_features=5)
    return between - started, time.process_time() - between


def main() -> None:
    random = np.random.default_rng(0)
    inputs = random.standard_normal((ROWS, INPUTS))
    default = (random.random(ROWS) < expit(inputs @ 0.8 ** np.arange(INPUTS) - 3)).astype(int)
    data = pd.DataFrame(inputs, columns=NAMES).assign(default=default)
    models = {
        "Logistic regression": LogisticRegression(),
        "XGBoost, 100 trees of depth 6": XGBClassifier(n_jobs=1, enable_categorical=False),
    }
    rows = []
    for name, model in models.items():
        model.fit(inputs, default)
        plain(model, inputs[:200], inputs[:1])  # neither side pays for imports
        ours, applicants = chapter(model, data)
        theirs = plain(model, inputs, applicants)
        rows.append([name, *(f"{seconds:.1f}" for seconds in (ours, *theirs)), f"{ours / sum(theirs):.2f}"])
    print_table(["Model", "mrm's chapter, CPU s", "Plain shap, CPU s", "Plain lime, CPU s", "Ratio"], rows)


if __name__ == "__main__":
    main()
