"""Telling whether a file has changed, in a time that does not grow with its size."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from pydantic import Field

from mrm.io.line_ends import is_text, portable_sha256, with_lf
from mrm.io.schema import Record

# Of all the files of one table or model together.
ALWAYS_READ, MOST_READ = 32 * 2**20, 512 * 2**20
_BLOCK, _BLOCKS = 16 * 2**10, 256

State = Literal["same", "changed", "unsure"]


class Fingerprint(Record):
    size: int
    sha256: str = Field(description="Of text with LF, or of the bytes, or of the `blocks`.")
    modified: int | None = Field(default=None, description="In nanoseconds. Set for large files.")
    line_ends: Literal["lf", "crlf"] | None = Field(default=None, description="Set for large text files.")
    blocks: int | None = Field(default=None, description="How many were read, where not the whole file.")


def fingerprints(files: Mapping[str, Path]) -> dict[str, Fingerprint]:
    total = sum(path.stat().st_size for path in files.values())
    blocks = max(2, _BLOCKS // len(files)) if total > MOST_READ else None
    return {name: _fingerprint(path, total > ALWAYS_READ, blocks) for name, path in files.items()}


def state_of(path: Path, was: Fingerprint) -> State:
    """`unsure`: the file has been written to, and is too large to be read whole."""
    now = path.stat()
    if was.modified is None:
        could_be_same = now.st_size <= 2 * was.size
        return "same" if could_be_same and portable_sha256(path) == was.sha256 else "changed"
    if (now.st_size, now.st_mtime_ns) == (was.size, was.modified):
        return "same"
    line_ends = _line_ends(path)
    is_converted = line_ends != was.line_ends and None not in (line_ends, was.line_ends)
    if now.st_size != was.size and not is_converted:
        return "changed"
    if was.blocks:
        return "unsure" if is_converted or _blocks_sha256(path, was.blocks) == was.sha256 else "changed"
    return "same" if _streamed_sha256(path, bool(line_ends)) == was.sha256 else "changed"


def _fingerprint(path: Path, is_large: bool, blocks: int | None) -> Fingerprint:
    now = path.stat()
    if not is_large:
        return Fingerprint(size=now.st_size, sha256=portable_sha256(path))
    line_ends = _line_ends(path)
    digest = _blocks_sha256(path, blocks) if blocks else _streamed_sha256(path, bool(line_ends))
    return Fingerprint(
        size=now.st_size, sha256=digest, modified=now.st_mtime_ns, line_ends=line_ends, blocks=blocks
    )


def _line_ends(path: Path) -> Literal["lf", "crlf"] | None:
    with path.open("rb") as file:
        head = file.read(_BLOCK) + file.readline(64 * _BLOCK)
    if not is_text(path.name, head):
        return None
    return "crlf" if b"\r\n" in head else "lf"


def _streamed_sha256(path: Path, as_text: bool) -> str:
    digest = hashlib.sha256()
    with path.open("rb") as file:
        while chunk := file.read(2**20):
            chunk += file.read(1) if chunk.endswith(b"\r") else b""
            digest.update(with_lf(chunk) if as_text and b"\r" in chunk else chunk)
    return digest.hexdigest()


def _blocks_sha256(path: Path, blocks: int) -> str:
    """Evenly spaced, from the first bytes to the last, where Parquet keeps its statistics."""
    digest, last = hashlib.sha256(), max(path.stat().st_size - _BLOCK, 0)
    with path.open("rb") as file:
        for number in range(blocks):
            file.seek(last * number // (blocks - 1))
            digest.update(file.read(_BLOCK))
    return digest.hexdigest()
