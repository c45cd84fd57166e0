"""Python objects as rows of a Spark frame. They travel in parts, since one huge cell fills a JVM's heap."""

import pickle
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

import pyarrow as pa

SCHEMA = "bucket long, chunk long, part long, payload binary"
PART_BYTES = 2**21


def packed(bucket: int, chunk: int, content: Any) -> Iterator[pa.RecordBatch]:
    """`chunk` tells apart the contents of one bucket, and sets their order."""
    payload = pickle.dumps(content, pickle.HIGHEST_PROTOCOL)
    for part, start in enumerate(range(0, len(payload), PART_BYTES)):
        cells = {"bucket": bucket, "chunk": chunk, "part": part}
        columns = {name: pa.array([value], pa.int64()) for name, value in cells.items()}
        yield pa.record_batch(columns | {"payload": pa.array([payload[start : start + PART_BYTES]])})


def unpacked(rows: Iterable[Any]) -> list[Any]:
    """From rows in any order, by bucket and chunk."""
    ordered = sorted(rows, key=lambda row: (row["bucket"], row["chunk"], row["part"]))
    chunks = groupby(ordered, key=lambda row: (row["bucket"], row["chunk"]))
    return [pickle.loads(b"".join(row["payload"] for row in parts)) for _, parts in chunks]
