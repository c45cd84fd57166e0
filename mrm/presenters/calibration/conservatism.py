"""Whether the PDs allow for the uncertainty of their own estimation."""

from mrm.checks.calibration.conservatism import MarginOfConservatism, MostPrudentPds
from mrm.evidence import Table
from mrm.presenters.calibration.cost_of_raising import raising
from mrm.presenters.registry import presents
from mrm.presenters.tables import table
from mrm.presenters.words import Found, Words, sentences
from mrm.units import counted, show, show_stated


@presents("calibration.conservatism")
def conservatism(found: Found[MarginOfConservatism]) -> Words:
    figures, gap = found.figures, found.figures.margin_found
    error, side = show(figures.estimation_error, "percent"), "below" if gap < 0 else "above"
    mean_pd = "The mean PD " + ("equals" if abs(gap) < 5e-4 else f"lies {show(abs(gap), 'percent')} {side}")
    margin = f"a margin of {show_stated(found.value, 'percent')}" if figures.stated else "no margin"
    note = sentences(
        f"With {counted(figures.defaults, 'default')}, the true default rate may be {error} above the "
        f"observed one. {mean_pd} the observed rate, and the plan states {margin}.",
        raising(figures.cost, "to cover that error"),
    )
    if figures.stated:
        return Words(f"The plan states {margin}, against an estimation error of {error}.", note)
    return Words(f"{mean_pd} the default rate, which has an estimation error of {error}.", note)


@presents("calibration.pluto_tasche")
def pluto_tasche(found: Found[MostPrudentPds]) -> Words:
    figures, is_low = found.figures, found.figures.low_default
    defaults = counted(figures.defaults, "default")
    bound, mean_pd = show(found.value, "percent"), show(figures.mean_pd, "percent")
    correlated = f", or {show(figures.bounds_correlated[0], 'percent')} with correlated defaults"
    note = sentences(
        f"With {defaults} this is {'a' if is_low else 'not a'} low-default portfolio. At 90% confidence its "
        f"PD is at most {bound}{correlated if is_low else ''}; the mean PD is {mean_pd}.",
        raising(figures.cost, "to the first bound"),
    )
    headline = f"With {defaults}, the most prudent PD is {bound}, against a mean PD of {mean_pd}."
    return Words(headline, note, [_bounds_table(figures)] if len(figures.pds) > 1 else [])


def _bounds_table(figures: MostPrudentPds) -> Table:
    return table(
        "Most prudent PD by grade",
        {"Grade": "text", "PD": "percent", "Bound": "percent", "Bound with correlation": "percent"},
        zip(figures.grades, figures.pds, figures.bounds, figures.bounds_correlated, strict=True),
        "The data cannot show that a PD below its bound is prudent. The correlation is "
        f"{show_stated(figures.asset_correlation, 'percent')}.",
    )
