"""The coefficients of a linear model, in the units of its raw inputs."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mrm.checks.model.account import Account, terms_of
from mrm.evidence import Chart, Series, Table
from mrm.units import Unit, counted, listed, show

if TYPE_CHECKING:
    from mrm.models.anatomy import Anatomy
    from mrm.models.preprocessing import Term

MOST_TERMS, MOST_DRAWN = 300, 15
_Z = 1.96


@dataclass(frozen=True)
class Coefficient:
    """Per unit of the raw input. `spread` is that input's standard deviation in training."""

    term: "Term"
    value: float
    error: float | None = None
    p_value: float | None = None
    vif: float | None = None
    spread: float | None = None

    @property
    def size(self) -> float:
        return abs(self.value) * (self.spread or 1.0)

    @property
    def step(self) -> float:
        """A round change in the input, so that the coefficient on an income does not print as zero."""
        if self.term.is_flag or not self.spread or 0.1 <= self.spread < 100:
            return 1.0
        return 10.0 ** math.floor(math.log10(self.spread))

    @property
    def label(self) -> str:
        days = " days" * (self.term.kind == "date")
        return self.term.label + (f", per {self.step:,.12g}{days}" if self.step != 1 else "")


def coefficients_of(core: Any, terms: list["Term"]) -> list[Coefficient]:
    """The largest effect first. Only mrm's own estimators carry standard errors."""
    slopes = np.ravel(core.coef_)
    if hasattr(core, "spreads_"):
        described = zip(core.selected_, core.standard_errors_, core.p_values_, core.vif_, strict=True)
        found = [
            Coefficient(
                term, slopes[j] / term.spread, error / term.spread, p, vif, core.spreads_[j] * term.spread
            )
            for j, error, p, vif in described
            for term in [terms[j]]
        ]
    else:
        found = [Coefficient(t, slope / t.spread) for t, slope in zip(terms, slopes, strict=True) if slope]
    return sorted(found, key=lambda coefficient: -coefficient.size)


def linear_account(parts: "Anatomy", title: str = "Coefficients", scale: str | None = None) -> Account:
    core = parts.core
    terms = terms_of(parts, np.size(core.coef_))
    found = coefficients_of(core, terms)
    intercept = float(np.ravel(getattr(core, "intercept_", 0.0))[0])
    intercept += parts.resampled.shift_ if parts.resampled and not parts.probability else 0.0
    intercept -= sum(each.value * each.term.centre for each in found)
    on_odds = hasattr(core, "classes_")
    scale = scale or ("the log-odds" if on_odds else "the PD" if parts.probability else "the estimate")
    note = f"The model is linear, with {counted(len(found), 'term')}"
    note += "." if len(found) == len(terms) else f" of {len(terms):,}."
    if found and found[0].spread:
        note += f" The strongest inputs are {listed(list(dict.fromkeys(c.term.column for c in found))[:3])}."
    if not found:
        note += " No input was strong enough to be kept, so every row gets the same estimate."
    statistics = getattr(core, "statistics_", {})
    if statistics:
        note += (
            f" In training, R² is {show(statistics['r2'])}, adjusted R² {show(statistics['adjusted_r2'])}, "
            f"AIC {show(statistics['aic'], 'count')} and BIC {show(statistics['bic'], 'count')}."
        )
    note += _selection(core, terms)
    inflated = {c.term.column: c.vif for c in found if c.vif is not None and not c.term.is_flag}
    details = {
        **statistics,
        "intercept": intercept,
        "coefficients": {each.term.label: each.value for each in found[:MOST_TERMS]},
        "highest_vif": min(max(inflated.values()), 1e9) if inflated else None,
    }
    if collinear := [name for name, vif in inflated.items() if vif > 11]:
        note += f" {listed(collinear)} can largely be told from the other inputs, with a VIF above 11."
    if not found:
        return Account(note, details=details)
    table = _table(found, intercept, title, _caption(parts, scale, found))
    return Account(note, [table], _chart(found, title, scale), details)


def _selection(core: Any, terms: list["Term"]) -> str:
    if hasattr(core, "penalty_"):
        return (
            f" The plug-in penalty is {show(core.penalty_)}, after {counted(core.n_iter_, 'pass', 'passes')}."
        )
    reasons = {"vif": "for collinearity", "redundant": "as constant or redundant", "p_value": "by p-value"}
    removed = {
        words: [terms[column].label for column, why, _ in getattr(core, "removed_", []) if why == reason]
        for reason, words in reasons.items()
    }
    steps = [f"{words}, {listed(labels, 3)}" for words, labels in removed.items() if labels]
    return f" Selection removed: {'; '.join(steps)}." if steps else ""


def _table(found: list[Coefficient], intercept: float, title: str, caption: str) -> Table:
    columns: dict[str, Unit] = {"Term": "text", "Coefficient": "number"}
    if found[0].error is not None:
        columns |= {"Standard error": "number", "p-value": "p_value", "VIF": "number"}
    rows: list[list[Any]] = [["Intercept", intercept, None, None, None]]
    rows += [
        [c.label, c.value * c.step, (c.error or 0) * c.step, c.p_value, c.vif] for c in found[:MOST_TERMS]
    ]
    return Table(title=title, columns=columns, rows=[row[: len(columns)] for row in rows], caption=caption)


def _caption(parts: "Anatomy", scale: str, found: list[Coefficient]) -> str:
    if not parts.encoder:
        of_class = f" of class {parts.core.classes_[-1]}" if hasattr(parts.core, "classes_") else ""
        return f"The change in {scale}{of_class} for one unit of each input, as the model prepares it."
    caption = f"The change in {scale} as an input rises by one unit, or by the step shown; strongest first."
    shown = {each.term.column for each in found if each.term.kind == "level"}
    references = [f"{name} = {level}" for name, level in parts.encoder.references_.items() if name in shown]
    if references:
        caption += f" Levels are compared with {listed(references)}."
    if hasattr(parts.core, "penalty_") or getattr(parts.core, "removed_", None):
        caption += " The p-values take no account of the selection, so they overstate the evidence."
    return caption + " The standard errors come from resampled rows." * bool(parts.resampled)


def _chart(found: list[Coefficient], title: str, scale: str) -> list[Chart]:
    drawn = [(c.term.label, c.value * c.spread, c.error * c.spread) for c in found if c.spread and c.error]
    if len(drawn := drawn[:MOST_DRAWN]) < 3:
        return []
    series = Series(
        x=[label for label, _, _ in drawn],
        y=[effect for _, effect, _ in drawn],
        low=[effect - _Z * error for _, effect, error in drawn],
        high=[effect + _Z * error for _, effect, error in drawn],
        mark="bars",
    )
    return [
        Chart(
            title=f"{title} on one scale",
            y_label=f"Change in {scale} per standard deviation",
            series=[series],
            layout="horizontal",
            wide=True,
            caption="Longer bars matter more. The thin lines are 95% intervals.",
        )
    ]


def two_stage_account(parts: "Anatomy") -> Account:
    core = parts.core
    event = f"lies {core.side} {core.boundary:g}"
    amount = linear_account(replace(parts, core=core.amount_), "Coefficients of the amount")
    share = f"The outcome {event} in {show(core.passing_share_, 'percent')} of training rows"
    if core.chance_ is None:
        return replace(amount, note=f"{amount.note} {share}, which leaves no first stage to fit.")
    scale = f"the log-odds that the outcome {event}"
    chance = linear_account(replace(parts, core=core.chance_), "Coefficients of the first stage", scale)
    note = (
        f"The model has two linear stages. {share}; a logistic regression on "
        f"{counted(len(core.chance_.selected_), 'term')} gives the chance of that. A regression on "
        f"{counted(len(core.amount_.selected_), 'term')} gives the amount in those rows, with an R² of "
        f"{show(core.amount_.statistics_['r2'])}. The other rows count at {show(core.otherwise_)}."
    )
    details = {"first_stage": chance.details, "amount": amount.details}
    return Account(note, [*chance.tables, *amount.tables], [], details)
