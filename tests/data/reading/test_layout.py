"""Where the table stands in a file, and which of its rows are data."""

import codecs

import pytest

HEADER = "loan,amount,region,pd,default"
ROWS = ["L1,1200,north,0.05,0", "L2,800,south,0.2,1", "L3,450,north,0.01,0", "L4,3000,west,0.1,0"]
NAMES = HEADER.split(",")
MEANT = {
    "loan": ["L1", "L2", "L3", "L4"],
    "amount": [1200, 800, 450, 3000],
    "region": ["north", "south", "north", "west"],
    "pd": [0.05, 0.2, 0.01, 0.1],
    "default": [0, 1, 0, 0],
}
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"


def lines(*parts):
    return "\n".join(parts) + "\n"


SAVED = {
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r", 2),
    "doubled CR": CLEAN.replace("\n", "\r\r\n"),
    "end-of-file mark": CLEAN + "\x1a",
    "UTF-8 mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    **{
        f"separator {mark!r}": CLEAN.replace(",", mark) for mark in (";", "\t", "|", " ", ", ", "    ", " | ")
    },
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "quotes after spaces": CLEAN.replace(",north", ', "north"'),
    "title": lines("Loan book, all regions", "", HEADER, *ROWS),
    "padded title": lines("Loan book,,,,", ",,,,", HEADER, *ROWS),
    "export details": lines("Exported,2024-01-31", "Rows,4", "By,risk", "", HEADER, *ROWS),
    "group names": lines("Facility,Facility,Facility,Model,Model", HEADER, *ROWS),
    "made-up names": lines("X1,X2,X3,X4,Y", HEADER, *ROWS),
    "units": lines(HEADER, ",EUR,,,flag", *ROWS),
    "dashes for units": lines(HEADER, ",-,,-,-", *ROWS),
    "labels": lines(HEADER, "Loan number,Amount lent,Sales region,Estimated PD,Defaulted", *ROWS),
    "ruled header": lines(HEADER, "----,------,------,--,-------", *ROWS, "", "(4 rows affected)"),
    "blank rows": lines(HEADER, "", *ROWS[:2], ",,,,", "   ", *ROWS[2:], ",,,,"),
    "heading": lines(HEADER, *ROWS[:2], "Second half, by region", *ROWS[2:]),
    "padded heading": lines(HEADER, *ROWS[:2], "Second half,,,,", *ROWS[2:]),
    "repeated header": lines(HEADER, *ROWS[:2], HEADER, *ROWS[2:]),
    "totals": lines(HEADER, *ROWS, "Total,5450,,0.09,1"),
    "subtotals": lines(HEADER, *ROWS[:2], "North total,2000,,,1", *ROWS[2:]),
    "bare sums": lines(HEADER, *ROWS, ",5450,,0.36,1"),
    "foreign totals": lines(HEADER, *ROWS, "Razem,5450,,0.36,1"),
    "footnotes": lines(HEADER, *ROWS, "", "Source:,core system", "Figures are in euros"),
    "index": lines("," + HEADER, *(f"{k},{row}" for k, row in enumerate(ROWS))),
    "R's row names": lines('"loan",' + HEADER[5:], *(f'"{k}",{row}' for k, row in enumerate(ROWS))),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "trailing separators in the data": lines(HEADER, *(row + "," for row in ROWS)),
    "trailing separator in the header": lines(HEADER + ",", *ROWS),
}


@pytest.mark.parametrize("form", SAVED)
@pytest.mark.parametrize("required", [NAMES, []], ids=["names known", "names unknown"])
def test_a_file_as_saved_reads_as_the_clean_one(read, form, required):
    table = read(SAVED[form], *required)
    assert table.frame.to_dict("list") == MEANT
    assert list(table.frame.index) == [1, 2, 3, 4]


def test_a_clean_file_needs_no_note(read):
    assert read(CLEAN, *NAMES).notes == []


def test_every_skipped_row_is_counted_with_its_line(read):
    table = read(
        lines("Loans", HEADER, ",EUR,,,flag", ROWS[0], "", "Part two", HEADER, *ROWS[1:], "Total,5450,,,1"),
        "pd",
    )
    assert [(note.text.split()[0], note.text.split()[-1], note.count) for note in table.notes] == [
        ("Titles", "1", 1), ("Further", "3", 1), ("Blank", "5", 1), ("Headings", "6", 1), ("Repeats", "7", 1),
        ("Rows", "11", 1),
    ]  # fmt: skip


@pytest.mark.parametrize(
    "odd", ["", ",,,,", "Part two,,,,", "Part two", HEADER, "Subtotal,5450,,0.1,0", ",Total,,,9"]
)
def test_an_odd_row_deep_in_a_long_file_is_found(read, odd):
    table = read(lines(HEADER, *ROWS * 100, odd, *ROWS * 100), "pd", "default")
    assert len(table.frame) == 800
    assert [(note.count, note.text.split()[-1]) for note in table.notes] == [(1, "402")]


@pytest.mark.parametrize("rows", [ROWS, ROWS * 100])
def test_a_header_repeated_in_another_order_is_refused(refusal, rows):
    saved = lines(HEADER, *rows, "pd,default,region,loan,amount", *["0.1,0,west,L9,700"] * len(rows))
    assert f"Line {len(rows) + 2} repeats the header" in refusal(saved, "region")


def test_borrowers_and_levels_called_total_are_data(read):
    firms = lines("name,sector,pd", "Acme,tools,0.1", "Total SA,oil,0.2", "Total,oil,0.3")
    assert len(read(firms, "pd").frame) == 3
    assert len(read(lines("cover,pd,y", "Total,0.1,0", "Partial,0.2,1", "Total,0.3,0"), "pd").frame) == 3
    assert len(read(lines("loan,pd,y", "L1,0.1,0", "L2,0.2,1", "Total,0.15,1"), "pd").frame) == 2


def test_a_sparse_or_faulty_row_of_data_is_kept(read, refusal, cells):
    assert cells(read(lines(HEADER, *ROWS, "L5,,,,"), "loan"), "loan")[-1] == "L5"
    assert cells(read(lines(HEADER, "L0,NA,north,NA,NA", *ROWS), "loan"), "loan")[0] == "L0"
    assert "'tbd' in row 1" in refusal(lines(HEADER, "L0,tbd,north,0.1,0", *ROWS), "amount")


@pytest.mark.parametrize("row", ["L5,1,200,north,0.05,0", "L5,1200,nor", "L5", "L5,north,0.05,0"])
def test_a_row_that_has_slipped_or_was_cut_is_refused(read, refusal, row):
    message = refusal(lines(HEADER, *ROWS, row), "pd")
    assert "Line 6 has" in message
    assert "skip_rows: [6]" in message
    assert len(read(lines(HEADER, *ROWS, row), "pd", keys={"skip_rows": 6}).frame) == 4


def test_a_slip_into_an_empty_last_column_is_refused(refusal):
    assert "Line 4 has 4 cells" in refusal(
        "amount,pd,closed\n950,0.1,\n800,0.2,2011-01-01\n1,200,0.3,\n", "pd"
    )


def test_rows_may_end_early_where_the_writer_always_drops_empty_ends(read, cells, said):
    table = read(lines("id,pd,closed", "1,0.1", "2,0.2,2011-01-01", "3,0.3", "4,0.4"), "pd", "closed")
    assert cells(table, "pd") == [0.1, 0.2, 0.3, 0.4]
    assert said(table, "end early") == 3


@pytest.mark.parametrize("later", ['L3,450,north",0.01,0', ROWS[2]])
def test_a_stray_quote_hides_no_rows(refusal, later):
    message = refusal(lines(HEADER, *ROWS, 'L1,1200,"north,0.05,0', ROWS[1], later, ROWS[3]), "pd")
    assert "A quote in line 6" in message


def test_a_cell_may_hold_line_breaks_and_separators(read, cells):
    table = read(lines(HEADER, 'L1,1200,"far,\nnorth ""A""",0.05,0', *ROWS[1:]), "region")
    assert cells(table, "region") == ['far,\nnorth "A"', "south", "north", "west"]


def test_names_match_whatever_their_case_and_spacing(read, refusal):
    assert (
        read(CLEAN.replace(HEADER, " LOAN ,Amount,Region\xa0,PD,Default"), *NAMES).frame.to_dict("list")
        == MEANT
    )
    assert read("pd,PD\n1,2\n", "PD").frame.to_dict("list") == {"PD": [2]}
    assert "Did you mean 'amount'?" in refusal(CLEAN, "amonut", "pd")


def test_either_header_row_names_a_column(read):
    table = read(SAVED["made-up names"], "amount", "pd", "Y")
    assert table.frame["Y"].tolist() == MEANT["default"]


def test_names_may_be_years(read):
    assert read("firm,2011,2012\na,1,2\nb,3,4\n", "firm", "2012").frame["2012"].tolist() == [2, 4]


def test_a_repeated_name(read, refusal):
    assert read("pd,y,pd\n0.1,0,0.1\n", "pd").frame["pd"].tolist() == [0.1]
    assert read("pd,y,pd\n0.1,0,0.2\n", "y").frame["y"].tolist() == [0]
    assert "Columns 1 and 3 are both 'pd', and differ in row 1" in refusal("pd,y,pd\n0.1,0,0.2\n", "pd")
    assert read("pd,y,pd\n0.1,0,0.2\n", "pd", keys={"columns": {1: "old"}}).frame["pd"].tolist() == [0.2]


def test_a_file_with_no_header(read, refusal):
    assert "read: {columns: [...]}" in refusal(lines(*ROWS), "pd")
    for saved in (lines(*ROWS), lines(*ROWS).replace(",", " "), CLEAN, SAVED["title"]):
        assert read(saved, *NAMES, keys={"columns": NAMES}).frame.to_dict("list") == MEANT
    assert "has 5 columns" in refusal(lines(*ROWS), "pd", keys={"columns": ["pd", "y"]})


def test_the_plan_names_the_header_row_and_the_separator(read):
    saved = lines("pd~default", "0.5~1", "", HEADER, *ROWS).replace(",", "~")
    assert read(saved, "pd", keys={"header_row": 4, "separator": "~"}).frame["pd"].tolist() == MEANT["pd"]


def test_a_table_of_one_column(read, cells):
    assert cells(read("home town\nNew York\nLe Havre\n", "home town"), "home town") == [
        "New York",
        "Le Havre",
    ]
    assert cells(read("pd\n0.1\n0.25\n", "pd"), "pd") == [0.1, 0.25]


@pytest.mark.parametrize(
    ("encoding", "towns"),
    [
        ("cp1252", ["Zürich", "Köln"]),
        ("cp1252", ["Besançon", "Orléans €"]),
        ("cp1250", ["Łódź", "Gdańsk"]),
        ("cp1251", ["Москва", "Нижний Новгород"]),
    ],
)
def test_legacy_code_pages(read, cells, said, encoding, towns):
    table = read(f"town,pd\n{towns[0]},0.1\n{towns[1]},0.2\n".encode(encoding), "town")
    assert cells(table, "town") == towns
    assert said(table, encoding) is None


def test_a_code_page_that_cannot_be_told_matters_only_where_it_is_used(read, refusal, cells):
    saved = "town,pd\n北京,0.1\n上海,0.2\n".encode("gbk")
    assert cells(read(saved, "pd"), "pd") == [0.1, 0.2]
    assert all(words in refusal(saved, "town") for words in ("column 'town'", "row 1", "read: {encoding:"))
    assert cells(read(saved, "town", keys={"encoding": "gbk"}), "town") == ["北京", "上海"]
    assert cells(read(saved, "town", outcomes={"town": ["上海"]}), "town") == ["北京", "上海"]


def test_a_stray_legacy_letter_in_utf8(read, cells):
    saved = "town,pd\nZürich,0.1\nKöln,0.2\n".encode() + "Zürich,0.3\n".encode("cp1252")
    assert cells(read(saved, "town"), "town") == ["Zürich", "Köln", "Zürich"]


@pytest.mark.parametrize(
    ("saved", "words"),
    [
        ("", "The file is empty"),
        ("\n \n", "The file is empty"),
        (HEADER, "no rows"),
        ("<html><table><tr><td>pd</td></tr></table>", "web page"),
        (bytes(range(256)) * 9, "no format that mrm reads"),
        (CLEAN.encode("utf-16")[:-1], "is not utf-16"),
    ],
    ids=range(6),
)
def test_a_file_that_is_no_table(refusal, saved, words):
    assert words in refusal(saved, "pd")
