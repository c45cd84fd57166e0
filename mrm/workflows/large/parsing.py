"""What the reader decided about a column in each batch, and whether the batches agree."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from mrm.data.read_options import ColumnFormat
from mrm.errors import InputError
from mrm.units import listed

MOST_SPELLINGS = 10_000


@dataclass(frozen=True)
class SeenFormats:
    """`first` is the earliest batch's format, with the spellings of levels that only later batches hold."""

    first: ColumnFormat
    kinds: frozenset[str]
    styles: frozenset[str]

    @classmethod
    def of(cls, column_format: ColumnFormat) -> "SeenFormats":
        return cls(
            column_format,
            frozenset([column_format.kind]),
            frozenset([column_format.style] if column_format.style else []),
        )

    def __add__(self, other: "SeenFormats") -> "SeenFormats":
        spellings = self.first.spellings
        if len(spellings) < MOST_SPELLINGS:
            spellings = {**other.first.spellings, **spellings}
        first = replace(self.first, style=self.first.style or other.first.style, spellings=spellings)
        return SeenFormats(first, self.kinds | other.kinds, self.styles | other.styles)


def agreed(formats: Mapping[str, SeenFormats], table: str) -> dict[str, ColumnFormat]:
    """True and false count as levels wherever they have gaps, so those two kinds agree.

    Where a flag is 1 and 0 in some files, it is read as numbers in all.
    """
    mixed = {
        name: ColumnFormat("number") for name, found in formats.items() if found.kinds == {"flag", "number"}
    }
    for name, found in formats.items():
        kinds = {"text" if kind == "flag" else kind for kind in found.kinds}
        if name not in mixed and (ways := [sorted(ways) for ways in (kinds, found.styles) if len(ways) > 1]):
            cause = (
                f"Column '{name}' reads differently in different parts of the table: as {listed(ways[0])}."
            )
            remedy = (
                "Store it in a type of its own, give its 'type' in the contract, or settle it under 'read'."
            )
            raise InputError(cause, remedy, table)
    return {name: found.first for name, found in formats.items() if len(found.kinds) == 1} | mixed
