"""Whether more borrowers defaulted than the PDs allow for."""

from mrm.checks.calibration.level import BackTestPower, BinomialTest, JeffreysTest
from mrm.checks.common.default_level import SIGNIFICANT
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, show, show_p, show_stated


@presents("calibration.jeffreys")
def jeffreys(found: Found[JeffreysTest]) -> Words:
    figures, rows, effective = found.figures, found.n, found.figures.effective_rows
    assert found.p_value is not None and rows
    rates = (
        f"The default rate is {show(found.value, 'percent')} against a mean PD of "
        f"{show(figures.mean_pd, 'percent')}"
    )
    note = sentences(
        f"{rates} ({show_p(found.p_value)}).",
        figures.within_cycle
        and found.p_value < SIGNIFICANT
        and "The PDs are through-the-cycle, and bad years could explain this gap.",
        abs(effective / rows - 1) > 0.1
        and f"The {show(rows, 'count')} rows are worth {show(effective, 'count')} independent ones.",
    )
    return Words(f"{rates}.", note)


@presents("calibration.binomial")
def binomial(found: Found[BinomialTest]) -> Words:
    figures, defaults = found.figures, found.figures.effective_defaults
    counts = (
        f"{counted(defaults, 'default')} {'stands' if defaults == 1 else 'stand'} against "
        f"{show(figures.expected_defaults, 'measurement')} expected"
        f"{', in effective counts' if abs(defaults - figures.defaults) > 0.5 else ''}"
    )
    each_year = f" within each of {figures.years} years" if figures.years > 1 else ""
    note = (
        f"{counts} ({show_p(found.value)}). With an asset correlation of "
        f"{show_stated(figures.asset_correlation, 'percent')}{each_year}, {show_p(figures.p_correlated)}."
    )
    return Words(f"{counts}.", note)


@presents("calibration.power")
def power(found: Found[BackTestPower]) -> Words:
    least = show(found.value, "percent")
    note = (
        f"This sample would show PDs that are {least} or more below the true default rate, four times in "
        "five. A smaller understatement could well pass."
    )
    return Words(
        f"PDs could lie up to {least} below the true default rate and still pass the back-test.", note
    )
