"""A points table as optbinning and scorecardpy export it."""

import csv
import re
from pathlib import Path

from mrm.points.card import Bin, Card, Characteristic, Interval


def read_points_table(path: Path) -> Card | None:
    with path.open("rb") as file:
        if not re.match(rb"(?i),?variable,.*bin,.*points", file.read(500)):
            return None
    base, bins = 0.0, dict[str, list[Bin]]()
    for line, written in enumerate(csv.DictReader(path.read_text().splitlines()), start=2):
        row = {key.lower(): cell for key, cell in written.items()}
        if row["variable"] == "basepoints":
            base = float(row["points"])
        else:
            bins.setdefault(row["variable"], []).append(_bin(row["bin"], float(row["points"]), line))
    return Card(tuple(Characteristic(name, tuple(found), True) for name, found in bins.items()), base)


def _bin(text: str, points: float, row: int) -> Bin:
    parts = re.findall("'(.*?)'", text) or text.split("%,%")
    edges = [found for part in parts if (found := re.fullmatch(r"[\[(](.+),(.+)\)", part))]
    levels = [part for part in parts if not edges and part.lower() not in ("missing", "special")]
    intervals = tuple(Interval(float(it[1]), float(it[2])) for it in edges)
    takes_missing = "missing" in map(str.lower, parts)
    return Bin(text, points, intervals, tuple(levels), takes_missing, False, text == "Special", row)
