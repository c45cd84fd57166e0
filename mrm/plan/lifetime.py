"""The plan's keys for lifetime loss."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, NonNegativeInt, PositiveInt, field_validator, model_validator

from mrm.io.schema import OneOrMany, Record
from mrm.plan.fields import Column, Day, Level
from mrm.units import show_stated

PathMethod = Literal["ou1", "ou2", "lstm", "flat"]
Transform = Literal["level", "mean", "change", "log_ratio"]
Amortisation = Literal["annuity", "linear", "bullet"]


class FactorKeys(Record):
    """One macro series. What is left out is chosen from the series' history."""

    trending: bool | None = None
    transforms: OneOrMany[Transform] | None = Field(default=None, min_length=1)
    lags_months: OneOrMany[NonNegativeInt] = Field(default=[0, 3, 6], min_length=1)
    higher_is: Literal["riskier", "safer"] | None = None


class MacroKeys(Record):
    """With no `data`, the factors are columns of the panel."""

    data: OneOrMany[str] = Field(default_factory=list)
    date: str | None = None
    contract: str | None = None
    factors: dict[str, FactorKeys] = Field(default_factory=dict)
    delay_months: int = Field(default=0, ge=0, le=9)
    path: PathMethod = "ou2"
    compare: OneOrMany[PathMethod] = Field(default=["ou1", "ou2", "flat"])

    @field_validator("factors", mode="before")
    @classmethod
    def _names_alone(cls, given: object) -> object:
        if isinstance(given, str):
            return {given: {}}
        if isinstance(given, list):
            return {str(name): {} for name in given}
        return {name: keys or {} for name, keys in given.items()} if isinstance(given, dict) else given

    @property
    def methods(self) -> list[PathMethod]:
        """The headline method first."""
        return list(dict.fromkeys([self.path, *self.compare]))


class ScenarioKeys(Record):
    data: str
    weight: float = Field(default=0, ge=0, le=1)


class BacktestKeys(Record):
    first: Day | None = None
    last: Day | None = None
    every_months: PositiveInt = 3
    scenarios: OneOrMany[str] = Field(default_factory=list)
    forecasts: str | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.first and self.last and self.first > self.last:
            raise ValueError("'first' is after 'last'")
        return self


class PanelKeys(Record):
    """A panel with one row for each loan and period. The plan's `id`, `date` and `target` complete it."""

    balance: Column
    origination: Column | None = None
    age_months: Column | None = None
    maturity: Column | None = None
    term_months: Column | None = None
    interest_rate: Column | None = None
    rates_in: Literal["per_cent", "fractions"] | None = None
    amortisation: Amortisation = "annuity"
    prepayment: Column | None = None
    prepayment_event: OneOrMany[Level] | None = None
    months_past_due: Column | None = None
    days_past_due: Column | None = None
    stage: Column | None = None
    lgd: Annotated[float, Field(ge=0, le=1)] | Column | None = Field(default=None, union_mode="left_to_right")
    resolved: Column | None = None
    indexed: dict[Column, str] = Field(default_factory=dict)
    frequency: Literal["monthly", "quarterly"] | None = None
    period_one: Day | None = None
    as_of: Day | None = None
    macro: MacroKeys = MacroKeys()
    scenarios: dict[str, ScenarioKeys] = Field(default_factory=dict)
    backtest: BacktestKeys = BacktestKeys()

    @field_validator("lgd", mode="before")
    @classmethod
    def _lgd_is_a_fraction(cls, given: object) -> object:
        if isinstance(given, int | float) and not 0 <= given <= 1:
            raise ValueError(f"write the LGD as a fraction, such as 0.45, not {given}")
        return given

    @field_validator("scenarios", mode="before")
    @classmethod
    def _files_alone(cls, given: object) -> object:
        if not isinstance(given, dict):
            return given
        return {name: {"data": keys} if isinstance(keys, str) else keys for name, keys in given.items()}

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        either = (
            ("origination", "age_months"),
            ("maturity", "term_months"),
            ("months_past_due", "days_past_due"),
        )
        for one, other in either:
            if getattr(self, one) and getattr(self, other):
                raise ValueError(f"give '{one}' or '{other}', not both")
        if self.period_one and not self.frequency:
            raise ValueError("'period_one' needs 'frequency': monthly or quarterly")
        if self.prepayment_event and not self.prepayment:
            raise ValueError("'prepayment_event' needs 'prepayment', the column that holds it")
        total = sum(scenario.weight for scenario in self.scenarios.values())
        if total and not math.isclose(total, 1, abs_tol=0.0011):
            raise ValueError(f"the scenarios' weights add up to {show_stated(total)}, not 1")
        return self


class LifetimeKeys(Record):
    lifetime: PanelKeys | None = None
