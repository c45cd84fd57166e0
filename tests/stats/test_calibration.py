"""Tests of calibration against published figures, scikit-learn, SciPy and statsmodels."""

import itertools

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import special
from scipy import stats as scipy_stats
from sklearn import metrics
from statsmodels.stats.proportion import proportion_confint

from mrm.errors import NotComputable
from mrm.stats import binomial, calibration, multi_period, recalibration
from mrm.stats.design import Design
from mrm.stats.effective_rows import effective_rows


@pytest.fixture
def rows():
    random = np.random.default_rng(1)
    pd = random.beta(1, 8, 1500)
    return (random.random(1500) < pd**0.8).astype(float), pd, random.uniform(0.5, 4, 1500)


def unpacked(vector):
    given = {key: np.array(value, float) for key, value in vector["inputs"].items()}
    return given, vector["expected"], vector["tolerance"]


def test_one_grade(vectors):
    given, expected, tolerance = unpacked(vectors["jeffreys_binomial_z_one_grade"])
    counts = [float(given[key]) for key in ("n", "defaults", "pd")]
    found = {
        "jeffreys_p": calibration.jeffreys(*counts).p_value,
        "binomial_p": binomial.binomial(*counts),
        "z_score_p": binomial.normal_approximation(*counts),
    }
    assert found == pytest.approx(expected, abs=tolerance)


@pytest.mark.parametrize(
    ("name", "test"),
    [("jeffreys", lambda *counts: calibration.jeffreys(*counts).p_value), ("binomial", binomial.binomial)],
)
def test_three_grades(vectors, name, test):
    given, expected, tolerance = unpacked(vectors[f"{name}_three_grades"])
    found = list(map(test, given["n"], given["defaults"], given["pd"]))
    assert found == pytest.approx(expected["p"], abs=tolerance)


def test_jeffreys_interval_agrees_with_statsmodels():
    assert calibration.jeffreys(200, 7, 0.02).interval == pytest.approx(
        proportion_confint(7, 200, method="jeffreys")
    )
    assert calibration.jeffreys(200, 0, 0.02).interval[0] == 0


@pytest.mark.parametrize(("name", "key"), [("three", "p"), ("five", "hl_p")])
def test_hosmer_lemeshow_has_one_degree_of_freedom_a_grade(vectors, name, key):
    given, expected, tolerance = unpacked(vectors[f"hosmer_lemeshow_{name}_grades"])
    found = calibration.hosmer_lemeshow(calibration.Groups(given["n"], given["defaults"], given["pd"]))
    assert found.p_value == pytest.approx(expected[key], abs=tolerance)


def test_portfolio_z_score(vectors):
    given, expected, tolerance = unpacked(vectors["hosmer_lemeshow_five_grades"])
    rows = given["n"].sum()
    found = binomial.normal_approximation(rows, given["defaults"].sum(), given["n"] @ given["pd"] / rows)
    assert found == pytest.approx(expected["portfolio_z_p"], abs=tolerance)


def test_hosmer_lemeshow_in_sample_is_pearsons_test_on_deciles(rows):
    outcome, pd, _ = rows
    bad, expected = (x[np.argsort(pd)].reshape(10, -1).sum(axis=1) for x in (outcome, pd))
    known = scipy_stats.chisquare([*bad, *(150 - bad)], [*expected, *(150 - expected)], ddof=11)
    found = calibration.hosmer_lemeshow(calibration.group_by_pd(outcome, pd), fitted_here=True)
    assert (found.value, found.p_value) == pytest.approx(tuple(known))


def test_hosmer_lemeshow_refuses_a_pd_of_zero():
    with pytest.raises(NotComputable, match="exactly 0 or 1"):
        calibration.hosmer_lemeshow(calibration.Groups(np.full(2, 9.0), np.ones(2), np.array([0, 0.1])))


def test_small_groups_are_merged_at_both_ends():
    merged = calibration.Groups(np.full(5, 100.0), np.arange(5.0), np.array([1, 2, 4, 9, 1]) / 100).merged(5)
    assert (merged.rows.tolist(), merged.defaults.tolist()) == ([300, 200], [3, 7])
    assert merged.pd * merged.rows == pytest.approx([7, 10])


@pytest.mark.parametrize("example", range(1, 6))
def test_critical_counts_of_working_paper_14(vectors, example):
    vector = vectors[f"wp14_correlated_binomial_{example}"]
    given, expected = vector["inputs"], vector["expected" if vector["matches"] else "recomputed"]
    for key, count in (
        ("exact_k", binomial.critical_defaults),
        ("approximate_k", binomial.vasicek_critical_defaults),
    ):
        assert [count(given["n"], given["pd"], given["confidence"], rho) for rho in given["rho"]] == expected[
            key
        ]


@pytest.mark.parametrize(
    ("n", "defaults", "rho"),
    [(20, 1, 1e-4), (20, 20, 0.6), (500, 14, 0.01), (500, 2, 0.24), (100_000, 3500, 0.12)],
)
def test_correlated_binomial_agrees_with_a_fine_grid(n, defaults, rho):
    factor = np.linspace(-9, 9, 18_001)
    pd = special.ndtr((special.ndtri(0.02) - rho**0.5 * factor) / (1 - rho) ** 0.5)
    known = np.trapezoid(scipy_stats.binom.sf(defaults - 1, n, pd) * scipy_stats.norm.pdf(factor), factor)
    assert binomial.binomial(n, defaults, 0.02, rho) == pytest.approx(known, rel=1e-6)


@pytest.mark.parametrize(
    "name", ["no_defaults", "few_defaults", "no_defaults_correlated", "few_defaults_correlated"]
)
def test_pluto_tasche(vectors, name):
    vector, key = vectors[f"pluto_tasche_{name}"], "pd_percent_by_grade_and_confidence"
    given, expected, tolerance = unpacked(vector)
    counts = given["obligors_best_to_worst"], given["defaults"]
    found = (
        100
        * np.array(
            [binomial.pluto_tasche(*counts, level, float(given["rho"])) for level in given["confidence"]]
        ).T
    )
    printed = np.array(expected[key])
    for misprint in vector.get("mismatches", []):
        printed[tuple(misprint["index"])] = misprint["recomputed"]
    assert found == pytest.approx(printed, abs=tolerance)
    assert found == pytest.approx(np.array(vector["recomputed"][key]), rel=1e-6)


def test_the_detectable_understatement_is_found_four_times_in_five():
    true_rate = 0.02 / (1 - binomial.detectable_understatement(3000, 0.02))
    defaults = np.random.default_rng(0).binomial(3000, true_rate, 20_000)
    rejected = scipy_stats.beta.cdf(0.02, defaults + 0.5, 3000 - defaults + 0.5) < 0.05
    assert rejected.mean() == pytest.approx(0.8, abs=0.01)


def test_brier_and_spiegelhalter(vectors):
    given, expected, tolerance = unpacked(vectors["brier_spiegelhalter"])
    z, brier = (
        test(given["default"], given["pd"]) for test in (calibration.spiegelhalter, calibration.brier)
    )
    assert {"brier": brier.value, "z": z.value, "p": z.p_value} == pytest.approx(expected, abs=tolerance)
    with pytest.raises(NotComputable, match="0, ½ or 1"):
        calibration.spiegelhalter(np.array([0.0, 1, 1]), np.array([0, 0.5, 1]))


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [(calibration.brier, metrics.brier_score_loss), (calibration.log_loss, metrics.log_loss)],
)
def test_scores_agree_with_scikit_learn(rows, ours, theirs):
    outcome, pd, weight = rows
    assert ours(outcome, pd).value == pytest.approx(theirs(outcome, pd))
    found = ours(outcome, pd, Design(np.ones(1500), weight))
    assert found.value == pytest.approx(theirs(outcome, pd, sample_weight=weight))


@pytest.mark.parametrize(
    "distort", [lambda pd: pd, lambda pd: pd / 1e4, lambda pd: pd**6, lambda pd: 0.5 - pd / 500]
)
def test_slope_and_intercept_agree_with_statsmodels(rows, distort):
    outcome, pd = rows[0], np.maximum(distort(rows[1]), 1e-8)
    odds, family = special.logit(pd), sm.families.Binomial()
    line = sm.GLM(outcome, sm.add_constant(odds), family).fit(tol=1e-12)
    slope, intercept = recalibration.slope(outcome, pd), recalibration.intercept(outcome, pd)
    assert (slope.value, *slope.interval) == pytest.approx((line.params[1], *line.conf_int()[1]), rel=1e-5)
    assert slope.p_value == pytest.approx(float(line.t_test("x1 = 1").pvalue), rel=1e-3)
    shift = sm.GLM(outcome, np.ones(1500), family, offset=odds).fit([round(intercept.value)], tol=1e-12)
    assert (intercept.value, intercept.standard_error) == pytest.approx(
        (shift.params[0], shift.bse[0]), rel=1e-5
    )


def test_clustered_slope_agrees_with_statsmodels(rows):
    outcome, pd, borrower = np.tile(rows[0], 2), np.tile(rows[1], 2), np.tile(np.arange(1500) // 3, 2)
    model = sm.GLM(outcome, sm.add_constant(special.logit(pd)), sm.families.Binomial())
    known = model.fit(cov_type="cluster", cov_kwds={"groups": borrower})
    found = recalibration.slope(outcome, pd, Design(np.ones(3000), cluster=borrower))
    assert found.standard_error == pytest.approx(known.bse[1], rel=1e-3)


def test_a_slope_needs_classes_that_overlap():
    with pytest.raises(NotComputable, match="completely"):
        recalibration.slope(np.array([0.0, 0, 1, 1]), np.array([0.1, 0.2, 0.3, 0.4]))


def test_copies_of_a_borrower_are_worth_one_row(rows):
    design = Design(np.ones(6000), cluster=np.tile(np.arange(1500), 4))
    assert effective_rows(np.tile(rows[0], 4), design) == pytest.approx(1500, rel=1e-3)
    assert effective_rows(np.zeros(6000), design) == pytest.approx(1500)


def test_normal_test(vectors):
    given, expected, tolerance = unpacked(vectors["normal_multi_period"])
    found = multi_period.normal_test(given["default_rate"], given["pd"])
    excess = multi_period.mean_over_years(given["default_rate"] - given["pd"])
    figures = {"z": found.value, "tau_squared": 5 * excess.standard_error**2, "p": found.p_value}
    assert figures == pytest.approx(expected, abs=tolerance)
    known = scipy_stats.ttest_rel(given["default_rate"], given["pd"], alternative="greater")
    assert excess.p_value == pytest.approx(known.pvalue)


def colour_counts(years):
    return [counts for counts in itertools.product(range(years + 1), repeat=4) if sum(counts) == years]


def test_critical_values_of_the_traffic_lights(vectors):
    given, expected, tolerance = unpacked(vectors["traffic_lights_critical"])
    chances = {
        np.dot(c, [1000, 100, 10, 1]): multi_period.chance_of_lights(list(c)) for c in colour_counts(5)
    }
    critical = [max(v for v, chance in chances.items() if chance < alpha) for alpha in given["alpha"]]
    assert critical == expected["critical_v"]
    assert [chances[v] for v in critical] == pytest.approx(expected["size"], abs=tolerance)


def test_traffic_lights_beyond_nine_years_agree_with_scipy():
    worse = [counts for counts in colour_counts(12) if counts <= (3, 4, 2, 3)]
    known = scipy_stats.multinomial.pmf(worse, 12, [0.5, 0.3, 0.15, 0.05]).sum()
    assert multi_period.chance_of_lights([3, 4, 2, 3]) == pytest.approx(known)


def test_colours_change_at_the_normal_quantiles():
    defaults = np.array([1000.0, 1001, 1025, 1026, 1049, 1050])  # the standard deviation is 30
    found = multi_period.traffic_lights(np.full(6, 10_000.0), defaults, np.full(6, 0.1))
    assert found.colours == ["green", "yellow", "yellow", "orange", "orange", "red"]
