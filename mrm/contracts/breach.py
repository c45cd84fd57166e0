"""What a contract found in a table. It holds counts and row numbers, never cell values."""

from dataclasses import dataclass, field
from typing import Any

from mrm.plan.contract import Contract
from mrm.units import counted, listed

MOST_ROW_NUMBERS = 20


@dataclass(frozen=True)
class RowCount:
    """How many rows, and the first of their numbers. Those of two batches add up."""

    count: int
    first: tuple[int, ...]

    @classmethod
    def of(cls, numbers: Any) -> "RowCount":
        return cls(len(numbers), tuple(numbers[:MOST_ROW_NUMBERS].tolist()))

    def __add__(self, other: "RowCount") -> "RowCount":
        return RowCount(self.count + other.count, tuple(sorted(self.first + other.first)[:MOST_ROW_NUMBERS]))


@dataclass(frozen=True)
class Breach:
    """`rule` is a stable code such as `min`; `expected` says in words what the contract asks."""

    columns: tuple[str, ...]
    rule: str
    expected: str
    count: int
    rows: tuple[int, ...] = ()

    @property
    def row_numbers(self) -> str:
        more = ", ..." if self.count > len(self.rows) > 0 else ""
        return ", ".join(map(str, self.rows)) + more

    def __str__(self) -> str:
        where = f" ({self.row_numbers})" if self.rows else ""
        return f"{listed(self.columns) or 'table'} {self.expected}: {counted(self.count, 'row')}{where}"


@dataclass(frozen=True)
class ContractResult:
    """One table against one contract. `files` holds the suite, its results and the Data Docs."""

    table: str
    sample: str | None
    rows: int
    rules: int
    breaches: list[Breach]
    contract: Contract = field(repr=False)
    inferred: bool = False
    files: dict[str, bytes] = field(default_factory=dict, repr=False)
