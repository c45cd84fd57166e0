"""The errors that mrm raises on purpose."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(Exception):
    """Something the user can put right. The message names the file, the cause and the remedy."""

    def __init__(self, cause: str, remedy: str, source: object = None) -> None:
        super().__init__(cause, remedy, None if source is None else str(source))
        self.cause, self.remedy, self.source = self.args

    def __str__(self) -> str:
        where = f"{self.source}: " if self.source else ""
        return f"{where}{self.cause} {self.remedy}"


class NotComputable(Exception):
    """The statistic is undefined on this data. The message gives the reason."""


class NotApplicable(Exception):
    """The check does not concern this audit. The message gives the reason."""


class WordingWarning(UserWarning):
    """A presenter failed. The result keeps its figures, and stands in plain words."""


def is_near(word: object, known: Iterable[object]) -> bool:
    """Whether a word looks like a slip for one of `known`, and not like a word of its own."""
    return bool(get_close_matches(str(word).casefold(), [str(it).casefold() for it in known], cutoff=0.75))


def suggest(word: object, known: Iterable[object], most: int = 12) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    by_folded = {str(name).casefold(): str(name) for name in known}
    nearest = get_close_matches(str(word).casefold(), by_folded, n=1)
    if nearest:
        return f"Did you mean '{by_folded[nearest[0]]}'?"
    names = list(by_folded.values())
    if not names or not most:
        return ""
    return f"Choose from: {', '.join(names[:most])}{', ...' if len(names) > most else '.'}"
