"""Writing files so that a killed process or a full disk leaves the old content or the new, never a part."""

import errno
import os
import re
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mrm.errors import InputError

_REMEDIES: dict[int | None, str] = {
    errno.ENOSPC: "Free some space, or choose another place.",
    errno.EDQUOT: "Free some space, or choose another place.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
    errno.EISDIR: "Name a file, not a folder.",
    errno.ENOTDIR: "A part of the path is a file. Choose another place.",
    errno.EEXIST: "A file of that name is in the way. Choose another place.",
}


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        remedy = _REMEDIES.get(error.errno, "Choose a place that you may write to.")
        raise InputError(f"Cannot write here: {error.strerror or error}.", remedy, path) from None


def beside(path: Path) -> Path:
    """An unused name in the same folder, from which a rename is atomic."""
    return path.with_name(f".{path.name}.partial-{uuid.uuid4().hex[:8]}")


def is_partial(path: Path) -> bool:
    return bool(re.fullmatch(r"\..*\.partial-[0-9a-f]{8}", path.name))


def write_file(path: Path, content: bytes) -> None:
    partial = beside(path)
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
