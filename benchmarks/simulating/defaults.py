"""The tests of PDs and grades, called as the checks call them."""

import numpy as np
from scipy.special import expit, logit, ndtr, ndtri

from mrm.stats import binomial, concentration, grade_order, impact, irb, migration, multi_period, stability
from mrm.stats import calibration as level
from mrm.stats import discrimination as ranking
from mrm.stats import recalibration as cox
from mrm.stats.binning import quantile_edges
from mrm.stats.calibration import Groups
from mrm.stats.design import Estimate, Floats
from mrm.stats.effective_rows import bin_effect
from mrm.stats.expected import expected_auc
from mrm.stats.multiplicity import holm

from .samples import SETTINGS, Family, Random, Rows, Setting, defaults_of, exposures, pd_of

INDEPENDENT = SETTINGS[:2]
GRADE_LIMITS = np.array([-1.3, -0.7, -0.2, 0.2, 0.7, 1.3])
CORRELATION = 0.05
YEARS = 5
TRUE_AUC = expected_auc(pd_of(ndtri((np.arange(100_000) + 0.5) / 100_000))).value


def book(random: Random, setting: Setting, slope: float = 1, factor: float = 1, shift: float = 0) -> Rows:
    """The model's PD is the true one times `factor`, where `slope` is 1."""
    risk = setting.normal(random, setting.loans, 0.8) + shift
    outcome = defaults_of(random, setting, pd_of(slope * risk + 0.4 * (1 - slope**2)))
    return Rows.sampled(random, setting, outcome, factor * pd_of(risk), exposures(random, setting, len(risk)))


def counts(rows: Rows) -> tuple[float, float, float]:
    return *level.effective_counts(rows.outcome, rows.design), rows.design.mean(rows.prediction)


def grades(rows: Rows) -> Groups:
    place = np.searchsorted(pd_of(GRADE_LIMITS), rows.prediction)
    parts = (place == grade for grade in np.unique(place))
    found = [counts(Rows(rows.outcome[k], rows.prediction[k], rows.other[k], rows.design[k])) for k in parts]
    return Groups(*np.array(found).T)


def jeffreys_by_grade(rows: Rows) -> float:
    by = grades(rows)
    return holm(
        np.array([level.jeffreys(*c).p_value for c in zip(by.rows, by.defaults, by.pd, strict=True)])
    ).min()


def capital(rows: Rows) -> float | None:
    def assets(pd: Floats) -> Floats:
        return rows.other * irb.risk_weight(pd, 0.45, "mortgage")

    return impact.capital_effect(rows.outcome, rows.prediction, assets, rows.design).change.p_value


def refitted(random: Random, setting: Setting, is_faulty: bool) -> Rows:
    risk = random.standard_normal(setting.loans)
    outcome = defaults_of(random, setting, pd_of(risk + is_faulty * 0.2 * (risk**2 - 1)))
    shape = expit(cox.slope(outcome, pd_of(risk)).value * risk - 3.37)
    fitted = expit(logit(shape) + cox.intercept(outcome, shape).value)
    return Rows.sampled(random, setting, outcome, fitted, risk)


def yearly(random: Random, setting: Setting, pd: float, correlation: float) -> tuple[Floats, Floats, Floats]:
    """Rows, defaults and PD of each year, with a true PD of 5%."""
    economy = correlation**0.5 * random.standard_normal(YEARS)
    defaults = random.binomial(setting.loans, ndtr((ndtri(0.05) - economy) / (1 - correlation) ** 0.5))
    return np.full(YEARS, float(setting.loans)), defaults.astype(float), np.full(YEARS, pd)


def information(rows: Rows) -> float:
    place = np.searchsorted(quantile_edges(rows.prediction), rows.prediction)
    return stability.information_value(rows.outcome, place, 10, rows.design)[0].p_value


def two_aucs(random: Random, setting: Setting, is_faulty: bool) -> list[Estimate]:
    return [ranking.auc(*book(random, setting, slope).scored) for slope in (1, 0.75 if is_faulty else 1)]


def psi(samples: list[Rows]) -> float:
    edges = quantile_edges(samples[0].prediction, samples[0].design.mass)
    places = [(np.searchsorted(edges, rows.prediction), rows.design) for rows in samples]
    tallies = [np.bincount(place, d.mass * d.rows / d.total, 10) for place, d in places]
    return stability.psi(*tallies, [bin_effect(*each) for each in places]).p_value


def flat_grades(random: Random, setting: Setting, second_rate: float) -> Groups:
    """Every grade has a PD of 5%, but for the second."""
    risk = setting.normal(random, setting.loans, 0.8)
    outcome = defaults_of(
        random, setting, np.where(np.searchsorted(GRADE_LIMITS, risk) == 1, second_rate, 0.05)
    )
    return grades(Rows.sampled(random, setting, outcome, pd_of(risk), risk))


def homogeneity(by: Groups) -> float:
    whole = (np.full(len(by.rows), total.sum()) for total in (by.rows, by.defaults))
    return holm(grade_order.homogeneity(by.rows, by.defaults, *whole)).min()


def herfindahl_rise(random: Random, setting: Setting, is_faulty: bool) -> float:
    shares = np.array([0.05, 0.1, 0.2, 0.3, 0.2, 0.1, 0.05])
    later = shares / 2 + np.eye(7)[3] / 2 if is_faulty else shares
    initial, current = (
        concentration.herfindahl(random.multinomial(setting.loans, s)) for s in (shares, later)
    )
    return concentration.concentration_rise(current, initial, 7)


def moves(random: Random, setting: Setting, is_faulty: bool) -> Floats:
    """The p-values of a matrix of seven grades in which all moves are equally likely."""
    chances = np.where(np.eye(7), 0.7, 0.05)
    chances[0, [0, 2]] += is_faulty * np.array([-0.05, 0.05])
    return migration.stability_tests(random.multinomial(setting.loans // 7, chances).astype(float))[1]


FAMILIES = [
    Family(
        "The PDs are right",
        "PDs are 15% too low",
        lambda random, setting, is_faulty: book(random, setting, factor=0.85 if is_faulty else 1),
        {
            "Jeffreys": lambda rows: level.jeffreys(*counts(rows)).p_value,
            "Jeffreys in any of 7 grades, after Holm": jeffreys_by_grade,
            "Binomial": lambda rows: binomial.binomial(*counts(rows)),
            "Binomial, normal approximation": lambda rows: binomial.normal_approximation(*counts(rows)),
            "Hosmer-Lemeshow": lambda rows: level.hosmer_lemeshow(level.group_by_pd(*rows.scored)).p_value,
            "Hosmer-Lemeshow, small groups merged": lambda rows: (
                level.hosmer_lemeshow(level.group_by_pd(*rows.scored).merged(5)).p_value
            ),
            "Spiegelhalter": lambda rows: level.spiegelhalter(*rows.scored).p_value,
            "Calibration intercept": lambda rows: cox.intercept(*rows.scored).p_value,
            "Effect of PD on expected loss": lambda rows: (
                impact.linear_effect(*rows.paired, of_pd=True).change.p_value
            ),
            "Effect of PD on risk-weighted assets": capital,
        },
    ),
    Family(
        "The PDs are as far apart as the risks",
        "the slope is 0.8",
        lambda random, setting, is_faulty: book(random, setting, slope=0.8 if is_faulty else 1),
        {"Calibration slope": lambda rows: cox.slope(*rows.scored).p_value},
    ),
    Family(
        "A logistic model, fitted on these rows, has the right form",
        "it misses a curve",
        refitted,
        {
            "Hosmer-Lemeshow in sample": lambda rows: (
                level.hosmer_lemeshow(level.group_by_pd(*rows.scored), fitted_here=True).p_value
            )
        },
        INDEPENDENT,
    ),
    Family(
        "The PD is right on average, with an asset correlation of 5%",
        "it is 40% too low",
        lambda random, setting, is_faulty: yearly(random, setting, 0.03 if is_faulty else 0.05, CORRELATION),
        {
            "Binomial with correlation, one year": lambda y: binomial.binomial(
                *np.array(y)[:, 0], CORRELATION
            ),
            "Jeffreys, one year, correlated defaults": lambda y: level.jeffreys(*np.array(y)[:, 0]).p_value,
            "Normal test, 5 years": lambda y: multi_period.normal_test(y[1] / y[0], y[2]).p_value,
            "Student's form of it, and the long-run average": lambda y: (
                multi_period.mean_over_years(y[1] / y[0] - y[2]).p_value
            ),
            "Traffic lights, 5 years, correlated defaults": lambda y: multi_period.traffic_lights(*y).p_value,
        },
        INDEPENDENT,
    ),
    Family(
        "The PD is right in every year",
        "it is 5% too low",
        lambda random, setting, is_faulty: yearly(random, setting, 0.0475 if is_faulty else 0.05, 0),
        {"Traffic lights, 5 years": lambda years: multi_period.traffic_lights(*years).p_value},
        INDEPENDENT,
    ),
    Family(
        "The score says nothing",
        "its AUC is 0.56",
        lambda random, setting, is_faulty: book(random, setting, slope=0.2 * is_faulty),
        {
            "AUC against chance": lambda rows: ranking.auc(*rows.scored).p_value,
            "Kolmogorov-Smirnov": lambda rows: ranking.ks(*rows.scored).p_value,
            "Information value": information,
        },
    ),
    Family(
        "The AUC stays at 0.75",
        "it falls to 0.70",
        two_aucs,
        {
            "Fall in Gini": lambda aucs: ranking.fall(*aucs).p_value,
            "AUC against a known initial value": lambda aucs: (
                stability.below_initial(aucs[1], TRUE_AUC).p_value
            ),
            "AUC against an estimated initial value": lambda aucs: (
                stability.below_initial(aucs[1], aucs[0].value).p_value
            ),
        },
    ),
    Family(
        "Two samples have one distribution",
        "it moves by 0.08 standard deviations",
        lambda random, setting, is_faulty: [book(random, setting, shift=s) for s in (0, 0.08 * is_faulty)],
        {"PSI": psi},
    ),
    Family(
        "Seven groups all default at 5%",
        "the second defaults at 8%",
        lambda random, setting, is_faulty: flat_grades(random, setting, 0.08 if is_faulty else 0.05),
        {
            "Monotonicity": lambda by: grade_order.monotonicity(by.rows, by.defaults).p_value,
            "Heterogeneity, one pair": lambda by: grade_order.heterogeneity(by.rows, by.defaults)[0],
            "Homogeneity, after Holm": homogeneity,
        },
    ),
    Family(
        "The spread over 7 grades stays",
        "the largest grows from 30% to 65%",
        herfindahl_rise,
        {"Concentration": float},
        INDEPENDENT,
    ),
    Family(
        "Long moves are as likely as short ones",
        "one is twice as likely",
        moves,
        {
            "Migration stability, one cell": lambda p_values: p_values[0, 2],
            "Migration stability, after Holm": lambda p_values: holm(p_values[~np.isnan(p_values)]).min(),
        },
        INDEPENDENT,
    ),
]
