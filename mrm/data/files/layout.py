"""Where the table stands in a text file or a sheet, judged from its first rows."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from statistics import median
from typing import Literal, NamedTuple

from mrm.data.files.names import name_key, require_few_columns
from mrm.data.parsing.missing import MISSING_AMONG_VALUES
from mrm.data.parsing.numbers import CURRENCY
from mrm.data.read_options import ReadOptions
from mrm.errors import InputError
from mrm.io.date_text import date_parts, split_time

HEAD_ROWS = 200

Kind = Literal["blank", "number", "date", "word"]

_NUMBER = re.compile(
    rf"[-+−(]? ?(?:{CURRENCY})? ?[-+(]?[.,]?\d[\d.,'’\s]*(?:[eE][-+]?\d+)?[-)]?"
    rf"(?:\s?(?:%|{CURRENCY})|\s[a-z]{{2,7}})?[-)]?"
)
_TOTAL = (
    r"(?:grand |sub-?|sous-|zwischen)?(?:totals?|totaal|totale|totalt|sum|summe|somme|suma|summa|gesamt"
    r"|gesamtsumme|gesamtergebnis|insgesamt|average|mean|mittelwert)"
)
TOTAL_LABEL = rf"^\s*{_TOTAL}\b|\b{_TOTAL}\s*:?\s*$"
_ANY_TOTAL, _BARE_TOTAL = re.compile(TOTAL_LABEL, re.I), re.compile(rf"\s*{_TOTAL}\s*:?\s*", re.I)
_MADE_UP_NAME = re.compile(r"(?:[a-z]|var|col|column|field)[_ ]?\d*", re.I)


class Row(NamedTuple):
    """`line` is the row's number in the file or sheet, as an editor shows it."""

    line: int
    cells: Sequence[str]


@lru_cache(maxsize=20_000)
def kind_of(cell: str) -> Kind:
    text = cell.strip()[:100]
    if text.lower() in MISSING_AMONG_VALUES:
        return "blank"
    if not text.isdigit() and text.count(".") != 1 and date_parts(split_time(text)):
        return "date"
    return "number" if _NUMBER.fullmatch(text) else "date" if date_parts(split_time(text)) else "word"


def filled_places(cells: Sequence[str]) -> list[int]:
    return [place for place, cell in enumerate(cells) if cell.strip()]


def total_label(cell: str) -> Literal["bare", "within"] | None:
    return None if not _ANY_TOTAL.search(cell) else "bare" if _BARE_TOTAL.fullmatch(cell) else "within"


@dataclass(frozen=True)
class Profile:
    """What the rows of data look like: each column's usual kind, and whether it is nearly always filled."""

    kinds: list[Kind]
    always_filled: list[bool]
    words: list[set[str]]
    length: int
    filled: float

    def kinds_in_value_columns(self, cells: Sequence[str]) -> Counter[Kind]:
        return Counter(
            kind_of(c) for c, kind in zip(cells, self.kinds, strict=False) if kind in ("number", "date")
        )

    def misfits(self, cells: Sequence[str]) -> int:
        """How many words stand where the data has numbers or dates."""
        return self.kinds_in_value_columns(cells)["word"]

    def values(self, cells: Sequence[str]) -> int:
        found = self.kinds_in_value_columns(cells)
        return found["number"] + found["date"]

    def is_data(self, cells: Sequence[str]) -> bool:
        return len(filled_places(cells)) >= 0.75 * self.filled and self.values(cells) > 2 * self.misfits(
            cells
        )


def profile_of(rows: Sequence[Row]) -> Profile:
    counts = [len(filled_places(row.cells)) for row in rows]
    usual = median([count for count in counts if count > 1] or [1])
    wide = [
        row.cells for row, count in zip(rows, counts, strict=True) if count >= max(usual / 2, min(usual, 2))
    ]
    body = (
        [cells for cells in wide if any(kind_of(cell) in ("number", "date") for cell in cells)]
        or wide[1:]
        or wide
    )
    body = [cells for cells in body if not any(map(total_label, cells[:2]))] or body
    lengths = Counter(map(len, body))
    kinds: list[Kind] = []
    always_filled, words = [], []
    for place in range(max(lengths)):
        column = [cells[place].strip() if place < len(cells) else "" for cells in body]
        found = Counter(map(kind_of, column))
        values = found["number"] + found["date"]
        usual_value: Kind = "date" if found["date"] > found["number"] else "number"
        kinds.append(usual_value if values > found["word"] else "word" if found["word"] else "blank")
        always_filled.append(sum(map(bool, column)) >= 0.95 * len(column))
        words.append({cell.casefold() for cell in column if kind_of(cell) == "word"})
    length = max(lengths, key=lambda length: (lengths[length], length))
    return Profile(kinds, always_filled, words, length, median(len(filled_places(cells)) for cells in body))


@dataclass(frozen=True)
class Layout:
    """`above` and `below` are the other rows that head the table. The data follows `start` rows."""

    names: list[str]
    header: Row | None
    above: list[Row]
    below: list[Row]
    start: int
    profile: Profile
    drops_empty_ends: bool = False

    @cached_property
    def last_line(self) -> int:
        """The line of the last row that heads the table."""
        return max((row.line for row in [self.header, *self.above, *self.below] if row), default=0)

    def other_headers(self) -> list[list[str]]:
        rows = [row.cells for row in [*self.above[-1:], *self.below]]
        return [
            [cells[k].strip() if k < len(cells) else "" for k in range(len(self.names))] for cells in rows
        ]


def find_layout(rows: Sequence[Row], options: ReadOptions, source: object) -> Layout:
    if not any(filled_places(row.cells) for row in rows):
        raise InputError("The file is empty.", "Check that the export finished.", source)
    require_few_columns(max(len(row.cells) for row in rows), source)
    stated = options.read.header_row
    place = next(
        (k for k, row in enumerate(rows) if stated and row.line >= stated and filled_places(row.cells)), None
    )
    if stated and (place is None or rows[place].line > stated):
        raise InputError(f"Row {stated} is empty.", "Correct 'read.header_row' in the plan.", source)
    profile = profile_of(rows[place or 0 :])
    place = _header_place(rows, profile, options) if place is None else place
    if place is None:
        start = next((k for k, row in enumerate(rows) if _could_be_data(row.cells, profile)), 0)
        width = max(
            (k + 1 for k, kind in enumerate(profile.kinds[: profile.length]) if kind != "blank"), default=1
        )
        given = options.read.columns
        width = len(given) if isinstance(given, list) and width <= len(given) <= len(profile.kinds) else width
        above = [row for row in rows[:start] if filled_places(row.cells)]
        return Layout([f"column_{k + 1}" for k in range(width)], None, above, [], start, profile)
    if any(filled_places(row.cells) for row in rows[place + 1 :]):
        profile = profile_of(
            rows[place:]
            if not any(map(profile.values, (r.cells for r in rows[place + 1 :])))
            else rows[place + 1 :]
        )
    header, start = rows[place], place + 1
    while start < min(len(rows), place + 3) and _is_second_header(rows[start].cells, profile):
        start += 1
    above = [row for row in rows[:place] if filled_places(row.cells)]
    names = [cell.strip() for cell in header.cells]
    while len(names) > 1 and not names[-1] and profile.kinds[len(names) - 1 : len(names)] in ([], ["blank"]):
        names.pop()
    below = list(rows[place + 1 : start])
    return Layout(
        names, header, above, below, start, profile, _drops_empty_ends(rows[start:], len(names), profile)
    )


def _drops_empty_ends(rows: Sequence[Row], width: int, profile: Profile) -> bool:
    """Whether the file's writer leaves out empty cells at the end of a row, as some do."""
    data = [row.cells for row in rows if profile.values(row.cells) and not profile.misfits(row.cells)]
    short = sum(len(cells) < width for cells in data)
    return 3 <= short < len(data) and all(cells[-1].strip() for cells in data)


def _could_be_data(cells: Sequence[str], profile: Profile) -> bool:
    has_values = any(kind in ("number", "date") for kind in profile.kinds)
    return len(filled_places(cells)) >= profile.filled / 2 and (profile.values(cells) > 0 or not has_values)


def _header_place(rows: Sequence[Row], profile: Profile, options: ReadOptions) -> int | None:
    given = options.read.columns
    keys = set(map(name_key, given if isinstance(given, list) else options.names))
    first_data = next((k for k, row in enumerate(rows) if profile.is_data(row.cells)), len(rows))

    def matches(place: int) -> int:
        return len(keys & set(map(name_key, rows[place].cells)))

    def merit(place: int) -> tuple[int, ...]:
        names = {cell.strip() for cell in rows[place].cells} - {""}
        made_up = sum(bool(_MADE_UP_NAME.fullmatch(name)) for name in names) > 0.8 * len(names)
        return profile.misfits(rows[place].cells), not made_up, len(names), -place

    # A header may follow a small table of export details, and its names may be years.
    possible = [k for k, row in enumerate(rows) if k <= first_data or not profile.values(row.cells)]
    named = [
        k
        for k in possible
        if matches(k) > (k == first_data and k > 0)
        and len(filled_places(rows[k].cells)) >= min(profile.filled / 2, len(keys))
    ]
    if named and not isinstance(given, list):
        return max(named, key=lambda place: (matches(place), *merit(place)))
    wide = [k for k in range(first_data) if len(filled_places(rows[k].cells)) >= profile.filled / 2]
    if any(kind in ("number", "date") for kind in profile.kinds):
        headers = [
            k
            for k in wide
            if profile.misfits(rows[k].cells) > profile.values(rows[k].cells) * isinstance(given, list)
        ]
        return max(headers, key=merit, default=None)
    if isinstance(given, list):  # among words alone, only the given names show that a row is a header
        return next((k for k in wide[:1] if matches(k) == len(keys)), None)
    return next((k for k in wide if len(filled_places(rows[k].cells)) >= profile.filled), None)


def _is_second_header(cells: Sequence[str], profile: Profile) -> bool:
    """A row of units or labels: words wherever the data has values, and none of the data's own words."""
    misfits, filled = profile.misfits(cells), filled_places(cells)
    if not misfits or profile.values(cells):
        return False
    if any(
        cell.strip().casefold() in words
        for cell, words, kind in zip(cells, profile.words, profile.kinds, strict=False)
        if kind == "word"
    ):
        return False
    return (
        misfits > 1
        or len(filled) < profile.filled
        or any(cell.strip()[:1] in ("(", "[", "%") for cell in cells)
    )
