"""Checks on the level of PD: whether more borrowers defaulted than it allows for."""

from mrm.checks.common.default_level import SIGNIFICANT, Level
from mrm.checks.common.grading import tested
from mrm.checks.common.sources import ECB, WP14
from mrm.checks.measure import Measure
from mrm.checks.registry import SEGMENTS, Where, sample_check
from mrm.data.dimensions import GRADE
from mrm.data.sample import Scored
from mrm.stats import binomial as counts
from mrm.stats import calibration as stats
from mrm.units import counted, show, show_p


def level_at(scored: Scored, where: Where) -> Level:
    key = ("level", where.model.name, where.sample.name, where.by, where.label)
    return where.subject.shared(key, lambda: Level.of(tested(where.subject, where.by, where.label, scored)))


@sample_check(
    "calibration.jeffreys",
    title="Default rate against PD (Jeffreys)",
    purpose="The Jeffreys test asks whether more borrowers defaulted than the PDs allow for.",
    unit="percent",
    source=f"{ECB}, section 2.5.3.1",
    order=10,
    by=(SEGMENTS, GRADE),
    needs_estimates=True,
    beside={"mean_pd": ("Mean PD", "percent")},
)
def jeffreys(scored: Scored, where: Where) -> Measure:
    """With N rows and D defaults, the p-value is the Beta(D + ½, N − D + ½) distribution function at the
    mean PD. A small value means that the PD is too low. The figure shown is the observed default rate with
    its Jeffreys interval. A grade is tested against the master scale's PD where the scale states one. The
    p-values of segments and grades are judged after Holm's correction.

    The test takes borrowers as independent. With sampling weights or recurring borrowers, N is the number of
    independent rows that would give the default rate its sandwich variance, and D is scaled to match. The
    other tests of calibration do the same."""
    level = level_at(scored, where)
    estimate = stats.jeffreys(level.rows, level.defaults, level.pd)
    assert estimate.p_value is not None
    within_cycle = level.is_within_cycle(where.subject.plan)
    note = (
        f"The default rate is {show(level.rate, 'percent')} against a mean PD of {show(level.pd, 'percent')} "
        f"({show_p(estimate.p_value)})."
    )
    if within_cycle and estimate.p_value < SIGNIFICANT:
        note += " The PDs are through-the-cycle, and a bad year could explain this gap."
    if abs(level.rows / scored.rows - 1) > 0.1:
        note += f" The {scored.rows:,} rows are worth {level.rows:,.0f} independent ones."
    details = {
        "mean_pd": level.pd,
        "defaults": level.counted,
        "understatement": level.understatement,
        "effective_rows": level.rows,
        "within_cycle": within_cycle,
    }
    return Measure.of(estimate, note=note, details=details)


@sample_check(
    "calibration.binomial",
    title="Binomial test",
    purpose="Defaults come in waves, so this test is also run with a common factor that moves all borrowers.",
    unit="p_value",
    source=WP14,
    order=11,
    by=(GRADE,),
    needs_estimates=True,
)
def binomial(scored: Scored, where: Where) -> Measure:
    """The figure is the chance of at least the observed number of defaults among independent rows with the
    mean PD. The correlated p-value is the same chance in the one-factor Gaussian model, with the plan's asset
    correlation, by default 5%. It treats the whole sample as one period, so it is lenient over several years.
    The evidence also holds the normal approximation and, for whole samples, the fewest defaults that reject
    at 99%: independent, correlated, and by Vasicek's approximation."""
    level, correlation = level_at(scored, where), where.subject.plan.asset_correlation
    independent, correlated = level.binomial(), level.binomial(correlation)
    note = (
        f"{counted(level.defaults, 'default')} stand{'s' * (level.defaults == 1)} against "
        f"{level.rows * level.pd:,.1f} expected ({show_p(independent)}). With an asset correlation of "
        f"{correlation * 100:g}%, {show_p(correlated)}."
    )
    if abs(level.defaults - level.counted) > 0.5:
        note = note.replace(" expected (", " expected, in effective counts (")
    rough = counts.normal_approximation(level.rows, level.defaults, level.pd) if 0 < level.pd < 1 else None
    details: dict[str, float | None] = {
        "understatement": level.understatement,
        "asset_correlation": correlation,
        "p_correlated": correlated,
        "p_normal": rough,
    }
    if where.is_whole:
        at = (level.rows, level.pd, 0.99)
        details["critical"] = counts.critical_defaults(*at)
        details["critical_correlated"] = counts.critical_defaults(*at, correlation)
        details["critical_vasicek"] = counts.vasicek_critical_defaults(*at, correlation)
    return Measure(independent, p_value=independent, note=note, details=details)


@sample_check(
    "calibration.power",
    title="Smallest understatement that could be shown",
    purpose="A test that is passed on few defaults says little. This figure says how little.",
    unit="percent",
    order=12,
    by=(),
    needs_estimates=True,
)
def power(scored: Scored, where: Where) -> Measure:
    """The understatement, 1 − PD / true default rate, that the Jeffreys test at 5% would show in four of five
    samples of this size. It is exact: the true rate at which the binomial chance of reaching the test's
    critical number of defaults is 80%."""
    level = level_at(scored, where)
    value = counts.detectable_understatement(level.rows, level.pd)
    note = (
        f"This sample would show PDs that are {show(value, 'percent')} or more below the true default rate, "
        "four times in five. A smaller understatement could well pass."
    )
    return Measure(value, note=note, details={"expected_defaults": level.rows * level.pd})
