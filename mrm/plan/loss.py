"""The plan's keys for LGD, EAD and the effect in money."""

import math
import re
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from mrm.io.schema import OneOrMany, Record
from mrm.plan.fields import Column, DateColumn
from mrm.units import show_stated

AssetClass = Literal[
    "corporate", "bank", "sovereign", "large_financial", "mortgage", "qrre", "qrre_transactor", "other_retail"
]
_Fraction = Annotated[float, Field(ge=0, le=1)]


def _number_or_column(largest: float, may_be_zero: bool = False) -> BeforeValidator:
    """Checked before the union, in which a number that fails would be taken for the name of a column."""

    def check(given: object) -> object:
        if isinstance(given, int | float):
            if not (given > 0 or (may_be_zero and given == 0)):
                raise ValueError(f"give a number {'of zero or more' if may_be_zero else 'above zero'}")
            if given > largest:
                raise ValueError(
                    f"write it as a fraction, such as {show_stated(given / 100)} for {show_stated(given)}%"
                )
        if isinstance(given, str) and re.fullmatch(r"[\d.,]+ ?%", given):
            raise ValueError(f"write {given} as a fraction, such as 0.05 for 5%")
        return given

    return BeforeValidator(check)


_Positive = Annotated[float | Column, _number_or_column(math.inf)]


class CashFlows(Record):
    """A table with one row for each payment. The names are its own columns; `id` defaults to the plan's."""

    file: str
    date: str
    recoveries: OneOrMany[str] = Field(min_length=1)
    costs: OneOrMany[str] = Field(default_factory=list)
    id: str | None = None


class Workout(Record):
    """Realised LGD from totals in the data's own columns, or from a table of `cash_flows`."""

    recoveries: OneOrMany[Column] = Field(default_factory=list)
    costs: OneOrMany[Column] = Field(default_factory=list)
    cash_flows: CashFlows | None = None
    discount_rate: Annotated[float | Column, _number_or_column(0.999, may_be_zero=True)]
    default_date: DateColumn | None = None

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.recoveries) == bool(self.cash_flows) or (self.costs and self.cash_flows):
            raise ValueError("give either 'recoveries' (with any 'costs') or 'cash_flows'")
        return self


class InDefault(Record):
    """The estimates made a number of `years` after default, for the facilities then still in default."""

    years: float = Field(ge=0, le=50)
    elbe: Column | None = None
    lgd: Column | None = None
    realised: Column | None = None
    exposure: Column | None = None

    @model_validator(mode="after")
    def _an_estimate(self) -> Self:
        if not (self.elbe or self.lgd):
            raise ValueError("give 'elbe', 'lgd' or both")
        return self


class Impact(Record):
    """What turns the audited parameter into money. A value is one number for all rows, or a column."""

    asset_class: AssetClass | None = None
    lgd: Annotated[float | Column, _number_or_column(2.5)] | None = None
    pd: Annotated[float | Column, _number_or_column(0.999)] | None = None
    maturity: _Positive = 2.5
    sales: _Positive | None = None
    pd_floor: _Fraction | None = None
    scaling: float = Field(default=1.0, gt=0, le=10)
    standardised_risk_weight: Annotated[float | Column, _number_or_column(12.5)] | None = None
    output_floor: _Fraction = 0.725


class LossKeys(Record):
    workout: Workout | None = None
    open_workout: Column | None = None
    censor: bool | tuple[float | None, float | None] = False
    in_default: OneOrMany[InDefault] = Field(default_factory=list)
    ead_unit: Literal["amount", "ccf"] | None = None
    drawn: Column | None = None
    limit: Column | None = None
    direct_ead: Column | None = None
    impact: Impact = Impact()

    @property
    def censor_bounds(self) -> tuple[float | None, float | None] | None:
        return (0.0, 1.0) if self.censor is True else self.censor or None

    @model_validator(mode="after")
    def _loss_keys_agree(self) -> Self:
        keys = vars(self)  # the whole plan's, of which this class declares only a part
        for key, kinds in _KINDS.items():
            if keys[key] and keys.get("kind") not in kinds:
                raise ValueError(f"'{key}' is for a plan of kind {' or '.join(kinds)}")
        low, high = self.censor_bounds or (None, None)
        if low is not None and high is not None and low >= high:
            raise ValueError("'censor' takes the lower bound first, as in [0, 1]")
        has_ccf = self.ead_unit == "ccf" or (self.ead_unit and self.drawn)
        if self.censor and keys.get("kind") == "ead" and not has_ccf:
            raise ValueError("'censor' bounds the CCF: give 'ead_unit' and, for amounts, 'drawn' and 'limit'")
        if bool(self.drawn) != bool(self.limit) or (self.direct_ead and not self.drawn):
            raise ValueError("give both 'drawn' and 'limit', as they stood when the estimate was made")
        if len({point.years for point in self.in_default}) < len(self.in_default):
            raise ValueError("'in_default' lists a number of 'years' twice")
        flows = self.workout and self.workout.cash_flows
        if any(point.years and not point.realised for point in self.in_default) and not flows:
            raise ValueError("after year 0, 'in_default' needs 'realised' or the workout's 'cash_flows'")
        if self.workout:
            _require_workout_keys(self.workout, keys)
        return self


_KINDS = {
    **dict.fromkeys(["workout", "open_workout", "in_default"], ("lgd",)),
    **dict.fromkeys(["ead_unit", "drawn", "limit", "direct_ead"], ("ead",)),
    "censor": ("lgd", "ead"),
}


def _require_workout_keys(workout: Workout, keys: dict[str, object]) -> None:
    if keys.get("target"):
        raise ValueError("give 'target' or 'workout', not both: each is the realised LGD")
    if not keys.get("exposure"):
        raise ValueError("'workout' needs 'exposure', the amount owed at default")
    if workout.cash_flows and not keys.get("id"):
        raise ValueError("'cash_flows' needs 'id', which ties each payment to its facility")
    if (workout.cash_flows or workout.discount_rate) and not (workout.default_date or keys.get("date")):
        raise ValueError("'workout' needs the day of default: give its 'default_date', or the plan's 'date'")
    if workout.discount_rate and not workout.cash_flows and not keys.get("outcome_date"):
        raise ValueError("totals are discounted from 'outcome_date': give it, or a 'discount_rate' of 0")
