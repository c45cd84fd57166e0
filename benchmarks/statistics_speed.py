"""AUC with DeLong's variance, KS, Brier and CSMR on ten million rows, beside scikit-learn and SciPy."""

import time

import numpy as np
from measuring import print_table
from scipy import stats
from scipy.special import expit
from sklearn.metrics import brier_score_loss, roc_auc_score

from mrm.stats import calibration, discrimination, model_risk
from mrm.stats.design import design_of

ROWS = 10_000_000


def ours(outcome, pd) -> list[float]:
    """Each figure comes with its interval, which the baseline does not give."""
    design = design_of(outcome, None)
    ranking = discrimination.rank(outcome, pd, design)
    return [
        discrimination.auc(outcome, pd, design, ranking).value,
        discrimination.ks(outcome, pd, design, ranking).value,
        calibration.brier(outcome, pd, design).value,
        model_risk.csmr(model_risk.pearson(outcome, pd, design)).value,
    ]


def baseline(outcome, pd) -> list[float]:
    return [
        roc_auc_score(outcome, pd),
        stats.ks_2samp(pd[outcome == 1], pd[outcome == 0]).statistic,
        brier_score_loss(outcome, pd),
        1 - abs(stats.pearsonr(outcome, pd).statistic),
    ]


def main() -> None:
    random = np.random.default_rng(0)
    pd = expit(random.normal(-3.4, 1, ROWS))
    outcome = (random.random(ROWS) < pd).astype(float)
    seconds, figures = {ours: [], baseline: []}, {}
    for work in [ours, baseline] * 3:
        started = time.process_time()
        figures[work] = work(outcome, pd)
        seconds[work].append(time.process_time() - started)
    np.testing.assert_allclose(figures[ours], figures[baseline], rtol=1e-9)
    fast, slow = min(seconds[ours]), min(seconds[baseline])
    print_table(
        ["mrm, CPU s", "scikit-learn and SciPy, CPU s", "Times faster"],
        [[f"{fast:.2f}", f"{slow:.2f}", f"{slow / fast:.1f}"]],
    )


if __name__ == "__main__":
    main()
