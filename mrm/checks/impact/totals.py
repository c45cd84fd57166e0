"""Expected loss and risk-weighted assets, under the estimates and under what was realised."""

from dataclasses import replace
from typing import Annotated, Literal

from mrm.checks.common.book import Assumptions, Book, book_at, has_risk_weights
from mrm.checks.common.pd_figures import ForCapital, ThroughTheCycle
from mrm.checks.figures import Figure, Figures
from mrm.checks.measure import Measure
from mrm.checks.registry import SEGMENTS, Where, sample_check
from mrm.data.dimensions import GRADE
from mrm.data.sample import Scored
from mrm.errors import NotApplicable
from mrm.plan.fields import SCORED_KINDS
from mrm.stats import irb
from mrm.stats.impact import Effect

NOT_12_MONTHS = "Risk weights need a 12-month PD, and the plan does not say `horizon_months: 12`."
MAJOR, SEVERE = 0.05, 0.10


class BookTotals(Figures):
    """Amounts need exposures. Neither amounts nor rates are given where only the change has a meaning."""

    estimated: Annotated[float | None, Figure("total as estimated", "amount")]
    realised: Annotated[float | None, Figure("total as realised", "amount")]
    estimated_rate: Annotated[float | None, Figure("share of exposure as estimated", "percent")]
    realised_rate: Annotated[float | None, Figure("share of exposure as realised", "percent")]
    exposure: Annotated[float | None, Figure("exposure", "amount")]
    has_pd: Annotated[bool, Figure("PD known")]
    rows_left_out: Annotated[int, Figure("rows left out", "count")]
    assumptions: Assumptions


def _totals(effect: Effect, book: Book, for_capital: bool = False) -> BookTotals:
    exposure, has_level = book.total(book.exposure), book.has_pd or not for_capital
    amounts, rates = has_level and book.in_money, has_level and exposure > 0
    return BookTotals(
        estimated=effect.estimated if amounts else None,
        realised=effect.realised if amounts else None,
        estimated_rate=effect.estimated / exposure if rates else None,
        realised_rate=effect.realised / exposure if rates else None,
        exposure=exposure if book.in_money else None,
        has_pd=book.has_pd,
        rows_left_out=book.left_out,
        assumptions=book.assumptions(for_capital),
    )


class ExpectedLossChange(BookTotals):
    estimated: Annotated[float | None, Figure("loss as estimated", "amount")]
    realised: Annotated[float | None, Figure("loss as realised", "amount")]


@sample_check(
    "impact.expected_loss",
    title="Change in expected loss",
    purpose="This puts the gap between estimates and outcomes in money.",
    unit="percent",
    kinds=SCORED_KINDS,
    order=10,
    by=(SEGMENTS, GRADE),
    needs_estimates=True,
    beside=("estimated", "realised"),
)
def expected_loss(scored: Scored, where: Where) -> Measure[ExpectedLossChange]:
    """The sum of PD × LGD × exposure over the horizon of the target. It is computed once with the audited
    parameter as estimated, and once as realised: the default flag, the realised LGD or the amount drawn. The
    other two parameters stay the same. The figure is the second sum over the first, less one, with a
    one-sided p-value for the estimate being too low.

    Where the plan is silent, exposures are equal and LGD is 45%; one LGD for all cancels out of the figure.
    For an LGD or EAD model with no PD given, it is the loss on the defaulted facilities themselves."""
    book = book_at(scored, where)
    effect = book.expected_loss()
    figures = ExpectedLossChange(**vars(_totals(effect, book)))
    return Measure.of(effect.change, figures, basis=book.scored.basis)


class FlooredRwa(Figures):
    estimated: Annotated[float, Figure("floored RWA as estimated", "amount")]
    realised: Annotated[float, Figure("floored RWA as realised", "amount")]


class RwaChange(BookTotals):
    estimated: Annotated[float | None, Figure("RWA as estimated", "amount")]
    realised: Annotated[float | None, Figure("RWA as realised", "amount")]
    for_capital: ForCapital
    through_the_cycle: ThroughTheCycle
    deficiency: Annotated[Literal["major", "severe"] | None, Figure("deficiency on the ECB's scale")]
    output_floor: Annotated[float | None, Figure("output floor", "percent")] = None
    floor_binds: Annotated[bool, Figure("output floor binds")] = False
    floored: Annotated[FlooredRwa | None, Figure("RWA with the output floor")] = None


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
    beside=("estimated", "realised"),
)
def rwa(scored: Scored, where: Where) -> Measure[RwaChange]:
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
    effect = book.assets()
    assert effect.change.interval
    at_least = effect.change.interval[0]
    figures = RwaChange(
        **vars(_totals(effect, book, for_capital=True)),
        for_capital=plan.impact.asset_class is not None,
        through_the_cycle=plan.rating_philosophy == "through_the_cycle",
        deficiency="severe" if at_least >= SEVERE else "major" if at_least >= MAJOR else None,
    )
    if book.has_pd and "standardised_risk_weight" in book.inputs:
        figures = _with_floor(figures, effect, book)
    return Measure.of(effect.change, figures, basis=book.scored.basis)


def _with_floor(figures: RwaChange, effect: Effect, book: Book) -> RwaChange:
    factor, modelled = book.plan.impact.output_floor, (effect.estimated, effect.realised)
    standardised = book.total(book.exposure * book.inputs["standardised_risk_weight"])
    floored = FlooredRwa(*(irb.with_output_floor(total, standardised, factor) for total in modelled))
    return replace(
        figures, output_floor=factor, floor_binds=factor * standardised > min(modelled), floored=floored
    )
