import numpy as np
import pyarrow as pa

from mrm.data.large.spark_chunks import PART_BYTES, packed, unpacked


def test_large_contents_travel_in_bounded_parts_and_arrive_in_order():
    large = np.random.default_rng(0).random(PART_BYTES // 2)
    table = pa.Table.from_batches([*packed(-1, 7, large), *packed(-1, 3, "first"), *packed(2, 0, None)])
    rows = table.to_pylist()
    assert max(len(row["payload"]) for row in rows) == PART_BYTES
    first, second, third = unpacked(reversed(rows))
    assert (first, third) == ("first", None) and np.array_equal(second, large)
