"""Expected loss and risk-weighted assets, under the estimates and under what was realised."""

from typing import Any

from mrm.checks.common.book import Book, book_at, has_risk_weights
from mrm.checks.measure import Measure
from mrm.checks.registry import SEGMENTS, Where, sample_check
from mrm.data.dimensions import GRADE
from mrm.data.sample import Scored
from mrm.errors import NotApplicable
from mrm.plan import Plan
from mrm.plan.fields import SCORED_KINDS
from mrm.stats import irb
from mrm.stats.impact import Effect
from mrm.units import counted, listed, show

NOT_12_MONTHS = "Risk weights need a 12-month PD, and the plan does not say `horizon_months: 12`."
MAJOR, SEVERE = 0.05, 0.10


def assuming(book: Book, for_capital: bool = False) -> str:
    assumed = book.assumptions(for_capital)
    return f", assuming {listed(assumed)}" if assumed else ""


def _money(value: float) -> str:
    return show(value, "amount" if abs(value) >= 100 or not value else "number")


def _figures(effect: Effect, book: Book, has_level: bool = True) -> dict[str, Any]:
    exposure, amounts = book.total(book.exposure), has_level and book.in_money
    rates = has_level and exposure > 0
    return {
        "estimated": effect.estimated if amounts else None,
        "realised": effect.realised if amounts else None,
        "estimated_rate": effect.estimated / exposure if rates else None,
        "realised_rate": effect.realised / exposure if rates else None,
        "exposure": exposure if book.in_money else None,
    }


def _levels(figures: dict[str, Any]) -> str:
    if figures["estimated"] is not None:
        return f"{_money(figures['realised'])}, not {_money(figures['estimated'])}"
    realised, estimated = (show(figures[key], "percent") for key in ("realised_rate", "estimated_rate"))
    return f"{realised} of exposure, not {estimated}"


def _measure(effect: Effect, book: Book, noun: str, details: dict[str, Any], more: str) -> Measure:
    change = effect.change
    assert change.interval
    note = (
        f"At realised {_realised(book.plan)}, {noun} changes by {change.value:+z.1%} (95% interval "
        f"{change.interval[0]:+z.1%} to {change.interval[1]:+z.1%}).{more}"
    )
    if book.left_out:
        note += f" Left out for an empty exposure or input: {counted(book.left_out, 'row')}."
    return Measure.of(change, note=note, details=details, basis=book.scored.basis)


def _realised(plan: Plan) -> str:
    return "default rates" if plan.predicts_default else plan.kind.upper()


@sample_check(
    "impact.expected_loss",
    title="Change in expected loss",
    purpose="This puts the gap between estimates and outcomes in money.",
    unit="percent",
    kinds=SCORED_KINDS,
    order=10,
    by=(SEGMENTS, GRADE),
    needs_estimates=True,
    beside={"estimated": ("Loss as estimated", "amount"), "realised": ("Loss as realised", "amount")},
)
def expected_loss(scored: Scored, where: Where) -> Measure:
    """The sum of PD × LGD × exposure over the horizon of the target. It is computed once with the audited
    parameter as estimated, and once as realised: the default flag, the realised LGD or the amount drawn. The
    other two parameters stay the same. The figure is the second sum over the first, less one, with a
    one-sided p-value for the estimate being too low.

    Where the plan is silent, exposures are equal and LGD is 45%; one LGD for all cancels out of the figure.
    For an LGD or EAD model with no PD given, it is the loss on the defaulted facilities themselves."""
    book = book_at(scored, where)
    effect, plan = book.expected_loss(), book.plan
    details = _figures(effect, book)
    what = "expected loss" if plan.predicts_default or "pd" in book.inputs else "the loss on these defaults"
    levels, assumed = _levels(details), assuming(book)
    details["effect"] = f"At realised values, {what} is {levels} ({effect.change.value:+z.1%}){assumed}."
    return _measure(effect, book, what, details, f" It is {levels}{assumed}.")


@sample_check(
    "impact.rwa",
    title="Change in risk-weighted assets",
    purpose="The ECB grades a deficiency by this effect: 5% is major, and 10% is severe.",
    unit="percent",
    source="Basel CRE31 and CRE32; ECB validation reporting instructions (2019), section 2.4.2",
    kinds=SCORED_KINDS,
    order=20,
    by=(SEGMENTS, GRADE),
    needs_estimates=True,
    beside={"estimated": ("RWA as estimated", "amount"), "realised": ("RWA as realised", "amount")},
)
def rwa(scored: Scored, where: Where) -> Measure:
    """Risk-weighted assets (RWA) are the sum of 12.5·K·exposure, with K from the IRB formula of the plan's
    asset class, and its floor on PD. The figure is RWA under realised parameters over RWA under the
    estimates, less one. Its interval is by the delta method and takes defaults as independent between
    borrowers.

    For realised PDs, rows are pooled by PD: each value on its own if there are at most 30, or else in
    tenths. Neighbours are joined until ten defaults are expected. A pool's PDs are then scaled to its
    default rate. RWA moves in proportion to LGD and to EAD, so for those the figure needs no PD. Where the
    plan is silent, the class is other retail, LGD is 45% and maturity is 2.5 years."""
    plan = where.subject.plan
    if not has_risk_weights(plan):
        raise NotApplicable(NOT_12_MONTHS)
    book = book_at(scored, where)
    effect, has_level = book.assets(), plan.predicts_default or "pd" in book.inputs
    change, details = effect.change, _figures(effect, book, has_level)
    assert change.interval
    assumed = assuming(book, for_capital=True)
    if has_level:
        effect_on = f"would be {_levels(details)} ({change.value:+z.1%})"
        more = f" It is {_levels(details)}{assumed}."
    else:
        effect_on = f"would change by {change.value:+z.1%}"
        more = f" Risk-weighted assets move in proportion to {_realised(plan)}, whatever the PD{assumed}."
    details |= {
        "effect": f"Risk-weighted assets {effect_on}{assumed}.",
        "for_capital": plan.impact.asset_class is not None,
        "through_the_cycle": plan.rating_philosophy == "through_the_cycle",
    }
    if change.interval[0] >= MAJOR:
        level = "severe" if change.interval[0] >= SEVERE else "major"
        condition = "" if details["for_capital"] else ", if the model serves capital"
        condition += ", unless the cycle explains it" if details["through_the_cycle"] else ""
        more += f" On the ECB's scale that is a {level} deficiency{condition}."
    if has_level and "standardised_risk_weight" in book.inputs:
        more += _floor(effect, book, details)
    return _measure(effect, book, "RWA", details, more)


def _floor(effect: Effect, book: Book, details: dict[str, Any]) -> str:
    factor = book.plan.impact.output_floor
    standardised = book.total(book.exposure * book.inputs["standardised_risk_weight"])
    before, after = (
        irb.with_output_floor(v, standardised, factor) for v in (effect.estimated, effect.realised)
    )
    details["floored"] = {"estimated": before, "realised": after}
    if factor * standardised <= min(effect.estimated, effect.realised):
        return f" An output floor of {factor:.1%} would not bind on this book alone."
    return (
        f" An output floor of {factor:.1%} would bind on this book alone, and leave a change of "
        f"{after / before - 1:+z.1%}; the floor itself applies to the whole bank."
    )
