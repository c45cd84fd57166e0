"""A column of text as its distinct values, so that each is examined once however many rows hold it."""

import datetime as dt
from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from mrm.data.values import level_text
from mrm.errors import InputError
from mrm.evidence import ReadingNote
from mrm.io.limits import MOST_CELL_CHARACTERS
from mrm.stats.design import Integers
from mrm.units import listed, show

Mask = NDArray[np.bool_]

_PADDING = " \t\r\n\x00\x1a\xa0\u2007\u2009\u200b\u202f\u3000\ufeff"
_SHOWN_CHARACTERS = 40


class Unsettled(InputError):
    """A column that can be read in more than one way. `key` is the key under `read` that settles it."""

    key = "text"
    column: str | None = None


def mask(flags: Any) -> Mask:
    return np.asarray(pc.fill_null(flags, False).to_numpy(zero_copy_only=False), dtype=bool)


def matching(texts: Any, pattern: str) -> Mask:
    return mask(pc.match_substring_regex(texts, pattern))


def text_series(texts: Any, index: pd.Index) -> pd.Series:
    return pd.Series(pd.array(texts, dtype=pd.StringDtype("pyarrow", na_value=np.nan)), index=index)


@dataclass(eq=False)
class Cells:
    """`codes` gives each row's place in `texts`. Masks have one entry for each of `texts`.

    `typed` marks values that were numbers or dates already, as in a spreadsheet, and so are not ambiguous.
    """

    name: str
    source: str
    index: pd.Index
    codes: Integers
    texts: Any
    typed: Mask
    trimmed: Mask
    notes: list[ReadingNote] = field(default_factory=list)

    @cached_property
    def counts(self) -> Integers:
        return np.bincount(self.codes, minlength=len(self.texts))

    @cached_property
    def lower(self) -> Any:
        return pc.utf8_lower(self.texts)

    def among(self, words: Collection[str]) -> Mask:
        return mask(pc.is_in(self.lower, pa.array(list(words), self.texts.type)))

    def rows(self, which: Mask) -> int:
        return int(self.counts[which].sum())

    def example(self, which: Mask) -> str:
        """For a message only: a value must never go into a note."""
        position = int(np.argmax(which[self.codes]))
        text = self.texts[int(self.codes[position])].as_py()
        shown = text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "..."
        return f"'{shown}' in row {self.index[position]}"

    def note(self, text: str, which: Mask) -> None:
        if count := self.rows(which):
            self.notes.append(ReadingNote(text=text, column=self.name, count=count))

    def note_missing(self, missing: Mask) -> None:
        spelt = missing & ~self.among([""])
        if spelt.any():
            spellings = sorted(set(self.texts.filter(pa.array(spelt)).to_pylist()))
            self.note(f"Cells that hold {listed(map(repr, spellings))} were read as missing", spelt)

    def refusal(self, problem: str, remedy: str, key: str = "text") -> Unsettled:
        error = Unsettled(f"Column '{self.name}' {problem}.", remedy, self.source)
        error.key, error.column = key, self.name
        return error

    def setting(self, key: str, value: str) -> str:
        """The plan's line that gives this column a setting."""
        name = self.name if self.name.isidentifier() else repr(self.name)
        return f"`read: {{text: [{name}]}}`" if key == "text" else f"`read: {{{key}: {{{name}: {value}}}}}`"

    def spread(self, values: NDArray[Any]) -> pd.Series:
        return pd.Series(values[self.codes], index=self.index, dtype=values.dtype, copy=False)

    def with_strays(self, values: NDArray[Any], strays: Mask) -> pd.Series:
        """Cells of the wrong type stay as they were written, for the contract to report."""
        if strays.any():
            values = pd.Series(values).to_numpy(dtype=object, copy=True)
            values[strays] = self.texts.filter(pa.array(strays)).to_pylist()
        return self.spread(values)


def cells_of(column: pd.Series, name: str, source: str) -> Cells:
    if isinstance(column.dtype, pd.StringDtype):
        encoded = pc.dictionary_encode(pc.fill_null(pa.array(column), ""))
        encoded = encoded.combine_chunks() if isinstance(encoded, pa.ChunkedArray) else encoded
        codes, written = encoded.indices.to_numpy(), encoded.dictionary
        typed = np.zeros(len(written), dtype=bool)
    else:
        try:
            codes, distinct = pd.factorize(column)
        except TypeError:
            remedy = "Give each cell one value, or leave the column out."
            raise Unsettled(f"Column '{name}' holds lists or mappings.", remedy, source) from None
        values = [*distinct, ""]
        codes = np.where(codes < 0, len(distinct), codes)
        written = pa.array([_as_text(value) for value in values], pa.large_string())
        typed = np.array([isinstance(value, float | np.floating | Decimal | dt.date) for value in values])
    texts = pc.utf8_trim(written, _PADDING)
    cells = Cells(name, source, column.index, codes, texts, typed, mask(pc.not_equal(texts, written)))
    if (too_long := mask(pc.greater(pc.utf8_length(texts), MOST_CELL_CHARACTERS))).any():
        problem = f"has a cell longer than the limit of {show(MOST_CELL_CHARACTERS, 'count')} characters"
        raise cells.refusal(f"{problem}: {cells.example(too_long)}", "Shorten it, or leave the column out.")
    if pc.any(pc.starts_with(texts, '="')).as_py():  # how exports keep Excel from dropping leading zeros
        cells.texts = texts = pc.replace_substring_regex(texts, '^="([^"]*)"$', r"\1")
    if not pc.all(pc.string_is_ascii(texts)).as_py():
        composed = pd.Series(texts.to_pylist(), dtype=object).str.normalize("NFC")
        cells.texts = pa.array(composed.str.replace("[\xa0\u2007\u2009\u202f]", " ", regex=True), texts.type)
    return cells


def _as_text(value: object) -> str:
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, Decimal) and value.is_finite() and value == value.to_integral_value():
        return str(int(value))
    return value.encode(errors="replace").decode() if isinstance(value, str) else level_text(value)
