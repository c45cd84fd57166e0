"""A file's bytes, out of gzip, bzip2, xz or zip, and within the limit on unpacked size."""

import bz2
import gzip
import io
import lzma
import zipfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

from mrm.errors import InputError
from mrm.io.limits import LEAST_UNPACKED_BYTES, MOST_PACKING_RATIO, MOST_UNPACKED_BYTES
from mrm.units import listed, show

CHUNK_BYTES = 2**20
ZIP = b"PK\x03\x04"
_STREAMS: dict[bytes, Callable[[Path], Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ\x00": lzma.open,
}
_DOCUMENTS = (".pdf", ".md", ".doc", ".docx", ".html", ".sas", ".names")


@dataclass(frozen=True)
class Content:
    """`path` is the file on disk, and `name` what is packed in it. `open` starts afresh each time."""

    path: Path
    name: str
    open: Callable[[], IO[bytes]]
    is_packed: bool = False

    def head(self, size: int) -> bytes:
        with self.open() as file:
            return file.read(size)

    def chunks(self) -> Iterator[bytes]:
        size = 0
        with self.open() as file:
            while chunk := file.read(CHUNK_BYTES):
                size += len(chunk)
                if self.is_packed:
                    require_small_unpacked(size, self.path)
                yield chunk

    def seekable(self) -> IO[bytes]:
        return io.BytesIO(self.whole()) if self.is_packed else self.open()

    def whole(self) -> bytes:
        return b"".join(self.chunks())


def require_small_unpacked(size: int, path: Path) -> None:
    limit = min(max(LEAST_UNPACKED_BYTES, MOST_PACKING_RATIO * path.stat().st_size), MOST_UNPACKED_BYTES)
    if size > limit:
        megabytes = show(limit / 2**20, "count")
        cause = f"The file unpacks to more than {megabytes} MB, the limit for a file of its size."
        raise InputError(cause, "If it really is data, unpack it yourself, or save it as Parquet.", path)


def content_of(path: Path) -> Content:
    """The packing is told by the first bytes, whatever the file is called."""
    plain = Content(path, path.name, lambda: path.open("rb"))
    head = plain.head(8)
    for magic, opener in _STREAMS.items():
        if head.startswith(magic):
            return Content(path, path.stem, lambda: opener(path), is_packed=True)  # noqa: B023
    if not head.startswith(ZIP):
        return plain
    with zipfile.ZipFile(path) as archive:
        members = archive.infolist()
    require_small_unpacked(sum(member.file_size for member in members), path)
    names = [member.filename for member in members if not member.is_dir()]
    if "[Content_Types].xml" in names or "mimetype" in names:
        return plain
    if any(member.flag_bits & 1 for member in members):
        raise InputError("The archive needs a password.", "Unpack it first.", path)
    name = _only_table(names, path)

    def member() -> IO[bytes]:
        with zipfile.ZipFile(path) as archive:  # the member keeps the file open
            return archive.open(name)

    return Content(path, PurePosixPath(name).name, member, is_packed=True)


def _only_table(names: list[str], path: Path) -> str:
    names = [
        name for name in names if not any(part.startswith((".", "__MACOSX")) for part in name.split("/"))
    ]
    tables = [
        name for name in names if not name.lower().endswith(_DOCUMENTS) and "readme" not in name.lower()
    ]
    if len(tables) != 1:
        cause = f"The archive holds {f'several tables: {listed(tables)}' if tables else 'no table'}."
        raise InputError(cause, "Unpack it, and name one file or a glob under 'data'.", path)
    return tables[0]
