"""The seal that a document says it was made from, read without any library for its format."""

import re
import zipfile
import zlib
from pathlib import Path

from mrm.io.json_files import sha256
from mrm.io.line_ends import with_lf

MARK = "mrm seal "
_MARKED = MARK.encode() + rb"([0-9a-f]{64})"
_COMMENT = b"<!-- " + _MARKED + b" -->"
_MOST_BYTES = 64 * 2**20
_IN_TEXT = {
    ".html": (_COMMENT, rb'data-footer="Seal ([0-9a-f]{16})"'),
    ".md": (rb"\nSeal: `([0-9a-f]{64})`",),
    ".xml": (_COMMENT,),
}
# Documents of earlier releases have no mark, but print the seal: in Word's footer, and on the first sheet.
_PRINTED = re.compile(r"word/footer\d*\.xml|xl/worksheets/sheet1\.xml|xl/sharedStrings\.xml")
_ATTACHMENT = re.compile(rb"/EmbeddedFile\b.{0,600}?stream\r?\n", re.S)
_SEAL_START = re.compile(rb'\{\s*"format": \d+,\s*"name": .*,\s*"created": .*,\s*"files": \{')


def cited_seal(path: Path) -> str | None:
    """Its id, or the start of it. None for a file that cites none, or cannot be read."""
    suffix = path.suffix.lower()
    if suffix not in (*_IN_TEXT, ".pdf", ".docx", ".xlsx"):
        return None
    try:
        if path.stat().st_size > _MOST_BYTES:
            return None
        if suffix in _IN_TEXT:
            return _first(path.read_bytes(), *_IN_TEXT[suffix])
        return _attached(path.read_bytes()) if suffix == ".pdf" else _in_office_file(path)
    except (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error):
        return None


def _first(content: bytes, *patterns: bytes) -> str | None:
    found = (re.search(pattern, content) for pattern in patterns)
    return next((match[1].decode() for match in found if match), None)


def _attached(pdf: bytes) -> str | None:
    """The seal's own file is the last attachment of every report."""
    for found in reversed(list(_ATTACHMENT.finditer(pdf))):
        content = zlib.decompressobj().decompress(pdf[found.end() :], _MOST_BYTES)
        if _SEAL_START.match(content):
            return sha256(with_lf(content))
    return None


def _in_office_file(path: Path) -> str | None:
    with zipfile.ZipFile(path) as archive:

        def part(name: str) -> bytes:
            with archive.open(name) as file:
                return file.read(2**20)

        names = archive.namelist()
        if "docProps/core.xml" in names and (marked := _first(part("docProps/core.xml"), _MARKED)):
            return marked
        words = b" ".join(re.sub(rb"<[^<>]*>", b"", part(name)) for name in names if _PRINTED.fullmatch(name))
    return _first(words, rb"Seal ?([0-9a-f]{16})")
