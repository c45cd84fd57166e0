"""Points tables as programs export them and people type them. Expected bins are worked out by hand."""

import csv
import datetime as dt
import gzip
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mrm.errors import InputError
from mrm.plan.reading import Reading
from mrm.points.card import Bin, Card, Characteristic, Interval
from mrm.points.export import bin_text, points_table
from mrm.scoring.points_table.reading import read_points_table

HEADER = ["Characteristic", "Bin", "Points"]


def saved(rows, separator=","):
    with Path("card.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return Path("card.csv")


def workbook(merged=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save("card.xlsx")
    return Path("card.xlsx")


def read(path, **keys):
    """As for data that holds none of the bins' own texts."""
    table = read_points_table(path, **keys)
    for doubt in table.doubts.values():
        raise doubt.error
    return table


def table_of(bins, **keys):
    return read(saved([HEADER, *(["age", text, k] for k, text in enumerate(bins.split(" ¦ ")))]), **keys)


def meanings(table):
    return " ¦ ".join(bin_text(it) for each in table.card.characteristics for it in each.bins)


BELOW = "(-inf, 25) ¦ [25, 40) ¦ [40, inf)"
ABOVE = "(-inf, 25] ¦ (25, 40] ¦ (40, inf)"


@pytest.mark.parametrize(
    ("bins", "meant"),
    [
        ("[-inf,25) ¦ [25,40) ¦ [40,inf)", BELOW),
        ("(-∞;25] ¦ (25;40] ¦ (40;+∞)", ABOVE),
        ("]-Inf; 25] ¦ ]25; 40] ¦ ]40; Inf[", ABOVE),
        ("(, 25) ¦ [25 - 40) ¦ [40, )", BELOW),
        ("<= 25 ¦ 25 - 40 ¦ > 40", ABOVE),
        ("≤25 ¦ 25–40 ¦ over 40", ABOVE),
        ("under 25 ¦ 25 to 40 ¦ 40+", BELOW),
        ("x < 25 ¦ 25 <= x < 40 ¦ x >= 40", BELOW),
        ("Age< 25 ¦ 25<= Age< 40 ¦ 40<= Age", BELOW),
        ("... < 25 DM ¦ 25 <= ... < 40 DM ¦ ... >= 40 DM", BELOW),
        ("low -< 25 ¦ 25 -< 40 ¦ 40 - high", BELOW),
        ("low - 25 ¦ 25 <- 40 ¦ 40 <- high", ABOVE),
        ("up to 25 ¦ >25 - 40 ¦ more than 40", ABOVE),
        ("25 or less ¦ > 25 and <= 40 ¦ above 40", ABOVE),
        ("25 and under ¦ >25, <=40 ¦ >40", ABOVE),
        ("less than 25 years ¦ 25 to under 40 years ¦ 40 years or older", BELOW),
        ("< 25 ¦ between 25 and 40 ¦ 40 and over", BELOW),
        ("< 25 ¦ from 25 to 40 ¦ from 40", BELOW),
        ("< 25 ¦ 25..40 ¦ at least 40", BELOW),
        ("< €25 ¦ €25 - €40 ¦ 40 EUR +", BELOW),
        (">= 55 ¦ 40 - 55 ¦ 25 - 40", "[55, inf) ¦ [40, 55) ¦ [25, 40)"),
        ("<= 25 ¦ 25 - 40 ¦ 40 - 55", "(-inf, 25] ¦ (25, 40] ¦ (40, 55]"),
        ("18 - 25 ¦ 26 - 40 ¦ 41+", "[18, 25] ¦ [26, 40] ¦ [41, inf)"),
        ("<-10 ¦ -10--5 ¦ −5 - 0 ¦ 0 <= x", "(-inf, -10) ¦ [-10, -5) ¦ [-5, 0) ¦ [0, inf)"),
        ("< $25,000 ¦ 25,000 - 1,250,000.5", "(-inf, 25000) ¦ [25000, 1250000.5]"),
        ("< 25 000 ¦ [25'000, 40,000)", "(-inf, 25000) ¦ [25000, 40000)"),
        ("< 0,5 ¦ [0,5; 1,25) ¦ 1,25 - 2.000", "(-inf, 0.5) ¦ [0.5, 1.25) ¦ [1.25, 2000]"),
        (
            "< 500 ¦ 500 - 2k ¦ 2 - 25K ¦ 25k - 1.5m",
            "(-inf, 500) ¦ [500, 2000) ¦ [2000, 25000) ¦ [25000, 1500000]",
        ),
        ("< 7.1% ¦ 7.1 - 11.89 % ¦ 11.89%+", "(-inf, 0.071) ¦ [0.071, 0.1189) ¦ [0.1189, inf)"),
        ("0 ¦ 1, 2 ¦ 3+ enquiries", "[0, 0] ¦ [1, 1] or [2, 2] ¦ [3, inf)"),
        ("0 ¦ 0 - 30 ¦ 30 - 60", "[0, 0] ¦ (0, 30] ¦ (30, 60]"),
        ("-1 ¦ 0 - 5 ¦ 999 ¦ 6+", "Special: {-1} ¦ [0, 5] ¦ Special: {999} ¦ [6, inf)"),
        (
            "0.0 ¦ [-inf,5.0)%,%missing ¦ [5.0,inf)",
            "Special: {0} ¦ (-inf, 5) or {'[-inf,5.0)'} or Missing ¦ [5, inf)",
        ),
        ("< 25,000 or missing ¦ else", "(-inf, 25000) or {'< 25,000'} or Missing ¦ Else"),
        ("25 or more / Missing ¦ Other", "[25, inf) or {'25 or more'} or Missing ¦ {'Other'} or Else"),
        (
            "> 0 ¦ Special: -1, -9 ¦ No record (-8) ¦ NR ¦ N/A",
            "(0, inf) ¦ Special: {-1, -9} ¦ Special: {-8} ¦ Special: {'NR'} ¦ {'N/A'} or Missing",
        ),
        (
            "RENT, OWN ¦ A; B | C ¦ D or E ¦ all others",
            "{'RENT', 'OWN'} ¦ {'A', 'B', 'C'} ¦ {'D', 'E'} ¦ Else",
        ),
        ("NONE ¦ OTHER ¦ Missing", "{'NONE'} ¦ {'OTHER'} ¦ Missing"),
        ("rent ¦ other", "{'rent'} ¦ {'other'} or Else"),
        ("rent ¦ other ¦ else", "{'rent'} ¦ {'other'} ¦ Else"),
        ("rent, other ¦ car (new, used)", "{'rent', 'other'} ¦ {'car (new, used)'}"),
        ("1,2 ¦ 03, 04 ¦ 36 months", "{1, 2} ¦ {'03', '04'} ¦ {36}"),
        (
            "missing or < 25 ¦ 25 <= x or else",
            "(-inf, 25) or {'< 25'} or Missing ¦ [25, inf) or {'25 <= x'} or Else",
        ),
        ("< 25\nMissing", "(-inf, 25) or {'< 25'} or Missing"),
        ("01: <= 1.5x ¦ 02: > 1.5x", "(-inf, 1.5] ¦ (1.5, inf)"),
        ("in (1, 2) ¦ ('a', 'b') ¦ 'c', 'd' ¦ = e", "{1, 2} ¦ {'a', 'b'} ¦ {'c', 'd'} ¦ {'e'}"),
        ("Class (1) ¦ Stage: 2", "{'Class (1)'} ¦ {'Stage: 2'}"),
        ("< 1 year%,%a, b ¦ 10+ years ¦ other", "{'< 1 year', 'a, b'} ¦ {'10+ years'} ¦ {'other'}"),
        ("Basic ¦ Offset", "{'Basic'} ¦ {'Offset'}"),
        (
            "['NONE' 'a b'\n 'c'] ¦ [\"it's\", 'missing', nan]",
            "{'NONE', 'a b', 'c'} ¦ {\"it's\", 'missing'} or Missing",
        ),
        ("[1 2] ¦ [3.] ¦ [4, 6] ¦ [np.int64(7), np.str_('a')]", "{1, 2} ¦ {3} ¦ {4, 6} ¦ {7, 'a'}"),
        ("[1, 2] ¦ [4, 6]", "[1, 2] ¦ [4, 6]"),
        ("<ArrowStringArray>\n[ 'a',\n 'it's, so']\nLength: 2, dtype: str", "{'a', \"it's, so\"}"),
        ("['a', 'b']\nCategories (3, object): ['a', 'b',\n 'c']", "{'a', 'b'}"),
    ],
)
def test_a_bin_means_what_its_author_meant(bins, meant):
    assert meanings(table_of(bins)) == meant


@pytest.mark.parametrize(
    ("bins", "said"),
    [
        ("<= 25 ¦ [25, 40)", "Rows 2 and 3, 'age': the bins '<= 25' and '[25, 40)' overlap"),
        ("18 - 30 ¦ 50+ ¦ 25 - 40", "Rows 2 and 4, 'age': the bins '18 - 30' and '25 - 40' overlap"),
        ("<= 25 ¦ 25", "overlap"),
        ("2 - 5 ¦ 3", "overlap"),
        ("25 - 40 ¦ 40 - 55", "share the edge 40, and no other bin shows which holds it. Write"),
        ("<= 25 ¦ 25 - 40 ¦ 40 - 55 ¦ >= 55", "Rows 3 and 4, 'age': '25 - 40' and '40 - 55' share the edge"),
        ("RENT, OWN ¦ own", "Rows 2 and 3, 'age': the level 'own' is in two bins"),
        ("RENT ¦ RENT", "two bins take 'RENT'"),
        ("< 5 or missing ¦ Missing", "two bins take missing values"),
        ("< 25 ¦ 25 - 4O", "Row 3, 'age': the bin '25 - 4O' cannot be read"),
        ("< 25 ¦ [25, 40", "Row 3, 'age': the bin '[25, 40' cannot be read"),
        ("< 25 and married ¦ 25+", "Row 2, 'age': the bin"),
        ("< 12m ¦ 12m+", "cannot be read"),
        ("40 - 25", "Row 2, 'age': no value lies in '40 - 25'"),
        ("< 5 ¦ [5, 5)", "Row 3, 'age': no value lies in"),
        ("< 6 months ¦ 1 - 2 years", "mix months and years"),
        ("0 ¦ 01-Feb ¦ 3+", "Row 3, 'age': the bin '01-Feb' looks like a range that Excel has turned"),
        ("> 0 ¦ < 25.000", "Row 3, 'age': in '25.000' the point could stand for decimals or for thousands"),
        ("['a', 'b', ..., 'y']\nLength: 25", "cut the list of levels short"),
        ("< 5 ¦ ", "Row 3, 'age': the row has points, but no bin"),
    ],
)
def test_a_fault_is_named_with_its_rows(bins, said):
    with pytest.raises(InputError) as raised:
        table_of(bins)
    assert said in str(raised.value)
    assert str(raised.value).startswith("card.csv: ")


@pytest.mark.parametrize(
    ("bins", "said"),
    [
        ("<= 25 ¦ 25 - 40", "was put in the lower bin (age)"),
        ("< 25,000 ¦ 25,000+", "read as thousands"),
        ("rent ¦ Other", "'Other' was given every value that no other bin takes"),
        ("(-inf, 0.07) ¦ [0.07, 0.07) ¦ [0.07, inf) ¦ Missing", "left no value in the bin of row 3"),
        ("(-inf, 1) ¦ [1, inf) ¦ no_record ¦ Missing", "No code falls in a special bin"),
        ("(-inf, 1) ¦ [1, inf) ¦ Special ¦ Missing", "optbinning leaves them out"),
    ],
)
def test_what_was_assumed_is_said(bins, said):
    assert said in " ".join(table_of(bins).remarks)


def test_a_special_bin_takes_the_plans_codes_unless_several_could():
    plan = Reading(missing={"AGE": [-1, -9, "NA"]})
    assert meanings(table_of("> 0 ¦ Special", read=plan)) == "(0, inf) ¦ Special: {-1, -9}"
    assert meanings(table_of("-1 ¦ > 0 ¦ Special", read=plan)).endswith("Special: {-9}")
    with pytest.raises(InputError, match="Rows 3 and 4, 'age': nothing shows which special bin"):
        table_of("(-inf, inf) ¦ no_record ¦ closed ¦ Missing", read=plan)


_ = None
LAYOUTS = {
    "titles and blank names": [
        ["Application scorecard"], [], [_, "Characteristic", "Attribute", "WoE", "Score"],
        [_, "Base score", _, _, 500], [_, "age", "< 25", 0.1, "−15"], [_, _, "25+", 0.2, "+15"], [],
        [_, "home", "RENT", 0.3, -2.5], [_, _, "OWN", 0.4, 4], [_, _, "Total"], [_, "Approved in March"],
    ],
    "names as headings": [
        ["Characteristic", "Points"], ["Constant", 500], ["age"], ["< 25", -15], ["25+", 15],
        ["home"], ["RENT", -2.5], ["OWN", 4],
    ],
    "a header for each block": [
        ["Base points: 500"], ["age"], ["Bin", "Points"], ["< 25", -15], ["25+", 15], [],
        ["home"], ["Bin", "Points"], ["RENT", -2.5], ["OWN", 4],
    ],
    "names in the headers": [
        ["age", "Points"], ["< 25", -15], ["25+", 15], ["home", "Points"], ["RENT", -2.5], ["OWN", 4],
        ["Intercept", 500],
    ],
    "a label beside the field": [
        ["Characteristic", "Field name", "Bin", "Range", "Points"], ["Base points", _, _, _, 500],
        ["Age of applicant", "age", 1, "< 25", "(15)"], [_, _, 2, "25+", 15],
        ["Housing", "home", 1, "RENT", -2.5], [_, _, 2, "OWN", 4],
    ],
    "columns of edges": [
        ["Variable", "From", "To", "Category", "Points"], ["(Intercept)", _, _, _, 500],
        ["age", _, 25, _, -15], ["age", 25, _, _, 15], ["home", _, _, "RENT", -2.5],
        ["home", "OWN", _, _, 4],
    ],
    "attribute and value": [
        ["Attribute", "Value", "Points"], [_, "Base", 500], ["age", "< 25", -15], ["home", "RENT", -2.5],
        ["Age", "25+", 15], ["home", "OWN", 4],
    ],
}  # fmt: skip


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("form", ["commas", "semicolons", "workbook"])
def test_every_layout_gives_the_same_scores(layout, form):
    rows = LAYOUTS[layout]
    if form == "semicolons":
        rows = [["-2,5" if cell == -2.5 else cell for cell in row] for row in rows]
    path = workbook(Card=rows) if form == "workbook" else saved(rows, ";" if form == "semicolons" else ",")
    card = read(path).card
    assert list(card.score(pd.DataFrame({"age": [24.9, 25], "home": ["RENT", "OWN"]}))) == [482.5, 519]
    own = card.characteristics[1].bins[1]
    assert "OWN" in rows[own.row - 1]


def test_headings_say_which_edge_is_inside():
    rows = [["Variable", "Min (exclusive)", "Max", "Score"], ["x", _, 1.125, 1], ["x", 1.125, 2.5, 2]]
    assert meanings(read(workbook(Card=rows))) == "(-inf, 1.125] ¦ (1.125, 2.5]"


def test_a_base_score_beside_odds_is_not_added():
    table = read(saved([["Base score 600 at odds of 50, PDO 20"], HEADER, ["age", "< 25", 1]]))
    assert (table.card.base, "describe the scaling" in table.remarks[0]) == (0, True)


def test_merged_cells_hold_for_each_of_their_rows():
    rows = [HEADER, ["home", "RENT", 5], [_, "OTHER"], [_, "OWN", 9]]
    (home,) = read(workbook(["A2:A4", "C2:C3"], Card=rows)).card.characteristics
    assert [it.points for it in home.bins] == [5, 5, 9]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ([HEADER, ["age", dt.datetime(2024, 1, 2), 5]], "sheet 'Card': Row 2, 'age': Excel has turned"),
        ([HEADER, ["age", "< 25", "1O"]], "Row 2, 'age': '1O' is no number of points"),
        ([HEADER, ["age", "< 25", "=1+1"]], "Row 2, 'age': the points are missing"),
        ([HEADER, ["Base points"], ["age", "< 25", 1]], "Row 2, 'Base points': the points are missing"),
        ([HEADER, ["Base", _, 1], ["Offset", _, 2], ["age", "< 25", 1]], "two rows of base points"),
        ([HEADER * 2, ["age", "< 25", 1] * 2], "several columns of points"),
        ([HEADER, [_, "< 25", 1]], "Row 2 belongs to no characteristic"),
        ([HEADER], "no bins"),
        ([["id", "score"], [1, 2]], "No points table was found in 'Card'"),
    ],
)
def test_a_faulty_sheet_is_refused(rows, said):
    with pytest.raises(InputError, match=said):
        read(workbook(Card=rows))


def test_the_sheet_is_found_or_named():
    old, new = [HEADER, ["age", "< 25", 1]], [HEADER, ["age", "< 30", 1]]
    assert meanings(read(workbook(Notes=[["Read me"]], Card=old))) == "(-inf, 25)"
    with pytest.raises(InputError, match=r"'Old' and 'New' each hold a points table.*`sheet: Old`"):
        read(workbook(Old=old, New=new))
    assert meanings(read(Path("card.xlsx"), sheet="new")) == "(-inf, 30)"
    with pytest.raises(InputError, match="Did you mean 'New'"):
        read(Path("card.xlsx"), sheet="Neww")


@pytest.mark.parametrize("headings", [["Group", "Label"], ["Bin", "Range"]])
def test_a_column_that_numbers_the_bins_is_not_taken_for_them(headings):
    rows = [["age", f"{k}.0", text, k] for k, text in enumerate(["< 25", "[25, 40)", "40+"], start=1)]
    assert meanings(read(saved([["Variable", *headings, "Points"], *rows]))) == BELOW


def test_a_bin_may_list_thousands_of_levels():
    (bins,) = (it.bins for it in table_of(", ".join(f"zone {k}" for k in range(1000))).card.characteristics)
    assert len(bins[0].levels) == 1000


def test_a_file_is_told_by_its_content():
    text = "Merkmal\tAusprägung\tPunkte\nAlter\t< 25\t1,5\n"
    Path("card.bin").write_bytes(gzip.compress(text.encode("utf-16")))
    assert read(Path("card.bin")).card.score_range == (1.5, 1.5)
    assert read_points_table(saved([["id", "score"], [1, 600]])) is None


NUMBERS = st.floats(-1e300, 1e300) | st.integers(-999, 9999).map(lambda it: it / 8)
LEVELS = st.text(max_size=8) | st.sampled_from(
    ["missing", "other", "a%,%b", "[1, 2)", "it's", "1", "Special"]
)


@st.composite
def characteristics(draw, name):
    edges = sorted(draw(st.sets(NUMBERS, max_size=4)))
    goes_up = [True, *(draw(st.booleans()) for _ in edges), True]
    ends = [-math.inf, *edges, math.inf]
    values = [Interval(*ends[k : k + 2], goes_up[k], not goes_up[k + 1]) for k in range(len(edges) + 1)]
    values = [it for it in values if edges and it.first <= it.last]
    values += [*draw(st.sets(LEVELS | NUMBERS, min_size=1, max_size=5)), None, ...]
    places = [draw(st.integers(0, 5)) for _ in values]
    bins = []
    for place in sorted(set(places)):
        own = [it for it, at in zip(values, places, strict=True) if at == place]
        intervals = tuple(it for it in own if isinstance(it, Interval))
        levels = tuple(it for it in own if isinstance(it, str | float))
        made = Bin("", draw(NUMBERS), intervals, levels, None in own, ... in own, draw(st.booleans()))
        bins.append(replace(made, label=bin_text(made)))
    return Characteristic(name, tuple(bins), ignores_case=True, takes_labels=True)


@given(characteristics("age"), characteristics("Home owner"), NUMBERS)
@settings(max_examples=150, deadline=None, suppress_health_check=list(HealthCheck))
def test_a_written_card_is_read_back_equal(one, other, base):
    card = Card((one, other), base)
    points_table(card).to_csv("card.csv", index=False)
    found = read(Path("card.csv")).card
    without_rows = [
        replace(each, bins=tuple(replace(it, row=None) for it in each.bins)) for each in found.characteristics
    ]
    assert Card(tuple(without_rows), found.base) == card


@pytest.mark.parametrize("count", [5, 200])
def test_numbers_are_placed_as_numpy_digitizes_them(count):
    edges = np.arange(count, dtype=float)
    ends = [-math.inf, *edges, math.inf]
    bins = [Bin("", 0, (Interval(*ends[k : k + 2]),)) for k in range(count + 1)]
    each = Characteristic("x", (*bins, Bin("", 0, takes_missing=True)))
    values = np.array([*ends, *edges - 0.5])
    assert list(each.places(pd.Series([*values, np.nan]))) == [*np.digitize(values, edges), count + 1]
