"""One written date, taken apart. Whether its day or its month comes first is for the caller to settle."""

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass

TIME_OF_DAY = (
    r"(?:[T :_]|, ?| +)(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[AaPp][Mm])? ?(?P<zone>Z|[A-Z]{3,4}|(?:UTC|GMT)?[-+]\d\d?(?::?\d\d)?)?"
)
# English, German, French, Spanish, Italian, Dutch and Portuguese, without accents.
_MONTHS = (
    "january januar janner janvier enero gennaio januari janeiro",
    "february februar fevrier febrero febbraio februari fevereiro",
    "march marz maerz mrz mars marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTH_NUMBERS = {
    name[:length]: number
    for number, names in enumerate(_MONTHS, start=1)
    for name in names.split()
    for length in (3, 4, 5, len(name))
    if name[:length] != "jui"
}
_YEAR, _SMALL, _GAP = r"(?P<year>\d{4})", r"\d{1,2}", r"[-/. ,]*"
_ANY_YEAR, _NAME = r"'?(?P<year>\d{4}|\d\d)", r"(?P<name>[a-z]{3,10})"
_CENTURY = r"(?P<year>(?:19|20|21|99)\d\d)"
_SHAPES = [
    re.compile(shape)
    for shape in (
        rf"{_YEAR}[-/.年] ?(?P<month>{_SMALL})(?:[-/.月] ?(?P<day>{_SMALL})[.日]?|月)?",
        rf"{_CENTURY}(?:(?P<month>0[1-9]|1[0-2])(?P<day>\d\d)?)?",
        rf"{_YEAR}[- ]?m(?P<month>{_SMALL})",
        rf"(?P<month>{_SMALL})[-/.]{_YEAR}",
        rf"{_YEAR}[-/: ]?q(?P<quarter>[1-4])",
        rf"q(?P<quarter>[1-4])[-/ ]?{_ANY_YEAR}",
        rf"(?P<quarter>[1-4])q[-/ ]?{_ANY_YEAR}",
        rf"(?P<first>{_SMALL})(?P<mark>[-/.]) ?(?P<second>{_SMALL})(?P=mark) ?{_ANY_YEAR}",
        rf"(?P<first>{_SMALL})(?P<second>\d\d){_CENTURY}",
        rf"(?P<day>{_SMALL})(?:st|nd|rd|th)?{_GAP}{_NAME}{_GAP}{_ANY_YEAR}",
        rf"{_NAME}{_GAP}(?P<day>{_SMALL})(?:st|nd|rd|th)?[-/, ]+{_ANY_YEAR}",
        rf"{_NAME}{_GAP}{_ANY_YEAR}",
        rf"{_YEAR}{_GAP}{_NAME}(?:{_GAP}(?P<day>{_SMALL}))?",
    )
]


@dataclass(frozen=True)
class DateParts:
    """Where `is_open`, `first` and `second` stand as written; otherwise they are the day and the month."""

    first: int
    second: int
    year: int
    short_year: bool = False
    is_open: bool = False
    is_period: bool = False
    mark: str = ""

    def orders(self) -> tuple[str, ...]:
        """The orders in which people write a date of this shape. Nobody puts the month first with dots."""
        return ("day_first", "month_first") if self.is_open and self.mark != "." else ("day_first",)

    def day(self, order: str, first_year: int = 1950) -> dt.date | None:
        """A year of two digits falls in the hundred years from `first_year`."""
        day, month, year = self.first, self.second, self.year
        if self.is_open and order == "month_first":
            day, month = month, day
        elif self.is_open and self.short_year and order == "year_first":
            day, year = year, day
        if self.short_year:
            year = first_year + (year - first_year) % 100
        try:
            return dt.date(year, month, day)
        except ValueError:
            return None


def split_time(text: str) -> str:
    """The text without its time of day."""
    return re.sub(f"{TIME_OF_DAY}$", "", text)


def date_parts(text: str) -> DateParts | None:
    if len(text) > 30:
        return None
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    text = re.sub(r"^(?:mon|tue|wed|thu|fri|sat|sun)(?:[a-z]*day)?,? ", "", text.lower())
    match = next(filter(None, (shape.fullmatch(text) for shape in _SHAPES)), None)
    if match is None:
        return None
    found = {name: value for name, value in match.groupdict().items() if value}
    year, short = int(found["year"]), len(found["year"]) == 2
    if "first" in found:
        return DateParts(
            int(found["first"]), int(found["second"]), year, short, True, mark=found.get("mark", "")
        )
    if "name" in found and found["name"] not in _MONTH_NUMBERS:
        return None
    month = (
        _MONTH_NUMBERS.get(found.get("name", ""))
        or found.get("month")
        or 3 * int(found.get("quarter", 1)) - 2
    )
    return DateParts(int(found.get("day", 1)), int(month), year, short, is_period="day" not in found)
