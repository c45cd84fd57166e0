"""The plug-in LASSO on 200,000 simulated loans and 1,700 encoded columns, as `mrm train` runs it."""

import json
import sys
import time
from pathlib import Path

from measuring import MRM, measure, print_table, scratch

ROWS, NUMBERS, TEXTS, LEVELS, AREAS = 200_000, 100, 100, 10, 600
TRUE_NUMBERS, TRUE_TEXTS = 20, 10
FEATURES = [f"number_{n}" for n in range(NUMBERS)] + [f"text_{n}" for n in range(TEXTS)]
PLAN = {
    "name": "wide-lasso",
    "kind": "pd",
    "data": {"development": "wide-lasso.parquet"},
    "target": "default",
    "features": FEATURES,
    "test_share": 0,
    "model": {"train": "plugin_lasso", "fixed_effects": "area"},
}


def write_loans() -> None:
    """Correlated numbers, text columns and areas, of which a few move the risk."""
    import numpy as np
    import pandas as pd
    from scipy.special import expit

    random = np.random.default_rng(0)
    numbers = random.standard_normal((ROWS, NUMBERS)) + 0.5 * random.standard_normal((ROWS, 1))
    codes, area = random.integers(0, LEVELS, (TEXTS, ROWS)), random.integers(0, AREAS, ROWS)
    risk = numbers[:, :TRUE_NUMBERS] @ np.resize([0.25, -0.2], TRUE_NUMBERS) - 4
    risk += 0.5 * (codes[:TRUE_TEXTS] == 0).sum(axis=0) + random.normal(0, 0.3, AREAS)[area]
    texts = [pd.Categorical.from_codes(each, [f"level {n}" for n in range(LEVELS)]) for each in codes]
    loans = pd.DataFrame(dict(zip(FEATURES, [*numbers.T, *texts], strict=True))).copy()
    loans = loans.assign(area=area, default=(random.random(ROWS) < expit(risk)).astype(int))
    loans.to_parquet(PLAN["data"]["development"])


def fit_alone() -> None:
    import pandas as pd

    from mrm.data.roles import OUTCOME
    from mrm.models.fitting import fit
    from mrm.plan import load_plan

    plan, loans = load_plan(PLAN), pd.read_parquet(PLAN["data"]["development"])
    started = time.process_time()
    encoder, model = fit(plan.model, plan, loans.assign(**{OUTCOME: loans["default"]}))[0]
    seconds, terms = time.process_time() - started, encoder.get_feature_names_out()
    kept = set(terms[model.estimator_.selected_])
    true = {*FEATURES[:TRUE_NUMBERS], *(f"text_{n} = level 0" for n in range(TRUE_TEXTS))}
    areas = {term for term in kept if term.startswith("area")}
    Path("wide-lasso.txt").write_text(
        f"Encoding and fitting {len(loans):,} rows and {len(terms):,} columns took {seconds:.1f} CPU s. "
        f"The LASSO kept {len(kept & true)} of the {len(true)} true terms, {len(areas)} areas and "
        f"{len(kept - true - areas)} terms with no effect."
    )


def main() -> None:
    script = [sys.executable, Path(__file__).resolve()]
    with scratch() as folder:
        measure([*script, "write"], folder)
        (folder / "wide-lasso.yaml").write_text(json.dumps(PLAN))
        costs = {
            "Read and fit": measure([*script, "fit"], folder),
            "`mrm train`, with an inferred contract and a new MLflow store": measure(
                [*MRM, "train", "wide-lasso.yaml"], folder
            ),
        }
        print((folder / "wide-lasso.txt").read_text(), end="\n\n")
    print_table(
        ["Job", "CPU s", "Wall s", "Peak GB"],
        [[name, f"{cost.cpu:.0f}", f"{cost.wall:.0f}", f"{cost.memory:.2f}"] for name, cost in costs.items()],
    )


if __name__ == "__main__":
    {"": main, "write": write_loans, "fit": fit_alone}["".join(sys.argv[1:])]()
