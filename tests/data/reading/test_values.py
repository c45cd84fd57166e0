"""One column at a time: what is written, and what a person means by it."""

import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from mrm.scoring.passing import Passing


def column(*written, separator="\t"):
    rows = [f'{number}{separator}"{text}"{separator}a' for number, text in enumerate(written, start=1)]
    return "\n".join([separator.join(["id", "x", "other"]), *rows])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["1,5", "0,25", "3"], [1.5, 0.25, 3]),
        (["1.234,50", "12,00", "1.234"], [1234.5, 12, 1234]),
        (["1,234.50", "1,234", "1,234,567"], [1234.5, 1234, 1234567]),
        (["1.234.567", "1.234"], [1234567, 1234]),
        (["1\xa0234,5", "12\u202f345", "1 000"], [1234.5, 12345, 1000]),
        (["1'234.5", "12’345"], [1234.5, 12345]),
        (["12,34,567.5", "1,000"], [1234567.5, 1000]),
        (["$1,200.50", "-$3", "$-4", "($5.25)", "$ (6)", "0"], [1200.5, -3, -4, -5.25, -6, 0]),
        (["1.200,50 €", "3 €", "(4,00 €)"], [1200.5, 3, -4]),
        (["EUR 12.5", "EUR 3"], [12.5, 3]),
        ([" 11.89%", "7%", "-0.5 %", "(2.5%)", "0"], [0.1189, 0.07, -0.005, -0.025, 0]),
        (["11,89%", "7,1 %"], [0.1189, 0.071]),
        (["250.00-", "12.5", "−3.5", "+2"], [-250, 12.5, -3.5, 2]),
        (["1e-3", "2.5E+02", ".5", "5."], [0.001, 250, 0.5, 5]),
        (["1,5E-03", "2,25"], [0.0015, 2.25]),
        ([" 36 months", "60 months", "1 month"], [36, 60, 1]),
        (["１２", "3.5"], [12, 3.5]),
        (["0.30000000000000004", "0.1"], [0.30000000000000004, 0.1]),
        (["000120.50", "000007.00"], [120.5, 7]),
        (["inf", "-Infinity", "1.5"], [np.inf, -np.inf, 1.5]),
        (
            ["1", "NA", "n/a", "NULL", "None", ".", ".A", "-", "?", "#DIV/0!", "NaN", " ", "\\N"],
            [1, *[None] * 12],
        ),
    ],
)
def test_numbers(read, cells, written, meant):
    assert cells(read(column(*written), "x"), "x") == meant


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (["950", "1,234", "5,678"], ["'1,234' in row 2", "decimal: {x: comma}"]),
        (["950", "12.500", "1.234"], ["'12.500' in row 2", "decimal: {x: comma}"]),
        (["12.500", "1.000"], ["'12.500' in row 1", "decimal: {x: comma}"]),
        (["1,5", "2.5"], ["mixes decimal marks", "row 1", "row 2"]),
        (["$5.5", "€6.5"], ["mixes units", "row 2"]),
        (["5%", "0.05"], ["mixes units"]),
        (["1.5", "2.5", "approx 3.5"], ["'approx 3.5' in row 3", "missing: {x:", "text: [x]"]),
        ([*"012" * 10, "tbd"], ["'tbd' in row 31"]),
        (["1.5", "2.5", "1.2.3"], ["'1.2.3' in row 3"]),
        (["1.5", "2.5", "(3.5"], ["row 3"]),
    ],
)
def test_numbers_that_could_be_misread_are_refused(refusal, written, words):
    message = refusal(column(*written), "x")
    assert all(word in message for word in ["Column 'x'", *words]), message


def test_the_plan_settles_the_decimal_mark(read, cells):
    written = column("950", "1,234")
    assert cells(read(written, "x", keys={"decimal": "comma"}), "x") == [950, 1.234]
    assert cells(read(written, "x", keys={"decimal": {"X": "."}}), "x") == [950, 1234]
    assert cells(read(column("1.234", "5.678"), "x", keys={"decimal": ","}), "x") == [1234, 5678]


def test_the_other_columns_of_a_file_settle_the_decimal_mark(read, refusal, cells):
    assert cells(read("x;pd\n1.234;0,05\n5.678;0,1\n", "x"), "x") == [1234, 5678]
    assert cells(read("x;pd\n1.234;0.05\n5.678;0.1\n", "x"), "x") == [1.234, 5.678]
    assert cells(read('x,y\n"1,234",1\n950,0\n', "x"), "x") == [1234, 950]
    assert "decimals or for thousands" in refusal("x;y\n1.234;1\n5.678;0\n", "x")


def test_a_late_cell_is_read_like_an_early_one(read, refusal, cells):
    start = [str(number) for number in range(1, 900)]
    assert cells(read(column(*start, "1,234.5"), "x"), "x")[-2:] == [899, 1234.5]
    assert "'0x1F' in row 900" in refusal(column(*start, "0x1F"), "x")


def test_the_plan_lists_further_spellings_of_missing(read, cells, said):
    table = read(column("1.5", "tbd", "-999", "-999.0"), "x", keys={"missing": {"x": ["TBD", -999]}})
    assert cells(table, "x") == [1.5, None, None, None]
    assert said(table, "read as missing") == 3
    frame = pd.DataFrame({"x": [1, -999]})
    assert cells(read(frame, "x", keys={"missing": -999}), "x") == [1, None]


def test_a_word_among_declared_numbers_is_left_for_the_contract(read, cells, said):
    table = read(column("1,5", "oops", "2"), "x", contract={"x": {"type": "number"}})
    assert cells(table, "x") == [1.5, "oops", 2]
    assert said(table, "no number") == 1


def test_special_codes_are_missing_to_the_checks_and_stay_in_the_stored_view(read, cells, said):
    contract = {"x": {"special_codes": [365243, "XNA"]}}
    table = read(column("5", "365243", "XNA", "7"), "x", contract=contract, inputs={"x": "number"})
    assert cells(table, "x") == [5, None, None, 7]
    assert Passing("number")(table.frame, "x").fillna(-1).tolist() == [5, 365243, -1, 7]
    assert (said(table, "Special codes"), said(table, "'XNA'")) == (1, 1)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (
            ["NA", "EU", "None", "", "NULL", "#N/A", "n/a", "-"],
            ["NA", "EU", "None", None, None, None, None, "-"],
        ),
        (
            ["RENT", " rent ", "RENT", "Own\xa0 home", "Own home", "Own home"],
            [*["RENT"] * 3, *["Own home"] * 3],
        ),
        (["Zu\u0308rich", "Zürich", "Bern\x00"], ["Zürich", "Zürich", "Bern"]),
        (["< 1 year", "1 year", "2 years", "10+ years"], ["< 1 year", "1 year", "2 years", "10+ years"]),
        (["0", "1", "2", "3+"], ["0", "1", "2", "3+"]),
        (["1+", "1", "1-", "2"], ["1+", "1", "1-", "2"]),
        (["860xx", "309xx"], ["860xx", "309xx"]),
        (["10-12", "1-3"], ["10-12", "1-3"]),
        (["TRUE", "false", "True"], [True, False, True]),
        (["TRUE", "NA", "false"], ["True", None, "False"]),
        (["12345678901234567890", "12345678901234567891"], ["12345678901234567890", "12345678901234567891"]),
    ],
)
def test_levels(read, cells, written, meant):
    assert cells(read(column(*written), "x"), "x") == meant


@pytest.mark.parametrize("grades", [["007", "012", "7"], ["1.1", "1.10", "1.2"], [*"1234567" * 9, "D"]])
def test_digits_are_labels_in_a_segment_or_grade(read, cells, grades):
    assert cells(read(column(*grades), "x", levels=["x"]), "x") == grades


def test_the_plan_or_the_contract_keeps_levels_apart(read, cells):
    written = ["a", "A", "A", "n/a"]
    assert cells(read(column(*written), "x", keys={"text": "x"}), "x") == written
    assert cells(read(column(*written), "x", contract={"x": {"allowed": ["a", "A", "n/a"]}}), "x") == written


def test_an_unknown_outcome_is_not_a_good_loan(read, cells):
    table = read(column("Y", "n", "N", "N", "NA", "?"), "x", outcomes={"x": []})
    assert cells(table, "x") == ["Y", "N", "N", "N", None, None]


def test_a_bare_na_is_missing_where_r_quotes_every_text(read, cells):
    assert cells(read('"x","y"\n"EU",1\nNA,2\n"US",NA\n', "x"), "x") == ["EU", None, "US"]
    assert cells(read('"x","y"\n"EU",1\n"NA",2\n"US",NA\n', "x"), "x") == ["EU", "NA", "US"]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["007", "7", " 0070 "], ["007", "7", "0070"]),
        (["aB", "Ab", "1E5"], ["aB", "Ab", "1E5"]),
        (["12.0", "13.0", "NA", "NA"], ["12", "13", None, None]),
        (['=""007""', '=""012""'], ["007", "012"]),
    ],
)
def test_ids(read, cells, written, meant):
    assert cells(read(column(*written), "x", ids=["x"]), "x") == meant


def test_ids_that_a_spreadsheet_rounded_are_refused(refusal):
    assert "'1.23457E+15' in row 2" in refusal(column("12", "1.23457E+15"), "x", ids=["x"])


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["01/02/2011", "31/12/2011"], ["2011-02-01", "2011-12-31"]),
        (["01/02/2011", "12/31/2011"], ["2011-01-02", "2011-12-31"]),
        (["1/2/11", "12/31/11", "6/15/10"], ["2011-01-02", "2011-12-31", "2010-06-15"]),
        (["01.02.2011", "3.4.2011"], ["2011-02-01", "2011-04-03"]),
        (["2011/12/31", "2011.1.2", "2011年3月4日"], ["2011-12-31", "2011-01-02", "2011-03-04"]),
        (["Dec-11", "Jan-68", "Mar-46"], ["2011-12-01", "1968-01-01", "1946-03-01"]),
        (["Dec-11", "Jan-41"], ["2011-12-01", "2041-01-01"]),
        (
            ["Dec-2011", "December 2011", "Mär 2011", "déc. 2011"],
            ["2011-12-01"] * 2 + ["2011-03-01", "2011-12-01"],
        ),
        (["201112", "2011-12", "12/2011", "2011M12"], ["2011-12-01"] * 4),
        (["20111231", "20120101"], ["2011-12-31", "2012-01-01"]),
        (["31122011", "1022011"], ["2011-12-31", "2011-02-01"]),
        (["2011Q4", "2011 Q1", "Q2 2011", "3Q11"], ["2011-10-01", "2011-01-01", "2011-04-01", "2011-07-01"]),
        (["2011", "2012"], ["2011-01-01", "2012-01-01"]),
        (["31DEC2011", "31-Dec-11", "Dec 31, 2011", "31 December 2011"], ["2011-12-31"] * 4),
        (["31DEC2011:23:59:00", "12/31/2011 11:59 PM"], ["2011-12-31 23:59"] * 2),
        (["40908", "40544.5"], ["2011-12-31", "2011-01-01 12:00"]),
        (["18992", "18628"], ["2011-12-31", "2011-01-01"]),
        (
            ["2011-12-31T23:30:00-05:00", "2011-12-31 23:30Z", "2011-12-31 23:30:00+0100"],
            ["2011-12-31 23:30"] * 3,
        ),
        (["2011-12-31", "9999-12-31", "0000-00-00", "NA", ""], ["2011-12-31", None, None, None, None]),
    ],
)
def test_dates(read, cells, written, meant):
    assert cells(read(column(*written), "x", dates=["x"]), "x") == [
        text and pd.Timestamp(text) for text in meant
    ]


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (["01/01/2011", "01/02/2011"], "'01/02/2011' in row 2, which could be day-first or month-first"),
        (["31/01/2011", "01/31/2011"], "mixes day-first and month-first"),
        (["11-12-31", "11-01-05", "12-03-17"], "year could come first or last"),
        (["25000", "30000"], "a count from a day that cannot be told"),
        (["1325289600", "1325289601"], "a count from a day that cannot be told"),
        (["20114", "20121"], "a count from a day that cannot be told"),
        (["2011.09", "2011.1"], "'2011.1' in row 2, which could be January, October or a quarter"),
        (["2011-02-30", "2011-02-01"], "'2011-02-30' in row 1, which is no date"),
        (["11-Dec", "10-Jan"], "which is no date"),
        ([*["2011-02-01"] * 200, "40908"], "'40908' in row 201"),
    ],
)
def test_dates_that_could_be_misread_are_refused(refusal, written, words):
    assert words in refusal(column(*written), "x", dates=["x"])


@pytest.mark.parametrize(
    ("written", "style", "meant"),
    [
        ("01/02/2011", "day_first", "2011-02-01"),
        ("01/02/2011", "month_first", "2011-01-02"),
        ("11-02-01", "year_first", "2011-02-01"),
        ("25569", "excel", "1970-01-01"),
        ("3653", "sas", "1970-01-01"),
        ("1640908800", "sas", "2011-12-31"),
        ("1325289600000", "unix", "2011-12-31"),
        ("11-Dec", "%y-%b", "2011-12-01"),
    ],
)
def test_the_plan_settles_dates(read, cells, written, style, meant):
    assert cells(read(column(written), "x", keys={"dates": {"x": style}}), "x") == [pd.Timestamp(meant)]


def test_dates_that_a_spreadsheet_half_converted_are_refused(refusal):
    frame = pd.DataFrame({"x": [dt.datetime(2011, 1, 2), "13/02/2011", dt.datetime(2011, 5, 3)]})
    assert "swapped day and month" in refusal(frame, "x", dates=["x"])


def test_a_later_table_follows_an_earlier_one(read, cells):
    first = read("day;home;years\n31/01/2011;RENT;10+ years\n", "day", "home", "years", dates=["day"])
    later = read("day;home;years\n01/02/2011;rent;2 years\n", "day", "home", "years", like=first.formats)
    assert [cells(later, name) for name in later.frame] == [
        [pd.Timestamp("2011-02-01")],
        ["RENT"],
        ["2 years"],
    ]


def test_the_types_of_a_frame(read, cells):
    frame = pd.DataFrame(
        {
            "mixed": [1.234, "2,5", None],
            "decimal": [Decimal("1.5"), None, Decimal(2)],
            "nullable": pd.array([1, None, 3], dtype="Int64"),
            "zoned": pd.to_datetime(["2011-12-31 23:30"] * 3).tz_localize("America/New_York"),
            "day": [dt.date(2011, 1, 2)] * 3,
            "quarter": pd.PeriodIndex(["2011Q4"] * 3, freq="Q"),
            "month": [201112, 201201, 201202],
            "grade": pd.Categorical(["B", "A", "B"], ["B", "A"], ordered=True),
        },
        index=pd.Index([7.0, 8.0, np.nan], name="loan"),
    )
    before = frame.copy()
    table = read(frame, "loan", *frame, ids=["loan"], dates=["month"])
    assert cells(table, "loan") == ["7", "8", None]
    assert cells(table, "mixed") == [1.234, 2.5, None]
    assert cells(table, "decimal") == [1.5, None, 2]
    assert cells(table, "nullable") == [1, None, 3]
    first = [str(table.frame[name].iloc[0])[:16] for name in ("zoned", "day", "quarter", "month")]
    assert first == ["2011-12-31 23:30", "2011-01-02 00:00", "2011-10-01 00:00", "2011-12-01 00:00"]
    assert list(table.frame["grade"].cat.categories) == ["B", "A"]
    pd.testing.assert_frame_equal(frame, before)
