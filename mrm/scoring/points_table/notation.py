"""Numbers and intervals as programs and people write them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from mrm.data.parsing.numbers import CURRENCY, WITH_COMMA, WITH_POINT, shown_mark
from mrm.errors import InputError

TIME_UNITS = {
    "year": "years?|yrs?|y",
    "month": "months?|mths?|mos?",
    "week": "weeks?|wks?",
    "day": "days?|d",
}
_LONGEST = 120
_POWERS = {"%": -2, "k": 3, "thousand": 3, "lakh": 5, "m": 6, "mn": 6, "mio": 6, "million": 6, "bn": 9}
_LOOKALIKES = str.maketrans(
    {"≤": "<=", "≦": "<=", "⩽": "<=", "≥": ">=", "≧": ">=", "⩾": ">=", "∞": "inf", "…": "..."}
    | dict.fromkeys("−–—‐‑", "-")
)
_MONEY = rf"(?<![A-Za-z])(?:{CURRENCY}|DM)(?![A-Za-z])"
_MORE = "more|over|above|up|upwards|older|higher|greater|longer"
_LESS = "less|fewer|under|below|younger|lower|shorter"
_KEYWORD = r"\b(?:or|inf|missing|null|special|else)\b"
_NAME = rf"(?:(?=[^\W\d])(?:(?!{_KEYWORD})[\w. ])+|\.\.\. ?)"
# In this order they leave only numbers, signs, units and an x for the characteristic.
_REWRITES = {
    r"(?<=\d)[ '’](?=\d{3}(?!\d))|(?<=\d)x\b": "",
    r"=<|\b(?:less than or equal to|up to and including|at most|not? more than|le)\b": "<=",
    r"=>|\b(?:(?:greater|more) than or equal to|at least|not? less than|ge)\b": ">=",
    rf"\b(?:(?:and|or) )?(?:{_MORE}|plus|min)(?=\W*$)|& (?:{_MORE})$": "+",
    rf"^(.*?\d.*?)(?:and |or |& )?\b(?:{_LESS}|max)$": r"<=\1",
    r"^(?:up ?to|max)\b": "<=",
    rf"\b(?:(?:{_LESS}) than|under|below|lt)\b": "<",
    rf"\b(?:(?:{_MORE}) than|over|above|gt)\b": ">",
    r"^between (.*) and ": r"\1-",
    r"\b(?:up to|to|through|bis)\b|(?<=\d) ?\.{2,3} ?(?=-?\d)|~": "-",
    r"^from\b(?=.*\d.*-)": "",
    r"^from\b": ">=",
    r"\band\b": "&",
    r"^(\W?)(?:low|lowest|min)\b": r"\1-inf",
    r"\b(?:high|highest|max|infinity)\b": "inf",
    rf"(^|[<>=&] ?){_NAME}(?=[<>=])": r"\1x",
    rf"(?<=[<>=]) ?{_NAME}$": "x",
}
_OTHER_UNIT = rf"(?!(?:{'|'.join(_POWERS)}|x)\b|{_KEYWORD})[a-z]+"
_UNIT = rf"(?<=[\d+km])(?: ?({'|'.join(TIME_UNITS.values())})(?: old)?| ({_OTHER_UNIT}))\b"
_N = rf"[-+]?(?:inf|(?:\d(?:[\d.,]*\d)?\.?|[.,]\d+)(?:e[-+]?\d+)?(?:{'|'.join(_POWERS)})?)"
_LOW, _HIGH = rf"(?P<low>{_N})", rf"(?P<high>{_N})"
_ABOVE, _BELOW = rf"x?(?P<opens>>=?){_LOW}", rf"x?(?P<closes><=?){_HIGH}"
_FORMS = [
    rf"(?P<opens>[\[(\]]){_LOW}?(?:;|(?<=[\df%km])-){_HIGH}?(?P<closes>[\])\[])",
    rf"{_LOW}(?P<opens><=?)x(?:(?P<closes><=?){_HIGH})?",
    rf"{_HIGH}(?P<closes>>=?)x(?:(?P<opens>>=?){_LOW})?",
    rf"{_ABOVE}(?:[-&;]?{_BELOW})?",
    rf"{_ABOVE}-{_HIGH}",
    rf"{_BELOW}(?:&{_ABOVE})?",
    rf"{_LOW}(?P<opens>\+)",
    rf"{_LOW}(?P<opens><)?-(?P<closes><=?)?{_HIGH}",
]


class UnclearNumber(InputError):
    """Its `cause` is the end of a sentence."""


class Span(NamedTuple):
    """An interval as it is written. None marks an end that does not say whether it holds its edge."""

    low: float
    high: float
    has_low: bool | None
    has_high: bool | None
    unit: str = ""


def decimal_mark(texts: Iterable[str]) -> str | None:
    """The one that a table's points and ranges prove. A comma between levels or edges proves nothing."""
    telling = [re.sub(r"[\[(\]][^,;]*,[^,;]*[\])\[]", "", text) for text in texts if "'" not in text]
    mark = shown_mark(found for text in telling for found in re.findall(r"\d[\d.,]*\d(?![\d.,]*e)", text))
    return None if mark == "both" else mark


def means_millions(texts: Iterable[str]) -> bool:
    """Whether `12m` is an amount, and not months."""
    return any(re.search(rf"\d ?[kK]\b|{_MONEY}", text) for text in texts)


@dataclass(frozen=True)
class Notation:
    """`assumed` collects what was taken for granted, as sentences."""

    mark: str | None = None
    has_millions: bool = False
    assumed: set[str] = field(default_factory=set)

    def single(self, text: str) -> Span | None:
        """A lone number, as the interval that holds only it."""
        bare, unit = self._bare(text)
        found = re.fullmatch(rf"(?:x?=+)?({_N})", bare)
        value = self._number(found[1]) if found else math.nan
        return Span(value, value, True, True, unit) if math.isfinite(value) else None

    def span(self, text: str) -> Span | None:
        bare, unit = self._bare(text)
        found = next(filter(None, (re.fullmatch(form, bare) for form in _FORMS)), None)
        if not found or not re.search(r"\d|inf", text.translate(_LOOKALIKES).lower()):
            return None
        parts = found.groupdict()
        first, last = parts.get("low") or "-inf", parts.get("high") or "inf"
        low, high = self._number(first), self._number(last)
        scale = last.lstrip("+-0123456789.,")
        if scale in _POWERS and first[-1].isdigit():  # as in 10 - 20k, but not in 500 - 2k
            low = scaled if (scaled := self._number(first + scale)) < high else low
        if math.isnan(low) or math.isnan(high):
            return None
        opens, closes = parts.get("opens"), parts.get("closes")
        has_low = opens in ("[", "<=", ">=", "+") if opens else None
        return Span(low, high, has_low, closes in ("]", "<=", ">=") if closes else None, unit)

    def _bare(self, text: str) -> tuple[str, str]:
        """Its numbers and signs alone, and its unit. Empty if it has two, as 6 months - 2 years does."""
        if len(text) > _LONGEST or "\n" in text:  # a list, on which the patterns could take minutes
            return "", ""
        text = " ".join(re.sub(_MONEY, "", text.translate(_LOOKALIKES)).lower().split())
        for pattern, replacement in _REWRITES.items():
            text = re.sub(pattern, replacement, text)
        units = {
            next((unit for unit, spelt in TIME_UNITS.items() if re.fullmatch(spelt, time)), word)
            for time, word in re.findall(_UNIT, text)
        }
        text = re.sub(_UNIT, "", text)
        is_sole_comma = text.startswith(("[", "(", "]")) and text.count(",") == 1 and ";" not in text
        text = re.sub("," if is_sole_comma else r" ,|,(?!\d)", ";", text)
        if len(units) > 1 or re.search(r"[\d.] +[\d.]", text):
            return "", ""
        return text.replace(" ", ""), "%" if "%" in text else "".join(units)

    def _number(self, text: str) -> float:
        """NaN if it is none."""
        found = re.fullmatch(r"([-+]?)([\d.,]+)(?:e([-+]?\d+))?(\D*)", text)
        if not found:
            return float(text)  # infinity
        sign, digits, power, scale = found.groups()
        as_point, as_comma = bool(re.match(WITH_POINT, digits)), bool(re.match(WITH_COMMA, digits))
        if not (as_point or as_comma) or (scale == "m" and not self.has_millions):
            return math.nan
        if as_point and as_comma and not digits.isdigit():
            as_point = bool(power) or (self.mark or self._customary_mark(digits)) == "point"
        plain = digits.replace(",", "") if as_point else digits.replace(".", "").replace(",", ".")
        return float(f"{sign}{plain}e{int(power or 0) + _POWERS.get(scale, 0)}")

    def _customary_mark(self, digits: str) -> str:
        if "." in digits and digits.endswith("0"):
            cause = f"in '{digits}' the point could stand for decimals or for thousands"
            raise UnclearNumber(cause, f"Write {float(digits):g} or {digits.replace('.', '')}.")
        self.assumed.add("A comma before three digits was read as thousands, and a point as decimals")
        return "point"
