"""The tests of LGD and of two models on the same rows. CCF, EAD and ELBE use the same tests as LGD."""

import numpy as np

from mrm.stats import accuracy, impact, loss_ranking, paired
from mrm.stats.design import Estimate
from mrm.stats.discrimination import fall

from .samples import Family, Random, Rows, Setting, defaults_of, exposures, lgd_of, losses_of, pd_of


def workouts(random: Random, setting: Setting, slope: float = 1, factor: float = 1) -> Rows:
    risk = setting.normal(random, setting.losses, 0.8)
    lgd, estimate = (np.maximum(lgd_of(x), 0.05) for x in (slope * risk, risk))
    outcome = losses_of(random, setting, lgd)
    return Rows.sampled(random, setting, outcome, factor * estimate, exposures(random, setting, len(risk)))


def gauc(rows: Rows) -> Estimate:
    return loss_ranking.gauc(*rows.scored)


TRUE_GAUC = gauc(workouts(np.random.default_rng(0), Setting("Population", 0, 1_000_000))).value


def rivals(random: Random, setting: Setting, is_faulty: bool, of_losses: bool = False) -> Rows:
    """Each model sees the true risk through noise of its own."""
    rows, link, draw = (
        (setting.losses, lgd_of, losses_of) if of_losses else (setting.loans, pd_of, defaults_of)
    )
    risk, one, other = (setting.normal(random, rows, 0.8) for _ in range(3))
    noise = (1.0 if of_losses else 0.6) if is_faulty else 0.4
    first, second = link((risk + 0.4 * one) / 1.16), link((risk + noise * other) / (1 + noise**2))
    return Rows.sampled(random, setting, draw(random, setting, link(risk)), first, second)


def zou(rows: Rows) -> float:
    """An interval has no p-value, so this is 0 where it excludes zero at 99%, 0.02 at 95%, and else 1."""
    for confidence, p_value in ((0.95, 1.0), (0.99, 0.02)):
        low, high = paired.zou(*rows.paired, confidence).interval or (0, 0)
        if low <= 0 <= high:
            return p_value
    return 0.0


FAMILIES = [
    Family(
        "The LGDs are right",
        "they are 15% too low",
        lambda random, setting, is_faulty: workouts(random, setting, factor=0.85 if is_faulty else 1),
        {
            "t-test, one-sided": lambda rows: accuracy.t_test(*rows.scored).p_value,
            "t-test, two-sided": lambda rows: accuracy.t_test(*rows.scored, two_sided=True).p_value,
            "Exposure-weighted shortfall": lambda rows: accuracy.shortfall(*rows.paired).p_value,
            "Effect of LGD in money": lambda rows: impact.linear_effect(*rows.paired).change.p_value,
        },
    ),
    Family(
        "The LGDs rank nothing",
        "the generalised AUC is 0.55",
        lambda random, setting, is_faulty: workouts(random, setting, slope=0.35 * is_faulty),
        {"Generalised AUC against chance": lambda rows: gauc(rows).p_value},
    ),
    Family(
        "The generalised AUC stays",
        "it loses half its lead over chance",
        lambda random, setting, is_faulty: [
            gauc(workouts(random, setting, slope)) for slope in (1, 0.45 if is_faulty else 1)
        ],
        {
            "Generalised AUC against a known initial value": lambda both: (
                loss_ranking.gauc_test(TRUE_GAUC, both[1]).p_value
            ),
            "Generalised AUC against an estimated initial value": lambda both: (
                loss_ranking.gauc_test(both[0].value, both[1]).p_value
            ),
            "Generalised AUC, chance in both samples": lambda both: fall(*both).p_value,
        },
    ),
    Family(
        "Two PD models are equally good",
        "one has half as much noise again",
        rivals,
        {
            "DeLong's paired test": lambda rows: paired.delong(*rows.paired).p_value,
            "Difference in correlation, robust test, PD": lambda rows: (
                paired.correlation_gap(*rows.paired).p_value
            ),
            "Zou's interval, PD": zou,
        },
    ),
    Family(
        "Two LGD models are equally good",
        "one has 2.5 times the noise",
        lambda random, setting, is_faulty: rivals(random, setting, is_faulty, of_losses=True),
        {
            "Difference in correlation, robust test, LGD": lambda rows: (
                paired.correlation_gap(*rows.paired).p_value
            ),
            "Zou's interval, LGD": zou,
        },
    ),
]
