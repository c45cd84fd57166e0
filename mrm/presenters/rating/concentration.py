"""How rows are spread over the grades."""

from mrm.checks.rating.concentration import Concentration
from mrm.evidence import Chart, Series
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words
from mrm.units import show, show_p


@presents("rating.concentration")
def concentration(found: Found[Concentration]) -> Words:
    figures, shares = found.figures, found.figures.shares
    largest = (
        f"The largest of {figures.grades} grades, {max(shares, key=lambda grade: shares[grade])}, holds "
        f"{show(figures.largest_share, 'percent')} of rows"
    )
    index, against, tested, by_exposure = f"index is {show(found.value)}", "", "", ""
    if found.p_value is not None:
        against, tested = f", against {show(figures.initial)} initially", f" ({show_p(found.p_value)})"
    if figures.by_exposure is not None:
        by_exposure = f", and {show(figures.by_exposure)} by exposure"
    chart = Chart(
        title="Rows by grade",
        x_label="Grade, best first",
        y_label="Share of rows",
        y_unit="percent",
        series=[Series(x=list(shares), y=list(shares.values()), mark="bars")],
        overlay=True,
        wide=True,
        caption="No grade should tower over the others.",
    )
    note = f"{largest}. The {index}{against}{tested}{by_exposure}."
    return Words(f"{largest}; the Herfindahl {index}{against}.", note, charts=[chart])
