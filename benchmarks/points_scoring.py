"""A points table of 20 characteristics scores a million simulated rows, through the door."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from measuring import print_table

from mrm.workflows.job import new_job
from mrm.workflows.routes import route_for

ROWS, NUMBERS, TEXTS = 1_000_000, 15, 5
EDGES = np.linspace(-1.5, 1.5, 7)
LEVELS = [f"level {letter}" for letter in "ABCDEFGHIJKL"]


def simulated() -> tuple[pd.DataFrame, pd.DataFrame, np.ndarray]:
    """The loans, their points table, and the scores that NumPy gives."""
    random = np.random.default_rng(0)
    ranges = [f"[{low}, {high})" for low, high in zip([-np.inf, *EDGES], [*EDGES, np.inf], strict=True)]
    lists = [", ".join(LEVELS[k : k + 2]) for k in range(0, len(LEVELS), 2)]
    columns, rows, scores = {}, [], np.zeros(ROWS)
    for number in range(NUMBERS + TEXTS):
        name, is_gap = f"input_{number}", random.random(ROWS) < 0.05
        if number < NUMBERS:
            values = random.normal(size=ROWS)
            bins, places = ranges, np.digitize(values, EDGES)
        else:
            codes = random.integers(len(LEVELS), size=ROWS)
            values, bins, places = np.array(LEVELS)[codes], lists, codes // 2
        points = random.integers(0, 60, len(bins) + 1)
        columns[name] = pd.Series(values).mask(is_gap)
        rows += [(name, *row) for row in zip([*bins, "Missing"], points, strict=True)]
        scores += points[np.where(is_gap, -1, places)]
    loans = pd.DataFrame(columns).assign(default=(random.random(ROWS) < 0.05).astype(int))
    return loans, pd.DataFrame(rows, columns=["Characteristic", "Bin", "Points"]), scores


def main() -> None:
    loans, table, scores = simulated()
    with tempfile.TemporaryDirectory() as folder:
        table.to_csv(file := Path(folder, "card.csv"), index=False)
        plan = {"name": "points", "kind": "pd", "target": "default", "model": {"file": str(file)}}
        job = new_job(plan, loans, None, tracking=False)
        with job.resources, route_for(job).subject(job) as subject:
            door, frame, seconds = subject.champion.predict, subject.samples["test"].draw(ROWS).frame, []
            for _ in range(5):
                started = time.process_time()
                found = door(frame)
                seconds.append(time.process_time() - started)
    np.testing.assert_array_equal(-found, scores)
    print_table(
        ["Rows", "Numbers", "Texts", "CPU s, best of five", "Target"],
        [[f"{ROWS:,}", str(NUMBERS), str(TEXTS), f"{min(seconds):.2f}", "1"]],
    )


if __name__ == "__main__":
    main()
