"""`mrm init`: a commented plan and a draft contract from a data file."""

import math
import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

from mrm import progress
from mrm.data.files.row_filter import NO_HEADER
from mrm.data.files.typed import parquet_rows
from mrm.data.read_options import ReadOptions
from mrm.data.reading import data_files, read_table
from mrm.data.table import DataTable
from mrm.errors import InputError, suggest
from mrm.io.json_files import plain
from mrm.io.schema import parse
from mrm.io.writing import write_file
from mrm.plan.fields import SCORED_KINDS, Level
from mrm.plan.reading import ReadingKeys
from mrm.units import counted, listed
from mrm.workflows.init.columns import Column
from mrm.workflows.init.drafts import contract_text, plan_text
from mrm.workflows.init.inputs import Inputs, guess_inputs
from mrm.workflows.init.outcomes import guess_outcome
from mrm.workflows.init.roles import Roles, guess_roles

PLAN, CONTRACT = "plan.yaml", "contract.yaml"
MOST_PARQUET_ROWS = 500_000


@dataclass(frozen=True)
class Draft:
    """`known_later` maps each suspect column to the sign of it. `doubts` need the user's word."""

    plan: Path
    contract: Path
    rows: int
    known_later: dict[str, str]
    doubts: list[str]


def init(
    data: Any,
    *,
    out: str | PathLike[str] = ".",
    target: str | None = None,
    event: Level | Sequence[Level] = (),
    kind: str | None = None,
    read: Mapping[str, Any] | None = None,
) -> Draft:
    """Draft a commented plan and a contract from data.

    Parameters
    ----------
    data : path or DataFrame
        A data file, a glob, a Parquet folder or a table.
    out : path, default "."
        The folder for ``plan.yaml`` and ``contract.yaml``.
    target : str, optional
        The column of outcomes. By default it is guessed, as are `event` and `kind`.
    event : value or sequence of values, optional
        The values of the target that mean default.
    kind : {"pd", "rating", "lgd", "ead"}, optional
        The kind of model.
    read : mapping, optional
        The plan's keys for reading the file, such as ``{"sheet": "Loans"}``.

    Returns
    -------
    Draft
        The paths ``plan`` and ``contract``, the columns that look ``known_later`` than the decision, and
        ``doubts`` for you to settle.

    Raises
    ------
    InputError
        If either file exists already, or no column looks like the outcome.

    Examples
    --------
    >>> mrm.init("loans.csv", target="default").plan.name
    'plan.yaml'
    """
    folder = Path(out)
    for path in (folder / PLAN, folder / CONTRACT):
        if path.exists():
            raise InputError(
                "mrm will not write over this file.", "Move it, or choose a folder with --out.", path
            )
    if kind is not None and kind not in SCORED_KINDS:
        raise InputError(f"A plan of kind '{kind}' cannot be drafted.", suggest(kind, SCORED_KINDS), "--kind")
    source = Path(data) if isinstance(data, str | PathLike) else data
    table, is_whole = _read(source, read or {})
    unusable = _unusable(table)
    columns = [Column(name, table.frame[name]) for name in table.frame.columns if name not in unusable]
    if target in unusable:
        raise InputError(unusable[target], "Then run `mrm init` again.", table.name)
    events = [event] if isinstance(event, Level) else event
    roles = guess_roles(columns, guess_outcome(columns, target, events, kind))
    if roles.outcome is None and not (roles.grade and kind in (None, "rating")):
        flags = [column.name for column in columns if column.distinct == 2]
        remedy = "Name it with --target" + (f"; {listed(flags)} could be it." if flags else ".")
        raise InputError("No column looks like the outcome.", remedy, table.name)
    inputs = guess_inputs(columns, roles)
    if not (inputs.features or roles.score or (roles.kind == "rating" and roles.grade)):
        cause = " ".join(["No column looks like a score or an input.", *dict.fromkeys(unusable.values())])
        raise InputError(cause, "Add one to the data, or write the plan by hand.", table.name)
    doubts = [*_doubts(table, roles, inputs), *dict.fromkeys(unusable.values())]
    head = {
        "name": _model_name(source, roles.kind),
        "kind": roles.kind,
        **({"data": _relative(source, folder)} if isinstance(source, Path) else {}),
        **({"read": plain(read)} if read else {}),
        "contract": CONTRACT,
    }
    write_file(folder / CONTRACT, contract_text(roles, inputs, len(table.frame), is_whole).encode())
    write_file(folder / PLAN, plan_text(head, columns, roles, inputs, doubts).encode())
    return Draft(folder / PLAN, folder / CONTRACT, len(table.frame), inputs.known_later, doubts)


def _read(source: Any, read: Mapping[str, Any]) -> tuple[DataTable, bool]:
    """Of a large Parquet table, rows at even steps are enough."""
    options = ReadOptions(
        plan_keys=parse(ReadingKeys, {"read": read}, "--read", "setting"), lenient=True, has_plan=False
    )
    if isinstance(source, Path):
        progress.step(f"Reading {source}")
        rows = sum(map(parquet_rows, data_files(source)))
        options = replace(options, row_step=max(math.ceil(rows / MOST_PARQUET_ROWS), 1))
    return read_table(source, options), options.row_step == 1


def _unusable(table: DataTable) -> dict[str, str]:
    """The columns that a plan could not name without a setting, and what to say of each."""
    found = {
        name: f"{error.cause} It was left out. {error.remedy}" for name, error in table.unsettled.items()
    }
    for read_as, name in table.repeated.items():
        said = (
            f"Several columns are called '{name}', and were left out. "
            "Rename one with `read: {columns: {NUMBER: NAME}}` in the plan."
        )
        found |= dict.fromkeys([name, read_as], said)
    return found


def _doubts(table: DataTable, roles: Roles, inputs: Inputs) -> list[str]:
    untested = "No column looks like the outcome, so the grades cannot be back-tested. Name one as 'target'."
    doubts = [*roles.outcome.doubts] if roles.outcome else [untested]
    if any(note.text == NO_HEADER for note in table.notes):
        doubts.append("The file has no header. Name its columns with `read: {columns: [...]}` in the plan.")
    if roles.borrower and roles.borrower.distinct < len(table.frame) / 5 and roles.kind == "pd":
        each = counted(len(table.frame) / roles.borrower.distinct, "row")
        doubts.append(
            f"Each '{roles.borrower.name}' has about {each}, as in a loan panel. "
            "To forecast its lifetime loss, use `kind: lifetime`."
        )
    if coded := [column.name for column in inputs.features if column.special_codes]:
        doubts.append(f"The contract takes a far-off value in {listed(coded)} for a code that means missing.")
    return doubts


def _model_name(source: Any, kind: str) -> str:
    stem = source.name.split(".")[0] if isinstance(source, Path) else ""
    words = re.findall(r"[^\W_]+", stem.lower()[:100]) or [kind, "model"]
    return "-".join(words + [kind] * (not any(word.startswith(kind) for word in words)))


def _relative(source: Path, folder: Path) -> str:
    """An absolute path stays so, unless the data lies in the plan's folder."""
    if source.is_absolute() and not source.is_relative_to(folder.absolute()):
        return source.as_posix()
    return Path(os.path.relpath(source.parent.resolve() / source.name, folder.resolve())).as_posix()
