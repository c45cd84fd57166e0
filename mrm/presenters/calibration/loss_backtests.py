"""Whether estimates of LGD, CCF and EAD are high enough."""

from mrm.checks.calibration.loss_backtests import FEW_ROWS, Backtest, Shortfall
from mrm.presenters.registry import presents
from mrm.presenters.words import Found, Words, sentences, with_interval
from mrm.units import show, show_p

_CLEARLY_TOO_HIGH = -2


def backtest_words(found: Found[Backtest], *more: str | None, estimate: str = "estimate") -> Words:
    """`more` holds further sentences of the note."""
    figures, terms = found.figures, found.figures.terms
    means = (
        f"Realised {terms.name} averages {show(figures.realised, terms.unit)} against an {estimate} of "
        f"{show(figures.estimated, terms.unit)}"
    )
    rough = (found.n or 0) < FEW_ROWS and f"With only {found.n} facilities the p-value is rough."
    return Words(f"{means}.", sentences(f"{means} ({_p_value(figures)}).", rough, *more))


def _p_value(figures: Backtest) -> str:
    """A one-sided p-value near 1 would read as no evidence at all."""
    if figures.t < _CLEARLY_TOO_HIGH and figures.p_value > 0.5:
        return f"too high, with {show_p(1 - figures.p_value)}"
    return show_p(figures.p_value)


@presents("calibration.t_test", "calibration.ccf_and_ead")
def t_test(found: Found[Backtest]) -> Words:
    return backtest_words(found)


@presents("calibration.shortfall")
def shortfall(found: Found[Shortfall]) -> Words:
    weight, name = ("exposure", "LGD") if found.kind == "lgd" else ("undrawn amount", "CCF")
    means = (
        f"Weighted by {weight}, realised {name} is {show(found.figures.realised, 'percent')} against an "
        f"estimate of {show(found.figures.estimated, 'percent')}"
    )
    note = sentences(
        f"{means}: a shortfall of {with_interval(found.estimate, 'percent')}.",
        found.value < 0 and "A negative shortfall means that the estimates were high enough.",
    )
    short = f": a shortfall of {show(found.value, 'percent')}" if found.value > 0 else ""
    return Words(f"{means}{short}.", note)
