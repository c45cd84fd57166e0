"""Statistics for LGD and EAD against published figures, other libraries and the jackknife."""

import numpy as np
import pytest
from scipy import stats as scipy_stats
from sklearn import metrics

from mrm.data.simulated.defaults import simulate_workouts
from mrm.errors import NotComputable
from mrm.stats import accuracy, loss_ranking, model_risk, rank_correlation
from mrm.stats.design import Design
from mrm.stats.loss_ranking import SEGMENT_EDGES, TWELVE_SEGMENTS, Scale

ONE_IN_EACH_SEGMENT = np.array([0, *SEGMENT_EDGES])


@pytest.fixture(scope="module")
def losses():
    """Realised and estimated LGD, with ties on both sides."""
    frame = simulate_workouts(400, seed=1)
    return frame["lgd"].round(2).to_numpy(), frame["true_lgd"].round(2).to_numpy()


def as_rows(table):
    estimated, realised = np.nonzero(table)
    return ONE_IN_EACH_SEGMENT[realised], ONE_IN_EACH_SEGMENT[estimated], Design(table[estimated, realised])


def test_t_test_matches_r(vectors):
    given, expected = vectors["paired_t"]["inputs"], vectors["paired_t"]["expected"]
    realised, estimated = np.array(given["realised"]), np.array(given["estimated"])
    one, two = (accuracy.t_test(realised, estimated, two_sided=both) for both in (False, True))
    found = {"t": one.value / one.standard_error, "p_one_sided": one.p_value, "p_two_sided": two.p_value}
    assert found == pytest.approx(expected, abs=1e-10)
    assert one.interval == pytest.approx(scipy_stats.ttest_rel(realised, estimated).confidence_interval())


def test_t_test_counts_a_borrower_once(losses):
    twice = Design(np.ones(800), cluster=np.tile(np.arange(400), 2))
    found = accuracy.t_test(np.tile(losses[0], 2), np.tile(losses[1], 2), twice)
    assert found.p_value == pytest.approx(scipy_stats.ttest_rel(*losses, alternative="greater").pvalue)


@pytest.mark.parametrize("realised", [[0.3], [0.3, 0.5, 0.8]])
def test_t_test_is_missing_without_variation(realised):
    with pytest.raises(NotComputable):
        accuracy.t_test(np.array(realised), np.array(realised) - 0.1)


def test_gauc_matches_the_ecb_template(vectors):
    vector = vectors["gauc_ecb_template"]
    table = np.array(vector["inputs"]["table_rows_estimated_columns_realised"], dtype=float)
    for found in (loss_ranking.gauc_of_table(table), loss_ranking.gauc(*as_rows(table))):
        assert found.value == pytest.approx(vector["expected"]["gauc"], abs=1e-12)
        assert found.standard_error == pytest.approx(vector["expected"]["s"], abs=1e-12)
    pairs = table.sum() ** 2 - np.square(table.sum(axis=1)).sum()
    assert (pairs, round(pairs * (2 * found.value - 1))) == tuple(
        map(vector["expected"].get, ("w", "p_minus_q"))
    )
    billions = loss_ranking.gauc_of_table(table * 1e6)  # 64-bit integers would overflow here
    assert billions.standard_error == pytest.approx(vector["expected"]["s"] / 1e3)


@pytest.mark.parametrize(
    "name", ["gauc_ecb_template", "gauc_transposed", "somers_d_rectangular", "gini_vs_ecb_somers_d"]
)
def test_somers_d_matches_published_figures(vectors, name):
    (table,) = vectors[name]["inputs"].values()
    found = loss_ranking.somers_d(np.array(table, dtype=float))[0]
    assert found == pytest.approx(vectors[name]["expected"]["somers_d"], abs=vectors[name]["tolerance"])
    if wanted := vectors[name]["expected"].get("gauc"):
        found = loss_ranking.gauc_of_table(np.array(table, dtype=float)).value
        assert found == pytest.approx(wanted, abs=vectors[name]["tolerance"])


def test_gauc_test_takes_the_initial_value_as_a_constant(vectors):
    vector = vectors["gauc_ecb_template"]
    current = loss_ranking.gauc_of_table(np.array(*vector["inputs"].values(), dtype=float))
    s = (0.678 - vector["expected"]["gauc"]) / vector["expected"]["s"]
    assert loss_ranking.gauc_test(0.678, current).p_value == pytest.approx(scipy_stats.norm.sf(s))


def test_gauc_is_missing_for_one_occupied_row():
    with pytest.raises(NotComputable, match="one segment"):
        loss_ranking.gauc(np.array([0.1, 0.5, 0.9]), np.array([0.91, 0.92, 0.99]))


def test_segments_include_their_lower_edge_and_grades_their_upper():
    values = np.array([-0.2, 0, 0.05, 0.3, 0.7, 0.999, 1.0, 2.5])
    assert (TWELVE_SEGMENTS.assign(values) + 1).tolist() == [1, 1, 2, 5, 9, 11, 12, 12]
    assert Scale((0.3, 0.7), upper_inclusive=True).assign(values).tolist() == [0, 0, 0, 0, 1, 2, 2, 2]


@pytest.mark.parametrize("name", ["clar_reversed", "clar_four_grades"])
def test_clar_matches_published_figures(vectors, name):
    given = vectors[name]["inputs"]
    realised, estimated = (ONE_IN_EACH_SEGMENT[given[key]] for key in ("realised_grade", "estimated_grade"))
    assert loss_ranking.clar(realised, estimated).value == pytest.approx(vectors[name]["expected"]["clar"])


def test_loss_capture_matches_its_vector_and_its_curve(vectors):
    vector = vectors["loss_capture_ratio"]
    realised, estimated = (np.array(vector["inputs"][key]) for key in ("realised", "estimated"))
    assert loss_ranking.loss_capture(realised, estimated).value == pytest.approx(vector["expected"]["lcr"])
    by_exposure, x = Design(np.ones(5), np.array([1.0, 4, 2, 2, 1])), np.linspace(0, 1, 11)
    found, ideal = (
        np.trapezoid(loss_ranking.capture_curve(realised, order, by_exposure, x), x) - 0.5
        for order in (estimated, realised)
    )
    assert loss_ranking.loss_capture(realised, estimated, by_exposure).value == pytest.approx(found / ideal)


@pytest.mark.parametrize(
    ("statistic", "reference"),
    [
        (accuracy.mae, metrics.mean_absolute_error),
        (accuracy.rmse, metrics.root_mean_squared_error),
        (accuracy.r2, metrics.r2_score),
        (model_risk.pearson, lambda *both: scipy_stats.pearsonr(*both).statistic),
        (rank_correlation.spearman, lambda *both: scipy_stats.spearmanr(*both).statistic),
        (rank_correlation.kendall, lambda *both: scipy_stats.kendalltau(*both).statistic),
    ],
)
def test_the_six_metrics_match_other_libraries(losses, statistic, reference):
    count = np.random.default_rng(0).integers(0, 4, 400)
    repeated = [np.repeat(values, count) for values in losses]
    untied = [values + np.random.default_rng(k).normal(0, 0.01, 400) for k, values in enumerate(losses)]
    assert statistic(*untied).value == pytest.approx(reference(*untied))
    assert statistic(*losses, Design(count.astype(float))).value == pytest.approx(reference(*repeated))


@pytest.mark.parametrize(
    "statistic",
    [
        accuracy.r2,
        model_risk.pearson,
        model_risk.mahalanobis,
        rank_correlation.spearman,
        rank_correlation.kendall,
        loss_ranking.gauc,
        loss_ranking.clar,
        loss_ranking.loss_capture,
        lambda realised, estimated: accuracy.shortfall(realised, estimated, 1 + estimated**2),
    ],
)
def test_standard_errors_match_the_jackknife(losses, statistic):
    left_out = [statistic(*(np.delete(values, k) for values in losses)).value for k in range(400)]
    assert statistic(*losses).standard_error == pytest.approx(np.sqrt(399 * np.var(left_out)), rel=0.02)


def test_shortfall_weighs_by_exposure():
    found = accuracy.shortfall(
        np.array([0.8, 0.2, 0.2]), np.array([0.4, 0.4, 0.4]), np.array([800.0, 100, 100])
    )
    assert found.value == pytest.approx(1 - 400 / 680)
