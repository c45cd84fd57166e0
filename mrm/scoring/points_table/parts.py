"""A bin's text, taken apart into intervals, numbers, levels and words such as `missing`."""

import ast
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple, Self

from mrm.data.files.names import name_key
from mrm.scoring.points_table.notation import Notation, Span

SCORECARDPY_JOIN = "%,%"
_MISSING = r"(is )?(missing|null|blank|empty|nan)s?( values?| data)?|no value|fehlend|manquant"
_REST = (
    r"else|otherwise|rest|remainder|\*|(all|any|anything|everything) (else|others?|remaining)( \w+)?"
    r"|(other|remaining) (values?|levels?|categories)|catch.?all|_unknown_|<others?>"
)
_SPECIAL = r"specials?( (values?|codes?))?"
_LIST_MARK = r"\s*[,;|\n]\s*"
_JOIN = re.compile(rf"{_LIST_MARK}(?:(?:or|and)\s+)?|\s+(?:or|and|&|\+)\s+|\s*(?<!\bn)/\s*", re.I)
_PANDAS_LINES = re.compile(r"(?m)^(?:<\w+Array>|Length: \d+.*|Categories \(\d+, (?s:.*))$")
_QUOTED, _BARE = r"""(?P<mark>['"])(?:\\.|[^\\])*?(?P=mark)""", r"""[^\s,'"()\[\]{}]+"""
_ITEM = re.compile(rf"[\s,]*(?:np\.\w+\()?(?P<item>{_QUOTED}|{_BARE})\)?(?=[\s,\]}}])")
_LONGEST_RUN = 6
_SQL = {
    r"(?i)\b(?!not\b)\w+ +in *\(((?:'[^']*'|[^()'])*)\)": r"{\1}",
    r"(?i)\b\w+ *= *('[^']*')": r"{\1}",
    r"(?i)^\w+ +between +(\S+) +and +(\S+)$": r"[\1; \2]",
    r"(?i)\b\w+ +is +(null|missing)\b": "missing",
}


@dataclass
class Parts:
    """`levels` were quoted or listed, and so are taken to the letter. `words` may mean more.

    `aliases` are pieces that were read further, and that the data may hold as they stand.
    """

    spans: list[Span] = field(default_factory=list)
    singles: list[tuple[str, Span]] = field(default_factory=list)
    levels: list[str | float] = field(default_factory=list)
    words: list[str] = field(default_factory=list)
    aliases: list[str] = field(default_factory=list)
    takes_missing: bool = False
    takes_rest: bool = False
    is_special: bool = False


class Style(NamedTuple):
    """What a characteristic's bins show together.

    With `has_lists`, `[1, 2]` is two levels. If it `is_literal`, only scorecardpy's mark joins pieces.
    """

    has_ranges: bool
    has_lists: bool
    is_literal: bool

    @classmethod
    def of(cls, texts: Sequence[str]) -> Self:
        ranges = [text for text in texts if Notation("point", True).span(text)]
        bracketed = {text for text in texts if re.fullmatch(r"(?s)\[[^()]*\]", text)}
        is_literal = any(SCORECARDPY_JOIN in re.sub(r"(?s)\{.*\}", "", text) for text in texts)
        return cls(bool(ranges), bracketed > set(ranges), is_literal)


def parts_of(text: str, notation: Notation, style: Style) -> Parts:
    parts, text, is_literal = Parts(), _PANDAS_LINES.sub("", text).strip(), style.is_literal
    if not is_literal:
        text = re.sub(r"^(?:\d\d?[:.)] +|= *)", "", text)  # the bin's number, or a condition's sign
        text = re.sub(r"""(?is)^(?:in *\((.*)\)|\((['"].*)\)|(['"].*['"]))$""", r"{\1\2\3}", text)
    for pattern, plain in _SQL.items() if not is_literal and not text.startswith(("[", "{")) else ():
        text = re.sub(pattern, plain, text)
    named = re.fullmatch(r"(?s)([^\W\d][\w ]*?) *(?::(.*)|\((.*)\))", text)
    if named and not is_literal:
        name, codes = name_key(named[1]), named[2] or named[3] or ""
        are_codes = style.has_ranges and re.fullmatch(r" *-?\d+(\.\d+)?( *[,;] *-?\d+(\.\d+)?)*", codes)
        if are_codes or re.fullmatch(_SPECIAL, name):
            text, parts.is_special = codes.strip(), True
            parts.takes_missing = bool(re.fullmatch(_MISSING, name))
    pieces = text.split(SCORECARDPY_JOIN) if is_literal else list(_pieces(text, notation))
    for piece in filter(str.strip, pieces):
        key, is_bracketed = name_key(piece).rstrip("."), piece.startswith(("[", "(", "]"))
        span = notation.span(piece) if is_bracketed or not is_literal else None
        if (items := _items(piece)) and items[1] == len(piece) and (style.has_lists or not span):
            _add_items(parts, items[0])
        elif span:
            parts.spans.append(span)
            parts.aliases += [piece] * (len(pieces) > 1 and (is_literal or not is_bracketed))
        elif re.fullmatch(_MISSING, key.strip("_()<>")):
            parts.takes_missing = True
        elif re.fullmatch(_REST, key) and not is_literal:
            parts.takes_rest = True
        elif re.fullmatch(_SPECIAL, key) and not is_literal:
            parts.is_special = True
            parts.aliases += [piece] * (len(pieces) > 1)
        elif single := notation.single(piece):
            parts.singles.append((piece, single))
        elif not is_literal and (ends := re.fullmatch(r"([A-Z])(?: +to +| *[-–] *)([A-Z])", piece.strip())):
            parts.levels += map(chr, range(ord(ends[1]), ord(ends[2]) + 1))
            parts.aliases.append(piece.strip())
        elif is_literal and not is_bracketed:
            parts.levels.append(piece)
        else:
            parts.words.append(piece.strip())
    if not (parts.spans or parts.levels or is_literal) and len(listed := re.split(_LIST_MARK, text)) > 1:
        parts.aliases += [piece for piece in listed if _JOIN.search(piece)]  # such as radio/television
    return parts


def _pieces(text: str, notation: Notation) -> Iterator[str]:
    """Cut at each joining mark or word that stands inside no list, interval or number."""
    while text:
        items = _items(text)
        joins = islice(_JOIN.finditer(text, items[1] if items else 0), _LONGEST_RUN)
        cuts = [*(join.span() for join in joins), (len(text), len(text))]
        whole = (cut for cut in reversed(cuts) if _is_one_value(text[: cut[0]], notation))
        closed = (cut for cut in cuts if items or text.count("(", 0, cut[0]) <= text.count(")", 0, cut[0]))
        end, start = next(whole, None) or next(closed, cuts[-1])
        yield text[:end]
        text = text[start:]


def _is_one_value(text: str, notation: Notation) -> bool:
    """A lone number holds a comma only where that cannot be the mark of a list."""
    has_own_comma = re.search(r"[1-9]\d*,000|[$€£]", text) or (
        notation.mark == "comma" and text.count(",") == 1
    )
    return bool(notation.span(text) or (has_own_comma and notation.single(text)))


def _items(text: str) -> tuple[list[str], int] | None:
    """Those of a list that opens the text, as Python, NumPy or pandas print it, and where it ends."""
    if not text.startswith(("[", "{")):
        return None
    typed = re.match(r"""[\[{]([^'"()\[\]{}]*[,;][^'"()\[\]{}]*)[\]}]""", text)
    if typed:
        return re.split(_LIST_MARK, typed[1].strip()), typed.end()
    items, end = [], 1
    while found := _ITEM.match(text, end):
        items.append(found["item"])
        end = found.end()
    closing = re.compile(r"\s*[\]}]").match(text, end)
    return (items, closing.end()) if closing else None


def _add_items(parts: Parts, items: list[str]) -> None:
    for item in filter(None, items):
        if item[0] in "'\"":
            level = item[1:-1]
            with suppress(SyntaxError, ValueError):  # pandas does not escape a quote
                level = ast.literal_eval(item) if "\\" in item else level
            parts.levels.append(level)
        elif item in ("nan", "None", "<NA>", "NaN"):
            parts.takes_missing = True
        elif re.fullmatch(r"-?(0|[1-9]\d*)(\.\d*)?(e[-+]?\d+)?", item):
            parts.levels.append(float(item))
        else:
            parts.words.append(item)
