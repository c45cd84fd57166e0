"""What a caller knows about a table before it is read, and what the reader decided about a column."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from mrm.plan.contract import ColumnRules, Contract
from mrm.plan.fields import Level
from mrm.plan.reading import Reading, ReadingKeys

Storage = Literal["text", "padded", "typed", "frame"]
"""What holds a table. Text files and sheets state no types; SAS and Stata write a gap in text as blanks."""


@dataclass(frozen=True)
class ColumnFormat:
    """`style` is the decimal mark or the date style, where the cells showed it.

    `spellings` maps each level's key to the way in which it is written. `known` holds the levels of a
    model that was fitted elsewhere, or a scorecard's words among numbers. `is_plain` marks numbers that are
    written as a program writes them.
    """

    kind: Literal["number", "date", "flag", "text", "empty"]
    style: str | None = None
    spellings: Mapping[str, str] = field(default_factory=dict)
    known: frozenset[str] = frozenset()
    is_plain: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class ReadOptions:
    """What the caller knows about the table. With no `required` or `optional` columns, all are kept.

    `levels` are labels, such as grades, that may mix digits and letters. `outcomes` maps a column of default
    flags to its event values. `untouched` columns are left as they are. `inputs` keep their stored cells too;
    each has the kind that its models declare, None if they declare none, or `parsed` for one to be trained.
    `like` holds the formats of a model, an earlier table or an earlier batch, which this one follows. A
    `lenient` reading leaves an ambiguous column as text, and lists it as unsettled. Of Parquet, only one row
    in `row_step` is kept. `has_plan` is false where the keys for reading come from the command line.
    `counts` name the columns of a table of counts, in all of which a last row of sums must add up.
    """

    required: Sequence[str] = ()
    optional: Sequence[str] = ()
    dates: Sequence[str] = ()
    ids: Sequence[str] = ()
    contract: Contract | None = None
    plan_keys: ReadingKeys | None = None
    levels: Sequence[str] = ()
    outcomes: Mapping[str, Sequence[Level]] = field(default_factory=dict)
    untouched: Sequence[str] = ()
    inputs: Mapping[str, str | None] = field(default_factory=dict)
    like: Mapping[str, ColumnFormat] = field(default_factory=dict)
    sample: str | None = None
    lenient: bool = False
    row_step: int = 1
    has_plan: bool = True
    counts: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(map(str, [*self.required, *self.optional])))

    @property
    def read(self) -> Reading:
        return self.plan_keys.read if self.plan_keys else Reading()

    def rules(self, column: str) -> ColumnRules:
        return (self.contract and self.contract.columns.get(column)) or ColumnRules()

    def setting(self, keys: str, preposition: str = "in") -> str:
        """For a remedy: how the user gives keys for reading, such as `sheet: Loans`."""
        return f"`read: {{{keys}}}` {preposition} the plan" if self.has_plan else f'--read "{{{keys}}}"'
