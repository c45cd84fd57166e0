"""Each format, written by another library than the one that reads it where there is one."""

import bz2
import datetime as dt
import gzip
import lzma
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pyreadstat
import pytest
import xlwt

LOANS = pd.DataFrame(
    {
        "loan": ["007", "012", "120"],
        "granted": [dt.date(2011, 1, 2), dt.date(2011, 12, 31), dt.date(2012, 2, 29)],
        "town": ["Zürich", "NA", None],
        "pd": [0.05, None, 0.2],
        "bad": [0, 1, 0],
    }
)
ROWS = [list(LOANS), *LOANS.astype(object).where(LOANS.notna(), None).to_numpy().tolist()]
CSV = LOANS.to_csv(index=False).encode()
# LOANS, converted from a Stata file by ReadStat's command, since no Python library writes this format.
SAS7BDAT = Path(__file__).with_name("loans.sas7bdat.gz")


def xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in (sheets or {"Loans": ROWS}).items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def xls(path, merged=None):
    book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YY")
    sheet = book.add_sheet("Loans")
    for number, row in enumerate(ROWS):
        for place, value in enumerate(row):
            sheet.write(number, place, value, *[as_date] * isinstance(value, dt.date))
    if merged:
        sheet.merged_ranges.append(merged)
    book.save(path)


def zipped(path, *names):
    with zipfile.ZipFile(path, "w") as archive:
        for name in names or ["export/loans.csv", "README.txt", "__MACOSX/._loans.csv"]:
            archive.writestr(name, CSV)
    return path


WRITERS = {
    "gzip": lambda path: path.write_bytes(gzip.compress(CSV)),
    "bzip2": lambda path: path.write_bytes(bz2.compress(CSV)),
    "quick bzip2": lambda path: path.write_bytes(bz2.compress(CSV, 1)),
    "xz": lambda path: path.write_bytes(lzma.compress(CSV)),
    "zip": zipped,
    "Parquet": LOANS.to_parquet,
    "xlsx": xlsx,
    "xls": xls,
    "sas7bdat": lambda path: path.write_bytes(gzip.decompress(SAS7BDAT.read_bytes())),
    "xpt": lambda path: pyreadstat.write_xport(LOANS, path, file_format_version=5),
    "Stata": lambda path: pyreadstat.write_dta(LOANS, path),
    "JSON Lines": lambda path: LOANS.to_json(path, orient="records", lines=True, date_format="iso"),
    "JSON list": lambda path: LOANS.to_json(path, orient="records", indent=1, date_format="iso"),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_a_format_is_told_by_its_content(read, cells, kind):
    WRITERS[kind](Path("export.dat"))
    table = read(Path("export.dat"), *LOANS, ids=["loan"], dates=["granted"])
    table.frame["granted"] = table.frame.granted.dt.date
    assert [list(row) for row in zip(*(cells(table, name) for name in LOANS), strict=True)] == ROWS[1:]


@pytest.mark.parametrize("kind", WRITERS)
def test_a_file_cut_short_is_refused(refusal, kind):
    path = Path("export.dat")
    WRITERS[kind](path)
    path.write_bytes(path.read_bytes()[: -max(path.stat().st_size // 2 * (kind in ("xls", "Stata")), 90)])
    assert "export.dat" in refusal(path, *LOANS)


def test_the_sheet_is_the_one_with_the_columns_or_the_one_that_the_plan_names(read, refusal):
    notes = [["Exported for the validation"]]
    assert len(read(xlsx(Path("one.xlsx"), Notes=notes, Loans=ROWS), "pd").frame) == 3
    bare = xlsx(Path("bare.xlsx"), Notes=notes, Loans=ROWS[1:])
    assert len(read(bare, "pd", keys={"columns": ROWS[0]}).frame) == 3
    two = xlsx(Path("two.xlsx"), Old=ROWS, New=ROWS[:3])
    assert "read: {sheet: Old}" in refusal(two, "pd")
    assert len(read(two, "pd", keys={"sheet": "new"}).frame) == 2
    assert len(read(two, "pd", keys={"sheet": {"test": "New"}}, sample="test").frame) == 2
    assert "Did you mean 'New'" in refusal(two, "pd", keys={"sheet": "News"})


def test_cells_merged_down_a_column_in_use_are_refused(read, refusal):
    book = openpyxl.load_workbook(xlsx("loans.xlsx"))
    book.active.merge_cells("C3:C4")
    book.save("loans.xlsx")
    xls("loans.xls", merged=(2, 3, 2, 2))
    for path in (Path("loans.xlsx"), Path("loans.xls")):
        assert "'town' has merged cells from row 3" in refusal(path, "town")
        assert len(read(path, "pd").frame) == 3


@pytest.mark.parametrize("counts", [[25, 26], [18992, 18628], [1325289600, 1325289601]])
def test_not_every_number_in_a_workbook_is_an_excel_date(read, refusal, cells, counts):
    def saved(days):
        return xlsx(Path("loans.xlsx"), Loans=[["day", "pd"], *([day, 0.1] for day in days)])

    assert "cannot be told" in refusal(saved(counts), "day", "pd", dates=["day"])
    assert cells(read(saved([40908, 18992]), "day", "pd", dates=["day"]), "day") == [
        pd.Timestamp("2011-12-31"),
        pd.Timestamp("1951-12-30"),
    ]


def test_formulas_with_no_saved_results_are_refused(refusal):
    path = xlsx(Path("loans.xlsx"), Loans=[["bad", "pd"], [0, "=1/20"], [1, "=1/5"]])
    assert "results were not saved" in refusal(path, "bad", "pd")


@pytest.mark.parametrize("first", ["# exported today", "```json"])
def test_json_lines_with_a_remark_is_not_taken_for_csv(refusal, first):
    assert "Line 1 is not valid JSON" in refusal(first + '\n{"pd": 0.1, "bad": 0}\n', "pd")


def test_an_archive_of_several_tables_is_refused(refusal):
    assert "a.csv and b.csv" in refusal(zipped(Path("loans.zip"), "a.csv", "b.csv"), "pd")


def test_stata_labels_are_levels_unless_the_plan_names_a_code(read, cells):
    path = Path("loans.dta")
    pyreadstat.write_dta(LOANS, path, variable_value_labels={"bad": {0: "repaid", 1: "lost"}})
    assert cells(read(path, "bad", outcomes={"bad": ["lost"]}), "bad") == ["repaid", "lost", "repaid"]
    assert cells(read(path, "bad", outcomes={"bad": [1]}), "bad") == [0, 1, 0]


def test_the_files_of_a_glob_are_decided_together(read, cells):
    Path("a.csv").write_text("day,pd\n01/02/2011,0.1\n")
    Path("b.csv").write_text("PD,day\n0.2,31/03/2011\n")
    table = read(Path("*.csv"), "day", "pd", dates=["day"])
    assert cells(table, "day") == [pd.Timestamp("2011-02-01"), pd.Timestamp("2011-03-31")]
    assert cells(table, "pd") == [0.1, 0.2]
