"""Formats whose columns have types of their own: Parquet, SAS, Stata, JSON Lines and DataFrames."""

import json
import os
import warnings
from collections.abc import Iterator
from dataclasses import replace
from io import BufferedIOBase
from pathlib import Path
from typing import Any, cast
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from mrm.data.files.compression import Content
from mrm.data.files.names import RawTable, choose_columns, name_key, require_few_columns
from mrm.data.files.text_file import TextFile
from mrm.data.long_numbers import LONG, from_arrow
from mrm.data.parsing.text_column import Habits
from mrm.data.read_options import ReadOptions
from mrm.errors import InputError
from mrm.evidence import ReadingNote
from mrm.io.limits import MOST_CELLS
from mrm.units import show

_TRANSPORT_RECORD_BYTES = 80


def from_frame(frame: pd.DataFrame, options: ReadOptions, source: object) -> RawTable:
    """A named index counts as columns."""
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(levels, allow_duplicates=True) if levels else frame
    frame = frame.reset_index(drop=True)
    rows = [list(map(str, frame.columns.get_level_values(k))) for k in range(frame.columns.nlevels)]
    chosen = choose_columns(rows[-1], options, source, rows[:-1])
    return replace(chosen.table({place: frame.iloc[:, place] for place in chosen.positions}), storage="frame")


def partitions(path: Path, folder: Path | None) -> dict[str, str]:
    """The columns that a Hive-style path holds, as in year=2020/part-0.parquet."""
    parts = path.relative_to(folder).parts[:-1] if folder else ()
    pairs = (part.split("=", 1) for part in parts if "=" in part)
    return {unquote(key): unquote(value).replace("__HIVE_DEFAULT_PARTITION__", "") for key, value in pairs}


def read_parquet(content: Content, options: ReadOptions, folder: Path | None) -> RawTable:
    with content.seekable() as file:
        parquet = pq.ParquetFile(file if content.is_packed else content.path)
        stored, rows = parquet.schema_arrow.names, parquet.metadata.num_rows
        added = {key: value for key, value in partitions(content.path, folder).items() if key not in stored}
        chosen = choose_columns([*stored, *added], options, content.path)
        chosen = replace(
            chosen, places={n: p for n, p in chosen.places.items() if not n.startswith("__index_level_")}
        )
        if rows // options.row_step * len(chosen.positions) > MOST_CELLS:
            most = show(MOST_CELLS, "count")
            cause = f"The table has {show(rows, 'count')} rows, and passes the limit of {most} cells."
            raise InputError(cause, "Add `engine: batches` to the plan.", content.path)
        names = list(dict.fromkeys(stored[place] for place in chosen.positions if place < len(stored)))
        table = parquet.read(names) if options.row_step == 1 else _thinned(parquet, names, options.row_step)
        rows = len(table) if names else rows
    columns, constants = {}, list(added.values())
    for place in chosen.positions:
        if place < len(stored):
            cells = table.column(
                table.schema.get_all_field_indices(stored[place])[stored[:place].count(stored[place])]
            )
            columns[place] = from_arrow(cells)
        else:
            columns[place] = pd.Series(
                constants[place - len(stored)], index=pd.RangeIndex(rows), dtype="string"
            )
    return chosen.table(columns)


def _thinned(parquet: pq.ParquetFile, names: list[str], step: int) -> pa.Table:
    kept = [batch.take(np.arange(0, len(batch), step)) for batch in parquet.iter_batches(columns=names)]
    return pa.Table.from_batches(kept) if kept else parquet.read(names)


def parquet_rows(path: Path) -> int:
    """0 for any other file."""
    try:
        return int(pq.read_metadata(path).num_rows)
    except (OSError, pa.ArrowException):
        return 0


def read_sas(content: Content, options: ReadOptions, is_transport: bool) -> RawTable:
    import pyreadstat

    def read(encoding: str | None, **keywords: Any) -> tuple[pd.DataFrame, Any]:
        reader = pyreadstat.read_xport if is_transport else pyreadstat.read_sas7bdat
        file.seek(0)
        return reader(cast(BufferedIOBase, file), encoding=encoding, **keywords)

    def read_chosen(encoding: str | None) -> RawTable:
        stored = read(encoding, metadataonly=True)[1]
        labels = [label or "" for label in stored.column_labels]
        chosen = choose_columns(stored.column_names, options, content.path, [labels])
        frame = read(encoding, usecols=[stored.column_names[place] for place in chosen.positions])[0]
        return chosen.table({k: _whole_if_possible(frame[stored.column_names[k]]) for k in chosen.positions})

    with content.seekable() as file:
        # A transport file does not count its rows, so the reader would take a part for the whole.
        if is_transport and file.seek(0, os.SEEK_END) % _TRANSPORT_RECORD_BYTES:
            raise InputError("The transport file is cut short.", "Copy or export it again.", content.path)
        try:
            table = read_chosen(options.read.encoding)
        except UnicodeDecodeError:  # a transport file does not state its encoding
            table = read_chosen("cp1252")
            table.notes.append(ReadingNote(text="The text was decoded as cp1252"))
    return replace(table, habits=Habits(dates="sas"), storage="padded")


def read_stata(content: Content, options: ReadOptions) -> RawTable:
    with content.seekable() as file, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about its fall-back to Latin-1
        reader: Any  # the stubs lack `read` and the private attributes
        with pd.read_stata(file, iterator=True, convert_categoricals=False, preserve_dtypes=False) as reader:
            stored = reader.variable_labels()
            chosen = choose_columns(list(stored), options, content.path, [list(stored.values())])
            names = [list(stored)[place] for place in chosen.positions]
            # pandas has no public way to tell each column's set of labels, or its stored type.
            label_sets = dict(zip(stored, reader._lbllist, strict=True))
            is_single = {name: kind == "f" for name, kind in zip(stored, reader._typlist, strict=True)}
            frame, labels = reader.read(columns=names), reader.value_labels()
    columns = {
        place: _whole_if_possible(frame[name]) for place, name in zip(chosen.positions, names, strict=True)
    }
    table = chosen.table(columns)
    for name, places in chosen.places.items():
        if name in options.ids and is_single[list(stored)[places[0]]]:  # Stata's default type rounds long ids
            table.frame[name] = table.frame[name].astype(np.float32)
        column, known = table.frame[name], labels.get(label_sets[list(stored)[places[0]]])
        by_code = all(isinstance(event, int | float) for event in options.outcomes.get(name, [""]))
        if (
            known
            and column.dropna().isin(list(known)).all()
            and not by_code
            and options.rules(name).read_as in (None, "text")
        ):
            table.frame[name] = column.map(known)
            text = "Codes were read as their Stata labels"
            table.notes.append(ReadingNote(text=text, column=name, count=int(column.count())))
    return replace(table, habits=Habits(dates="sas"), storage="padded")  # Stata counts days from 1960 too


def _whole_if_possible(column: pd.Series) -> pd.Series:
    """SAS holds every number as a float."""
    is_whole = column.dtype.kind == "f" and bool(((column % 1 == 0) & (column.abs() < LONG)).all())
    return column.astype(np.int64) if is_whole else column


def read_json(file: TextFile, options: ReadOptions) -> RawTable:
    source, keys = file.content.path, set(map(name_key, options.names))
    columns: dict[str, list[object]] = {}
    is_chosen: dict[str, bool] = {}
    rows = 0
    for record in _records(file):
        for key, value in record.items():
            if key not in is_chosen:
                is_chosen[key] = not keys or name_key(key) in keys
                require_few_columns(len(is_chosen), source)
            if is_chosen[key]:
                column = columns.setdefault(key, [])
                column += [*[None] * (rows - len(column)), value]
        rows += 1
    names = list(is_chosen)
    chosen = choose_columns(names, options, source)
    cells = {
        k: pd.Series(columns.get(names[k], []), dtype=object).reindex(range(rows)) for k in chosen.positions
    }
    table = chosen.table(cells)
    return replace(table, notes=[*file.notes, *table.notes])


def _records(file: TextFile) -> Iterator[dict[str, Any]]:
    """One object to a line, or one list of them all."""
    with file.open() as text:
        is_list = text.read(4096).lstrip().startswith("[")
    with file.open() as text:
        for number, line in enumerate([text.read()] if is_list else text, start=1):
            try:
                found = json.loads(line) if line.strip() else []
            except (ValueError, RecursionError) as error:
                cause = f"Line {getattr(error, 'lineno', 1) if is_list else number} is not valid JSON."
                raise InputError(cause, "Write one whole object on each line.", file.content.path) from None
            for record in found if isinstance(found, list) else [found]:
                if not isinstance(record, dict):
                    cause = f"Line {number} holds something other than an object."
                    raise InputError(cause, 'Write each row as {"column": value, ...}.', file.content.path)
                yield record
