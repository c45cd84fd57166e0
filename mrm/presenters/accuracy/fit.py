"""How close each estimate comes to what was realised."""

from mrm.checks.accuracy.fit import AbsoluteError, Distribution, ExplainedVariance, MeanError
from mrm.checks.figures import Figures
from mrm.evidence import Chart, Series
from mrm.presenters.common.loss_terms import flattery, show_gap
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, in_brief, sentences, with_interval
from mrm.units import Unit, show

_VISIBLE, _HARDLY_ANY = 0.01, 0.05


@presents("accuracy.mae")
def mae(found: Found[AbsoluteError]) -> Words:
    figures, terms = found.figures, found.figures.terms
    headline = f"An estimate of {terms.name} misses by {show_gap(found.value, terms)} on average."
    note = f"{headline} The sample's mean, given to all, would miss by {show_gap(figures.benchmark, terms)}."
    charts = [_distribution(figures.distribution, terms.name)] if figures.distribution else []
    return Words(headline, note, charts=charts)


def _distribution(shares: Distribution, name: str) -> Chart:
    return Chart(
        title=f"Realised and estimated {name}",
        y_label="Share of facilities",
        y_unit="percent",
        series=[
            Series(name="Realised", x=shares.classes, y=[*shares.realised], mark="bars"),
            Series(name="Estimated", x=shares.classes, y=[*shares.estimated], mark="bars"),
        ],
        wide=True,
        caption="Estimates are averages, so even a sound model's lie closer together than realised values.",
    )


@presents("accuracy.rmse")
def rmse(found: Found[MeanError]) -> Words:
    unit: Unit = "amount" if found.figures.terms.unit == "amount" else "number"
    against = f"against {show(found.figures.benchmark, unit)} for the sample's mean"
    return Words(
        f"RMSE is {show(found.value, unit)}, {against}.",
        f"RMSE is {with_interval(found.estimate, unit)}, {against}.",
    )


@presents("accuracy.r2")
def r2(found: Found[ExplainedVariance]) -> Words:
    figures, headline, note = (
        found.figures,
        f"R² is {show(found.value)}",
        f"R² is {with_interval(found.estimate)}.",
    )
    recalibrated = figures.at_right_level
    corrected = (
        recalibrated
        and recalibrated.value - found.value >= _VISIBLE
        and f"Once recalibrated, it would be {with_interval(recalibrated)}."
    )
    if found.value >= 0 and recalibrated and recalibrated.value < _HARDLY_ANY:
        hardly = "the estimates are hardly closer than one value for all."
        return Words(f"{headline}: {hardly}", sentences(f"{note[:-1]}, so {hardly}", corrected))
    if found.value >= 0:
        return Words(f"{headline}.", sentences(note, corrected, flattery(figures.of_amounts)))
    closer = "sample's own mean would have been closer than the model."
    level = f"A wrong level accounts for {show(figures.share_from_bias, 'percent')} of the squared error."
    return Words(f"{headline}: the {closer}", sentences(note, f"The {closer}", level, corrected))


@presents("accuracy.pearson", "accuracy.spearman", "accuracy.kendall")
def correlation(found: Found[Figures]) -> Words:
    return in_brief(found.check.title, found)
