"""Strict JSON for evidence, verdicts and the records that cite them."""

import datetime as dt
import hashlib
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from mrm.errors import InputError
from mrm.io.schema import R, parse


def plain(value: Any) -> Any:
    """`value` in JSON's own types. NaN and infinity become null."""
    if isinstance(value, BaseModel):
        return plain(value.model_dump())
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, str):
        return str(value)
    if value is None or isinstance(value, bool | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, dt.date):
        return value.isoformat()
    return plain(value.tolist()) if hasattr(value, "tolist") else str(value)


def to_json(record: BaseModel) -> bytes:
    """One line for each key and for each entry of a list: compact, yet readable in a diff."""
    lines = []
    for key, value in plain(record).items():
        if isinstance(value, list) and value:
            entries = ",\n".join(f"  {_dumps(entry)}" for entry in value)
            lines.append(f" {_dumps(key)}: [\n{entries}\n ]")
        else:
            lines.append(f" {_dumps(key)}: {_dumps(value)}")
    return ("{\n" + ",\n".join(lines) + "\n}\n").encode()


def _dumps(value: object) -> str:
    return json.dumps(value, allow_nan=False)


def read_record(record: type[R], path: Path, what: str) -> R:
    remedy = "Name a folder written by `mrm audit`, or run the audit again."
    try:
        content = json.loads(path.read_bytes(), parse_constant=_refuse_constant)
    except OSError as error:
        raise InputError(f"Cannot read the {what}: {error.strerror}.", remedy, path) from None
    except ValueError as error:
        raise InputError(f"The {what} is not valid JSON: {error}.", remedy, path) from None
    return parse(record, content, path, what)


def _refuse_constant(name: str) -> None:
    raise ValueError(f"it holds {name}")


def sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
