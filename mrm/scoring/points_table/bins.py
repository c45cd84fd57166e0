"""One characteristic from its rows. What a bin's text means can depend on the other bins."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from mrm.data.parsing.missing import ALWAYS_MISSING, MISSING_AMONG_VALUES
from mrm.data.values import level_key, level_text
from mrm.errors import InputError
from mrm.io.yes_no import MODEL_FLAGS
from mrm.plan.fields import Level
from mrm.points.card import Bin, Characteristic
from mrm.scoring.points_table.edges import Placed, settled_intervals
from mrm.scoring.points_table.layout import Entry, fault, in_row
from mrm.scoring.points_table.notation import TIME_UNITS, Notation
from mrm.scoring.points_table.parts import Parts, Style, parts_of

_NOT_GIVEN = {
    "na",
    "n.a.",
    "no data",
    "no information",
    "no record",
    "not given",
    "not provided",
    "not stated",
}
_OTHER = ("other", "others", "sonstige", "autres")
_MONTH = "(?:jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])"
_DATE = (
    rf"(?i)\d\d?[-. ]+{_MONTH}(?:[-. ]+\d+)?|{_MONTH}[-. ]+\d\d"
    r"|\d\d?([-/.])\d\d?\1\d{4}|\d{4}-\d\d-\d\d[ 0:]*"
)


class Doubt(NamedTuple):
    """A fault in the bins as they were taken apart. It is none if the data holds their `texts` as levels."""

    error: InputError
    texts: frozenset[str]


@dataclass
class _Draft:
    entry: Entry
    parts: Parts
    bin: Bin

    def change(self, **fields: object) -> None:
        self.bin = replace(self.bin, **fields)  # type: ignore[arg-type]


def is_by_optbinning(entries: Sequence[Entry]) -> bool:
    is_printed = re.match(r"\(-inf, |\[[^)]*\]|\[np\.|<\w+>", entries[0].text)
    return bool(is_printed) and entries[-1].text == "Missing"


def characteristic_of(
    points: Mapping[Entry, float], notation: Notation, codes: Sequence[Level], is_export: bool
) -> tuple[Characteristic, Doubt | None]:
    """`codes` are those that the plan calls missing. In an export, no level means more than it says."""
    entries, drafts = list(points), []
    style = Style.of([entry.text for entry in entries])
    for entry in entries:
        with in_row(entry):
            parts = parts_of(entry.text, notation, style)
        if is_by_optbinning(entries) and parts.spans and parts.spans[0].low == parts.spans[0].high:
            parts.spans.clear()
            notation.assumed.add(f"The export's rounding has left no value in the bin of row {entry.row}")
        flags = parts.takes_missing, parts.takes_rest, parts.is_special
        drafts.append(_Draft(entry, parts, Bin(entry.label, points[entry], (), (), *flags, entry.row)))
    units = {it.unit for d in drafts for it in [*d.parts.spans, *(span for _, span in d.parts.singles)]}
    is_ordered = any(draft.parts.spans for draft in drafts)
    placed = [it for draft in drafts for it in _sort_values(draft, drafts, is_ordered)]
    _read_words(drafts, is_ordered, is_export, notation.assumed)
    _give_codes(drafts, codes, is_by_optbinning(entries), notation.assumed)
    if any(it.parts.singles and it.bin.is_special and not it.parts.is_special for it in drafts):
        notation.assumed.add("A lone number beside the ranges was read as a special code")
    _require_once(drafts)
    doubt = None
    try:
        _require_readable(drafts, is_ordered, units)
        _require_own_levels(drafts)
        intervals = settled_intervals(placed, notation.assumed)
        for draft in drafts:
            draft.change(intervals=tuple(it for entry, it in intervals if entry is draft.entry))
    except InputError as error:
        doubt = _as_levels(drafts, error)
    unit = "".join(sorted(units & {"%", *TIME_UNITS})[:1]) * (doubt is None)
    return Characteristic(entries[0].name, tuple(draft.bin for draft in drafts), True, True, unit), doubt


def _sort_values(draft: _Draft, drafts: list[_Draft], is_ordered: bool) -> list[Placed]:
    """Gives the bin its levels, and returns its intervals. Among them a lone number is one, or a code."""
    parts = draft.parts
    spans, levels = [*parts.spans], [*parts.levels, *parts.words, *parts.aliases]
    for text, single in parts.singles:
        if is_ordered and not parts.is_special and not _is_code(single.low, drafts):
            spans.append(single)
        else:
            is_label = re.match(r"0\d|\d{16}", text) or single.unit not in ("", "%", *TIME_UNITS)
            levels.append(text if is_label and not is_ordered else single.low)
    is_aside = is_ordered and not spans and bool(parts.singles or parts.words)
    draft.change(levels=tuple(dict.fromkeys(levels)), is_special=parts.is_special or is_aside)
    return [Placed(draft.entry, span) for span in spans]


def _is_code(value: float, drafts: list[_Draft]) -> bool:
    """One that lies far outside the ranges, in an open-ended one, or in any that scorecardpy wrote."""
    spans = [span for draft in drafts for span in draft.parts.spans]
    edges = [edge for span in spans for edge in span[:2] if math.isfinite(edge)]
    is_nines = re.fullmatch(r"99+\d?", level_text(value)) and value not in edges
    is_within = any(span.low < value < span.high and math.isinf(span.high - span.low) for span in spans)
    is_by_scorecardpy = any(draft.entry.text.startswith("[-inf,") for draft in drafts)
    return bool(value < 0 <= min(edges, default=0) or is_nines or is_within or is_by_scorecardpy)


def _read_words(drafts: list[_Draft], is_ordered: bool, is_export: bool, assumed: set[str]) -> None:
    """Words that stay levels, and may stand for missing values, for the rest or for a flag as well."""
    words = [(level_key(word), word, draft) for draft in drafts for word in draft.parts.words]
    vague = _NOT_GIVEN | (MISSING_AMONG_VALUES if is_ordered else ALWAYS_MISSING)
    starts_at_one = min((span.low for it in drafts for span in it.parts.spans), default=0) >= 1
    for key, word, draft in (
        words
        if starts_at_one and not any(single.low == 0 for it in drafts for _, single in it.parts.singles)
        else ()
    ):
        if key in ("none", "nil"):  # of a count, as beside 1 - 2
            draft.change(levels=(*draft.bin.levels, 0.0), is_special=False)
            assumed.add(f"'{word}' was read as 0")
            vague = vague - {key}
    gaps = sorted((it for it in words if it[0] in vague), key=lambda it: it[0] in ("none", "nil"))
    if gaps and not is_export and not any(draft.bin.takes_missing for draft in drafts):
        gaps[0][2].change(takes_missing=True, is_special=False)
        assumed.add(f"'{gaps[0][1]}' was given the missing values")
    for key, word, draft in words:
        # In capitals, or in a list, it is a level such as RENT and OWN.
        is_rest = key in _OTHER and (is_ordered or (not word.isupper() and draft.bin.levels == (word,)))
        if is_rest and not is_export and not any(it.bin.takes_rest for it in drafts):
            is_taken = any(other == key and it is not draft for other, _, it in words)
            levels = () if is_taken else draft.bin.levels
            draft.change(takes_rest=True, is_special=False, levels=levels)
            assumed.add(f"'{word}' was given every value that no other bin takes")
    flags = [(MODEL_FLAGS.get(key), key, it) for key, _, it in words if key not in (*vague, *_OTHER)]
    meanings = [meaning for meaning, _, _ in flags]
    if None not in meanings and len(set(meanings)) == len(flags) and not any(d.parts.singles for d in drafts):
        for meaning, key, draft in flags:
            alike = [text for text, flag in MODEL_FLAGS.items() if flag is meaning and text != key]
            draft.change(levels=(*draft.bin.levels, *alike))


def _give_codes(drafts: list[_Draft], codes: Sequence[Level], has_groups: bool, assumed: set[str]) -> None:
    """optbinning writes no codes, neither for `Special` nor for a group that has a name of its own."""
    taken = {level_key(level) for draft in drafts for level in draft.bin.levels} | MISSING_AMONG_VALUES
    codes = [code for code in codes if level_key(code) not in taken]
    groups = [it for it in drafts if has_groups and it.parts.words == [it.entry.text]]
    special = [it for it in drafts if it.parts.is_special and not it.parts.spans]
    empty = groups + [it for it in special if set(it.bin.levels) <= set(it.parts.aliases)]
    if codes and len(empty) > 1:
        problem = f"nothing shows which special bin takes the code {codes[0]}"
        remedy = f"List each bin's codes, as in `Special: {codes[0]}`."
        raise fault(problem, remedy, *(it.entry for it in empty))
    for draft in empty:
        levels = [code if isinstance(code, str) else float(code) for code in codes]
        draft.change(levels=(*draft.bin.levels, *levels), is_special=True)
        assumed.add(
            "The special bin was given the codes that the plan lists under 'read.missing'"
            if codes
            else "No code falls in a special bin, since neither the table nor 'read.missing' lists one"
        )


def _require_once(drafts: list[_Draft]) -> None:
    seen: dict[str, Entry] = {}
    for draft in drafts:
        if not draft.entry.text:
            remedy = "Name the bin, such as `Missing`, or call the row `Base points`."
            raise fault("the row has points, but no bin", remedy, draft.entry)
        claims = ["missing values"] * draft.bin.takes_missing + ["all other values"] * draft.bin.takes_rest
        is_filled = draft.parts.spans or draft.bin.levels or draft.parts.singles
        for claim in claims + [f"'{draft.entry.text}'"] * bool(is_filled):
            if seen.setdefault(claim, draft.entry) is not draft.entry:
                raise fault(f"two bins take {claim}", "Keep one of them.", seen[claim], draft.entry)


def _require_readable(drafts: list[_Draft], is_ordered: bool, units: set[str]) -> None:
    for draft in drafts:
        label, parts = draft.entry.label, draft.parts
        if re.fullmatch(_DATE, label):
            problem = f"the bin '{label}' looks like a range that Excel has turned into a date"
            raise fault(problem, "Type it again, as in `1 to 5`.", draft.entry)
        if "..." in parts.words and label.startswith(("[", "<")):
            raise fault("the export has cut the list of levels short", "Write out all of them.", draft.entry)
        like_interval = r"(?<![^\W\d])(?<![\d_])\d|[<>≤≥\[]" if is_ordered else r"^[<>≤≥(].*\d|^[\[{]"
        is_conjunction = parts.spans and parts.words and re.search(r"(?i)\band\b", label)
        if is_conjunction or any(re.search(like_interval, word) for word in parts.words):
            remedy = "Write it as in `[25, 40)`, `25 - 40`, `<= 25` or `RENT, OWN`."
            raise fault(f"the bin '{label[:80]}' cannot be read", remedy, draft.entry)
    if len(times := sorted(units & set(TIME_UNITS))) > 1:
        problem = f"the bins mix {times[0]}s and {times[1]}s"
        raise fault(problem, "Write them all in the data's unit.", drafts[0].entry, drafts[-1].entry)


def _require_own_levels(drafts: list[_Draft]) -> None:
    seen: dict[str | float, Entry] = {}
    for draft in drafts:
        for level in draft.bin.levels:
            is_typed = isinstance(level, str) and level not in draft.parts.levels  # so capitals do not count
            for key in {level, level_key(level) if is_typed else level}:
                if seen.setdefault(key, draft.entry) is not draft.entry:
                    problem = f"the level '{level_text(level)}' is in two bins"
                    raise fault(problem, "Take it out of one of them.", seen[key], draft.entry)


def _as_levels(drafts: list[_Draft], error: InputError) -> Doubt:
    """Leaves each bin its own text, and the pieces that it shares with no other."""
    texts: set[str] = set()
    for draft in drafts:
        parts, label = draft.parts, draft.entry.label
        values = [*parts.words, *parts.levels, *(text for text, _ in parts.singles)]
        # A lone level or number shows nothing by standing in the data, unless it looks like a range.
        is_like_range = parts.spans or any(re.search(r"\d\W|\W\d", word) for word in parts.words)
        texts |= {*parts.aliases, label} if is_like_range or len(values) > 1 else set()
        pieces = [level for level in draft.bin.levels if isinstance(level, str)]
        draft.change(levels=(*pieces, *(text for text, _ in parts.singles)), is_special=parts.is_special)
    bins = Counter(key for draft in drafts for key in set(map(level_key, draft.bin.levels)))
    for draft in drafts:
        draft.change(levels=tuple(level for level in draft.bin.levels if bins[level_key(level)] == 1))
    return Doubt(error, frozenset(map(level_key, texts)))
