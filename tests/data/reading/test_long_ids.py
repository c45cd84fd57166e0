"""Ids that differ only in digits which a float cannot hold."""

import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import mrm
from mrm.data.hashing import cell_keys
from mrm.data.large import passes
from mrm.data.simulated.loans import FEATURES, simulate_loans

FIRST = {"long": 2**60, "negative": -(2**60), "unsigned": 2**64 - 10_000, "beyond 64 bits": 10**24}
ARROW = {"long": pa.int64(), "negative": pa.int64(), "unsigned": pa.uint64()}
PLAN = {"name": "ids", "kind": "pd", "target": "default", "model": {"score": "pd"}}


def arrow(ids, size):
    return pa.array(ids, ARROW.get(size, pa.decimal128(30, 0)))


def frame(ids, dtype=object):
    return pd.DataFrame({"id": pd.Series(ids, dtype=dtype)})


def saved(name, write):
    write(Path(name))
    return Path(name)


def lines(name, texts):
    return saved(name, lambda path: path.write_text("\n".join(texts)))


def two_files(ids, size):
    Path("parts").mkdir()
    pq.write_table(pa.table({"id": arrow(ids[:2], size)}), "parts/1.parquet")
    pq.write_table(pa.table({"id": pa.array([None], pa.int32())}), "parts/2.parquet")
    return Path("parts")


HOLDERS = {
    "object": lambda ids, size: frame(ids),
    "Decimal": lambda ids, size: frame([n and Decimal(f"{n}.00") for n in ids]),
    "nullable": lambda ids, size: frame(
        ids, {"unsigned": "UInt64", "beyond 64 bits": object}.get(size, "Int64")
    ),
    "categorical": lambda ids, size: frame(ids).astype("category"),
    "Arrow column": lambda ids, size: pd.DataFrame({"id": pd.arrays.ArrowExtensionArray(arrow(ids, size))}),
    "Arrow table": lambda ids, size: pa.table({"id": arrow(ids, size)}),
    "Parquet": lambda ids, size: saved(
        "a.parquet", lambda p: pq.write_table(pa.table({"id": arrow(ids, size)}), p)
    ),
    "Parquet files of two types": two_files,
    "JSON": lambda ids, size: lines("a.jsonl", [json.dumps({"id": n, "x": 1}) for n in ids]),
    "CSV": lambda ids, size: lines("a.csv", ["id,x", *(f"{n or ''},1" for n in ids)]),
}


@pytest.mark.parametrize("size", FIRST)
@pytest.mark.parametrize("holder", HOLDERS)
def test_ids_and_unique_columns_keep_every_digit(read, cells, holder, size):
    ids = [FIRST[size] + 1, FIRST[size] + 2, None]
    source, written = HOLDERS[holder](ids, size), [n and str(n) for n in ids]
    assert cells(read(source, "id", ids=["id"]), "id") == written
    for rules in ({"unique": True}, {"unique": True, "type": "integer"}):
        assert [n and str(n) for n in cells(read(source, "id", contract={"id": rules}), "id")] == written


def test_a_listed_value_takes_only_its_own_row(read, cells):
    ids = frame([2**60, 2**60 + 1, 2**60 + 2], "int64")
    kept = [str(2**60), None, str(2**60 + 2)]
    assert cells(read(ids, "id", ids=["id"], keys={"missing": [2**60 + 1]}), "id") == kept
    coded = read(ids, "id", contract={"id": {"special_codes": [2**60 + 1]}})
    assert cells(coded, "id") == [2**60, None, 2**60 + 2]


LONG = [2**53 + 1, 2**53 + 3]
ROUNDED = {
    "float": lambda: frame(LONG, float),
    "negative": lambda: -frame(LONG, float),
    "float32": lambda: frame([2**24 + 1, 5], "float32"),
    "nullable": lambda: frame([*LONG, None], "Float64"),
    "categorical": lambda: frame(LONG, float).astype("category"),
    "among text": lambda: frame(["A7", 2.0**60]),
    "CSV": lambda: saved("a.csv", lambda p: frame(LONG, float).assign(x=1).to_csv(p, index=False)),
    "CSV with powers": lambda: lines("a.csv", ["id,x", "1.152921504606847e+18,1", "5,1"]),
    "JSON": lambda: lines("a.jsonl", ['{"id": 1.152921504606847e18}', '{"id": 5}']),
    "Excel": lambda: saved("a.xlsx", lambda p: frame(LONG, "int64").assign(x=1).to_excel(p, index=False)),
    "Stata": lambda: saved("a.dta", lambda p: frame(LONG, float).to_stata(p)),
    "Stata float": lambda: saved("a.dta", lambda p: frame([2**24 + 1, 5], "float32").to_stata(p)),
}


@pytest.mark.parametrize("holder", ROUNDED)
def test_ids_that_have_lost_digits_are_refused(refusal, holder):
    said = refusal(ROUNDED[holder](), "id", ids=["id"])
    assert "Column 'id'" in said and "floating-point" in said and "as text" in said


def test_floats_that_hold_every_digit_are_ids(read, cells):
    assert cells(read(frame([2**53 - 1, None], float), "id", ids=["id"]), "id") == [str(2**53 - 1), None]


def test_a_long_id_hashes_as_its_text():
    ids = pd.Series([7, 2**63 + 1, 2**64 - 1], dtype="uint64")
    assert cell_keys(ids).tolist() == cell_keys(ids.astype(str)).tolist()


@pytest.mark.parametrize("size", FIRST)
@pytest.mark.parametrize("engine", ["memory", "batches"])
def test_an_audit_counts_borrowers_and_repeats_exactly(engine, size, write_yaml, monkeypatch):
    monkeypatch.setattr(passes, "MOST_ROWS_IN_A_BATCH", 200)
    ids = [FIRST[size] + row % 300 for row in range(599)]  # 300 borrowers, and a row with none
    accounts = [*(FIRST[size] + row for row in range(598)), FIRST[size], None]
    table = {"customer": arrow([*ids, None], size), "account": arrow(accounts, size)}
    table |= {"main": arrow([FIRST[size] + 9000] * 600, size)}
    pq.write_table(pa.table(table | {"pd": np.linspace(0.1, 0.3, 600), "default": [0, 1] * 300}), "a.parquet")
    rules = {"customer": {"type": "integer"}, "account": {"unique": True}}
    write_yaml("contract.yaml", {"columns": rules, "compare": "account < main"})
    plan = PLAN | {"data": "a.parquet", "borrower": "customer", "contract": "contract.yaml", "engine": engine}
    assert mrm.audit(plan, only="data").evidence.samples[0].borrowers == 301
    (result,) = mrm.check(plan).tables
    assert [(breach.rule, breach.rows) for breach in result.breaches] == [("unique", (1, 599))]


def test_cash_flows_join_their_own_facility():
    ids = [2**63 + 1, 2**63 + 2, 2**63 + 3]
    day = pd.Timestamp("2020-01-01")
    loans = frame(ids, "uint64").assign(day=day, owed=100.0, estimate=[0.2, 0.4, 0.6])
    frame(ids[::-1], "uint64").assign(paid_on=day, paid=[10.0, 50.0, 70.0]).to_parquet("flows.parquet")
    flows = {"file": "flows.parquet", "date": "paid_on", "recoveries": "paid"}
    plan = {"name": "ids", "kind": "lgd", "id": "id", "date": "day", "exposure": "owed"}
    plan |= {"model": {"score": "estimate"}, "workout": {"cash_flows": flows, "discount_rate": 0.05}}
    seen = []
    keep = mrm.own_check("own.lgd", title="LGD")(lambda sample: seen.extend(sample.outcome))
    mrm.audit(plan, data=loans, checks=keep, only="own")
    assert seen == pytest.approx([0.3, 0.5, 0.9])


def test_reason_codes_name_each_applicant_exactly(write_yaml):
    loans = simulate_loans(1500, default_rate=0.2).assign(loan_id=lambda rows: 2**60 + rows.index)
    write_yaml("contract.yaml", {"columns": {"loan_id": {"type": "integer"}}})
    plan = PLAN | {"model": {"train": "logistic"}, "features": FEATURES[:3], "id": "loan_id"}
    plan |= {"contract": "contract.yaml", "reasons": {"file": True}}
    mrm.audit(plan, data=loans, only="explanation", out="audit", report=False, tracking=False)
    named = pd.read_csv(next(Path("audit").rglob("reason_codes.csv")), dtype=str).loan_id
    assert len(named) > 10 and named.is_unique and set(named) <= set(map(str, loans.loan_id))
