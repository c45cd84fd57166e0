"""Printing. Text from data or plans stays text: it can send the terminal no command."""

import logging
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from mrm.io.credentials import without_credentials
from mrm.progress import LOGGER

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def say(text: str = "", error: bool = False) -> None:
    stream = sys.stderr if error else sys.stdout
    safe = _CONTROL.sub(lambda found: ascii(found.group())[1:-1], without_credentials(text))
    encoding = stream.encoding or "utf-8"
    print(safe.encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def say_table(headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """The last column wraps; a new line in one of its cells starts a new line."""
    widths = [max(len(row[k]) for row in [headings, *rows]) for k in range(len(headings) - 1)]
    indent = sum(widths) + 2 * len(widths)
    room = max(min(shutil.get_terminal_size().columns, 120) - indent, 40)
    for row in [headings, *rows]:
        start = "".join(f"{cell:<{width}}  " for cell, width in zip(row, widths, strict=False))
        for part in row[-1].split("\n"):
            for line in textwrap.wrap(part, room, break_long_words=False, break_on_hyphens=False) or [""]:
                say((start + line).rstrip())
                start = " " * indent


class _Progress(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(("Warning: " if record.levelno >= logging.WARNING else "") + self.format(record), error=True)


@contextmanager
def show_progress() -> Iterator[None]:
    handler, level, propagate = _Progress(), LOGGER.level, LOGGER.propagate
    LOGGER.addHandler(handler)
    LOGGER.setLevel(logging.DEBUG if os.environ.get("MRM_DEBUG") else logging.INFO)
    LOGGER.propagate = False
    try:
        yield
    finally:
        LOGGER.removeHandler(handler)
        LOGGER.setLevel(level)
        LOGGER.propagate = propagate
