"""The points of a scorecard."""

from dataclasses import astuple
from typing import Annotated

from mrm.checks.figures import Figure
from mrm.checks.model.base import Structure
from mrm.points.card import Card
from mrm.points.scaling import Scaling


class PointsTable(Structure):
    base: Annotated[float, Figure("base points", "measurement")]
    points: Annotated[dict[str, list[tuple[str, float]]], Figure("bins and points by characteristic")]
    score_range: Annotated[tuple[float, float], Figure("lowest and highest score", "measurement")]
    scaling: Annotated[tuple[float, float, float] | None, Figure("points, their odds, and points to double")]


def points_table(card: Card, scaling: Scaling | None) -> PointsTable:
    points = {it.name: [(each.label, each.points) for each in it.bins] for it in card.characteristics}
    return PointsTable(card.base, points, card.score_range, astuple(scaling) if scaling else None)
