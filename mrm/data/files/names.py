"""Finding the caller's columns among a file's, whatever their letter case and spacing."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from mrm.data.parsing.text_column import Habits
from mrm.data.read_options import ReadOptions, Storage
from mrm.errors import InputError, suggest
from mrm.evidence import ReadingNote
from mrm.io.limits import MOST_COLUMNS
from mrm.units import counted, listed, show


class SkippedRows(ReadingNote):
    """Where a table has several files, such a note names its own."""


class RepeatedName(ReadingNote):
    read_as: str


@dataclass(eq=False)
class RawTable:
    """The wanted columns of one file, under the caller's names, with their cells as they were saved.

    `is_grid` is true of text files and sheets, which can end in a row of totals. `unread` names the others.
    """

    frame: pd.DataFrame
    notes: list[ReadingNote] = field(default_factory=list)
    habits: Habits | None = None
    is_grid: bool = False
    storage: Storage = "typed"
    unread: Sequence[str] = ()


def name_key(name: object) -> str:
    return " ".join(unicodedata.normalize("NFKC", str(name)).replace("\ufeff", "").casefold().split())


def loose_key(name: object) -> str:
    """For a model's inputs, in whose names a space and an underscore may stand for each other."""
    return name_key(str(name).replace("_", " "))


def require_few_columns(count: int, source: object) -> None:
    if count > MOST_COLUMNS:
        most = show(MOST_COLUMNS, "count")
        cause = f"The table has {show(count, 'count')} columns, more than the limit of {most}."
        raise InputError(cause, "Export only the columns that the audit needs.", source)


@dataclass(frozen=True)
class Chosen:
    """`places` gives the positions of each name's columns: several, where the file repeats the name."""

    places: dict[str, list[int]]
    notes: list[ReadingNote]
    source: object
    unread: Sequence[str] = ()

    @property
    def positions(self) -> list[int]:
        return sorted({place for places in self.places.values() for place in places})

    def table(self, columns: dict[int, pd.Series]) -> RawTable:
        """`columns` holds the cells at each of `positions`."""
        notes = list(self.notes)
        for name, (first, *others) in self.places.items():
            for other in others:
                _require_same(name, first, other, columns, self.source)
                notes.append(
                    ReadingNote(text="The file has this column twice, with the same cells", column=name)
                )
        ordered = sorted(self.places.items(), key=lambda item: item[1][0])
        frame = pd.DataFrame({name: columns[places[0]] for name, places in ordered}, copy=False)
        return RawTable(frame, notes, unread=self.unread)


def _require_same(name: str, first: int, other: int, columns: dict[int, pd.Series], source: object) -> None:
    one, two = (columns[place].astype(str).fillna("").to_numpy() for place in (first, other))
    if (differ := one != two).any():
        row = differ.argmax() + 1
        cause = f"Columns {first + 1} and {other + 1} are both '{name}', and differ in row {row}."
        remedy = f"Rename one of them with `read: {{columns: {{{other + 1}: another_name}}}}` in the plan."
        raise InputError(cause, remedy, source)


def choose_columns(
    header: Sequence[object],
    options: ReadOptions,
    source: object,
    other_headers: Sequence[Sequence[str]] = (),
) -> Chosen:
    """A name that `header` lacks is looked for in `other_headers`, where the file has several header rows."""
    require_few_columns(len(header), source)
    names = _renamed(
        [" ".join(unicodedata.normalize("NFC", str(name)).split()) for name in header], options, source
    )
    if not options.names:
        return _all_columns(names, options, source)
    lookups = [_positions(row) for row in [names, *other_headers]]
    places, respelt = {}, []
    for name in options.names:
        found = next((lookup[name_key(name)] for lookup in lookups if name_key(name) in lookup), [])
        if not found and name in options.inputs:  # LightGBM and ONNX write a name's spaces as underscores
            found = [place for place, other in enumerate(names) if name in _as_libraries_write(other)]
            found = found or [k for k, other in enumerate(names) if loose_key(other) == loose_key(name)]
        if found := [place for place in found if names[place] == name] or found:
            places[name] = found
            respelt += [name] * (str(header[found[0]]) != name and options.read.columns is None)
        elif name in options.required:
            hint = suggest(name, [name[:60] for name in names if name])
            if name in options.inputs and any(name.startswith(f"{other}_") for other in names):
                hint += (
                    " If the model takes columns derived from the data's, give a function that makes them."
                )
            if options.read.columns is None and all(re.fullmatch(r"column_\d+", name) for name in names):
                hint = "The file has no header, so list its columns in the plan: `read: {columns: [...]}`."
            raise InputError(f"There is no column '{name}'.", hint, source)
    text = f"The file writes the name differently, or in another header row, for {listed(respelt)}"
    notes = [ReadingNote(text=text, count=len(respelt))] if respelt else []
    taken = {place for found in places.values() for place in found}
    return Chosen(places, notes, source, [name for k, name in enumerate(names) if name and k not in taken])


def _as_libraries_write(name: str) -> tuple[str, str]:
    return name.replace(" ", "_"), re.sub(r"\W", "_", name)


def match_names(header: Sequence[str], options: ReadOptions, source: object) -> dict[str, str]:
    """Each of the caller's names, and the file's name for that column."""
    return {
        name: header[places[0]] for name, places in choose_columns(header, options, source).places.items()
    }


def _positions(names: Sequence[str]) -> dict[str, list[int]]:
    """A column with no name answers to the one that pandas gives it, and to mrm's own."""
    positions: dict[str, list[int]] = {}
    for place, name in enumerate(names):
        for key in [name_key(name)] if name else [f"unnamed: {place}", f"column_{place + 1}"]:
            positions.setdefault(key, []).append(place)
    return positions


def _renamed(names: list[str], options: ReadOptions, source: object) -> list[str]:
    given = options.read.columns
    if not given:
        return names
    most = len(given) if isinstance(given, list) else max(given)
    if most > len(names) or (isinstance(given, list) and most < len(names)):
        cause = (
            f"The table has {counted(len(names), 'column')}, but 'read.columns' in the plan counts {most}."
        )
        raise InputError(cause, "Name every column, in the file's order.", source)
    return given if isinstance(given, list) else [given.get(n, name) for n, name in enumerate(names, start=1)]


def _all_columns(names: list[str], options: ReadOptions, source: object) -> Chosen:
    spelt = {name_key(name): name for name in [*options.dates, *options.ids]}
    places, notes, seen = {}, [], Counter[str]()
    for place, name in enumerate(names):
        if place == 0 and len(names) > 1 and name in ("", "Unnamed: 0"):
            notes.append(ReadingNote(text="The first column has no name, and was left out as an index"))
            continue
        name = (name if name in spelt.values() else spelt.get(name_key(name), name)) or f"column_{place + 1}"
        seen[name] += 1
        if seen[name] > 1:
            read_as = f"{name}_{seen[name]}"
            text = f"The name is repeated; column {place + 1} was read as {read_as}"
            notes.append(RepeatedName(text=text, column=name, read_as=read_as))
            name = read_as
        places[name] = [place]
    return Chosen(places, notes, source)
