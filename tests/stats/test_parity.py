import numpy as np
import pytest
from statsmodels.stats.proportion import proportion_confint

from mrm.stats.design import Estimate
from mrm.stats.parity import gaps, share_estimate


def test_a_share_has_the_jeffreys_interval():
    found = share_estimate(np.repeat([1.0, 0.0], [7, 93]))
    assert (found.value, *found.interval) == pytest.approx(
        (0.07, *proportion_confint(7, 100, method="jeffreys"))
    )


def test_the_joint_bound_rarely_finds_a_gap_between_equal_groups():
    draws = np.random.default_rng(0).standard_normal((600, 6))
    found = [gaps([Estimate(value, standard_error=1.0) for value in draw]) for draw in draws]
    assert np.mean([surest.at_least > 0 for _, surest in found]) < 0.06
    assert np.mean([widest.estimate.interval[0] > 0 for widest, _ in found]) > 0.25


def test_a_noisy_small_group_does_not_hide_a_real_gap():
    groups = [
        Estimate(value, standard_error=error) for value, error in [(0.8, 0.01), (0.6, 0.01), (0.5, 0.3)]
    ]
    widest, surest = gaps(groups)
    assert (widest.low, surest.low) == (2, 1) and surest.at_least > 0.15
