"""The lifetime loss model: hazards of default and prepayment, and the projection that follows from them."""

from collections.abc import Callable
from typing import Any, Self

import numpy as np
import pandas as pd
from pydantic import Field, PositiveInt
from scipy.special import expit
from sklearn.base import BaseEstimator

from mrm.data.cleaning import Rules, cleaned
from mrm.data.values import as_floats
from mrm.errors import NotComputable
from mrm.io.schema import Record
from mrm.lifetime.decomposition import NoTrendIn, decompose
from mrm.lifetime.environment import fit_environment
from mrm.lifetime.inputs import encode, learn_input, learn_ratio
from mrm.lifetime.macro import History, MacroTable
from mrm.lifetime.panel import AGE, ARREARS, BALANCE, DEFAULTED, EVENT, PREPAID, RATE, REMAINING, Panel
from mrm.lifetime.paths import path_for
from mrm.lifetime.projection import Hazards, Loans, Projection, roll_forward
from mrm.lifetime.risk_set import MOST_MONTHS_PAST_DUE, RiskSet, arrears_flags, draw_rows, risk_set, vintages
from mrm.lifetime.survival import Hazard, fit_hazard
from mrm.plan.lifetime import Amortisation, FactorKeys, PathMethod
from mrm.stats.design import Floats

FEWEST_EVENTS = 30
SHORTEST_MONTHS = 24
LONGEST_TERM_MONTHS = 720


class Params(Record):
    """What a plan may set under `params`."""

    no_trend_in: NoTrendIn = "cohort"
    components: PositiveInt | None = None
    anchor: bool = True


class Specification(Params):
    """All that is needed to fit the same model on other data."""

    features: list[str] = Field(default_factory=list)
    indexed: dict[str, str] = Field(default_factory=dict)
    factors: dict[str, FactorKeys]
    amortisation: Amortisation = "annuity"
    path: PathMethod = "ou2"
    seed: int = 0


class LifetimeModel(BaseEstimator):
    """`specification` holds a `Specification` in plain types, so that the model can be saved with skops."""

    cleaning_: dict[str, Rules] | None = None  # what the reader did to its inputs; format 1 has none

    def __init__(self, specification: dict[str, Any]) -> None:
        self.specification = specification

    @property
    def spec(self) -> Specification:
        return Specification.model_validate(self.specification)

    def fit(self, panel: Panel, macro: MacroTable) -> Self:
        """Fits on the whole of `panel`, and on the macro figures that were known in its last period."""
        spec = self.spec
        if panel.rows.empty or (panel.last - panel.first + 1) * panel.calendar.months < SHORTEST_MONTHS:
            raise NotComputable(f"The model needs {SHORTEST_MONTHS} months of loan history.")
        rows, weight = draw_rows(panel)
        event, is_running = panel[EVENT][rows], ~(panel[REMAINING][rows] <= 0)
        if (defaults := int((event == DEFAULTED).sum())) < FEWEST_EVENTS:
            raise NotComputable(f"The model needs {FEWEST_EVENTS} defaults, and the panel has {defaults}.")
        self.calendar_, self.last_ = panel.calendar, panel.last
        history = macro.history(panel.last, {name: keys.trending for name, keys in spec.factors.items()})
        self.trending_ = dict(history.trending)
        opening = panel.rows.iloc[rows - 1]
        plain = [BALANCE, *(name for name in spec.features if name not in spec.indexed)]
        self.inputs_ = [learn_input(name, opening[name]) for name in plain]
        self.ratios_ = [learn_ratio(name, opening[name]) for name in spec.indexed]
        self.has_arrears_ = ARREARS in panel.rows
        self.rows_, self.rows_drawn_ = round(weight.sum()), len(rows)
        risk = risk_set(panel, rows, weight, self.inputs_, self.ratios_)
        self.default_ = self._hazard(risk, DEFAULTED, np.ones(len(rows), dtype=bool), history)
        # A loan that closes at maturity has not prepaid.
        prepaid = (event == PREPAID) & is_running
        self.mean_prepayment_ = float(weight @ prepaid / max(weight @ is_running, 1))
        self.prepayment_ = None
        if prepaid.sum() >= FEWEST_EVENTS:
            self.prepayment_ = self._hazard(risk, PREPAID, is_running, history)
        return self

    def _hazard(self, risk: RiskSet, event: int, among: np.ndarray, history: History) -> Hazard:
        spec, outcome = self.spec, (risk[EVENT] == event).astype(float)
        curves = decompose(risk, outcome, among, spec.no_trend_in)
        options: dict[str, Any] = {"components": spec.components, "anchor": spec.anchor}
        environment = fit_environment(
            curves.unsmoothed, history, spec.factors, signed=event == DEFAULTED, **options
        )
        return fit_hazard(risk, outcome, among, curves, environment)

    @property
    def term_labels(self) -> list[str]:
        """The names of a hazard's coefficients from `own_from` on."""
        months = range(1, MOST_MONTHS_PAST_DUE + 1) if self.has_arrears_ else ()
        arrears = [
            f"{n}{' or more' * (n == MOST_MONTHS_PAST_DUE)} month{'s' * (n > 1)} past due" for n in months
        ]
        inputs = [label for one in self.inputs_ for label in one.labels]
        return [*arrears, *inputs, *(ratio.labels[0] for ratio in self.ratios_)]

    @property
    def columns(self) -> list[str]:
        """What the model reads from a book."""
        named = [one.name for one in (*self.inputs_, *self.ratios_)]
        return list(dict.fromkeys([BALANCE, AGE, REMAINING, RATE, *[ARREARS] * self.has_arrears_, *named]))

    def history(self, macro: MacroTable, period: int) -> History:
        return macro.history(period, self.trending_)

    def loans(self, book: pd.DataFrame) -> Loans:
        """A loan with no rate or maturity takes the book's median. One past maturity has a period left."""
        rate, months = (
            book[name].fillna(book[name].median()).to_numpy(dtype=float) for name in (RATE, REMAINING)
        )
        if np.isnan(rate).any() or np.isnan(months).any():
            raise NotComputable("No live loan has both an interest rate and a maturity.")
        periods = np.ceil(months.clip(1, LONGEST_TERM_MONTHS) / self.calendar_.months)
        return Loans(book[BALANCE].to_numpy(dtype=float), rate, periods, self.spec.amortisation)

    def project(
        self, book: pd.DataFrame, period: int, path: pd.DataFrame, steps: int | None = None
    ) -> Projection:
        """Rolls the book of `period` forward along a macro path, by default until its last loan matures."""
        loans = self.loans(book)
        steps = steps or int(loans.periods.max())
        return roll_forward(loans, self._hazards(book, period, path, steps), self.calendar_, steps)

    def _hazards(self, book: pd.DataFrame, period: int, path: pd.DataFrame, steps: int) -> Hazards:
        age, ahead = book[AGE].to_numpy(dtype=float), period + np.arange(1, steps + 1)
        own = encode(self.inputs_, book)
        if self.has_arrears_:
            own = np.column_stack([arrears_flags(as_floats(book[ARREARS])), own])
        vintage = vintages(period, age, self.calendar_)
        default, prepay = (
            hazard and hazard.log_odds(age, vintage, own, hazard.environment(path, ahead))
            for hazard in (self.default_, self.prepayment_)
        )
        ratios_at = self._indexed(book, path.loc[period : period + steps])

        def hazards(step: int, scheduled: Floats) -> tuple[Floats, Floats]:
            assert default
            ratios = ratios_at(step, scheduled)
            prepaying = expit(prepay(step, ratios)) if prepay else np.full(len(age), self.mean_prepayment_)
            return expit(default(step, ratios)), prepaying

        return hazards

    def _indexed(self, book: pd.DataFrame, path: pd.DataFrame) -> Callable[[int, Floats], list[Floats]]:
        """A ratio such as loan-to-value falls as the loan is repaid, and rises as its price index falls."""
        indexed = self.spec.indexed
        parts = [(one, as_floats(book[one.name]), path[indexed[one.name]].to_numpy()) for one in self.ratios_]
        return lambda step, scheduled: [
            one.scaled(today * scheduled * (index[0] / index[step - 1])) for one, today, index in parts
        ]

    def keep_path(self, macro: MacroTable) -> Self:
        """Stores the headline macro path, so that `predict` needs nothing but the loans."""
        spec, until = self.spec, self.last_ + LONGEST_TERM_MONTHS // self.calendar_.months
        path = path_for(spec.path, spec.seed)(self.history(macro, self.last_), until)
        self.path_from_, self.path_ = int(path.index[0]), {name: path[name].to_numpy() for name in path}
        return self

    def predict(self, book: pd.DataFrame) -> Floats:
        """Each loan's 12-month and lifetime loss rate, from the last period that the model was fitted on."""
        levels = {one.name: getattr(one, "levels", ()) for one in self.inputs_}
        rules = (self.cleaning_ or {}).items()
        book = book.assign(
            **{name: cleaned(book[name], name, it, levels.get(name, ())) for name, it in rules}
        )
        path = pd.DataFrame(self.path_).rename(index=lambda row: row + self.path_from_)
        projection = self.project(book, self.last_, path)
        losses = np.column_stack([projection.first_year.defaulted, projection.lifetime.defaulted])
        return np.asarray(losses / np.maximum(book[[BALANCE]].to_numpy(dtype=float), 1e-12))
