"""Whatever the names and values, a draft loads and its data meets its contract."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

import mrm
from mrm.io.yaml_files import flow
from mrm.plan import load_plan

ROWS = 60
WORDS = ["no", "null", "~", "1e3", "2000", "2011-01-01", "010", "1:30", ".inf", "<<", "- a", "a: b #", "NA"]
WORDS += [
    "“q”",
    "e\u0301",
    "a\xa0b",
    "😀\n",
    "```",
    "\t'",
    "x " * 600 + "y",
    "=",
    "?",
    "true",
    "%",
    "\u2028x",
]
texts = st.sampled_from(WORDS) | st.text(st.characters(exclude_categories=["Cs"]), min_size=1, max_size=6)
numbers = st.sampled_from([0, 1000, 2000, 1999.5, 201112, -9, 9999, 1e308, -1e308, 5e-324, np.inf, -np.inf])
values = st.one_of(
    st.lists(kind | st.none(), min_size=2, max_size=12)
    for kind in (texts, numbers, st.floats(), st.integers(-(2**63), 2**63 - 1), st.booleans())
)


@settings(
    max_examples=6,
    deadline=None,
    derandomize=True,
    suppress_health_check=list(HealthCheck),
)
@example({word: [word, "other"] for word in WORDS}, "frame")
@example({"a": [0, 1000], "b": [1e308, -1e308], "c": [1, np.inf, 2], "d": [0, 5e-324]}, "parquet")
@given(st.dictionaries(texts, values, min_size=1, max_size=6), st.sampled_from(["frame", "csv", "parquet"]))
def test_any_names_and_values(columns, form):
    frame = pd.DataFrame({name: (cells * ROWS)[:ROWS] for name, cells in columns.items()})
    frame = frame.assign(honest=np.arange(ROWS) % 7 * 1000 / 6, defaulted=np.arange(ROWS) % 13 // 11)
    with tempfile.TemporaryDirectory() as folder:
        data = frame if form == "frame" else Path(folder, f"loans.{form}")
        if form != "frame":
            getattr(frame, f"to_{form}")(data, index=False)
        try:
            draft = mrm.init(data, out=folder, target="defaulted")
        except mrm.InputError:
            assert form == "csv"  # whose layout such cells can make unclear
            return
        if draft.undecided:
            with draft.plan.open("a", encoding="utf-8") as plan:
                plan.writelines(f"{key}: {flow(it.values[0])}\n" for key, it in draft.undecided.items())
        assert "honest" in load_plan(draft.plan).features
        assert [b for table in mrm.check(draft.plan, data=data).tables for b in table.breaches] == []


@pytest.mark.parametrize("place", ["contract", "plan"])
def test_declaring_codes_breaks_no_limit_on_empty_cells(book, draft, place):
    coded = book.random.random(book.rows) < 0.2
    plan = draft(
        status=np.where(book.bad, "Default", book.pick("Paid", "Current")),
        inquiries=np.where(coded, -1, book.random.poisson(2, book.rows)),
        times_late=np.where(coded, 98, book.random.poisson(1, book.rows)),
        employer=np.where(coded, "Unknown", book.pick("public", "private")),
        cars=book.random.poisson(2, book.rows),
    )
    if place == "plan":
        with plan.path.open("a") as file:
            file.write("read: {missing: [-1, 98, Unknown, Current]}\n")
    else:
        contract = plan.path.with_name("contract.yaml")
        text = contract.read_text().replace("cars: {", "cars: {special_codes: 3, ")
        contract.write_text(text.replace("status: {", "status: {special_codes: Paid, "))
    assert mrm.check(plan.path).passed


def test_several_negative_codes_below_a_count(book, draft):
    months = np.where(book.random.random(book.rows) < 0.3, book.pick(-9, -8, -7), book.pick(*range(80)))
    plan = draft(bad=book.bad * 1, months=months, delay=book.pick(*range(-2, 9)))
    assert (plan.rules["months"].special_codes, plan.rules["delay"].special_codes) == ([-9, -8, -7], [])
