"""Choosing a reader by what a file holds, whatever it is called."""

import re
from pathlib import Path

from mrm.data.files import sheets, typed
from mrm.data.files.compression import ZIP, Content, content_of
from mrm.data.files.delimited import read_delimited
from mrm.data.files.names import RawTable
from mrm.data.files.text_file import text_file
from mrm.data.read_options import ReadOptions
from mrm.errors import InputError

_SAS = bytes(12) + b"\xc2\xea\x81\x60\xb3\x14\x11\xcf"
_STATA = re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01")
_JSON = re.compile(r'\s*(?:(?:#|//|```).*\n\s*)*(?:\[\s*)?\{\s*"')


def read_file(path: Path, options: ReadOptions, folder: Path | None = None) -> RawTable:
    """`folder` is the Parquet folder that the file is a part of."""
    try:
        return _read(content_of(path), options, folder)
    except (InputError, ImportError):
        raise
    except MemoryError:
        raise InputError(
            "The table does not fit in memory.", "Save it as Parquet, and audit it in batches.", path
        ) from None
    except PermissionError as error:
        raise InputError(
            f"Cannot read the data: {error.strerror}.", "Close it in Excel, or check your rights.", path
        ) from None
    except Exception as error:  # each library has its own errors for a damaged file
        problem = " ".join(str(error).split())[:200].rstrip(".") or type(error).__name__
        remedy = "The file may be damaged or cut short: copy or export it again."
        raise InputError(f"Cannot read the data: {problem}.", remedy, path) from error


def _read(content: Content, options: ReadOptions, folder: Path | None) -> RawTable:
    head = content.head(64)
    if head.startswith(b"PAR1") and not head[4:8].decode("latin-1").isprintable():
        return typed.read_parquet(content, options, folder)
    if head.startswith(ZIP):
        return sheets.read_xlsx(content, options)
    if head.startswith(sheets.XLS):
        return sheets.read_xls(content, options)
    if head.startswith((_SAS, b"HEADER RECORD*******LIB")):
        return typed.read_sas(content, options, is_transport=not head.startswith(_SAS))
    if head.startswith(b"**COMPRESSED**"):
        raise InputError(
            "This file was written by SAS's PROC CPORT.", "Save it as sas7bdat or XPORT.", content.path
        )
    if _STATA.match(head):
        return typed.read_stata(content, options)
    file = text_file(content, options)
    with file.open() as text:
        is_json = _JSON.match(text.read(4096))
    try:
        table = typed.read_json(file, options) if is_json else read_delimited(file, options)
    except InputError as error:
        if file.guessed and not (error.cause + error.remedy).isascii():
            raise InputError(error.cause, _name_the_encoding(file.guessed, options), error.source) from None
        raise
    if file.guessed and not options.lenient:
        _refuse_guessed_letters(table, file.guessed, options, content.path)
    return table


def _refuse_guessed_letters(table: RawTable, guess: str, options: ReadOptions, source: Path) -> None:
    """A code page that cannot be told matters only if a wanted column has letters beyond ASCII."""
    for name in table.frame:
        foreign = (
            table.frame[name].astype("string").str.contains(r"[^\x00-\x7f]", na=False).to_numpy(dtype=bool)
        )
        if foreign.any() and name not in options.ids:
            row = int(foreign.argmax())
            cause = (
                f"The file is not UTF-8, and its code page cannot be told: as {guess}, "
                f"column '{name}' holds '{str(table.frame[name].iloc[row])[:40]}' in row {row + 1}."
            )
            raise InputError(cause, _name_the_encoding(guess, options), source)


def _name_the_encoding(guess: str, options: ReadOptions) -> str:
    return f"Add {options.setting(f'encoding: {guess}', 'to')}, or the right encoding in its place."
