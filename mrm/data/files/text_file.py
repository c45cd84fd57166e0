"""A text file as UTF-8, with its lines counted and their length within the limit."""

import codecs
import io
import re
from dataclasses import dataclass, field, replace

from mrm.data.files.compression import Content
from mrm.data.read_options import ReadOptions
from mrm.errors import InputError
from mrm.evidence import ReadingNote
from mrm.io.decoding import Decoded, decode, wide_encoding
from mrm.io.limits import MOST_LINE_BYTES

_TAIL_BYTES = 2**16
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x19]")


@dataclass(frozen=True)
class TextFile:
    """`lines` counts up to the last that is filled. `guessed` names a code page that is only a guess."""

    content: Content
    lines: int
    tail: bytes
    notes: list[ReadingNote] = field(default_factory=list)
    guessed: str | None = None

    def open(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(self.content.open(), encoding="utf-8-sig", newline="")


def text_file(content: Content, options: ReadOptions) -> TextFile:
    """UTF-8 is read from the disk as it is needed; any other encoding is converted in memory."""
    head, stated = content.head(4096), options.read.encoding
    is_wide = wide_encoding(head) or (stated or "").startswith(("utf-16", "utf-32"))
    if (
        not is_wide
        and len(_CONTROL.findall(head)) + head.count(0) / 4 > len(head) / 20 + 2
        and stated is None
    ):
        remedy = "Save it as CSV, Parquet, Excel, SAS, Stata or JSON Lines."
        raise InputError("This file is in no format that mrm reads.", remedy, content.path)
    if not is_wide and stated in (None, "utf-8", "utf-8-sig") and (surveyed := _survey(content)):
        return surveyed
    decoded = _decoded(content, options)
    converted = decoded.text.removeprefix("\ufeff").encode()
    surveyed = _survey(Content(content.path, content.name, lambda: io.BytesIO(converted)))
    assert surveyed
    note = ReadingNote(text=f"The text was decoded as {decoded.encoding}")
    return replace(surveyed, notes=[note], guessed=None if decoded.is_sure else decoded.encoding)


def _decoded(content: Content, options: ReadOptions) -> Decoded:
    whole, stated = content.whole(), options.read.encoding
    words = [str(level) for levels in options.outcomes.values() for level in levels]
    words += [str(level) for name in options.names for level in options.rules(name).allowed or []]
    try:
        # A byte-order mark outranks the plan, whose setting also serves the files of other samples.
        if stated and not whole.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            return Decoded(whole.decode(stated), stated)
        return decode(whole, [*options.names, *words])
    except UnicodeDecodeError as error:
        line = whole.count(b"\n", 0, error.start) + 1
        remedy = (
            f"Check that the file is whole, and name its encoding with {options.setting('encoding: ...')}."
        )
        raise InputError(
            f"Line {line} is not {stated or error.encoding} text.", remedy, content.path
        ) from None


def _survey(content: Content) -> TextFile | None:
    """None if the bytes are not UTF-8."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    lines, unbroken, tail, line_end = 0, 0, b"", b""
    try:
        for chunk in content.chunks():
            if not chunk.isascii() or decoder.getstate()[0]:
                decoder.decode(chunk)
            line_end = line_end or (b"\n" if b"\n" in chunk else b"\r" if b"\r" in chunk else b"")
            last = chunk.rfind(line_end) if line_end else -1
            unbroken = unbroken + len(chunk) if last < 0 else len(chunk) - last
            if unbroken > MOST_LINE_BYTES and not content.head(64).lstrip(b"\xef\xbb\xbf \r\n").startswith(
                b"[{"
            ):
                cause = f"Line {lines + 1} is longer than the limit of {MOST_LINE_BYTES // 2**20} MB."
                raise InputError(cause, "Check that this file is a table.", content.path)
            lines += chunk.count(line_end) if line_end else 0
            tail = (tail + chunk[-_TAIL_BYTES:])[-_TAIL_BYTES:]
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return None
    trailing = tail[len(tail.rstrip(b"\r\n")) :].count(line_end or b"\n")
    return TextFile(content, lines - trailing + 1, tail.rstrip(b"\r\n"))
