"""The plan's keys for grades, calibration and the default flag."""

from typing import TYPE_CHECKING, Any, Literal, Self, cast

from pydantic import Field, PositiveInt, field_validator, model_validator

from mrm.io.schema import OneOrMany, Record
from mrm.plan.fields import Column, Day
from mrm.plan.master_scale import SHIPPED_SCALES, MasterScale, master_scale_of, names_a_file

if TYPE_CHECKING:
    from mrm.plan import Plan

DEFAULT_ASSET_CORRELATION = 0.05


class ExitGrades(Record):
    """Values of the grade column that are no rating. They are the last columns of the migration matrix."""

    default: OneOrMany[str] = Field(default_factory=list)
    other_model: OneOrMany[str] = Field(default_factory=list)
    ended: OneOrMany[str] = Field(default_factory=list)

    @property
    def names(self) -> list[str]:
        return [*self.default, *self.other_model, *self.ended]


class InitialValidation(Record):
    """Figures from the model's first validation. Without them, the development sample's are used."""

    auc: float | None = Field(default=None, gt=0.5, le=1)
    gauc: float | None = Field(default=None, gt=0.5, le=1)
    herfindahl: float | None = Field(default=None, ge=0, le=1)


class DefaultFlag(Record):
    """`days_past_due` is the state on each row's date; `worst_days_past_due` covers the horizon after it."""

    days_past_due: Column | None = None
    worst_days_past_due: OneOrMany[Column] | None = None
    at_least: PositiveInt = 90

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if bool(self.days_past_due) == bool(self.worst_days_past_due):
            raise ValueError("give one of 'days_past_due' and 'worst_days_past_due'")
        return self


class RatingKeys(Record):
    master_scale: str | list[Any] | dict[Any, Any] | None = None
    master_scale_file: str | None = Field(default=None, description="Set by mrm: where the scale was read.")
    exit_grades: ExitGrades | None = None
    previous_grade: Column | None = None
    next_grade: Column | None = None
    grade_before_override: Column | None = None
    rating_philosophy: Literal["point_in_time", "through_the_cycle"] | None = None
    long_run_default_rate: float | None = Field(default=None, gt=0, lt=1)
    margin_of_conservatism: float | None = Field(default=None, ge=0, le=3)
    asset_correlation: float = Field(default=DEFAULT_ASSET_CORRELATION, ge=0, lt=1)
    initial_validation: InitialValidation | None = None
    default_flag: DefaultFlag | None = None
    outcomes_until: Day | None = None

    @field_validator("master_scale", mode="before")
    @classmethod
    def _readable_scale(cls, given: object) -> object:
        if given is not None and not names_a_file(given):
            master_scale_of(given)
        return given

    @model_validator(mode="after")
    def _grades_have_a_source(self) -> Self:
        plan, scale = cast("Plan", self), self.scale
        if self.master_scale is not None and not plan.predicts_default:
            raise ValueError("'master_scale' goes with kind 'pd' or 'rating'")
        if scale and not plan.grade:
            if not scale.up_to:
                raise ValueError("a 'master_scale' without PDs needs 'grade', the column of grades")
            if plan.model and plan.model.higher_is:
                raise ValueError("a ranking has no PD to place on a scale; name its grades with 'grade'")
        for key in ("previous_grade", "next_grade", "grade_before_override", "exit_grades"):
            if getattr(self, key) and not self.has_grades:
                raise ValueError(f"'{key}' needs 'grade' or 'master_scale'")
        if self.previous_grade and self.next_grade:
            raise ValueError("give one of 'previous_grade' and 'next_grade'")
        return self

    @model_validator(mode="after")
    def _outcome_has_a_source(self) -> Self:
        plan, flag = cast("Plan", self), self.default_flag
        if flag and (plan.target or not plan.predicts_default):
            raise ValueError("'default_flag' takes the place of 'target' in a plan of kind 'pd' or 'rating'")
        if flag and flag.days_past_due:
            if not (plan.date and plan.borrower_column):
                raise ValueError(
                    "'days_past_due' needs 'date' and 'id', to follow each facility through time"
                )
            if plan.horizon_months == "lifetime":
                raise ValueError("'days_past_due' needs 'horizon_months' in months")
        if flag and (used := set(flag.worst_days_past_due or ()) & set(plan.features)):
            raise ValueError(f"'{min(used)}' defines the outcome, so it cannot be one of the 'features'")
        if self.outcomes_until and not (plan.date and self.window_months):
            raise ValueError("'outcomes_until' needs 'date' and 'horizon_months' in months")
        if not self.has_outcomes and (plan.trains or plan.event):
            raise ValueError("the key 'target' is missing; name the column of outcomes")
        return self

    @property
    def scale(self) -> MasterScale | None:
        """The plan's scale. A rating model that brings no grades is placed on the logarithmic one."""
        plan = cast("Plan", self)
        if names_a_file(self.master_scale):  # until a job has read it
            return None
        if self.master_scale is not None:
            return master_scale_of(self.master_scale, self.exit_grades.names if self.exit_grades else ())
        return SHIPPED_SCALES["logarithmic"] if plan.kind == "rating" and not plan.grade else None

    @property
    def exits(self) -> ExitGrades:
        """`exit_grades`, with the scale's own default grades."""
        given, scale = self.exit_grades or ExitGrades(), self.scale
        defaulted = dict.fromkeys([*given.default, *(scale.defaulted if scale else ())])
        return given.model_copy(update={"default": list(defaulted)})

    @property
    def has_grades(self) -> bool:
        return bool(cast("Plan", self).grade or self.master_scale or self.scale)

    @property
    def has_outcomes(self) -> bool:
        """False for a rating plan that names none: its grades are reviewed, but cannot be back-tested."""
        plan = cast("Plan", self)
        return plan.kind != "rating" or bool(plan.target or self.default_flag)

    @property
    def window_months(self) -> int | None:
        """The months that an outcome covers, where that is a fixed number."""
        months = cast("Plan", self).horizon_months
        return months if isinstance(months, int) else 12 if self.default_flag and not months else None
