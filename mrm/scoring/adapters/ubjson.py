"""Reading UBJSON, XGBoost's binary form of JSON, far enough to check a model before XGBoost loads it."""

from __future__ import annotations

from typing import Any

import numpy as np

_NUMBERS = {b"i": ">i1", b"U": ">u1", b"I": ">i2", b"l": ">i4", b"L": ">i8", b"d": ">f4", b"D": ">f8"}
_CONSTANTS = {b"Z": None, b"T": True, b"F": False}


def decoded(content: bytes) -> Any:
    return _Reader(content).value()


class _Reader:
    def __init__(self, content: bytes) -> None:
        self._content, self._at = content, 0

    def _take(self, count: int) -> bytes:
        if not 0 <= count <= len(self._content) - self._at:
            raise EOFError("the file is cut short")
        self._at += count
        return self._content[self._at - count : self._at]

    def _skips(self, marker: bytes) -> bool:
        found = self._content[self._at : self._at + 1] == marker
        self._at += found
        return found

    def _numbers(self, marker: bytes, count: int) -> Any:
        kind = np.dtype(_NUMBERS[marker])
        return np.frombuffer(self._take(count * kind.itemsize), kind).astype(
            float if kind.kind == "f" else np.int64
        )

    def _text(self) -> str:
        return self._take(self.value()).decode()

    def value(self) -> Any:
        marker = self._take(1)
        if marker in _NUMBERS:
            return self._numbers(marker, 1).item()
        if marker == b"S":
            return self._text()
        if marker == b"{":
            found = {}
            while not self._skips(b"}"):
                key = self._text()
                found[key] = self.value()
            return found
        return self._list() if marker == b"[" else _CONSTANTS[marker]

    def _list(self) -> Any:
        kind = self._take(1) if self._skips(b"$") else None
        if self._skips(b"#"):
            count = self.value()
            return self._numbers(kind, count) if kind else [self.value() for _ in range(count)]
        found = []
        while not self._skips(b"]"):
            found.append(self.value())
        return found
