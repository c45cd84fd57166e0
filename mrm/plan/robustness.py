"""The plan's keys for integrity and robustness checks."""

from typing import Literal, Self

from pydantic import Field, FiniteFloat, field_validator, model_validator

from mrm.errors import suggest
from mrm.io.schema import OneOrMany, Record
from mrm.plan.fields import Column, Level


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
        if both := [name for name in self.set if name in self.multiply or name in self.add]:
            raise ValueError(f"the shock both sets and moves '{both[0]}'; choose one")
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

    @model_validator(mode="after")
    def _shocks_reach_the_model(self) -> Self:
        """A model that names its own inputs is checked when it is shocked."""
        keys = vars(self)  # the whole plan's, of which this class declares only a part
        inputs = getattr(keys.get("model"), "features", None) or keys.get("features") or []
        for shock in self.shocks if inputs else ():
            for name in (name for name in shock.columns if name not in inputs):
                hint = suggest(name, inputs)
                raise ValueError(f"the shock '{shock.name}' changes '{name}', which is no input. {hint}")
        return self
