"""One table, saved in seeded random mixes of formats, gives the same evidence or a clear refusal."""

import csv
import gzip
import io
import json
import os
import random
import re
import zipfile
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest

import mrm
from mrm.data.outcome import outcome_of
from mrm.data.reading import read_table
from mrm.plan import load_plan
from mrm.workflows.tables import read_options_for

ROWS = 90
PLAN = {
    "name": "loans",
    "kind": "pd",
    "target": "bad",
    "model": {"score": "pd"},
    "features": ["amount", "balance", "region", "cover"],
    "segments": ["region"],
    "id": "loan",
    "date": "granted",
    "outcome_date": "closed",
    "out_of_time_from": "2012-01-01",
}


def clean_table():
    draw = np.random.default_rng(0)
    pds = draw.uniform(0.02, 0.7, ROWS).round(4)
    granted = pd.DatetimeIndex(draw.choice(pd.date_range("2010-01-01", "2012-10-01", freq="QS"), ROWS))
    return pd.DataFrame(
        {
            "loan": [f"{7 * number:05d}" for number in range(1, ROWS + 1)],
            "granted": granted,
            "closed": (granted + pd.to_timedelta(draw.integers(30, 360, ROWS), "D")).where(pds > 0.1),
            "amount": draw.integers(300, 90_000, ROWS),
            "balance": np.where(draw.random(ROWS) < 0.1, np.nan, draw.normal(900, 4000, ROWS).round(2)),
            "region": draw.choice(["Zürich", "Köln", "Far West", "NA"], ROWS),
            "cover": draw.choice(["None", "House", "Car, used"], ROWS),
            "pd": pds,
            "bad": (draw.random(ROWS) < pds).astype(int),
        }
    )


CLEAN = clean_table()
DAYS = {
    "%Y-%m-%d": None,
    "%Y%m%d": None,
    "%d%b%Y": None,
    "%b %d, %Y": None,
    "%Y-%m-%dT00:00:00+01:00": None,
    "%d.%m.%Y": "day_first",
    "%d/%m/%Y": "day_first",
    "%m/%d/%Y": "month_first",
    "1899-12-30": "excel",
    "1960-01-01": "sas",
}
PERIODS = dict.fromkeys(["%b-%y", "%b-%Y", "%Y%m", "%Y-%m", "quarter"])
TARGETS = [("0", "1"), ("N", "Y"), ("false", "TRUE"), ("1", "2"), ("Fully Paid", "Charged Off")]
MISSING = ["", "NA", "n/a", "NULL", ".", "#N/A", "-", "?"]


@dataclass
class Saver:
    """`plan` gets what any user must state. `settles` holds the `read` keys that a refusal may ask for."""

    draw: random.Random
    plan: dict = field(default_factory=lambda: dict(PLAN))
    settles: dict = field(default_factory=lambda: {"dates": {}, "decimal": {}})
    skipped: int = 0

    def maybe(self, chance=0.3):
        return self.draw.random() < chance

    def save(self):
        write = self.draw.choice([*[self.text] * 6, self.sheet, self.sheet, self.typed, self.typed])
        self.mark = self.draw.choice([".", ","])
        self.is_typed = write != self.text
        self.can_count_days = write == self.text
        columns = {name: self.column(name) for name in self.draw.sample(list(CLEAN), CLEAN.shape[1])}
        self.plan["data"] = write(columns)
        return self

    def column(self, name):
        values = CLEAN[name]
        if name == "loan" or (self.is_typed and self.maybe(0.5)):
            return values.astype(object).where(values.notna(), None).tolist()
        style = {"M": self.date, "i": self.number, "f": self.number}.get(values.dtype.kind, self.level)
        written, missing = (self.target if name == "bad" else style)(name), self.draw.choice(MISSING)
        return [missing if pd.isna(value) else written(value) for value in values]

    def date(self, name):
        styles = DAYS | (PERIODS if name == "granted" else {})
        style = self.draw.choice([f for f in styles if self.can_count_days or not f[0].isdigit()])
        self.settles["dates"][name] = styles[style]
        if style == "quarter":
            return lambda day: f"{day.year}Q{day.quarter}"
        return lambda day: (
            str((day - pd.Timestamp(style)).days) if style[0].isdigit() else day.strftime(style)
        )

    def number(self, name):
        self.settles["decimal"][name] = self.mark
        if name == "pd":
            style = self.draw.choice(["{:.4f}", "{:.2%}", " {:.2%}", "{:.3E}"])
            return lambda value: style.format(value).replace(".", self.mark)
        thousands = self.draw.choice(["", "", " ", "\xa0", "'", "," if self.mark == "." else "."])
        currency = self.draw.choice(["{}", "{}", "${}", "{} €", "EUR {}"])
        negative = self.draw.choice(["-{}", "({})"])

        def written(value):
            digits = f"{abs(value):,.{2 * (name == 'balance')}f}"
            text = currency.format(digits.translate({ord(","): thousands, ord("."): self.mark}))
            return negative.format(text) if value < 0 else text

        return written

    def level(self, name):
        untidy = self.draw.choice([0, 0.1])
        spoilers = [str.upper, str.lower, " {}".format, "{}  ".format]
        return lambda level: self.draw.choice(spoilers)(level) if self.maybe(untidy) else level

    def target(self, name):
        good, bad = self.draw.choice(TARGETS)
        self.plan |= {"event": bad} if bad in ("2", "Charged Off") else {}
        return [good, bad].__getitem__

    def grid(self, columns):
        """The rows of a sheet or text file, with what people put round a table."""
        names = [self.draw.choice([name, name, name.upper(), f" {name.title()} "]) for name in columns]
        rows = [list(row) for row in zip(*columns.values(), strict=True)]
        if self.maybe(0.15):
            self.plan["read"] = {"columns": list(columns)}
            return rows
        if self.maybe():
            names, rows = ["", *names], [[number, *row] for number, row in enumerate(rows)]
        if self.maybe(0.15):
            names, rows = [*names, names[-1]], [[*row, row[-1]] for row in rows]
        for odd in ([], [""] * len(names), ["Loans of the second branch"], names):
            if self.maybe(0.2):
                rows.insert(self.draw.randrange(1, ROWS), odd)
                self.skipped += 1
        above = [["Loan book at year end"]] * self.maybe() + [
            [f"X{k}" for k in range(len(names))]
        ] * self.maybe()
        below = []
        if self.maybe():
            sums = {"amount": int(CLEAN.amount.sum()), "bad": int(CLEAN.bad.sum())}
            below = [["Total", *(sums.get(name.strip().lower(), "") for name in names[1:])]]
        self.skipped += len(above) + len(below)
        return [*above, names, *rows, *below]

    def text(self, columns):
        separator, end = self.draw.choice(",;\t| "), self.draw.choice(["\n", "\r\n", "\r"])
        quoting = csv.QUOTE_ALL if separator == " " or self.maybe(0.2) else csv.QUOTE_MINIMAL
        text = io.StringIO()
        csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting).writerows(
            self.grid(columns)
        )
        encoding = self.draw.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "cp1252"])
        return self.packed("loans.csv", text.getvalue().encode(encoding))

    def packed(self, name, content):
        if self.maybe(0.15):
            with zipfile.ZipFile("loans.zip", "w") as archive:
                archive.writestr(name, content)
            return "loans.zip"
        name, content = (f"{name}.gz", gzip.compress(content)) if self.maybe(0.2) else (name, content)
        Path(name).write_bytes(content)
        return name

    def sheet(self, columns):
        book = openpyxl.Workbook()
        book.active.append(["Exported for the yearly validation"])
        sheet = book.create_sheet("Loans", self.draw.choice([0, 1]))
        for row in self.grid(columns):
            sheet.append(row)
        book.save("loans.xlsx")
        return "loans.xlsx"

    def typed(self, columns):
        frame, kind = pd.DataFrame(columns), self.draw.choice(["frame", "parquet", "jsonl", "dta", "xpt"])
        if kind == "jsonl":
            rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
            return self.packed("loans.jsonl", "\n".join(json.dumps(r, default=str) for r in rows).encode())
        if kind == "parquet":
            frame.to_parquet("loans.parquet")
        elif kind == "dta":
            frame.to_stata("loans.dta", write_index=False, version=118)
        elif kind == "xpt":
            pyreadstat.write_xport(frame, "loans.xpt")
        return frame if kind == "frame" else f"loans.{kind}"


def settled(saver, attempt):
    """Does as each refusal says, which must name the column, a row and a key. Gives the refusals too."""
    plan, refusals = dict(saver.plan), 0
    data = plan.pop("data")
    while True:
        try:
            return attempt(plan, Path(data) if isinstance(data, str) else data), refusals
        except mrm.InputError as error:
            asked = re.search(r"Column '(\w+)' .* in row \d+.*`read: \{(dates|decimal): \{\1:", str(error))
            assert asked, error
            name, key = asked.groups()
            read = plan.get("read", {})
            assert name not in read.get(key, {}), error
            plan["read"] = read | {key: read.get(key, {}) | {name: saver.settles[key][name]}}
            refusals += 1


def table_of(keys, data):
    plan = load_plan(keys)
    table = read_table(data, read_options_for(None, plan, None, plan.features))
    return table, table.frame.assign(bad=outcome_of(table.frame, plan))


@pytest.mark.parametrize("seed", range(int(os.environ.get("MRM_SEEDS", 60))))
def test_the_table_is_the_clean_one_and_every_skipped_row_is_counted(seed):
    saver = Saver(random.Random(seed)).save()
    (table, frame), refusals = settled(saver, table_of)
    pd.testing.assert_frame_equal(frame[list(CLEAN)].reset_index(drop=True), CLEAN, False, check_exact=True)
    assert sum(note.count for note in table.notes if "skipped" in note.text) == saver.skipped
    assert refusals <= 2  # only the quarter's first day and the whole amounts can be ambiguous


def measured(plan, data):
    evidence = mrm.audit(plan, data=data, only="discrimination,calibration,stability").evidence
    return evidence.samples, evidence.results


def test_the_evidence_is_that_of_the_clean_table():
    samples, results = measured(PLAN, CLEAN)
    assert sum(result.status == "measured" for result in results) > 50
    for seed in range(4):
        assert settled(Saver(random.Random(seed)).save(), measured)[0] == (samples, results), seed
