"""Statistics of grades and bins against published figures, SciPy and statsmodels."""

import numpy as np
import pytest
from scipy import stats as scipy_stats
from statsmodels.stats.multitest import multipletests

from mrm.errors import NotComputable
from mrm.stats import concentration, grade_order, migration, stability
from mrm.stats.binning import quantile_edges
from mrm.stats.design import Design
from mrm.stats.effective_rows import bin_effect
from mrm.stats.multiplicity import holm


def test_herfindahl_index_and_its_test(vectors):
    vector = vectors["herfindahl_index"]
    found = concentration.herfindahl(np.array(vector["inputs"]["shares"]))
    assert found == pytest.approx(vector["expected"]["hi"], abs=vector["tolerance"])
    vector = vectors["herfindahl_test"]
    initial, current = (concentration.herfindahl(np.array(s, float)) for s in vector["inputs"].values())
    found = {
        "hi_initial": initial,
        "hi_current": current,
        "p": concentration.concentration_rise(current, initial, 7),
    }
    for key, figure in found.items():
        assert figure == pytest.approx(vector["expected"][key], abs=vector["tolerance"][key])


def test_an_even_spread_has_no_concentration_test():
    with pytest.raises(NotComputable, match="evenly"):
        concentration.concentration_rise(concentration.herfindahl(np.full(7, 3.0)), 0.1, 7)


@pytest.mark.parametrize("name", ["mwb_eight_grades", "migration_with_exits"])
def test_bandwidths(vectors, name):
    counts, expected = np.array(vectors[name]["inputs"]["counts"], float), vectors[name]["expected"]
    found = [migration.bandwidth(counts, upper) for upper in (True, False)]
    assert found == pytest.approx([expected["upper"], expected["lower"]], abs=1e-9)


def test_no_bandwidth_without_movers():
    with pytest.raises(NotComputable, match="no downgrades"):
        migration.bandwidth(np.eye(3), upper=True)


def test_stability_of_the_matrix(vectors):
    vector = vectors["migration_z_sums"]
    z, p = migration.stability_tests(np.array(vector["inputs"]["counts"], float))
    assert [np.nansum(z), np.nansum(p)] == pytest.approx(list(vector["expected"].values()), abs=1e-9)
    vector = vectors["migration_with_exits"]
    for key, found in zip(
        "zp", migration.stability_tests(np.array(vector["inputs"]["counts"], float)), strict=True
    ):
        assert found == pytest.approx(np.array(vector["expected"][key], float), abs=1e-9, nan_ok=True)


@pytest.mark.parametrize(("scale", "tolerance"), [(1, 1e-9), (200, 0.002)])
def test_comparing_two_grades_is_fishers_test(scale, tolerance):
    rows, defaults, others = 100 * scale, 10 * scale + 6 * round(scale**0.5), 10 * scale
    known = scipy_stats.fisher_exact([[defaults, rows - defaults], [others, rows - others]], "greater").pvalue
    counts = (np.array([x], float) for x in (rows, defaults, rows, others))
    assert grade_order.exceeds(*counts)[0] == pytest.approx(known, abs=tolerance)


def test_the_same_break_is_noise_in_a_small_book_and_real_in_a_large_one():
    rates = np.array([0.01, 0.04, 0.03, 0.03, 0.1])
    small, large = (grade_order.monotonicity(np.full(5, n), n * rates) for n in (200.0, 20_000.0))
    assert (small.breaks, small.ties) == (large.breaks, large.ties) == ([1], [2])
    assert small.p_value == 1
    assert large.p_value < 1e-6
    assert (large.reversals[0].better, large.reversals[0].worse) == (1, 2)


def test_a_slow_decline_is_found_although_no_neighbours_show_it():
    found = grade_order.monotonicity(np.full(8, 1000.0), np.arange(100.0, 44, -7))
    assert (found.reversals[0].better, found.reversals[0].worse) == (0, 7)
    assert found.p_value < 0.01
    assert all(r.p_value > 0.5 for r in found.reversals if r.worse == r.better + 1)


def test_psi_and_its_critical_values(vectors):
    vector = vectors["psi_five_bins"]
    base, current = (np.array(vector["inputs"][key], float) for key in ("base", "current"))
    found = {
        "psi": stability.psi(base, current).value,
        "critical_chi2": stability.psi_critical(1000, 800, 5),
        "critical_normal": stability.psi_critical(1000, 800, 5, normal=True),
    }
    assert found == pytest.approx(vector["expected"], abs=vector["tolerance"])
    assert stability.psi(base, current).p_value == pytest.approx(
        scipy_stats.chi2.sf(found["psi"] / 0.00225, 4)
    )
    vector = vectors["psi_critical_values"]
    critical = [stability.psi_critical(n, n, 10) for n in vector["inputs"]["n_equals_m"]]
    assert critical == pytest.approx(vector["expected"]["critical"], abs=vector["tolerance"])


def test_psi_gives_half_a_row_to_a_bin_that_is_empty_on_one_side():
    found = stability.psi(np.array([100.0, 0, 0]), np.array([90.0, 10, 0]))
    assert found.value == pytest.approx(0.1 * np.log(100 / 90) + 0.095 * np.log(20))
    assert found.one_sided_bins == 1


def test_the_effect_of_borrowers_on_bins_is_that_of_their_covariance():
    random = np.random.default_rng(0)
    place = np.digitize(random.normal(size=(300, 1)) + random.normal(size=(300, 6)), [-1, 0, 1])
    shares = np.eye(4)[place].mean(axis=1)[:, :3]
    mean = shares.mean(axis=0)
    effects = np.linalg.eigvals(np.linalg.solve(np.diag(mean) - np.outer(mean, mean), 6 * np.cov(shares.T)))
    found = bin_effect(place.ravel(), Design(np.ones(1800), cluster=np.arange(1800) // 6))
    known = effects.mean(), np.mean(effects**2) / effects.mean() ** 2
    assert (found.mean, found.unevenness) == pytest.approx(known, rel=1e-3)


def test_information_value_is_the_symmetric_divergence_of_the_classes():
    good, bad = np.array([500.0, 300, 200, 0]), np.array([10.0, 15, 25, 0])
    outcome, place = np.repeat([0.0, 1.0], 4), np.tile(np.arange(4), 2)
    index, evidence = stability.information_value(outcome, place, 4, Design(np.append(good, bad)))
    assert index.value == pytest.approx(scipy_stats.entropy(good, bad) + scipy_stats.entropy(bad, good))
    assert evidence == pytest.approx(np.log([2.5, 1, 0.4, np.nan]), nan_ok=True)


def test_holm_agrees_with_statsmodels():
    p_values = np.random.default_rng(0).beta(0.3, 2, 25).round(3)
    assert holm(p_values) == pytest.approx(multipletests(p_values, method="holm")[1])


def test_edges_are_numpys_quantiles_and_ignore_an_outlier():
    values = np.append(np.random.default_rng(0).normal(size=996), 1e12)
    known = np.quantile(values, np.arange(1, 10) / 10, method="inverted_cdf")
    assert quantile_edges(values).tolist() == known.tolist()
