"""The reader's cleaning of a model's inputs, kept inside the model so that it is done in production too.

The rules are plain values, one mapping for each column, so that they are saved with the model.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from mrm.data.parsing.columns import read_columns
from mrm.data.parsing.missing import MISSING_TO_PANDAS
from mrm.data.parsing.text_column import Habits
from mrm.data.read_options import ColumnFormat, ReadOptions
from mrm.data.stored_view import stored_of
from mrm.data.values import as_dates, as_floats, is_date, is_number, level_key, level_text
from mrm.errors import InputError
from mrm.io.json_files import plain
from mrm.plan import Plan
from mrm.plan.contract import ColumnRules, Contract
from mrm.plan.reading import Reading, ReadingKeys, setting_for

Rules = Mapping[str, Any]
_STYLES = {"number": ("decimal", ("point", "comma")), "date": ("dates", ("day_first", "month_first"))}


def cleaning_rules(
    formats: Mapping[str, ColumnFormat],
    plan: Plan,
    contract: Contract | None,
    text_samples: Sequence[pd.DataFrame],
) -> dict[str, Rules]:
    """`text_samples` are those that came from a text file, the development sample first."""
    rules: dict[str, Rules] = {}
    for name, column_format in formats.items():
        declared = (contract and contract.columns.get(name)) or ColumnRules()
        found = {
            "kind": column_format.kind,
            "style": column_format.style,
            "special_codes": declared.special_codes,
            "allowed": declared.allowed,
            "is_id": name in (plan.id, plan.borrower),
            "as_written": level_key(name) in map(level_key, plan.read.text),
            **{key: setting_for(name, getattr(plan.read, key)) for key in ("decimal", "dates", "missing")},
            **(_lost_to_pandas(name, text_samples) if column_format.kind == "text" else {}),
        }
        rules[str(name)] = plain({key: value for key, value in found.items() if value})
    return rules


def _lost_to_pandas(name: str, samples: Sequence[pd.DataFrame]) -> dict[str, Any]:
    """pandas reads a level such as NA or None as a gap, so the model must not tell the two apart."""
    lost = {
        level
        for frame in samples
        for level in frame[name][stored_of(frame, name).isin(MISSING_TO_PANDAS)].dropna().unique()
    }
    if len(lost) == 1 and not samples[0][name].hasnans:
        return {"gap_is": lost.pop()}
    return {"as_gaps": sorted(lost)}


def cleaned(column: pd.Series, name: str, rules: Rules, levels: Iterable[str] = ()) -> pd.Series:
    """`levels` are the spellings that the model knows. A column that is clean already stays as it is."""
    known = set(levels)
    if not _is_clean(column, rules, known):
        column = _with_zeros(column, known) if rules["kind"] == "text" else column
        column = _in_its_style(column, name, rules, known)
    if "as_gaps" in rules:
        column = column.mask(column.isin(rules["as_gaps"]))
    return column.astype(object).fillna(rules["gap_is"]) if "gap_is" in rules and column.hasnans else column


def _is_clean(column: pd.Series, rules: Rules, known: set[str]) -> bool:
    if rules["kind"] in ("text", "flag"):
        if column.dtype == bool:
            return bool(rules["kind"] == "flag")
        return all(isinstance(cell, str) and cell in known for cell in column.dropna().unique())

    is_plain = isinstance(column.dtype, np.dtype) and is_number(column) and rules["kind"] != "date"
    return is_plain and not {"special_codes", "missing"} & set(rules)


def _with_zeros(column: pd.Series, known: set[str]) -> pd.Series:
    """pandas reads the level 007 as the number 7."""
    if not is_number(column) and column.dtype != object:
        return column
    levels = pd.Series(sorted(known), dtype=object)
    by_number = dict(zip(as_floats(levels), levels, strict=True))
    codes, distinct = pd.factorize(column)
    texts = [
        *(
            cell if isinstance(cell, str | bool) else by_number.get(cell, level_text(cell))
            for cell in distinct
        ),
        None,
    ]
    return pd.Series(np.array(texts, dtype=object)[codes], column.index, dtype=object)


def _in_its_style(column: pd.Series, name: str, rules: Rules, known: set[str]) -> pd.Series:
    """The reader lets one cell settle the style of all. Here no row may change the reading of another.

    So each cell is read in the style of training, and in the other only if that is all it fits.
    """
    key, styles = _STYLES.get(rules["kind"], (None, ()))
    learnt = rules.get(key or "") or rules.get("style")
    if key is None or (learnt and learnt not in styles) or is_number(column) or is_date(column):
        return _read(column, name, {**rules, key: learnt} if key and learnt else rules, known)
    convert = as_dates if rules["kind"] == "date" else lambda read: pd.Series(as_floats(read), read.index)
    ordered = sorted(styles, key=lambda style: style != learnt)
    first, second = (convert(_read(column, name, {**rules, key: style}, known)) for style in ordered)
    if key == "dates" and not learnt and (first.notna() & second.notna() & (first != second)).any():
        raise ValueError(f"Column '{name}' holds dates that could be day-first or month-first.")
    return first if key in rules else first.fillna(second)


def _read(column: pd.Series, name: str, rules: Rules, known: set[str]) -> pd.Series:
    kind = rules["kind"]
    declared = ColumnRules(
        type={"number": "number", "empty": "number", "date": "date", "text": "text"}.get(kind),
        special_codes=rules.get("special_codes", []),
        allowed=rules.get("allowed"),
    )
    settings = {key: rules[key] for key in ("decimal", "dates", "missing") if key in rules}
    options = ReadOptions(
        required=[name],
        ids=[name] * rules.get("is_id", False),
        contract=Contract(columns={name: declared}),
        plan_keys=ReadingKeys(read=Reading(**settings, text=[name] * rules.get("as_written", False))),
        like={
            name: ColumnFormat(kind, rules.get("style"), {level_key(level): level for level in sorted(known)})
        },
    )
    try:
        return read_columns(column.to_frame(name), options, "", Habits("point")).frame[name]
    except InputError as error:
        raise ValueError(error.cause) from None
