"""Input beyond each stated limit is refused, and the message names the limit."""

import gzip
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import mrm
from mrm.data.reading import ReadOptions, read_table
from mrm.io import limits
from mrm.plan import load_plan

MB = 2**20


def read(content, *names):
    Path("loans").write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(Path("loans"), ReadOptions(names))


def wide(columns):
    return "\n".join(",".join(f"{start}{k}" for k in range(columns)) for start in ("x", "", "1"))


def test_columns():
    assert read(wide(10_000), "x9999").frame.x9999.tolist() == [9999, 19999]
    with pytest.raises(mrm.InputError, match="10,001 columns, more than the limit of 10,000"):
        read(wide(10_001), "x0")


@pytest.mark.parametrize("form", ["id,text\n1,{}\n2,b\n", '{{"id": 1, "text": "{}"}}\n'])
def test_the_length_of_a_cell(form):
    assert len(read(form.format("a" * 100_000), "text").frame.text.iloc[0]) == 100_000
    for length in (100_001, 200_000):
        with pytest.raises(mrm.InputError, match="limit of 100,000 characters"):
            read(form.format("a" * length), "text")


def test_the_length_of_a_line():
    with pytest.raises(mrm.InputError, match="Line 2 is longer than the limit of 4 MB"):
        read("id,pd\n" + "1," * 3 * MB, "pd")


def test_the_unpacked_size_of_a_stream():
    rows = gzip.compress(b"1,0.5\n" * MB)
    with pytest.raises(mrm.InputError, match="unpacks to more than 256 MB"):
        read(gzip.compress(b"id,pd\n") + rows * 50, "pd")


@pytest.mark.parametrize("beside", ["README", "[Content_Types].xml"], ids=["zip", "xlsx"])
def test_the_unpacked_size_of_an_archive(monkeypatch, beside):
    monkeypatch.setattr("mrm.data.files.compression.LEAST_UNPACKED_BYTES", MB)
    with zipfile.ZipFile("packed", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("loans.csv", b"1,0.5\n" * MB)
        archive.writestr(beside, "")
    with pytest.raises(mrm.InputError, match="unpacks to more than"):
        read(Path("packed").read_bytes(), "pd")


def test_the_cells_of_a_parquet_file_read_whole(monkeypatch):
    monkeypatch.setattr("mrm.data.files.typed.MOST_CELLS", 5)
    with pytest.raises(mrm.InputError, match=r"limit of 5 cells.*engine: batches"):
        read(pd.DataFrame({"id": [1, 2, 3], "pd": 0.1}).to_parquet())


def test_distinct_segments():
    loans = pd.DataFrame({"branch": range(501), "pd": 0.1, "bad": 0})
    plan = {"name": "n", "kind": "pd", "target": "bad", "model": {"score": "pd"}, "segments": ["branch"]}
    with pytest.raises(mrm.InputError, match="'branch' has 501 values; the limit for segments is 500"):
        mrm.audit(plan, data=loans)


NESTED_ALIASES = "a0: &a0 [x]\n" + "".join(f"a{k + 1}: &a{k + 1} [{f'*a{k}, ' * 9}]\n" for k in range(12))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("# a comment\n" * 90_000, "limit of 1 MB"),
        (NESTED_ALIASES, "limit of 200,000 values"),
        ("a: &a [*a]", "limit of 200,000 values"),
        ("a: " + "[" * 5000, "deeper than the limit of 30"),
    ],
    ids=["size", "aliases", "an alias in itself", "depth"],
)
def test_yaml(text, words):
    Path("plan.yaml").write_text(text)
    with pytest.raises(mrm.InputError, match=words):
        load_plan("plan.yaml")


def test_the_docs_state_every_limit(checkout):
    page = (checkout / "docs/reading-data.md").read_text("utf-8").partition("## Limits")[2]
    for name, limit in vars(limits).items():
        if name.isupper():
            size = f"{limit // 2**30} GB" if limit >= 2**30 else f"{limit // MB} MB"
            assert (size if name.endswith("BYTES") else f"{limit:,}") in page, name
