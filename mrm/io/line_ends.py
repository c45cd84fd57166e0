"""Digests that hold when git changes the line ends of a text file. Any other file must stay exact."""

import re
from pathlib import Path

from mrm.io.json_files import file_sha256, sha256

_HEAD = 8192
_CONTROL = bytes([*range(1, 8), 11, *range(14, 27), *range(28, 32), 127])
# In these a carriage return is data, even where a small one looks like text.
_BINARY_SUFFIXES = frozenset({
    ".bin", ".cbm", ".h5", ".joblib", ".npy", ".npz", ".onnx", ".parquet", ".pb", ".pdf", ".pickle", ".pkl",
    ".pt", ".pth", ".skops", ".ubj", ".zip",
})  # fmt: skip
_PICKLE = re.compile(rb"\x80[\x02-\x05]|(c[\w.]+\r?\n[\w.]+\r?\n|\(+[dl])p\d+\r?\n")


def with_lf(text: bytes) -> bytes:
    return text.replace(b"\r\n", b"\n")


def is_text(name: str, content: bytes) -> bool:
    """By git's own rule, less the formats that it could mistake for text."""
    if Path(name).suffix.lower() in _BINARY_SUFFIXES or _PICKLE.match(content) or b"\0" in content:
        return False
    printable = len(content.translate(None, _CONTROL))
    has_lone_return = b"\r" in content and content.count(b"\r") != content.count(b"\r\n")
    return not has_lone_return and len(content) - printable <= printable // 128 + content.endswith(b"\x1a")


def unmixed(name: str, content: bytes) -> bytes:
    """Text with both kinds of line end gets one, since no digest could undo what git makes of a mixture."""
    is_mixed = 0 < content.count(b"\r\n") < content.count(b"\n")
    return with_lf(content) if is_mixed and is_text(name, content) else content


def text_in(path: Path) -> bytes | None:
    """None for a binary file, of which only the start may have been read."""
    with path.open("rb") as file:
        head = file.read(_HEAD)
        if b"\0" in head:
            return None
        content = head + file.read()
    return content if is_text(path.name, content) else None


def portable_sha256(path: Path) -> str:
    """The same in every checkout: of text with LF, and of any other file as it is."""
    text = text_in(path)
    return file_sha256(path) if text is None else sha256(with_lf(text))


def checkout_digests(path: Path) -> tuple[str, str, str]:
    """The file's digests as it is, with LF and with CRLF."""
    if (text := text_in(path)) is None:
        digest = file_sha256(path)
        return digest, digest, digest
    plain = with_lf(text)
    return sha256(text), sha256(plain), sha256(plain.replace(b"\n", b"\r\n"))


def has_digest(path: Path, digest: str) -> bool:
    return file_sha256(path) == digest or digest in checkout_digests(path)
