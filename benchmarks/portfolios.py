"""Simulated portfolios with their plans and contracts: `python portfolios.py wide|monthly ROWS`."""

import json
import sys
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import yaml
from scipy.special import expit

NUMBERS = [f"number_{k}" for k in range(1, 21)]
TEXTS = {f"text_{k}": [f"level {n}" for n in range(levels)] for k, levels in enumerate((4, 3, 6, 12, 20), 1)}
PRODUCTS = ["car loan", "credit card", "mortgage", "personal loan"]
MONTHS = 40
ROWS_IN_A_FILE = 1_000_000
FLAG = {"type": "integer", "nullable": False, "allowed": [0, 1]}
SHARE = {"type": "number", "nullable": False, "min": 0, "max": 1}


def wide_rows(first: int, rows: int, year: int) -> pa.Table:
    """One row for each loan, with 20 numeric and 5 text inputs."""
    random = np.random.default_rng([year, first])
    numbers = {name: random.standard_normal(rows).round(4) for name in NUMBERS}
    pd = expit(-3.4 + sum(numbers[name] / (2 + k) for k, name in enumerate(NUMBERS)))
    for name in NUMBERS[-5:]:
        numbers[name][random.random(rows) < 0.03] = np.nan
    texts = {
        name: pa.array(levels).take(random.integers(0, len(levels), rows)) for name, levels in TEXTS.items()
    }
    return pa.table(
        {
            "loan_id": year * 10**9 + random.permutation(rows) * 1000 + first // ROWS_IN_A_FILE,
            "granted": np.datetime64(f"{year}-01-01") + random.integers(0, 365, rows),
            **{name: pa.array(values, from_pandas=True) for name, values in numbers.items()},
            **texts,
            "pd": pd,
            "default": (random.random(rows) < pd).astype(np.int8),
        }
    )


def wide(rows: int) -> tuple[dict, dict]:
    """`rows` development rows, and as many out of time."""
    data = {}
    for sample, year in (("development", 2022), ("out_of_time", 2023)):
        data[sample] = f"wide-{rows}-{sample}"
        for first in range(0, rows, ROWS_IN_A_FILE):
            write(Path(data[sample]), first, wide_rows, min(ROWS_IN_A_FILE, rows - first), year)
    columns = {
        "loan_id": {"nullable": False, "unique": True},
        **{name: {"type": "number", "min": -10, "max": 10, "max_null_share": 0.05} for name in NUMBERS},
        **{name: {"nullable": False, "allowed": levels} for name, levels in TEXTS.items()},
    }
    plan = {"data": data, "features": [*NUMBERS, *TEXTS], "date": "granted", "segments": ["text_1"]}
    return plan, {"columns": columns}


def monthly_rows(first: int, rows: int) -> pa.Table:
    """Each loan has a row in each of 40 months from January 2020."""
    random, loans = np.random.default_rng([0, first]), rows // MONTHS
    debt = np.repeat(random.beta(3, 6, loans), MONTHS).round(3)
    product = np.repeat(random.integers(0, len(PRODUCTS), loans), MONTHS)
    utilisation = (0.7 * np.repeat(random.random(loans), MONTHS) + 0.3 * random.random(rows)).round(3)
    pd = expit(-6.5 + 3 * debt + 3 * utilisation + 0.2 * product)
    months = (np.datetime64("2020-01") + np.arange(MONTHS)).astype("datetime64[D]")
    return pa.table(
        {
            "loan_id": first // MONTHS + np.repeat(random.permutation(loans), MONTHS),
            "month": np.tile(months, loans),
            "debt_to_income": debt,
            "utilisation": utilisation,
            "product": pa.array(PRODUCTS).take(product),
            "pd": pd,
            "default": (random.random(rows) < pd).astype(np.int8),
        }
    )


def monthly(rows: int) -> tuple[dict, dict]:
    """`rows` is a number of whole millions. Portfolios of different sizes share their files."""
    folder = Path(f"monthly-{rows}")
    folder.mkdir(exist_ok=True)
    for first in range(0, rows, ROWS_IN_A_FILE):
        file = write(Path("monthly"), first, monthly_rows, ROWS_IN_A_FILE)
        if not (folder / file.name).exists():
            (folder / file.name).hardlink_to(file)
    plan = {
        "data": folder.name,
        "features": ["debt_to_income", "utilisation", "product"],
        "date": "month",
        "out_of_time_from": "2022-07-01",
        "test_share": 0.2,
        "segments": ["product"],
    }
    columns = {"debt_to_income": SHARE, "utilisation": SHARE, "product": {"allowed": PRODUCTS}}
    return plan, {"columns": columns, "unique": [["loan_id", "month"]]}


def write(folder: Path, first: int, simulate, *arguments: int) -> Path:
    file = folder / f"part-{first // ROWS_IN_A_FILE:04}.parquet"
    if not file.exists():
        folder.mkdir(exist_ok=True)
        pq.write_table(simulate(first, *arguments), file.with_suffix(".part"))
        file.with_suffix(".part").rename(file)
    return file


if __name__ == "__main__":
    shape, size = sys.argv[1], int(sys.argv[2])
    keys, contract = {"wide": wide, "monthly": monthly}[shape](size)
    contract["columns"] |= {"pd": SHARE, "default": FLAG}
    keys |= {"name": f"simulated-{shape}", "kind": "pd", "target": "default", "model": {"score": "pd"}}
    keys |= {"id": "loan_id", "horizon_months": 12, "contract": f"{shape}-contract.json"}
    Path(keys["contract"]).write_text(json.dumps(contract))
    Path(f"{shape}-{size}.yaml").write_text(yaml.safe_dump(keys))
