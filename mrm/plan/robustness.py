"""The plan's keys for integrity and robustness checks."""

from typing import Literal, Self

from pydantic import Field, FiniteFloat, field_validator, model_validator

from mrm.plan.fields import Column, Level
from mrm.records.base import OneOrMany, Record


class Shock(Record):
    """A change to some inputs of every row. `expect` says which way a sensible model moves."""

    name: str = Field(min_length=1)
    multiply: dict[Column, FiniteFloat] = Field(default_factory=dict)
    add: dict[Column, FiniteFloat] = Field(default_factory=dict)
    set: dict[Column, Level | None] = Field(default_factory=dict)
    expect: Literal["riskier", "safer"] | None = None

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if not self.columns:
            raise ValueError("give 'multiply', 'add' or 'set', such as `multiply: {income: 0.9}`")
        return self

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(map(str, [*self.multiply, *self.add, *self.set])))


class RobustnessKeys(Record):
    shocks: OneOrMany[Shock] = Field(default_factory=list)

    @field_validator("shocks")
    @classmethod
    def _names_differ(cls, shocks: list[Shock]) -> list[Shock]:
        if len({shock.name for shock in shocks}) < len(shocks):
            raise ValueError("two shocks have the same 'name'")
        return shocks
