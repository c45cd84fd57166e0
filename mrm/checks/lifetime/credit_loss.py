"""The check on the expected credit loss of the book at the reporting date."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any, cast

import numpy as np
import pandas as pd

from mrm.checks.common.lifetime_study import lifetime_check
from mrm.checks.figures import Figure, Figures
from mrm.checks.measure import Measure
from mrm.data.values import levels_of
from mrm.lifetime.credit_loss import LgdOrigin, credit_losses, severity, stages_of
from mrm.lifetime.panel import BALANCE

if TYPE_CHECKING:
    from mrm.lifetime.study import Study

_MOST_GROUPS = 12


class CreditLosses(Figures):
    first_year: Annotated[float, Figure("12-month loss", "amount")]
    lifetime: Annotated[float, Figure("lifetime loss", "amount")]


class ScenarioLosses(CreditLosses):
    allowance: Annotated[float, Figure("allowance", "amount")]
    weight: Annotated[float, Figure("weight", "percent")]


class GroupLosses(CreditLosses):
    allowance: Annotated[float, Figure("allowance", "amount")]
    loans: Annotated[int, Figure("loans", "count")]
    balance: Annotated[float, Figure("balance", "amount")]
    coverage: Annotated[float, Figure("coverage", "percent")]


class LgdSource(Figures):
    origin: Annotated[LgdOrigin, Figure("origin of the LGD")]
    column: Annotated[str | None, Figure("column of LGDs")]
    without_own: Annotated[int, Figure("loans with no LGD of their own", "count")]
    common: Annotated[float | None, Figure("LGD of those loans", "percent")]
    defaults: Annotated[int, Figure("defaults behind that LGD", "count")]


class ExpectedCreditLoss(CreditLosses):
    coverage: Annotated[float, Figure("coverage", "percent")]
    lgd: Annotated[float, Figure("mean LGD", "percent")]
    lgd_source: Annotated[LgdSource, Figure("source of the LGD")]
    by_scenario: Annotated[dict[str, float], Figure("allowance by scenario", "amount")]
    weighted: Annotated[dict[str, ScenarioLosses], Figure("losses by weighted scenario")]
    by_stage: Annotated[dict[str, GroupLosses] | None, Figure("losses by stage")]
    by_segment: Annotated[dict[str, dict[str, GroupLosses]], Figure("losses by segment")]
    without_loss: Annotated[float, Figure("share of the balance with an LGD of zero", "percent")] = 0.0


@lifetime_check(
    "lifetime.ecl",
    title="Expected credit loss",
    purpose="This is the allowance that the model implies for the live loans.",
    unit="amount",
    order=32,
)
def ecl(study: "Study") -> Iterator[Measure[ExpectedCreditLoss]]:
    """Each period's defaulted balance times the LGD, discounted at the loan's own interest rate. Where the
    scenarios have weights, their losses are averaged by them; otherwise the headline macro path is used.
    Without stages, every loan carries its lifetime loss, as under CECL. With IFRS 9 stages, stage 1 carries
    the loss from defaults within 12 months, stage 2 the lifetime loss, and stage 3 its balance times the LGD.

    The LGD is the same in every scenario, stages do not move with the scenario, and loans that have already
    left the panel as defaults are not included."""
    fitted = study.forecaster
    portfolio, book, keys = fitted.portfolio, fitted.portfolio.book, fitted.portfolio.keys
    lgds = severity(portfolio.known, book, keys.lgd)
    in_all = sum(scenario.weight for scenario in keys.scenarios.values())
    weights = {name: scenario.weight / in_all for name, scenario in keys.scenarios.items() if in_all > 0}
    outlooks = fitted.by_scenario if weights else {fitted.model.spec.path: fitted.headline}
    losses = {name: credit_losses(book, found.projection, lgds.lgd) for name, found in outlooks.items()}
    mean = sum(weights.get(name, 1.0) * loss for name, loss in losses.items())
    assert isinstance(mean, pd.DataFrame)
    total, stages = float(mean["allowance"].sum()), stages_of(book)
    column = keys.lgd if isinstance(keys.lgd, str) else None
    figures = ExpectedCreditLoss(
        first_year=float(mean["first_year"].sum()),
        lifetime=float(mean["lifetime"].sum()),
        coverage=total / float(book[BALANCE].sum()),
        lgd=float(np.average(lgds.lgd, weights=book[BALANCE])),
        lgd_source=LgdSource(lgds.origin, column, lgds.without_own, lgds.common, lgds.defaults),
        by_scenario={name: float(loss["allowance"].sum()) for name, loss in losses.items()},
        weighted={
            name: ScenarioLosses(**cast(dict[str, float], loss.sum().to_dict()), weight=weights[name])
            for name, loss in losses.items()
            if weights
        },
        by_stage=None if stages is None else _by_group(pd.Series(stages).astype(int), book, mean),
        by_segment={name: _by_group(book[name], book, mean) for name in portfolio.segments},
        without_loss=float(np.average(lgds.lgd <= 0, weights=book[BALANCE])),
    )
    yield Measure(total, n=len(book), figures=figures)


def _by_group(labels: pd.Series, book: pd.DataFrame, losses: pd.DataFrame) -> dict[str, GroupLosses]:
    codes, levels = levels_of(labels)
    text = pd.Series(np.array([*levels, "missing"])[codes])
    largest = book[BALANCE].groupby(text).sum().nlargest(_MOST_GROUPS).index
    loans = losses.assign(loans=1, balance=book[BALANCE])
    totals = loans.groupby(text.where(text.isin(largest), "others")).sum()
    totals["coverage"] = totals["allowance"] / totals["balance"]
    by_group = cast(dict[str, dict[str, Any]], totals.to_dict("index"))
    return {str(group): GroupLosses(**sums) for group, sums in by_group.items()}
