"""The plan's key for data in which each line stands for many rows."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, Self, cast

from pydantic import field_validator, model_validator

from mrm.io.schema import Record
from mrm.plan.fields import Column

if TYPE_CHECKING:
    from mrm.plan import Plan

MATRIX = "matrix"
# The columns that a square matrix is read into, with one line for each of its cells.
START, END, OBLIGORS, DEFAULTS = "grade", "next_grade", "obligors", "defaults"


class Counts(Record):
    """The columns that say how many rows a line stands for, and how many of those defaulted."""

    rows: Column
    defaults: Column | None = None


class GoodsAndBads(Record):
    """The columns that say how many of a line's obligors did not default, and how many did."""

    goods: Column
    defaults: Column


class CountKeys(Record):
    counts: Counts | GoodsAndBads | Literal["matrix"] | None = None

    @model_validator(mode="before")
    @classmethod
    def _rows_have_a_target(cls, given: Any) -> Any:
        """Once the rows are written out, the column of defaults is a flag like any other."""
        counts = given.get("counts") if isinstance(given, Mapping) else None
        if counts == MATRIX:
            return {"grade": START, "next_grade": END, "target": DEFAULTS} | dict(given)
        if isinstance(counts, Mapping) and counts.get("defaults"):
            return {"target": counts["defaults"]} | dict(given)
        return given

    @field_validator("counts", mode="before")
    @classmethod
    def _known_form(cls, given: object) -> object:
        if given not in (None, MATRIX) and not isinstance(given, Mapping):
            raise ValueError("write `{rows: COLUMN, defaults: COLUMN}`, `{rows: COLUMN}` or `matrix`")
        if not isinstance(given, Mapping):
            return given
        return (GoodsAndBads if "goods" in given else Counts).model_validate(given)

    @model_validator(mode="after")
    def _keys_suit_counts(self) -> Self:
        plan, counts = cast("Plan", self), self.count_columns
        if counts is None:
            return self
        if not plan.predicts_default:
            raise ValueError("'counts' goes with kind 'pd' or 'rating'")
        for key in ("id", "borrower", "default_flag"):
            if getattr(plan, key):
                raise ValueError(f"'{key}' describes single obligors; leave it out with 'counts'")
        if plan.engine == "spark":
            raise ValueError("a table of counts needs no Spark; leave 'engine' out")
        if self.counts == MATRIX:
            if plan.kind != "rating" or not plan.master_scale:
                raise ValueError("`counts: matrix` needs `kind: rating` and a 'master_scale'")
            if plan.model_specs() or plan.event or {*plan.columns()} - {DEFAULTS} != {START, END}:
                raise ValueError("a matrix holds only grades, so name no model and no column beside it")
        elif counts.defaults and (plan.event or plan.target != counts.defaults):
            raise ValueError("'counts.defaults' takes the place of 'target' and 'event'")
        elif counts.rows in plan.model_copy(update={"counts": None}).columns():
            raise ValueError(f"'{counts.rows}' counts the rows, so no other key may name it")
        return self

    @property
    def count_columns(self) -> Counts | None:
        """`rows` may name the goods, so a line's obligors are taken from `line_sizes`."""
        if isinstance(self.counts, GoodsAndBads):
            return Counts(rows=self.counts.goods, defaults=self.counts.defaults)
        return Counts(rows=OBLIGORS, defaults=DEFAULTS) if isinstance(self.counts, str) else self.counts
